// Bonettini, Rebegoldi and Ruggiero, "Inertial variable metric techniques for the inexact
// forward–backward algorithm", SIAM J. Sci. Comput. 40 (2018). Its results are figures only.

#include <fmt/format.h>

#include "core/experiments/papers/papers.h"
#include "core/experiments/problems/blurred_image.h"

namespace proxlens::papers {
namespace {

// The paper gives each method some seconds. A budget of work does the same on every machine: an
// outer iteration is counted as this many inner ones, which is about what it costs.
constexpr int outerCost = 10;

// The inner solver as in section 5.2.
const std::string papersInner = "inner-step=single,inner-start=gap";

void raceOnEachProblem(Laboratory& lab, const std::vector<Entrant>& entrants,
                       const std::vector<Axes>& plots) {
  lab.plan(3 * (static_cast<int>(entrants.size()) + 1));
  const int budget = lab.given("work", lab.sized(20000, 1500));
  lab.note(fmt::format(
      "Each method stops after the work of {} inner iterations, an outer one counting as {}.",
      budget, outerCost));
  for (const char* name : {"phantom", "cameraman", "micro"}) {
    if (!lab.wants("problem", name)) continue;
    const BlurredImage image = totalVariationProblem(lab, name);
    Contest contest = image.open(lab, name, Measure::relativeError, plots, budget / outerCost);
    findTotalVariationOptimum(lab, contest);
    contest.finished = [budget, work = 0](const MethodRun& run, const Array<double>&) mutable {
      const Record& last = run.trace.back().record;
      work = last.iteration == 0 ? 0 : work + outerCost + last.innerIterations;
      return work >= budget;
    };
    for (const Entrant& entrant : entrants) {
      lab.run(contest, entrant);
      const MethodRun& run = lab.race().runs.back();
      lab.addAtGaps(run, Measure::iterations, {1e-3, 1e-5});
      lab.addAtGaps(run, Measure::seconds, {1e-3, 1e-5});
      lab.addAtGaps(run, Measure::innerIterations, {1e-5});
      for (const Measure measure :
           {Measure::iterations, Measure::innerIterations, Measure::gap, Measure::relativeError}) {
        lab.addFinal(run, measure);
      }
    }
  }
}

}  // namespace

void isfbemMetric(Laboratory& lab) {
  std::vector<Entrant> entrants{{"not scaled", "isfbem:t1=0," + papersInner}};
  for (const auto& [t1, t2] : {std::pair{"1e4", 2}, {"1e4", 4}, {"1e10", 2}, {"1e10", 4}}) {
    entrants.push_back({fmt::format("t1={}, t2={}", t1, t2),
                        fmt::format("isfbem:t1={},t2={},{}", t1, t2, papersInner)});
  }
  std::vector<Axes> plots = gapPlots();
  plots.push_back({Measure::iterations, Measure::innerIterations});
  plots.push_back({Measure::seconds, Measure::distance});
  raceOnEachProblem(lab, entrants, plots);
}

void isfbemRace(Laboratory& lab) {
  const double scale = lab.given("primal-dual-scale", 0.0);
  raceOnEachProblem(lab,
                    {{"isfbem", "isfbem:" + papersInner},
                     {"without inertia", "scaled-ista:" + papersInner},
                     {"vmila", "vmila:alpha-min=1e-20,alpha-max=1e20,inner-step=single"},
                     {"chambolle-pock", scale > 0 ? fmt::format("chambolle-pock:scale={}", scale)
                                                  : "chambolle-pock"}},
                    gapPlots());
}

}  // namespace proxlens::papers
