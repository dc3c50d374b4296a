#include "core/workflow/tiles/tile_inputs.h"

#include <cmath>

#include "core/image/brush.h"
#include "core/io/image_file.h"
#include "core/io/matrix_file.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/tiles/memory_need.h"

namespace proxlens {
namespace {

// A stretch of an axis that does not cross the frame's edge.
struct Stretch {
  Index from;  // In the frame.
  Index to;    // In the region.
  Index length;
};

std::vector<Stretch> stretches(Index begin, Index length, Index extent) {
  std::vector<Stretch> all;
  for (Index done = 0; done < length; done += all.back().length) {
    const Index from = wrapped(begin + done, extent);
    all.push_back({from, done, std::min(length - done, extent - from)});
  }
  return all;
}

void withholdEdges(Array<double>& data, const Tile& tile) {
  const Shape& shape = data.shape();
  const auto withheld = [&](int axis, Index at) {
    return at < tile.spans[axis].withheldBefore ||
           at >= shape.extent(axis) - tile.spans[axis].withheldAfter;
  };
  for (Index row = 0; row < shape.size() / shape.width; ++row) {
    const bool whole =
        withheld(1, row % shape.height) || withheld(2, row / shape.height % shape.depth);
    for (Index x = 0; x < shape.width; ++x) {
      if (whole || withheld(0, x)) data[row * shape.width + x] = NAN;
    }
  }
}

}  // namespace

Inputs TilePictures::inputs() const {
  return {.data = &data,
          .start = start.empty() ? nullptr : &start,
          .mask = mask.empty() ? nullptr : &mask};
}

Array<double> readWrapped(ImageSource& source, const Region& region, Index timePoint, Index first,
                          Index count) {
  const Shape& frame = source.header().shape;
  const Shape shape{region.width, region.height, region.depth, count};
  std::vector<double*> planes(source.header().planes());
  Array<double> whole;
  for (const Stretch& z : stretches(region.z, region.depth, frame.depth)) {
    for (const Stretch& y : stretches(region.y, region.height, frame.height)) {
      for (const Stretch& x : stretches(region.x, region.width, frame.width)) {
        Array<double> values(Shape{x.length, y.length, z.length, count});
        for (Index i = 0; i < count; ++i) planes[first + i] = values.row(0, 0, i);
        source.readPlanes({x.from, y.from, z.from, x.length, y.length, z.length}, timePoint,
                          planes);
        if (values.shape() == shape) return values;
        if (whole.empty()) whole = Array<double>(shape);
        for (Index row = 0; row < y.length * z.length * count; ++row) {
          const Index slice = row / y.length;
          std::copy_n(
              &values[row * x.length], x.length,
              &whole(x.to, y.to + row % y.length, z.to + slice % z.length, slice / z.length));
        }
      }
    }
  }
  return whole;
}

TileInputs::TileInputs(ImageSource& data, const Recipe& recipe, const Shape& psf, double budget)
    : region_(recipe.region.value_or(data.header().frame())),
      data_(data, region_),
      startsFromData_(recipe.start == "data"),
      bandValues_(static_cast<Index>(budget / 2 / heldValueBytes)) {
  header_ = data_.header();
  largest_ = largestPiece(header_.shape, psf, recipe, budget);
  sampledPixels_ = std::max(leastSampledPixels, bandValues_ / header_.shape.channels);
  const ImageHeader& header = data.header();
  if (!recipe.mask.empty()) {
    if (isPainted(recipe.mask)) {
      wholeMask_ = std::make_unique<StrokeSource>(parseStrokes(recipe.mask), header.shape);
    } else if (isTable(recipe.mask)) {
      wholeMask_ = std::make_unique<MemorySource>(table_ = readImageOrMatrix(recipe.mask));
    } else {
      wholeMask_ = openImage(recipe.mask);
    }
    requireMaskShape(wholeMask_->header().shape, header.shape);
    mask_.emplace(*wholeMask_, region_);
  }
  if (recipe.startsFromFile()) {
    wholeStart_ = openInput(recipe.start);
    const ImageHeader& start = wholeStart_->header();
    if (start.shape != header.shape || start.timePoints != header.timePoints) {
      refuseShape("start", start.shape, header.shape);
    }
    start_.emplace(*wholeStart_, region_);
  }
}

Measurements TileInputs::load(const Region& region, Index time) {
  const Shape& frame = header_.shape;
  const auto shared = [](TilePictures own) {
    return Measurements{
        std::make_shared<const Image>(std::move(own.data)),
        own.mask.empty() ? nullptr : std::make_shared<const Array<double>>(std::move(own.mask))};
  };
  if (held_.data.pixels.empty() || time != bandTime_ || region.z != band_.z ||
      region.depth != band_.depth || region.x < band_.x || region.y < band_.y ||
      region.x + region.width > band_.x + band_.width ||
      region.y + region.height > band_.y + band_.height) {
    held_ = {};
    const Index area = bandValues_ / frame.channels / region.depth;
    if (area < 2 * region.width * region.height ||
        (region.width == largest_.width && region.height == largest_.height))
      return shared(pictures(region, time, {0, frame.channels}));
    band_ = region;
    band_.width = std::min(area / region.height, frame.width);
    band_.x = std::min(region.x, frame.width - band_.width);
    band_.height = std::min(area / band_.width, frame.height - region.y);
    held_ = pictures(band_, bandTime_ = time, {0, frame.channels});
  }
  const Region inside{region.x - band_.x, region.y - band_.y, 0,
                      region.width,       region.height,      region.depth};
  return shared({MemorySource(held_.data).read(inside),
                 held_.mask.empty() ? Array<double>()
                                    : pieceOf(held_.mask, inside, 0, held_.mask.shape().channels)});
}

TilePictures TileInputs::tile(const Tile& tile, Index timePoint, const Part& part) {
  held_ = {};
  TilePictures piece = pictures(tile.solved(), timePoint, part);
  const auto withholds = [](const TileSpan& span) {
    return span.withheldBefore + span.withheldAfter > 0;
  };
  if (start_) piece.start = readWrapped(*start_, tile.solved(), timePoint, part.first, part.count);
  if (std::ranges::any_of(tile.spans, withholds)) {
    if (startsFromData_) piece.start = piece.data.pixels;
    withholdEdges(piece.data.pixels, tile);
  }
  return piece;
}

TilePictures TileInputs::pictures(const Region& region, Index timePoint, const Part& part) {
  const ImageHeader& header = data_.header();
  TilePictures piece{
      .data = {.pixels = readWrapped(data_, region, timePoint, part.first, part.count),
               .colour = header.colour,
               .type = header.type,
               .metadata = header.metadata}};
  if (header.alpha)
    piece.data.alpha = readWrapped(data_, region, timePoint, header.shape.channels, 1);
  if (!mask_) return piece;
  const ImageHeader& mask = mask_->header();
  Region marked = region;
  if (mask.shape.depth == 1) marked.depth = 1;
  const bool matched = mask.shape.channels == header.shape.channels;
  piece.mask = readWrapped(*mask_, marked, timePoint % mask.timePoints, matched ? part.first : 0,
                           matched ? part.count : mask.shape.channels);
  return piece;
}

}  // namespace proxlens
