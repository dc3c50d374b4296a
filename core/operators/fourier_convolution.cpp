#include <hwy/cache_control.h>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/operators/convolution.h"
#include "core/operators/fourier.h"
#include "core/operators/fourier_tiling.h"

namespace proxlens {
namespace {

// Columns transformed together: a cache line of single-precision values.
constexpr Index strip = 8;
constexpr Index cacheLineBytes = 64;
// A tile of fewer values is not worth sharing among workers.
constexpr Index leastSharedTile = Index{1} << 15;

// A stack outgrows the cache, so what comes next is fetched while a transform computes.
template <class T>
void prefetch(const T* values, Index count) {
  for (Index i = 0; i < count; i += cacheLineBytes / sizeof(T)) hwy::Prefetch(values + i);
}

// A tile is a stack of slices: rows in 2-D, planes in 3-D. Each slice is transformed on its way in
// and back on its way out. Between the two, each strip of columns goes through the last transform,
// the product and its inverse while it is in the cache.
template <class T>
class FourierConvolution final : public Convolution<T> {
 public:
  FourierConvolution(const Array<double>& psf, const std::array<Pass, 2>& passes)
      : taps_(psf.shape()),
        tile_(chooseTile(taps_, passes)),
        deep_(tile_.depth > 1),
        slices_(deep_ ? tile_.depth : tile_.height),
        columns_(tile_.width / 2 + 1),
        rowPitch_(padded(columns_)),
        strips_((columns_ * (deep_ ? tile_.height : 1) + strip - 1) / strip),
        slicePitch_(padded(strips_ * strip)),
        rowForward_(Transform::realForward, {{tile_.width}}),
        rowInverse_(Transform::realInverse, {{tile_.width}}),
        stripForward_(Transform::forward, {{slices_, slicePitch_, 1}}, {{strip, 1, slices_}}),
        stripInverse_(Transform::inverse, {{slices_, 1, slicePitch_}}, {{strip, slices_, 1}}) {
    if (deep_) {
      const Index height = tile_.height;
      planeForward_ = {Transform::forward, {{height, rowPitch_, 1}}, {{columns_, 1, height}}};
      planeInverse_ = {Transform::inverse, {{height, 1, rowPitch_}}, {{columns_, height, 1}}};
    }
    // With many tiles each worker takes whole ones; with few, all share the work inside each.
    const Index tiles = tileCounts(passes[0]).size();
    tilePerWorker_ = tiles >= 4 * workerCapacity() || tile_.voxels() < leastSharedTile;
    scratch_.resize(workerCapacity());
    for (Scratch& scratch : scratch_) {
      scratch.row = Array<T>(Shape{tile_.width});
      scratch.plane = ComplexArray<T>(Shape{rowPitch_, deep_ ? tile_.height : 0});
      scratch.columns = ComplexArray<T>(Shape{slices_, strip});
      if (tilePerWorker_ || &scratch == scratch_.data()) {
        scratch.tile = ComplexArray<T>(Shape{slicePitch_, slices_});
      }
    }
    transformKernel(psf);
  }

  void run(const Pass& pass, const Array<T>& input, Array<T>& output) override {
    const Shape counts = tileCounts(pass);
    const auto placed = [&](Index number) {
      Place place;
      for (int axis = 0; axis < 3; ++axis) {
        const Index each = outputsPerTile(pass, axis, taps_.extent(axis), tile_.extent(axis));
        place.first[axis] = number % counts.extent(axis) * each;
        place.count[axis] = std::min(each, pass.output.extent(axis) - place.first[axis]);
        number /= counts.extent(axis);
      }
      place.channel = number;
      return place;
    };
    if (tilePerWorker_) {
      parallelFor(counts.size(), [&](Index number, int worker) {
        const auto serially = [&](Index items, Index, const auto& body) { body(0, items, worker); };
        convolve(pass, placed(number), input, output, scratch_[worker].tile, serially);
      });
    } else {
      for (Index number = 0; number < counts.size(); ++number) {
        convolve(pass, placed(number), input, output, scratch_[0].tile, parallelBlocks);
      }
    }
  }

 private:
  using Complex = std::complex<T>;
  struct Scratch {
    Array<T> row;
    ComplexArray<T> plane;
    ComplexArray<T> columns;
    ComplexArray<T> tile;
  };
  // The outputs that a tile gives. Its window begins at the same indices.
  struct Place {
    std::array<Index, 3> first{};
    std::array<Index, 3> count{};
    Index channel = 0;
  };

  // An odd number of cache lines, so that a column does not fall into a single set of the cache.
  // Whole lines also start every row and strip at the alignment that the plans were made for.
  static Index padded(Index length) { return ((length + strip - 1) / strip | 1) * strip; }

  Shape tileCounts(const Pass& pass) const {
    Shape counts = pass.output;
    for (int axis = 0; axis < 3; ++axis) {
      const Index each = outputsPerTile(pass, axis, taps_.extent(axis), tile_.extent(axis));
      counts.extent(axis) = (counts.extent(axis) + each - 1) / each;
    }
    return counts;
  }

  // Transforms one slice. fill(y, z, row) writes a row of the tile, or returns false for zeros.
  template <class Fill>
  void sliceForward(Index slice, const Fill& fill, Scratch& scratch, Complex* target) const {
    const auto rowForward = [&](Index y, Index z, Complex* spectrum) {
      if (fill(y, z, scratch.row.data())) {
        rowForward_(scratch.row.data(), spectrum);
      } else {
        std::fill_n(spectrum, columns_, Complex{});
      }
    };
    if (!deep_) return rowForward(slice, 0, target);
    for (Index y = 0; y < tile_.height; ++y) {
      prefetch(target + y * columns_, columns_);
      rowForward(y, slice, scratch.plane.row(y));
    }
    planeForward_(scratch.plane.data(), target);
  }

  // Transforms back only the slices and rows that hold outputs.
  void sliceInverse(const Pass& pass, const Place& place, Index slice, ComplexArray<T>& tile,
                    Scratch& scratch, Array<T>& output) const {
    const auto inTile = [&](int axis, Index index) {
      return (index + (pass.adjoint ? 0 : taps_.extent(axis) - 1)) % tile_.extent(axis);
    };
    const auto rowInverse = [&](Index y, Index z, Complex* spectrum) {
      T* target = output.row(place.first[1] + y, place.first[2] + z, place.channel);
      prefetch(target + place.first[0], place.count[0]);
      rowInverse_(spectrum, scratch.row.data());
      const Index start = inTile(0, 0);
      const Index straight = std::min(place.count[0], tile_.width - start);
      target = std::copy_n(scratch.row.data() + start, straight, target + place.first[0]);
      std::copy_n(scratch.row.data(), place.count[0] - straight, target);
    };
    if (!deep_) return rowInverse(slice, 0, tile.row(inTile(1, slice)));
    planeInverse_(tile.row(inTile(2, slice)), scratch.plane.data());
    for (Index y = 0; y < place.count[1]; ++y) {
      prefetch(tile.row(inTile(2, slice + 1)) + y * columns_, columns_);
      rowInverse(y, slice, scratch.plane.row(inTile(1, y)));
    }
  }

  template <class Blocks>
  void convolve(const Pass& pass, const Place& place, const Array<T>& input, Array<T>& output,
                ComplexArray<T>& tile, const Blocks& blocks) {
    const auto fill = [&](Index y, Index z, T* row) {
      const Index sourceY = pass.windows[1].source(place.first[1] + y);
      const Index sourceZ = pass.windows[2].source(place.first[2] + z);
      if (sourceY == Window::outside || sourceZ == Window::outside) return false;
      if (deep_ && sourceY + 2 < pass.input.height) {
        prefetch(input.row(sourceY + 2, sourceZ, place.channel), pass.input.width);
      }
      pass.windows[0].gather(input.row(sourceY, sourceZ, place.channel), place.first[0],
                             tile_.width, row);
      return true;
    };
    const Index sliceValues = tile_.voxels() / slices_;
    blocks(slices_, 2 * sliceValues, [&](Index begin, Index end, int worker) {
      for (Index slice = begin; slice < end; ++slice) {
        sliceForward(slice, fill, scratch_[worker], tile.row(slice));
      }
    });
    blocks(strips_, 4 * strip * slices_, [&](Index begin, Index end, int worker) {
      ComplexArray<T>& columns = scratch_[worker].columns;
      for (Index number = begin; number < end; ++number) {
        const Complex* kernel = spectrum_.row(number, 0, place.channel % taps_.channels);
        if (deep_) prefetch(kernel, columns.size());
        stripForward_(tile.data() + number * strip, columns.data());
        // The hardware prefetcher cannot follow one stream for each slice, so prefetch by hand.
        for (Index slice = 0; deep_ && number + 2 < end && slice < slices_; ++slice) {
          prefetch(tile.row(slice) + (number + 2) * strip, strip);
        }
        multiplySpectrum(columns.data(), kernel, columns.size(), pass.adjoint);
        stripInverse_(columns.data(), tile.data() + number * strip);
      }
    });
    blocks(place.count[deep_ ? 2 : 1], 2 * sliceValues, [&](Index begin, Index end, int worker) {
      for (Index slice = begin; slice < end; ++slice) {
        sliceInverse(pass, place, slice, tile, scratch_[worker], output);
      }
    });
  }

  // Puts the PSF at the tile's corner, wrapped if longer than the tile, and scaled by 1/voxels.
  void transformKernel(const Array<double>& psf) {
    spectrum_ = ComplexArray<T>(Shape{strip * slices_, strips_, 1, taps_.channels});
    ComplexArray<T>& tile = scratch_[0].tile;
    const double scale = 1 / static_cast<double>(tile_.voxels());
    for (Index channel = 0; channel < taps_.channels; ++channel) {
      const auto fill = [&](Index firstY, Index firstZ, T* row) {
        std::fill_n(row, tile_.width, T{0});
        for (Index z = firstZ; z < taps_.depth; z += tile_.depth) {
          for (Index y = firstY; y < taps_.height; y += tile_.height) {
            for (Index x = 0; x < taps_.width; ++x) {
              row[x % tile_.width] += static_cast<T>(scale * psf(x, y, z, channel));
            }
          }
        }
        return firstY < taps_.height && firstZ < taps_.depth;
      };
      for (Index slice = 0; slice < slices_; ++slice) {
        sliceForward(slice, fill, scratch_[0], tile.row(slice));
      }
      for (Index number = 0; number < strips_; ++number) {
        stripForward_(tile.data() + number * strip, spectrum_.row(number, 0, channel));
      }
    }
  }

  Shape taps_;
  Shape tile_;
  bool deep_;
  Index slices_;
  Index columns_;  // Of a row's spectrum.
  Index rowPitch_;
  Index strips_;
  Index slicePitch_;
  FourierPlan<T> rowForward_;
  FourierPlan<T> rowInverse_;
  FourierPlan<T> stripForward_;
  FourierPlan<T> stripInverse_;
  FourierPlan<T> planeForward_;
  FourierPlan<T> planeInverse_;
  bool tilePerWorker_ = false;
  std::vector<Scratch> scratch_;
  ComplexArray<T> spectrum_;  // Strip by strip.
};

}  // namespace

template <class T>
std::unique_ptr<Convolution<T>> makeFourierConvolution(const Array<double>& psf,
                                                       const std::array<Pass, 2>& passes) {
  return std::make_unique<FourierConvolution<T>>(psf, passes);
}

template std::unique_ptr<Convolution<float>> makeFourierConvolution(const Array<double>&,
                                                                    const std::array<Pass, 2>&);
template std::unique_ptr<Convolution<double>> makeFourierConvolution(const Array<double>&,
                                                                     const std::array<Pass, 2>&);

}  // namespace proxlens
