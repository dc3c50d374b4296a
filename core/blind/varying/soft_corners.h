#pragma once

#include "core/blind/varying/patches.h"

namespace proxlens {

// A lens that softens towards the corners: one kernel, and on top of it a Gaussian whose widths
// along and across the radius grow with its square, as astigmatism and a curved field do.
class SoftCorners {
 public:
  // No softness yet. The kernel is on the patches' scale.
  SoftCorners(Kernel kernel, const Shape& picture);

  Kernel kernelAt(Place place) const;
  // The greater σ in a corner.
  double softness() const { return std::max(widths_[0], widths_[1]); }
  // The side of a square that holds the kernel of any place, with room to grow in.
  Index side() const;

  // First the widths, then the common kernel.
  void fit(const std::vector<PatchEvidence>& patches);
  void narrow(double factor) { widths_ = {factor * widths_[0], factor * widths_[1]}; }

 private:
  using Widths = std::array<double, 2>;
  Kernel gaussianAt(Place place, const Widths& widths) const;
  void fitCommonKernel(const std::vector<PatchEvidence>& patches);

  Kernel common_;
  Place middle_;
  Widths widths_{};
};

}  // namespace proxlens
