#include "core/estimate/survey/piece_reader.h"

#include "core/estimate/sampling.h"

namespace proxlens {
namespace {

// Patches begin at multiples of this, which keeps JPEG's blocks in step.
constexpr Index patchSide = 64;

// The sum of absolute differences between pixels a little apart. Blank, flat and masked parts add
// little; unlike a variance, it is not dominated by one bright star. Negative without any pixel.
double detailOf(const Array<double>& values) {
  constexpr Index apart = 4;
  double detail = -1;
  for (Index i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) continue;
    const bool paired = i % values.shape().width >= apart && std::isfinite(values[i - apart]);
    detail = std::max(detail, 0.0) + (paired ? std::abs(values[i] - values[i - apart]) : 0);
  }
  return detail;
}

// Where `count` of the `all` places along an axis lie when spread evenly.
Index spreadPlace(Index index, Index count, Index all) {
  return (2 * index + 1) * all / (2 * count);
}

// Patches from all over one time point, with a line of NaN between them.
Array<double> patchesOf(PieceReader& picture, Index time, const FlawMap& marks, Index pixels) {
  const Shape& frame = picture.header().shape;
  const Shape patch{std::min(patchSide, frame.width), std::min(patchSide, frame.height)};
  const Shape all{frame.width / patch.width, frame.height / patch.height, frame.depth};
  Shape taken = all;
  while (taken.voxels() > std::max<Index>(pixels / patch.voxels(), 2)) {
    const int side = taken.width >= taken.height ? 0 : 1;
    --taken.extent(taken.depth > std::max<Index>(taken.extent(side), 2) ? 2 : side);
  }
  Array<double> patches(
      Shape{taken.width * patch.width, taken.height * patch.height, taken.depth, frame.channels},
      NAN);
  const Index gapX = taken.width < all.width ? 1 : 0;
  const Index gapY = taken.height < all.height ? 1 : 0;
  for (Index index = 0; index < taken.voxels(); ++index) {
    const Index x = index % taken.width;
    const Index y = index / taken.width % taken.height;
    const Index z = index / taken.width / taken.height;
    const Measurements piece =
        picture.read({spreadPlace(x, taken.width, all.width) * patch.width,
                      spreadPlace(y, taken.height, all.height) * patch.height,
                      spreadPlace(z, taken.depth, all.depth), patch.width, patch.height},
                     time, marks);
    const Values values = piece.all();
    for (Index channel = 0; channel < frame.channels; ++channel) {
      for (Index row = 0; row < patch.height - gapY; ++row) {
        std::copy_n(values->row(row, 0, channel), patch.width - gapX,
                    &patches(x * patch.width, y * patch.height + row, z, channel));
      }
    }
  }
  return patches;
}

}  // namespace

std::vector<Region> PieceReader::pieces() const {
  // Windows that touch in a frame smaller by the overlap share that much once they are widened.
  Shape frame = header_.shape, size = largest_;
  for (const int axis : {0, 1}) {
    if (size.extent(axis) == frame.extent(axis)) continue;
    frame.extent(axis) -= overlap;
    size.extent(axis) -= overlap;
  }
  std::vector<Region> all = windowsOver(frame, size);
  for (Region& piece : all) {
    piece.width = largest_.width;
    piece.height = largest_.height;
  }
  return all;
}

Measurements PieceReader::read(const Region& region, Index time, const FlawMap& marks) {
  Measurements piece = load(region, time);
  piece.marks = marks.within(region, time * header_.shape.channels, header_.shape.channels);
  return piece;
}

Region PieceReader::busiest(Index time, const FlawMap& marks) {
  if (fitsWhole()) return header_.frame();
  std::vector<double> details;
  const std::vector<Region> all = pieces();
  details.reserve(all.size());
  for (const Region& piece : all) details.push_back(detailOf(*read(piece, time, marks).all()));
  return all[std::ranges::max_element(details) - details.begin()];
}

Measurements PieceReader::sample(Index time, const FlawMap& marks) {
  if (fitsWhole()) return read(header_.frame(), time, marks);
  Array<double> patches = patchesOf(*this, time, marks, sampledPixels_);
  const auto isKnown = [](double value) { return !std::isnan(value); };
  // The patches may have missed the content of a mostly blank picture.
  if (16 * std::ranges::count_if(patches, isKnown) < patches.size()) {
    patches = {};
    return read(busiest(time, marks), time, marks);
  }
  return {std::make_shared<const Image>(Image{.pixels = std::move(patches),
                                              .colour = header_.colour,
                                              .type = header_.type,
                                              .metadata = header_.metadata})};
}

MemoryPieces::MemoryPieces(const Image& image, const Array<double>* mask)
    : image_(image), mask_(mask) {
  header_ = headerOf(image);
  largest_ = header_.shape;
}

Measurements MemoryPieces::load(const Region& region, Index time) {
  if (image_.timePoints == 1 && region == header_.frame())
    return {borrowed(&image_), borrowed(mask_)};
  Measurements piece{std::make_shared<const Image>(MemorySource(image_).read(region, time))};
  if (mask_ == nullptr) return piece;
  const bool timed = mask_->shape().channels == image_.shape().channels;
  piece.mask = std::make_shared<const Array<double>>(
      pieceOf(*mask_, region, timed ? time * image_.channels() : 0,
              timed ? image_.channels() : mask_->shape().channels));
  return piece;
}

Array<double> pieceOf(const Array<double>& values, Region region, Index first, Index count) {
  if (values.shape().depth == 1) region = {region.x, region.y, 0, region.width, region.height, 1};
  Array<double> piece(Shape{region.width, region.height, region.depth, count});
  for (Index line = 0; line < piece.size() / region.width; ++line) {
    const Index slice = line / region.height;
    std::copy_n(values.row(region.y + line % region.height, region.z + slice % region.depth,
                           first + slice / region.depth) +
                    region.x,
                region.width, piece.row(line));
  }
  return piece;
}

}  // namespace proxlens
