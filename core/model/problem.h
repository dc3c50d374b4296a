#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/model/blur.h"
#include "core/model/model.h"
#include "core/model/prior_in_rounds.h"
#include "core/model/proximal_term.h"
#include "core/model/smooth_term.h"
#include "core/operators/grid.h"
#include "core/operators/linear_operator.h"

namespace proxlens {

template <class T>
class DataFit;

// Minimise f + g: all that the forward-backward solvers know.
template <class T>
struct Problem {
  std::unique_ptr<SmoothTerm<T>> smooth;
  std::unique_ptr<ProximalTerm<T>> proximal;
  // The kinds of its terms, in the solver's units. It decides which methods suit.
  Model model;
  double dataScale = 1;  // max z, which `scale=data` gives the metric.
  // The size of one unit of x. Only a Gaussian problem in single precision is rescaled, to keep
  // its squares in range; records and trials multiply its objective by unit² again.
  double unit = 1;
  // The data term inside `smooth`, for the methods that split it off; null where there is none.
  DataFit<T>* fit = nullptr;
  // The prior inside `smooth`, where that works in rounds; otherwise null.
  PriorInRounds<T>* rounds = nullptr;
  // H where that is a blur, for the methods that solve by Fourier transform.
  std::optional<Blur> blur;
  // Whether the V of ∇f = V − U is positive. Where it is not, 1 stands in for the metric x/V.
  bool splits = true;
  // L, where the maker of the problem knows it better than `smooth` does.
  std::function<double()> lipschitz;
};

// Where the model takes the differences of an unknown of this shape.
Grid gridOf(const Shape& shape, const Model& model);

// The data term of Hx + b against `data`, with the model's prior and constraint, for any operator.
// NaN in the data drops that element from the fit. Gain and offset are not applied. `blur` is given
// where the operator is that blur's.
template <class T>
Problem<T> makeProblem(std::unique_ptr<LinearOperator<T>> forward, Array<T> data,
                       const Model& model, const Blur* blur = nullptr);

// The model's constraint, with its prior if that is not smooth.
template <class T>
std::unique_ptr<ProximalTerm<T>> makeProximalTerm(const Shape& shape, const Model& model);

}  // namespace proxlens
