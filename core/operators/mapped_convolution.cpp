#include <atomic>
#include <cmath>
#include <optional>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/operators/convolution.h"
#include "core/operators/fourier_tiling.h"
#include "core/operators/kernel_grid.h"
#include "core/operators/tile_transform.h"

namespace proxlens {
namespace {

// The cheapest length up to a few kernels. A longer tile would seldom be free of any kernel's
// share.
Index shortTileLength(Index taps, Index places, int axis) {
  if (axis == 2 && taps == 1) return 1;
  const Index longest = fastLength(std::max<Index>(4 * taps, axis == 2 ? 32 : 128));
  Index best = longest;
  double least = HUGE_VAL;
  for (Index length = fastLength(taps); length <= longest; length = fastLength(length + 1)) {
    const Index each = length - taps + 1, tiles = (places + each - 1) / each;
    // The other axes and the products cost about twice as much again.
    const double cost =
        static_cast<double>(tiles * length) * (transformCost(length, axis == 0) + 3);
    if (cost >= least) continue;
    least = cost;
    best = length;
  }
  return best;
}

Shape shortTile(const Shape& taps, const Pass& forward) {
  Shape tile;
  for (int axis = 0; axis < 3; ++axis)
    tile.extent(axis) = shortTileLength(taps.extent(axis), forward.windows[axis].size(), axis);
  return tile;
}

// Overlap-save. A tile is transformed once for each kernel that has a share in it, and once more
// for their sum.
template <class T>
class MappedConvolution final : public Convolution<T> {
 public:
  MappedConvolution(std::span<const Array<double>> kernels, ShareMaps shares,
                    const std::array<Pass, 2>& passes, const Region& frame)
      : taps_(kernels[0].shape()),
        shares_(std::move(shares)),
        transform_(shortTile(taps_, passes[0])),
        spectra_(kernels.size()) {
    const std::array before{frame.x, frame.y, frame.z};
    for (int axis = 0; axis < 3; ++axis) {
      std::vector<Index> indices(passes[0].windows[axis].size(), Window::outside);
      for (Index place = 0; place < std::ssize(indices); ++place) {
        const Index source = passes[0].windows[axis].source(place);
        if (source != Window::outside)
          indices[place] = shares_.indexOf(axis, source - before[axis]);
      }
      inMaps_[axis] = Window(std::move(indices));
    }
    for (const Pass& pass : passes) blocks_[pass.adjoint] = blocksOf(pass);
    const Shape row{transform_.shape().width};
    while (std::ssize(rooms_) < std::min<Index>(workerCapacity(), std::ssize(blocks_[1]))) {
      rooms_.push_back({transform_.makeScratch(), transform_.makeSlices(),
                        transform_.makeSpectrum(), Array<float>(row), Array<T>(row)});
    }
    // The blocks of the adjoint cover every place.
    for (const Block& block : blocks_[1]) {
      for (const Index kernel : block.kernels) {
        if (spectra_[kernel].empty())
          spectra_[kernel] =
              transform_.spectrumOf(kernels[kernel], rooms_[0].scratch, rooms_[0].slices);
      }
    }
  }

  void run(const Pass& pass, const Array<T>& input, Array<T>& output) override {
    const std::vector<Block>& blocks = blocks_[pass.adjoint];
    std::atomic<std::size_t> taken = 0;
    parallelFor(std::ssize(rooms_), [&](Index room, int) {
      for (std::size_t next = taken++; next < blocks.size(); next = taken++) {
        if (blocks[next].kernels.empty()) {
          clear(blocks[next], output);
        } else if (pass.adjoint) {
          adjoint(pass, blocks[next], input, output, rooms_[room]);
        } else {
          forward(pass, blocks[next], input, output, rooms_[room]);
        }
      }
    });
  }

 private:
  using Triple = std::array<Index, 3>;
  // The outputs that a tile gives. Its window begins at the same indices.
  struct Block {
    Triple first{};
    Triple count{};
    Index channel = 0;
    std::vector<Index> kernels;  // Those that have a share in it.
  };
  // What one worker needs.
  struct Room {
    typename TileTransform<T>::Scratch scratch;
    ComplexArray<T> slices;
    ComplexArray<T> spectrum;
    Array<float> storedShares;
    Array<T> shares;
  };

  std::vector<Block> blocksOf(const Pass& pass) const {
    Shape counts = pass.output;
    Triple each{};
    for (int axis = 0; axis < 3; ++axis) {
      each[axis] = transform_.shape().extent(axis) - taps_.extent(axis) + 1;
      counts.extent(axis) = (counts.extent(axis) + each[axis] - 1) / each[axis];
    }
    std::vector<Block> blocks(counts.size());
    parallelFor(counts.size(), [&](Index number, int) {
      Block& block = blocks[number];
      for (int axis = 0; axis < 3; ++axis) {
        block.first[axis] = number % counts.extent(axis) * each[axis];
        block.count[axis] = std::min(each[axis], pass.output.extent(axis) - block.first[axis]);
        number /= counts.extent(axis);
      }
      block.channel = number;
      for (Index kernel = 0; kernel < std::ssize(spectra_); ++kernel) {
        if (hasShare(kernel, block, pass.adjoint ? block.count : windowOf(block)))
          block.kernels.push_back(kernel);
      }
    });
    return blocks;
  }

  Triple windowOf(const Block& block) const {
    return {block.count[0] + taps_.width - 1, block.count[1] + taps_.height - 1,
            block.count[2] + taps_.depth - 1};
  }

  // Copies a kernel's shares along a row of a block's places. Returns whether any is positive.
  bool gatherShares(Index kernel, const Block& block, Index y, Index z, Index count,
                    float* row) const {
    const Index mapY = inMaps_[1].source(block.first[1] + y);
    const Index mapZ = inMaps_[2].source(block.first[2] + z);
    if (mapY == Window::outside || mapZ == Window::outside) return false;
    const Array<float>& map = shares_.maps()[kernel];
    inMaps_[0].gather(map.row(mapY, mapZ, block.channel % map.shape().channels), block.first[0],
                      count, row);
    return std::any_of(row, row + count, [](float share) { return share > 0; });
  }

  bool hasShare(Index kernel, const Block& block, const Triple& places) const {
    std::vector<float> row(places[0]);
    for (Index line = 0; line < places[1] * places[2]; ++line) {
      if (gatherShares(kernel, block, line % places[1], line / places[1], places[0], row.data()))
        return true;
    }
    return false;
  }

  // Null where all are zero.
  const T* sharesAlong(Index kernel, const Block& block, Index y, Index z, Index count,
                       Room& room) const {
    if (!gatherShares(kernel, block, y, z, count, room.storedShares.data())) return nullptr;
    if constexpr (std::is_same_v<T, float>) return room.storedShares.data();
    std::copy_n(room.storedShares.data(), count, room.shares.data());
    return room.shares.data();
  }

  static T* rowOf(const Block& block, Index y, Index z, Array<T>& output) {
    return output.row(block.first[1] + y, block.first[2] + z, block.channel) + block.first[0];
  }

  static void clear(const Block& block, Array<T>& output) {
    for (Index line = 0; line < block.count[1] * block.count[2]; ++line)
      std::fill_n(rowOf(block, line % block.count[1], line / block.count[1], output),
                  block.count[0], T{0});
  }

  // The slices of the block's window, times the shares of a kernel where one is given.
  void transformSlices(const Pass& pass, const Block& block, std::optional<Index> kernel,
                       const Array<T>& input, Room& room) const {
    const Triple places = windowOf(block);
    const auto fill = [&](Index y, Index z, T* row) {
      const Index sourceY = pass.windows[1].source(block.first[1] + y);
      const Index sourceZ = pass.windows[2].source(block.first[2] + z);
      if (y >= places[1] || z >= places[2] || std::min(sourceY, sourceZ) == Window::outside)
        return false;
      const T* shares = kernel ? sharesAlong(*kernel, block, y, z, places[0], room) : nullptr;
      if (kernel && shares == nullptr) return false;
      pass.windows[0].gather(input.row(sourceY, sourceZ, block.channel), block.first[0], places[0],
                             row);
      if (kernel) weighRow(row, shares, T{1}, places[0], Writing::replacing, row);
      std::fill(row + places[0], row + transform_.shape().width, T{0});
      return true;
    };
    for (Index slice = 0; slice < transform_.slices(); ++slice)
      transform_.sliceForward(slice, fill, room.scratch, room.slices);
  }

  // Calls take(y, z, row) on each row of the block's outputs, which begin at `corner` of the tile.
  template <class Take>
  void invertSlices(const Block& block, const Triple& corner, Room& room, const Take& take) const {
    const int along = transform_.deep() ? 2 : 1;
    for (Index slice = 0; slice < block.count[along]; ++slice) {
      transform_.sliceInverse(corner[along] + slice, corner[1], block.count[1], room.slices,
                              room.scratch, [&](Index y, const T* row) {
                                take(along == 2 ? y : slice, along == 2 ? slice : 0,
                                     row + corner[0]);
                              });
    }
  }

  const std::complex<T>* stripOf(Index kernel, const Block& block, Index strip) const {
    return spectra_[kernel].row(strip, 0, block.channel % taps_.channels);
  }

  void forward(const Pass& pass, const Block& block, const Array<T>& input, Array<T>& output,
               Room& room) const {
    ComplexArray<T>& columns = room.scratch.columns;
    for (const Index kernel : block.kernels) {
      transformSlices(pass, block, kernel, input, room);
      const Writing writing = kernel == block.kernels[0] ? Writing::replacing : Writing::adding;
      for (Index strip = 0; strip < transform_.strips(); ++strip) {
        transform_.stripForward(room.slices, strip, columns.data());
        multiplySpectra(columns.data(), stripOf(kernel, block, strip), columns.size(), false,
                        writing, room.spectrum.row(strip));
      }
    }
    for (Index strip = 0; strip < transform_.strips(); ++strip)
      transform_.stripInverse(room.spectrum.row(strip), strip, room.slices);
    invertSlices(block, {taps_.width - 1, taps_.height - 1, taps_.depth - 1}, room,
                 [&](Index y, Index z, const T* row) {
                   std::copy_n(row, block.count[0], rowOf(block, y, z, output));
                 });
  }

  void adjoint(const Pass& pass, const Block& block, const Array<T>& input, Array<T>& output,
               Room& room) const {
    ComplexArray<T>& columns = room.scratch.columns;
    transformSlices(pass, block, std::nullopt, input, room);
    for (Index strip = 0; strip < transform_.strips(); ++strip)
      transform_.stripForward(room.slices, strip, room.spectrum.row(strip));
    clear(block, output);
    for (const Index kernel : block.kernels) {
      for (Index strip = 0; strip < transform_.strips(); ++strip) {
        multiplySpectra(room.spectrum.row(strip), stripOf(kernel, block, strip), columns.size(),
                        true, Writing::replacing, columns.data());
        transform_.stripInverse(columns.data(), strip, room.slices);
      }
      invertSlices(block, {}, room, [&](Index y, Index z, const T* row) {
        if (const T* shares = sharesAlong(kernel, block, y, z, block.count[0], room))
          weighRow(row, shares, T{1}, block.count[0], Writing::adding, rowOf(block, y, z, output));
      });
    }
  }

  Shape taps_;
  ShareMaps shares_;
  TileTransform<T> transform_;
  std::vector<ComplexArray<T>> spectra_;      // For each kernel that has a share in this frame.
  std::array<Window, 3> inMaps_;              // Where the places of the forward pass's window lie.
  std::array<std::vector<Block>, 2> blocks_;  // Forward and adjoint.
  std::vector<Room> rooms_;
};

}  // namespace

template <class T>
std::unique_ptr<Convolution<T>> makeMappedConvolution(const KernelGrid& grid,
                                                      const std::array<Pass, 2>& passes,
                                                      const Region& frame) {
  return std::make_unique<MappedConvolution<T>>(grid.kernels, grid.shares, passes, frame);
}

template std::unique_ptr<Convolution<float>> makeMappedConvolution(const KernelGrid&,
                                                                   const std::array<Pass, 2>&,
                                                                   const Region&);
template std::unique_ptr<Convolution<double>> makeMappedConvolution(const KernelGrid&,
                                                                    const std::array<Pass, 2>&,
                                                                    const Region&);

}  // namespace proxlens
