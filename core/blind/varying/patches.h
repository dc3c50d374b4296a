#pragma once

#include <stop_token>
#include <vector>

#include "core/blind/search/level.h"
#include "core/blind/varying/kernel_field.h"

namespace proxlens {

// What one patch says of the kernel there.
struct PatchEvidence {
  Place place;
  Kernel kernel;  // The one that it was restored with.
  KernelEquations equations;
  double weight = 0;  // Those of all patches sum to 1.
};

// Small views from all over a scene, in each of which a blur that varies is nearly uniform.
class Patches {
 public:
  // For kernels of about this side.
  Patches(const Scene& scene, Light light, double scale, Index kernelSide, std::stop_token stop);

  // The widest kernel that they can tell about.
  Index widestKernel() const { return std::max<Index>(side_ / 2 - 3, 1) | 1; }

  // Finds each patch's edges under its kernel, with the help of those that it last found. Patches
  // without edges are left out.
  std::vector<PatchEvidence> observe(KernelField field, Index side);

  struct Doubt {
    Place place;
    double doubt = 0;
    double weight = 0;
  };
  // The network's doubt of the kernel in each patch, whose weight does not depend on the kernel. A
  // second look, with the first as a prior, tells the widths of kernels apart better.
  std::vector<Doubt> doubts(KernelField field, int looks) const;

 private:
  struct Patch {
    View view;
    Place place;  // The mean over its edges.
    double weight = 0;
    Level::Prediction last;
  };
  void forEach(FunctionRef<void(std::size_t, Level&)> visit) const;

  Index kernelSide_;
  std::stop_token stop_;
  Index side_;
  std::vector<Patch> patches_;
};

}  // namespace proxlens
