#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "core/array/array.h"

namespace proxlens {

struct KernelGrid;

// One axis of an input, extended as its boundary says. A convolution with k taps reads k places of
// this window for each output, so no engine needs to know about boundaries.
class Window {
 public:
  static constexpr Index outside = -1;  // A place that holds zero.

  Window() = default;
  explicit Window(std::vector<Index> sources);

  Index size() const { return static_cast<Index>(sources_.size()); }
  // The index in the input of a place; those past the end are outside.
  Index source(Index place) const { return place < size() ? sources_[place] : outside; }
  // Whether places `period` apart always hold the same.
  bool repeatsEvery(Index period) const;

  // Copies `count` places, from `first` on, out of a row of the input.
  template <class T>
  void gather(const T* row, Index first, Index count, T* target) const {
    for (Index done = 0; done < count;) {
      const Index place = first + done;
      const Index run = place < size() ? std::min(runs_[place], count - done) : count - done;
      if (source(place) == outside) {
        std::fill_n(target + done, run, T{0});
      } else if (run == 1) {
        target[done] = row[sources_[place]];
      } else {
        std::copy_n(row + sources_[place], run, target + done);
      }
      done += run;
    }
  }

  // The adjoint of gathering every place: adds each to the row of the input.
  template <class T>
  void scatter(const T* places, T* row) const {
    for (Index place = 0; place < size(); place += runs_[place]) {
      if (sources_[place] == outside) continue;
      T* target = row + sources_[place];
      std::transform(places + place, places + place + runs_[place], target, target, std::plus<T>());
    }
  }

 private:
  std::vector<Index> sources_;
  std::vector<Index> runs_;  // From each place, how many are consecutive, or all outside.
};

// One direction of a blur. Forward, output i is Σ h[j] · window[i + k − 1 − j]; in the adjoint it
// is Σ h[j] · window[i + j].
struct Pass {
  Shape input;
  Shape output;
  std::array<Window, 3> windows;
  bool adjoint = false;
};

// A way to compute the two passes that it was made for.
template <class T>
class Convolution {
 public:
  virtual ~Convolution() = default;
  virtual void run(const Pass& pass, const Array<T>& input, Array<T>& output) = 0;
};

// Sums along one axis at a time. Null unless the PSF is separable, and short enough for that to
// win.
template <class T>
std::unique_ptr<Convolution<T>> makeSeparableConvolution(const Array<double>& psf,
                                                         const std::array<Pass, 2>& passes);

// Sums over the taps that are not zero. Null unless the PSF is flat, with few enough for that to
// win.
template <class T>
std::unique_ptr<Convolution<T>> makeDirectConvolution(const Array<double>& psf);

// Overlap-save by Fourier transform, for any PSF.
template <class T>
std::unique_ptr<Convolution<T>> makeFourierConvolution(const Array<double>& psf,
                                                       const std::array<Pass, 2>& passes);

// For kernels that vary. Its adjoint pass gives a value for each place of the forward window.
// `frame` is where the picture lies in the forward pass's input.
template <class T>
std::unique_ptr<Convolution<T>> makeVaryingConvolution(const KernelGrid& grid, const Pass& forward,
                                                       const Region& frame);

// The same for kernels that have share maps. It skips the tiles in which a share is zero.
template <class T>
std::unique_ptr<Convolution<T>> makeMappedConvolution(const KernelGrid& grid,
                                                      const std::array<Pass, 2>& passes,
                                                      const Region& frame);

}  // namespace proxlens
