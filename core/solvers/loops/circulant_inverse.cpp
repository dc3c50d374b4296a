#include "core/solvers/loops/circulant_inverse.h"

#include "core/array/parallel.h"
#include "core/operators/differences.h"
#include "core/operators/fourier_tiling.h"

namespace proxlens {
namespace {

Shape transformShape(const Grid& grid, bool quickest) {
  Shape shape = grid.shape.withChannels(1);
  for (int axis = 0; axis < 3 && !grid.periodic; ++axis) {
    Index& length = shape.extent(axis);
    length = quickest ? quickestLength(length, axis == 0) : fastLength(length);
  }
  return shape;
}

// The eigenvalues of ∇ᵀ∇ along one axis.
std::vector<double> laplacianAlong(const Grid& grid, int axis) {
  Index step = 1;
  for (int other = 0; other < axis; ++other)
    step *= other == 0 ? grid.shape.width / 2 + 1 : grid.shape.height;
  std::vector<double> values(axis == 0 ? grid.shape.width / 2 + 1 : grid.shape.extent(axis));
  for (Index i = 0; i < std::ssize(values); ++i) values[i] = laplacianEigenvalue(grid, i * step);
  return values;
}

}  // namespace

template <class T>
CirculantInverse<T>::CirculantInverse(const Grid& grid, const std::optional<Blur>& blur,
                                      Penalty penalty, Padding padding)
    : transform_(transformShape(grid, padding == Padding::quickest)),
      scratch_(workerCapacity(), transform_.makeScratch()),
      slices_(transform_.makeSlices()) {
  const Grid periodic{transform_.shape(), true, grid.depthScale};
  const Shape& shape = periodic.shape;
  // An operator that is not a blur has no kernel, and the identity stands in.
  const Array<T> power = powerOf(blur.value_or(Array<double>(Shape{1}, 1)));
  const std::array along{laplacianAlong(periodic, 0), laplacianAlong(periodic, 1),
                         laplacianAlong(periodic, 2)};
  const Index slices = transform_.slices(), rows = transform_.deep() ? shape.height : 1;
  const std::vector<double>& last = along[transform_.deep() ? 2 : 1];
  const auto voxels = static_cast<double>(shape.voxels());
  factors_ = Array<T>(power.shape().withChannels(grid.shape.channels));
  parallelBlocks(std::ssize(along[0]) * rows, slices, [&](Index begin, Index end, int) {
    for (Index channel = 0; channel < grid.shape.channels; ++channel) {
      const T* powers = power.row(0, 0, channel % power.shape().channels);
      T* factors = factors_.row(0, 0, channel);
      for (Index column = begin; column < end; ++column) {
        const double across = along[0][column / rows] + along[1][column % rows];
        for (Index k = 0, i = column * slices; k < slices; ++k, ++i) {
          const double eigenvalue = powers[i] + penalty(across + last[k], channel);
          factors[i] = static_cast<T>(
              1 / (voxels * std::max<double>(eigenvalue, std::numeric_limits<T>::epsilon())));
        }
      }
    }
  });
}

// |K|², as the mean over a few of the nodes.
template <class T>
Array<T> CirculantInverse<T>::powerOf(const Blur& blur) {
  constexpr Index mostNodes = 4;
  const Index nodes = std::ssize(blur.nodes()), count = std::min(nodes, mostNodes);
  const auto voxels = static_cast<T>(transform_.shape().voxels());
  Array<T> power;
  for (Index taken = 0; taken < count; ++taken) {
    const ComplexArray<T> spectrum = transform_.spectrumOf(
        blur.nodes()[taken * (nodes - 1) / std::max<Index>(count - 1, 1)], scratch_[0], slices_);
    if (power.empty()) power = Array<T>(spectrum.shape());
    for (Index i = 0; i < power.size(); ++i) power[i] += std::norm(voxels * spectrum[i]) / count;
  }
  return power;
}

template <class T>
void CirculantInverse<T>::apply(const Array<T>& input, Array<T>& output) {
  const Shape& shape = input.shape();
  const bool deep = transform_.deep();
  const Index slices = transform_.slices(), sliceWork = 2 * transform_.sliceValues();
  for (Index channel = 0; channel < shape.channels; ++channel) {
    const auto fill = [&](Index y, Index z, T* row) {
      if (y >= shape.height || z >= shape.depth) return false;
      std::fill(std::copy_n(input.row(y, z, channel), shape.width, row),
                row + transform_.shape().width, T{0});
      return true;
    };
    parallelBlocks(slices, sliceWork, [&](Index begin, Index end, int worker) {
      for (Index slice = begin; slice < end; ++slice)
        transform_.sliceForward(slice, fill, scratch_[worker], slices_);
    });
    const auto filterStrips = [&](Index begin, Index end, int worker) {
      ComplexArray<T>& columns = scratch_[worker].columns;
      for (Index number = begin; number < end; ++number) {
        transform_.stripForward(slices_, number, columns.data());
        const T* factors = factors_.row(number, 0, channel);
        for (Index i = 0; i < columns.size(); ++i) columns[i] *= factors[i];
        transform_.stripInverse(columns.data(), number, slices_);
      }
    };
    parallelBlocks(transform_.strips(), 4 * Transform::strip * slices, filterStrips);
    const auto finishSlices = [&](Index begin, Index end, int worker) {
      for (Index slice = begin; slice < end; ++slice) {
        transform_.sliceInverse(
            slice, 0, shape.height, slices_, scratch_[worker], [&](Index y, const T* row) {
              std::copy_n(row, shape.width,
                          output.row(deep ? y : slice, deep ? slice : 0, channel));
            });
      }
    };
    parallelBlocks(deep ? shape.depth : shape.height, sliceWork, finishSlices);
  }
}

template class CirculantInverse<float>;
template class CirculantInverse<double>;

}  // namespace proxlens
