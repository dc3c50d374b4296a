#include "core/operators/blur.h"

#include "core/array/parallel.h"
#include "core/operators/convolution.h"

namespace proxlens {
namespace {

// How many pixels ahead of the frame a PSF with this many taps reaches.
Index marginBefore(Index taps) {
  return taps - 1 - taps / 2;
}

// `size` places of an axis of `length`, beginning `before` places ahead of it.
Window extended(Index length, Index before, Index size, Boundary boundary) {
  std::vector<Index> sources(size);
  for (Index place = 0; place < size; ++place) {
    const Index index = place - before;
    if (boundary == Boundary::periodic) {
      sources[place] = wrapped(index, length);
    } else if (boundary == Boundary::reflective) {
      sources[place] = mirrored(index, length);
    } else {
      sources[place] = index >= 0 && index < length ? index : Window::outside;
    }
  }
  return Window(std::move(sources));
}

// Whether mirroring any one axis about the centre leaves the PSF as it is.
bool symmetric(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  if (shape.voxels() % 2 == 0) return false;
  for (Index line = 0; line < shape.size() / shape.width; ++line) {
    const Index y = line % shape.height;
    const Index z = line / shape.height % shape.depth;
    const Index channel = line / (shape.height * shape.depth);
    const double* row = psf.row(y, z, channel);
    const double* end = row + shape.width;
    if (!std::equal(row, end, std::make_reverse_iterator(end)) ||
        !std::equal(row, end, psf.row(shape.height - 1 - y, z, channel)) ||
        !std::equal(row, end, psf.row(y, shape.depth - 1 - z, channel))) {
      return false;
    }
  }
  return true;
}

template <class T>
class BlurOperator final : public LinearOperator<T> {
 public:
  BlurOperator(const Shape& frame, const KernelGrid& grid, Boundary boundary) {
    const Array<double>& psf = grid.kernels[0];
    const bool varies = grid.kernels.size() > 1 || !grid.shares.empty();
    const Shape& size = psf.shape();
    const Shape unknown = unknownShape(frame, size, boundary);
    // Hᵀ is the open adjoint with its margin folded in, unless it is a convolution itself.
    const bool folds =
        varies ? boundary != Boundary::open : boundary == Boundary::reflective && !symmetric(psf);
    const bool spreads = folds || boundary == Boundary::open;
    const Shape spread = spreads ? unknownShape(frame, size, Boundary::open) : frame;
    passes_[0].input = unknown;
    passes_[0].output = passes_[1].input = frame;
    passes_[1].output = spread;
    passes_[1].adjoint = true;
    for (int axis = 0; axis < 3; ++axis) {
      const Index taps = size.extent(axis);
      const Index before = boundary == Boundary::open ? 0 : marginBefore(taps);
      passes_[0].windows[axis] =
          extended(unknown.extent(axis), before, frame.extent(axis) + taps - 1, boundary);
      passes_[1].windows[axis] =
          extended(frame.extent(axis), spreads ? taps - 1 : taps / 2,
                   spread.extent(axis) + taps - 1, spreads ? Boundary::zero : boundary);
    }
    if (folds) unfolded_ = Array<T>(spread);
    const Region inside = frameInUnknown(frame, size, boundary);
    convolution_ = !grid.shares.empty() ? makeMappedConvolution<T>(grid, passes_, inside)
                   : varies             ? makeVaryingConvolution<T>(grid, passes_[0], inside)
                                        : makeSeparableConvolution<T>(psf, passes_);
    if (!convolution_) convolution_ = makeDirectConvolution<T>(psf);
    if (!convolution_) convolution_ = makeFourierConvolution<T>(psf, passes_);
  }

  Shape inputShape() const override { return passes_[0].input; }
  Shape outputShape() const override { return passes_[0].output; }

  void apply(const Array<T>& input, Array<T>& output) override {
    convolution_->run(passes_[0], input, output);
  }

  void applyAdjoint(const Array<T>& input, Array<T>& output) override {
    if (unfolded_.empty()) return convolution_->run(passes_[1], input, output);
    convolution_->run(passes_[1], input, unfolded_);
    fold(output);
  }

 private:
  // Adds each place of the forward pass's window to the pixel that it mirrors.
  void fold(Array<T>& output) const {
    const std::array<Window, 3>& windows = passes_[0].windows;
    const Shape& shape = unfolded_.shape();
    output.fill(0);
    parallelFor(shape.channels, [&](Index channel, int) {
      for (Index z = 0; z < shape.depth; ++z) {
        for (Index y = 0; y < shape.height; ++y) {
          if (std::min(windows[1].source(y), windows[2].source(z)) == Window::outside) continue;
          windows[0].scatter(unfolded_.row(y, z, channel),
                             output.row(windows[1].source(y), windows[2].source(z), channel));
        }
      }
    });
  }

  std::array<Pass, 2> passes_;  // Forward and adjoint.
  std::unique_ptr<Convolution<T>> convolution_;
  Array<T> unfolded_;
};

}  // namespace

Region frameInUnknown(const Shape& frame, const Shape& psf, Boundary boundary) {
  const auto before = [&](Index size) {
    return boundary == Boundary::open ? marginBefore(size) : 0;
  };
  return {before(psf.width), before(psf.height), before(psf.depth),
          frame.width,       frame.height,       frame.depth};
}

Shape unknownShape(const Shape& frame, const Shape& psf, Boundary boundary) {
  if (boundary != Boundary::open) return frame;
  return {frame.width + psf.width - 1, frame.height + psf.height - 1, frame.depth + psf.depth - 1,
          frame.channels};
}

template <class T>
std::unique_ptr<LinearOperator<T>> makeBlur(const Shape& frame, const Array<double>& psf,
                                            Boundary boundary) {
  return makeBlur<T>(frame, KernelGrid{.kernels = std::span(&psf, 1)}, boundary);
}

template <class T>
std::unique_ptr<LinearOperator<T>> makeBlur(const Shape& frame, const KernelGrid& grid,
                                            Boundary boundary) {
  return std::make_unique<BlurOperator<T>>(frame, grid, boundary);
}

template std::unique_ptr<LinearOperator<float>> makeBlur(const Shape&, const KernelGrid&, Boundary);
template std::unique_ptr<LinearOperator<double>> makeBlur(const Shape&, const KernelGrid&,
                                                          Boundary);
template std::unique_ptr<LinearOperator<float>> makeBlur(const Shape&, const Array<double>&,
                                                         Boundary);
template std::unique_ptr<LinearOperator<double>> makeBlur(const Shape&, const Array<double>&,
                                                          Boundary);

}  // namespace proxlens
