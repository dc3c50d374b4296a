#include "core/operators/fourier_plan.h"

#include <fftw3.h>

#include <mutex>
#include <new>
#include <stdexcept>

namespace proxlens {
namespace {

// FFTW's functions for each precision.
template <class T>
struct Fftw;

#define PROXLENS_FFTW(T, prefix)                                      \
  template <>                                                         \
  struct Fftw<T> {                                                    \
    using Plan = prefix##_plan;                                       \
    using Complex = prefix##_complex;                                 \
    static constexpr auto planComplex = prefix##_plan_guru64_dft;     \
    static constexpr auto planForward = prefix##_plan_guru64_dft_r2c; \
    static constexpr auto planInverse = prefix##_plan_guru64_dft_c2r; \
    static constexpr auto runComplex = prefix##_execute_dft;          \
    static constexpr auto runForward = prefix##_execute_dft_r2c;      \
    static constexpr auto runInverse = prefix##_execute_dft_c2r;      \
    static constexpr auto destroy = prefix##_destroy_plan;            \
  }
PROXLENS_FFTW(float, fftwf);
PROXLENS_FFTW(double, fftw);

// Only the execution of a plan is thread-safe.
std::mutex plannerMutex;

std::vector<fftw_iodim64> dimensions(const std::vector<FourierAxis>& axes) {
  std::vector<fftw_iodim64> result;
  result.reserve(axes.size());
  for (const FourierAxis& axis : axes) {
    result.push_back({axis.length, axis.inputStride, axis.outputStride});
  }
  return result;
}

// FFTW aborts the process where it gets no memory. Asking for enough first, and giving it back,
// throws std::bad_alloc instead. The planner's own tables take under 1 MiB, and a prime length n,
// which is the worst case, about 7n complex values.
template <class T>
void requireRoomToPlan(const std::vector<FourierAxis>& axes) {
  std::size_t bytes = std::size_t{1} << 20;
  for (const FourierAxis& axis : axes) bytes += 8 * axis.length * sizeof(std::complex<T>);
  ::operator delete(::operator new(bytes));
}

// FFTW takes no const arrays, but of these plans only the real inverse writes to its input.
template <class T>
auto* raw(const std::complex<T>* values) {
  return reinterpret_cast<typename Fftw<T>::Complex*>(const_cast<std::complex<T>*>(values));
}

}  // namespace

template <class T>
FourierPlan<T>::FourierPlan(Transform transform, const std::vector<FourierAxis>& axes,
                            const std::vector<FourierAxis>& batch) {
  using Library = Fftw<T>;
  const std::vector<fftw_iodim64> inner = dimensions(axes);
  const std::vector<fftw_iodim64> outer = dimensions(batch);
  const int rank = static_cast<int>(inner.size());
  const int batchRank = static_cast<int>(outer.size());
  // An estimated plan looks at the alignment of its arrays and never at their values.
  alignas(64) T real[1];
  alignas(64) Complex input[1];
  alignas(64) Complex output[1];

  typename Library::Plan plan = nullptr;
  {
    const std::scoped_lock lock(plannerMutex);
    requireRoomToPlan<T>(axes);
    if (transform == Transform::realForward) {
      plan = Library::planForward(rank, inner.data(), batchRank, outer.data(), real, raw(output),
                                  FFTW_ESTIMATE);
    } else if (transform == Transform::realInverse) {
      plan = Library::planInverse(rank, inner.data(), batchRank, outer.data(), raw(input), real,
                                  FFTW_ESTIMATE);
    } else {
      const int sign = transform == Transform::forward ? FFTW_FORWARD : FFTW_BACKWARD;
      plan = Library::planComplex(rank, inner.data(), batchRank, outer.data(), raw(input),
                                  raw(output), sign, FFTW_ESTIMATE);
    }
  }
  if (plan == nullptr) throw std::runtime_error("FFTW could not plan a transform.");
  plan_ = std::shared_ptr<void>(plan, [](typename Library::Plan finished) {
    const std::scoped_lock lock(plannerMutex);
    Library::destroy(finished);
  });
}

template <class T>
void FourierPlan<T>::operator()(const Complex* input, Complex* output) const {
  Fftw<T>::runComplex(static_cast<typename Fftw<T>::Plan>(plan_.get()), raw(input), raw(output));
}

template <class T>
void FourierPlan<T>::operator()(const T* input, Complex* output) const {
  Fftw<T>::runForward(static_cast<typename Fftw<T>::Plan>(plan_.get()), const_cast<T*>(input),
                      raw(output));
}

template <class T>
void FourierPlan<T>::operator()(Complex* destroyed, T* output) const {
  Fftw<T>::runInverse(static_cast<typename Fftw<T>::Plan>(plan_.get()), raw(destroyed), output);
}

template class FourierPlan<float>;
template class FourierPlan<double>;

}  // namespace proxlens
