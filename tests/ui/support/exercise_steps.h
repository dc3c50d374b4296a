#pragma once

#include <numeric>

#include "core/solvers/catalogue.h"
#include "tests/ui/support/student.h"

// What several exercises of the course have the student do.

namespace proxlens::test {

struct Best {
  double value = 0;
  double score = 0;
};

// The best of the values, which must be at neither end of them.
inline Best bestOf(const std::vector<double>& values, const std::vector<double>& scores,
                   bool highest) {
  const auto best = highest ? std::ranges::max_element(scores) : std::ranges::min_element(scores);
  require(best != scores.begin() && best != scores.end() - 1, "The best lies at an end");
  return {values[best - scores.begin()], *best};
}

inline Best sharpest(Student& student, const QString& slider, const std::vector<double>& values,
                     const QString& run) {
  return bestOf(values, student.psnrsOver(slider, values, run), true);
}

// For the first method on the landscape.
inline Best soonest(Student& student, const QString& slider, const std::vector<double>& values) {
  std::vector<double> arrivals;
  for (const double value : values) {
    student.set(slider, value);
    arrivals.push_back(student.arrival(0));
  }
  return bestOf(values, arrivals, false);
}

// Of F, beyond round-off.
inline int risesOf(const Walk& walk) {
  const auto rises = [](const Footstep& after, const Footstep& before) {
    return after.record.objective > before.record.objective + 1e-12;
  };
  return std::inner_product(walk.footsteps.begin() + 1, walk.footsteps.end(),
                            walk.footsteps.begin(), 0, std::plus(), rises);
}

// Of steepest descent on the landscape `quadratic`.
inline double firstExactStep() {
  const Landscape& landscape = landscapeNamed("quadratic");
  const Method method = toMethod(Choice::parse("steepest-descent", methodCatalogue()));
  return walk(landscape, method, landscape.start, 1).footsteps.at(1).record.fraction;
}

}  // namespace proxlens::test
