#pragma once

#include "core/model/problem.h"

namespace proxlens {

// A deblurring problem, and the conversion between pictures in the file's units and its unknowns,
// which may have an open margin and be in counts.
template <class T>
class Deblurring {
 public:
  // NaN in the data drops that pixel from the fit. The PSF should sum to 1. Under a Poisson model
  // data below zero counts is raised to zero.
  Deblurring(const Array<double>& data, const Blur& blur, const Model& model);

  Problem<T>& problem() { return problem_; }
  const Problem<T>& problem() const { return problem_; }
  const Region& frame() const { return frame_; }

  // A start from a picture of the data's shape: holes filled, its edge repeated into the margin.
  Array<T> unknownFrom(const Array<double>& picture) const;
  // The constant start with the data's mean.
  Array<T> flatUnknown() const;

  // The frame of an unknown, in the file's units.
  Array<double> pictureFrom(const Array<T>& unknown) const;
  // Hx + b in the file's units, to set against the data.
  Array<double> predictionFrom(const Point<T>& point) const;

  // A value in the file's units is gain · unknown + offset, plus the sky where there is one.
  double gain() const { return gain_; }
  double offset() const { return offset_; }
  // Of the data's shape under the constraint `sky`, and otherwise empty.
  const Array<double>& sky() const { return sky_; }

 private:
  void flattenSky(const Array<double>& data, const Array<double>& psf, Model& model,
                  Array<T>& scaled);

  double gain_ = 1;
  double offset_ = 0;
  double background_;
  Bounds bounds_;  // In the file's units.
  double flatLevel_ = 0;
  Array<double> sky_;
  double lowestSky_ = 0;
  Region frame_;
  Problem<T> problem_;
};

}  // namespace proxlens
