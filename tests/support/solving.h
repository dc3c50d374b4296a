#pragma once

#include <string_view>
#include <vector>

#include "core/model/model.h"
#include "core/solvers/driver.h"

namespace proxlens::test {

// A deblurring problem, with its model spelt as on the command line.
struct Case {
  Array<double> data;
  Array<double> psf;
  Model model;
};

Model modelOf(std::string_view noise, std::string_view prior, std::string_view constraint,
              std::string_view boundary);

struct Solved {
  std::vector<double> objectives;  // From iteration 0.
  Outcome outcome;
  Array<double> picture;

  double least() const { return *std::min_element(objectives.begin(), objectives.end()); }
};

// Runs from the data until the objective is at most `target`, or a limit is reached.
template <class T>
Solved solve(const Case& problem, std::string_view method, int iterations,
             double target = -HUGE_VAL);

}  // namespace proxlens::test
