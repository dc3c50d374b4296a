#pragma once

#include <vector>

#include "core/model/proximal_term.h"
#include "core/solvers/method.h"

namespace proxlens {

// A trial point x⁺ = y + λd, where d = T(y; α, S) − y is a forward-backward step from y.
struct SearchTrial {
  struct Values {
    double smooth = 0;     // f.
    double nonsmooth = 0;  // g.

    double objective() const { return smooth + nonsmooth; }
  };

  Values origin;
  Values trial;
  StepResult step;
  double steplength = 0;  // α.
  double fraction = 1;    // λ.
};

// A search accepts a trial where left ≤ right.
struct Inequality {
  double left = 0;
  double right = 0;
};

// The tests of a SearchRule that compare values. loops/lipschitz.cpp has those that compare
// gradients.
class Search {
 public:
  Search(const SearchRule& rule, double firstObjective);

  // Whether its test takes F, and not f alone.
  bool comparesObjectives() const;
  Inequality test(const SearchTrial& trial) const;
  // Tells it F at the iterate that was accepted.
  void remember(double objective);

 private:
  SearchRule rule_;
  std::vector<double> recent_;  // The last values of F, in a ring.
  std::size_t remembered_ = 0;
};

}  // namespace proxlens
