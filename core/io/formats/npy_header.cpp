#include "core/io/formats/npy_header.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/formats/format.h"

namespace proxlens {
namespace {

using Kind = SampleCoding::Kind;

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

}  // namespace

NpyHeader readNpyHeader(ByteSource& bytes) {
  const std::string start = bytes.text(0, 12);
  if (start.size() < 12) throwCutShort();
  const int version = static_cast<unsigned char>(start[6]);
  if (version < 1 || version > 3) {
    throw InputError(fmt::format("it is of NPY version {}, and 1 to 3 are known.", version));
  }
  const int lengthBytes = version == 1 ? 2 : 4;
  const auto length = static_cast<Index>(unsignedAt(&start[8], lengthBytes, std::endian::little));
  const Index offset = 8 + lengthBytes + length;
  if (offset > bytes.size()) throwCutShort();
  const std::string dictionary = bytes.text(8 + lengthBytes, std::min(length, longestDictionary));
  return {parseCoding(valueOf(dictionary, "descr")), parseExtents(valueOf(dictionary, "shape")),
          valueOf(dictionary, "fortran_order").starts_with("True"), offset};
}

void writeNpyHeader(const std::vector<Index>& extents, SampleType type, ByteSink& sink) {
  const SampleCoding coding = codingOf(type);
  std::string dictionary =
      fmt::format("{{'descr': '{}{}{}', 'fortran_order': False, 'shape': ({}), }}",
                  coding.bits == 8 ? '|' : '<', "uif"[static_cast<int>(coding.kind)],
                  coding.bits / 8, fmt::join(extents, ", "));
  // With the 10 bytes before it and a line end, so that the array begins at a multiple of 64.
  dictionary.append(63 - (10 + dictionary.size()) % 64, ' ').push_back('\n');
  const unsigned char versionAndLength[] = {1, 0, static_cast<unsigned char>(dictionary.size()), 0};
  sink.append(npyMagic);
  sink.append(versionAndLength, sizeof versionAndLength);
  sink.append(dictionary);
}

}  // namespace proxlens
