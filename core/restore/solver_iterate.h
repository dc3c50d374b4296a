#pragma once

#include "core/estimate/survey/measurements.h"
#include "core/metrics/quality.h"
#include "core/model/deblurring.h"
#include "core/restore/observer.h"
#include "core/solvers/solver.h"

namespace proxlens {

// A running solver's state, in the frame and the units of the file. It borrows all that it is
// given.
template <class T>
class SolverIterate final : public Iterate {
 public:
  SolverIterate(const std::unique_ptr<Solver<T>>& solver, const Deblurring<T>& deblurring,
                const Measurements& measurements, const LightCurve& curve, const Part& part,
                double background)
      : solver_(solver),
        deblurring_(deblurring),
        measurements_(measurements),
        curve_(curve),
        part_(part),
        background_(background) {}

  Index firstChannel() const override { return part_.first; }
  Array<float> pixels(const Region& region, int stride) const override;
  Array<float> residual() const override;
  StepDetail detail() const override;
  double gradientMappingNorm() const override { return solver_->gradientMappingNorm(); }

  // The root mean square of the residual, over the pixels that were measured.
  double residualLevel() const;
  ErrorSums errorsFrom(const Array<double>& truth) const;
  double ssimWith(const Array<double>& truth, double peak) const {
    return ssim(picture(), truth, peak);
  }

 private:
  Array<double> picture() const;
  Region wholeFrame() const;
  const Array<double>& data() const;
  // map(value, index in the frame) for every stride-th pixel of a region of the frame.
  template <class Map>
  Array<float> sampled(const Array<T>& unknown, const Region& region, int stride,
                       const Map& map) const;

  const std::unique_ptr<Solver<T>>& solver_;  // Each round has another.
  const Deblurring<T>& deblurring_;
  const Measurements& measurements_;
  const LightCurve& curve_;
  Part part_;
  double background_;
  mutable Values data_;  // Fetched when a residual is first asked for.
  mutable std::unique_ptr<LinearOperator<T>> spareBlur_;  // Likewise, for the ray of a search.
};

}  // namespace proxlens
