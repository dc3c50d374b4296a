#pragma once

#include "core/blind/varying/patches.h"

namespace proxlens {

// The share of the exposure that a camera spent in each pose (Whyte, Sivic, Zisserman and Ponce,
// IJCV 98, 168, 2012). A pose is a shift and a roll, which stand for the three rotations unless the
// lens is wide (Gupta, Joshi, Zitnick, Cohen and Curless, ECCV 2010).
class CameraPoses {
 public:
  // No roll yet: the kernel is that on `scale` at `origin`, from which the frame `reaches` so far.
  CameraPoses(const Kernel& kernel, double scale, Place origin, double reach);

  double scale() const { return scale_; }
  // In a square that holds that of any place.
  Kernel kernelAt(Place place) const { return spread(shares_, place, side()); }
  // The standard deviation of the roll, in radians.
  double roll() const;
  // The side of a square that holds the kernels at the distance `share` × reach from the origin.
  Index side(double share = 1) const;

  void zoomTo(double scale);
  // Leaves room to grow in, within kernels of this side.
  void makeRoom(Index widest);
  // Minimises the sum of the patches' kernel problems over shares ≥ 0, by FISTA.
  void fit(const std::vector<PatchEvidence>& patches, const KernelPenalties& penalties);
  // Makes the mean pose the one in which the picture is restored. Nothing is fitted after that.
  void centre();

 private:
  struct PatchProblem;

  Place shiftOf(Index plane, Place place) const;
  Kernel spread(const Array<float>& shares, Place place, Index side) const;
  // That of the patches' problems, with their linear terms times `pull`.
  Array<float> gradientAt(const Array<float>& shares, std::vector<PatchProblem>& problems,
                          float pull) const;
  // Empty where the patches say nothing.
  Array<float> steplengths(std::vector<PatchProblem>& problems) const;

  double scale_;
  Place origin_;
  double reach_;
  // A square of shifts for each of evenly spaced rolls.
  Array<float> shares_;
  Index level_ = 0;       // The plane without roll.
  double meanPlane_ = 0;  // From that one, once it is centred.
  Place meanShift_;
};

}  // namespace proxlens
