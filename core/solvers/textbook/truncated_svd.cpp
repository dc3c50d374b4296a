#include "core/array/vector_math.h"
#include "core/model/data_fit.h"
#include "core/operators/fourier.h"
#include "core/solvers/textbook/textbook.h"

namespace proxlens {
namespace {

// x = Σ ⟨uᵢ, z⟩ vᵢ/σᵢ over the large σᵢ. The singular vectors of a periodic blur are the Fourier
// modes, and its singular values are the moduli of its transfer function.
template <class T>
class TruncatedSvdSolver final : public Solver<T> {
 public:
  TruncatedSvdSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        fourier_(this->smooth_.shape()),
        spectrum_(fourier_.spectrumShape()),
        inverse_(fourier_.transfer(Array<T>(problem.blur->kernels()))) {
    T greatest = 0;
    for (const std::complex<T>& value : inverse_) greatest = std::max(greatest, std::abs(value));
    const double least =
        greatest * std::max<double>(method.truncation, 16 * std::numeric_limits<T>::epsilon());
    for (std::complex<T>& value : inverse_) value = std::abs(value) >= least ? T{1} / value : T{0};
  }

 private:
  // One step is the answer. Where pixels are missing or saturated, Hx stands in for them, and
  // further steps refine that.
  StepStatus advance(const std::stop_token&) override {
    if (this->iteration_ > 0 && !guesses_) return StepStatus::stationary;
    Point<T>& current = this->current_;
    const Observation<T>& seen = this->problem_.fit->observation();
    for (Index i = 0; i < seen.size; ++i) {
      const auto datum = static_cast<T>(seen.data[i] - seen.background);
      const bool measured = seen.data[i] < seen.saturation;
      guesses_ = guesses_ || !measured;
      current.blurred[i] = measured ? datum : std::fmax(datum, current.blurred[i]);
    }
    fourier_.forward(current.blurred, spectrum_);
    multiplySpectra(spectrum_.data(), inverse_.data(), spectrum_.size(), false, Writing::replacing,
                    spectrum_.data());
    fourier_.inverse(spectrum_, current.x);
    this->complete(current);
    return StepStatus::moved;
  }

  RealFourier<T> fourier_;
  ComplexArray<T> spectrum_;
  ComplexArray<T> inverse_;
  bool guesses_ = false;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeTruncatedSvdSolver, TruncatedSvdSolver);

}  // namespace proxlens
