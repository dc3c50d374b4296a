#include "core/io/npy_array.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "core/base/error.h"
#include "core/image/sample_type.h"
#include "core/io/formats/npy_header.h"

namespace proxlens {
namespace {

static_assert(std::endian::native == std::endian::little, "Arrays need their bytes swapped here");

template <class Stored>
bool holdsExactly(const Array<double>& values) {
  using Limits = std::numeric_limits<Stored>;
  return std::ranges::all_of(values, [](double value) {
    if (!std::isfinite(value)) return !Limits::is_integer;
    return value >= Limits::lowest() && value <= Limits::max() &&
           static_cast<Stored>(value) == value;
  });
}

}  // namespace

std::string encodeArray(const Array<double>& values) {
  const Shape& shape = values.shape();
  std::vector<Index> extents{shape.channels, shape.depth, shape.height, shape.width};
  while (extents.size() > 2 && extents.front() == 1) extents.erase(extents.begin());
  const SampleType type = holdsExactly<std::uint8_t>(values)    ? SampleType::uint8
                          : holdsExactly<std::uint16_t>(values) ? SampleType::uint16
                          : holdsExactly<float>(values)         ? SampleType::float32
                                                                : SampleType::float64;
  MemoryBytes file;
  writeNpyHeader(extents, type, file);
  std::string& bytes = file.bytes();
  const std::size_t start = bytes.size();
  bytes.resize(start + values.size() * sampleBytes(type));
  withSampleType(type, [&](auto sample) {
    for (Index i = 0; i < values.size(); ++i) {
      sample = static_cast<decltype(sample)>(values[i]);
      std::memcpy(&bytes[start + i * sizeof sample], &sample, sizeof sample);
    }
  });
  return std::move(bytes);
}

Array<double> decodeArray(std::string bytes) {
  MemoryBytes file(std::move(bytes));
  if (!file.bytes().starts_with(npyMagic)) throw InputError("it is not in NumPy's format.");
  NpyHeader header = readNpyHeader(file);
  if (header.extents.size() > 4 || header.firstIsFastest)
    throw InputError("its axes are not channel, z, y and x.");
  header.extents.insert(header.extents.begin(), 4 - header.extents.size(), 1);
  const std::vector<Index>& extents = header.extents;
  double needed = header.coding.bits / 8.0;
  // Each extent is bounded too, since a zero extent would hide a huge one in the product.
  for (const Index extent : extents)
    needed *= extent <= file.size() ? static_cast<double>(extent) : HUGE_VAL;
  if (needed != static_cast<double>(file.size() - header.offset))
    throw InputError("its length does not fit its shape.");
  if (needed == 0) return {};
  Array<double> values(Shape{extents[3], extents[2], extents[1], extents[0]});
  decodeSamples(header.coding, file.bytes().data() + header.offset, 0, 1, values.size(),
                values.data());
  return values;
}

}  // namespace proxlens
