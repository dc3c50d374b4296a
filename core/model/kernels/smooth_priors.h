#pragma once

#include <memory>

#include "core/model/smooth_prior.h"

namespace proxlens {

// A prior's cost for a voxel whose squared derivatives sum to s: ρ √(s + δ²), or else ρ s/2.
struct Potential {
  double weight = 0;
  double delta = 0;
  bool quadratic = false;
};

// (ρ/2)‖x‖², which with no weight is no prior at all.
template <class T>
std::unique_ptr<SmoothPrior<T>> makePointwisePrior(double weight);

// The potential of |∇x|², summed over the voxels.
template <class T>
std::unique_ptr<SmoothPrior<T>> makeFirstOrderPrior(const Grid& grid, const Potential& prior);

// The same of ‖∇²x‖².
template <class T>
std::unique_ptr<SmoothPrior<T>> makeSecondOrderPrior(const Grid& grid, const Potential& prior);

}  // namespace proxlens
