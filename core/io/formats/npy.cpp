// NumPy's format, versions 1 to 3: a Python dictionary as text, and then the raw array.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/formats/format.h"
#include "core/io/formats/raw_layout.h"
#include "core/io/formats/row_encoder.h"

namespace proxlens {
namespace {

using Kind = SampleCoding::Kind;

constexpr std::string_view magic = "\x93NUMPY";
constexpr Index longestDictionary = 1 << 16;

[[noreturn]] void badHeader(std::string_view key) {
  throw InputError(
      fmt::format("its header has no valid '{}'. Save it again with numpy.save.", key));
}

// The text from a key's value to the end of the dictionary.
std::string_view valueOf(std::string_view dictionary, std::string_view key) {
  const std::size_t colon = dictionary.find(':', dictionary.find(key));
  if (colon == std::string_view::npos) badHeader(key);
  return trimmed(dictionary.substr(colon + 1));
}

SampleCoding parseCoding(std::string_view value) {
  if (value.size() < 2) badHeader("descr");
  std::string_view code = value.substr(1, value.find(value[0], 1) - 1);
  SampleCoding coding;
  if (code.starts_with('<')) coding.order = std::endian::little;
  if (code.starts_with('>')) coding.order = std::endian::big;
  if (code.find_first_of("<>|=") == 0) code.remove_prefix(1);
  if (code.starts_with('c')) throwComplex();
  if (code.starts_with('f')) coding.kind = Kind::floating;
  if (code.starts_with('i')) coding.kind = Kind::signedInteger;
  coding.bits = 0;
  for (const int bytes : {1, 2, 4, 8, 16}) {
    if (code.find_first_of("biuf") == 0 && code.substr(1) == std::to_string(bytes)) {
      coding.bits = 8 * bytes;
    }
  }
  if (!coding.supported()) {
    throw InputError("it holds text, records or Python objects. Save an array of numbers.");
  }
  return coding;
}

std::vector<Index> parseExtents(std::string_view value) {
  if (!value.starts_with('(')) badHeader("shape");
  std::vector<Index> extents;
  for (value.remove_prefix(1); !(value = trimmed(value)).starts_with(')');) {
    Index extent = 0;
    const auto [end, error] = std::from_chars(value.data(), value.data() + value.size(), extent);
    if (error != std::errc{} || extent < 0) badHeader("shape");
    extents.push_back(extent);
    value.remove_prefix(end - value.data());
    value.remove_prefix(std::min(value.find_first_not_of("L ,"), value.size()));
  }
  return extents;
}

// One letter for each axis, the slowest first; s is the samples of a colour pixel.
std::string_view axisNames(std::size_t count, bool colour) {
  constexpr std::string_view grey[] = {"", "x", "yx", "zyx", "zcyx", "tzcyx"};
  constexpr std::string_view coloured = "tzyxs";
  return colour ? coloured.substr(coloured.size() - count) : grey[count];
}

class NpySource final : public ImageSource {
 public:
  explicit NpySource(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {
    const std::string dictionary = readDictionary();
    layout_.coding = parseCoding(valueOf(dictionary, "descr"));
    header_.type = layout_.coding.type();
    const std::vector<Index> extents = parseExtents(valueOf(dictionary, "shape"));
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

    const bool firstIsFastest = valueOf(dictionary, "fortran_order").starts_with("True");
    Index stride = 1;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::size_t axis = firstIsFastest ? i : names.size() - 1 - i;
      strideOf(names[axis]) = stride;
      stride *= extents[axis];
    }
    checkLength(header_, layout_.offset + stride * (layout_.coding.bits / 8.0), bytes_->size());
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    readRaw(*bytes_, layout_, region, timePoint, planes);
  }

 private:
  std::string readDictionary() {
    const std::string start = bytes_->text(0, 12);
    if (start.size() < 12) throwCutShort();
    const int version = static_cast<unsigned char>(start[6]);
    if (version < 1 || version > 3) {
      throw InputError(fmt::format("it is of NPY version {}, and 1 to 3 are known.", version));
    }
    const int lengthBytes = version == 1 ? 2 : 4;
    const auto length = static_cast<Index>(unsignedAt(&start[8], lengthBytes, std::endian::little));
    layout_.offset = 8 + lengthBytes + length;
    if (layout_.offset > bytes_->size()) throwCutShort();
    return bytes_->text(8 + lengthBytes, std::min(length, longestDictionary));
  }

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

void writeDictionary(const std::vector<Index>& extents, SampleType type, ByteSink& sink) {
  const SampleCoding coding = codingOf(type);
  std::string dictionary =
      fmt::format("{{'descr': '{}{}{}', 'fortran_order': False, 'shape': ({}), }}",
                  coding.bits == 8 ? '|' : '<', "uif"[static_cast<int>(coding.kind)],
                  coding.bits / 8, fmt::join(extents, ", "));
  // With the 10 bytes before it and a line end, so that the array begins at a multiple of 64.
  dictionary.append(63 - (10 + dictionary.size()) % 64, ' ').push_back('\n');
  const unsigned char versionAndLength[] = {1, 0, static_cast<unsigned char>(dictionary.size()), 0};
  sink.append(magic);
  sink.append(versionAndLength, sizeof versionAndLength);
  sink.append(dictionary);
}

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
  if (samples == 1 && (timed || groups.size() > 1)) extents.push_back(shape.channels);
  extents.insert(extents.end(), {shape.height, shape.width});
  if (samples > 1) extents.push_back(samples);
  writeDictionary(extents, header.type, sink);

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
          .recognises = [](std::string_view start) { return start.starts_with(magic); },
          .open = openAs<NpySource>,
          .write = writeNpy,
          .stacks = true,
          .alpha = true};
}

}  // namespace proxlens
