// NumPy's format as a picture: which of its axes are time, depth, channels and colours.
#include <fmt/format.h>

#include "core/base/error.h"
#include "core/io/formats/format.h"
#include "core/io/formats/npy_header.h"
#include "core/io/formats/raw_layout.h"
#include "core/io/formats/row_encoder.h"

namespace proxlens {
namespace {

// One letter for each axis, the slowest first; s is the samples of a colour pixel.
std::string_view axisNames(std::size_t count, bool colour) {
  constexpr std::string_view grey[] = {"", "x", "yx", "zyx", "zcyx", "tzcyx"};
  constexpr std::string_view coloured = "tzyxs";
  return colour ? coloured.substr(coloured.size() - count) : grey[count];
}

class NpySource final : public ImageSource {
 public:
  explicit NpySource(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {
    const NpyHeader stored = readNpyHeader(*bytes_);
    layout_.coding = stored.coding;
    layout_.offset = stored.offset;
    header_.type = layout_.coding.type();
    std::vector<Index> extents = stored.extents;
    // Many libraries keep a grey picture as (y, x, 1). A stack one pixel wide is hardly ever meant.
    if (extents.size() == 3 && extents[2] == 1 && std::min(extents[0], extents[1]) > 1)
      extents.pop_back();
    if (extents.size() > 3 && extents.back() == 1 && extents[extents.size() - 2] > 1) {
      header_.warnings.emplace_back(
          "The array's last axis, of 1, was read as the width. Remove it if it counts channels.");
    }
    if (extents.size() > 5) {
      throw InputError(
          fmt::format("it has {} axes, and a picture has at most five: time, z, "
                      "channel, y and x.",
                      extents.size()));
    }
    header_.colour = extents.size() >= 3 && (extents.back() == 3 || extents.back() == 4);
    header_.alpha = header_.colour && extents.back() == 4;
    const std::string_view names = axisNames(extents.size(), header_.colour);
    const auto extent = [&](char name) {
      return names.find(name) < names.size() ? extents[names.find(name)] : 1;
    };
    header_.shape = {extent('x'), extent('y'), extent('z'), header_.colour ? 3 : extent('c')};
    header_.timePoints = extent('t');
    checkLimits(header_);

    Index stride = 1;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::size_t axis = stored.firstIsFastest ? i : names.size() - 1 - i;
      strideOf(names[axis]) = stride;
      stride *= extents[axis];
    }
    checkLength(header_, layout_.offset + stride * (layout_.coding.bits / 8.0), bytes_->size());
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    readRaw(*bytes_, layout_, region, timePoint, planes);
  }

 private:
  Index& strideOf(char name) {
    switch (name) {
      case 'x': return layout_.x;
      case 'y': return layout_.y;
      case 'z': return layout_.z;
      case 't': return layout_.time;
      default: return layout_.plane;
    }
  }

  std::unique_ptr<ByteSource> bytes_;
  RawLayout layout_;
};

void writeNpy(RowEncoder& rows, ByteSink& sink) {
  const ImageHeader& header = rows.header();
  const Shape& shape = header.shape;
  // The planes that are written together. Grey with alpha has no form but RGBA.
  std::vector<std::vector<Index>> groups;
  if (header.colour || header.alpha) {
    groups.push_back(header.colour ? rows.allPlanes() : std::vector<Index>{0, 0, 0, 1});
  } else {
    for (const Index plane : rows.allPlanes()) groups.push_back({plane});
  }
  const Index samples = std::ssize(groups.front());

  std::vector<Index> extents;
  const bool timed = header.timePoints > 1;
  if (timed) extents.push_back(header.timePoints);
  if (timed || groups.size() > 1 || shape.depth > 1) extents.push_back(shape.depth);
  // Three axes that end in 1 would read back as one grey picture.
  const bool narrow = shape.width == 1 && shape.depth > 1;
  if (samples == 1 && (timed || groups.size() > 1 || narrow)) extents.push_back(shape.channels);
  extents.insert(extents.end(), {shape.height, shape.width});
  if (samples > 1) extents.push_back(samples);
  writeNpyHeader(extents, header.type, sink);

  for (Index time = 0; time < header.timePoints; ++time) {
    for (Index z = 0; z < shape.depth; ++z) {
      for (const std::vector<Index>& group : groups) {
        rows.select(group, z, time);
        rows.appendSlice(sink, std::endian::little);
      }
    }
  }
}

}  // namespace

Format npyFormat() {
  return {.name = "NPY",
          .extensions = {".npy"},
          .recognises = [](std::string_view start) { return start.starts_with(npyMagic); },
          .open = openAs<NpySource>,
          .write = writeNpy,
          .stacks = true,
          .alpha = true};
}

}  // namespace proxlens
