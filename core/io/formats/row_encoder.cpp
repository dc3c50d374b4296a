#include "core/io/formats/row_encoder.h"

#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#include "core/image/sample_type.h"

namespace proxlens {
namespace {

constexpr Index bandValues = 1 << 17;

// Of one pixel, in any of its samples.
struct Clipping {
  bool any = false;
  bool farAbove = false;
  bool negative = false;
};

template <class Sample>
Sample toSample(double value, double ceiling, Clipping& clipped, RowEncoder::Tally& tally) {
  using Limits = std::numeric_limits<Sample>;
  constexpr auto low = static_cast<double>(Limits::lowest());
  constexpr auto high = static_cast<double>(Limits::max());
  if constexpr (Limits::is_integer) {
    if (std::isnan(value)) {
      ++tally.missing;
      return 0;
    }
    tally.greatest = std::max(tally.greatest, std::abs(value));
    const double whole = std::rint(value);
    tally.rounded += whole != value ? 1 : 0;
    clipped.any |= whole > ceiling;
    clipped.farAbove |= whole > 1.1 * ceiling;
    clipped.negative |= whole < low;
    value = std::min(whole, ceiling);
  } else if (!std::isfinite(value)) {
    return static_cast<Sample>(value);
  }
  clipped.any |= value < low || value > high;
  // The greatest 64-bit integers round up as doubles, so they must not go through the cast.
  return value >= high ? Limits::max() : static_cast<Sample>(std::max(value, low));
}

}  // namespace

RowEncoder::RowEncoder(ImageSource& source, ImageHeader stored, int quality)
    : source_(source), header_(std::move(stored)), quality_(quality) {
  select(allPlanes());
}

void RowEncoder::select(std::vector<Index> planes, Index z, Index timePoint) {
  selected_ = std::move(planes);
  timePoint_ = timePoint;
  band_ = {0, 0, z, header_.shape.width, 0, 1};
}

std::vector<Index> RowEncoder::allPlanes() const {
  std::vector<Index> planes(header_.planes());
  std::iota(planes.begin(), planes.end(), 0);
  return planes;
}

std::span<unsigned char> RowEncoder::row(Index y, std::endian order) {
  if (y < band_.y || y >= band_.y + band_.height) readBand(y);
  const Index bytes = sampleBytes(header_.type);
  row_.resize(band_.width * selected_.size() * bytes);
  withSampleType(header_.type, [&]<class Sample>(Sample) { encode<Sample>(y); });
  if (order != std::endian::native && bytes > 1) {
    for (auto sample = row_.begin(); sample != row_.end(); sample += bytes) {
      std::reverse(sample, sample + bytes);
    }
  }
  return row_;
}

void RowEncoder::appendSlice(ByteSink& sink, std::endian order) {
  for (Index y = 0; y < header_.shape.height; ++y) {
    const std::span<const unsigned char> bytes = row(y, order);
    sink.append(bytes.data(), std::ssize(bytes));
  }
}

void RowEncoder::readBand(Index y) {
  const Index rowValues = band_.width * std::ssize(selected_);
  band_.y = y;
  band_.height = std::clamp<Index>(bandValues / rowValues, 1, header_.shape.height - y);
  values_.resize(rowValues * band_.height);
  planes_.assign(source_.header().planes(), nullptr);
  for (Index i = 0; i < std::ssize(selected_); ++i) {
    planes_[selected_[i]] = values_.data() + i * band_.width * band_.height;
  }
  source_.readPlanes(band_, timePoint_, planes_);
}

template <class Sample>
void RowEncoder::encode(Index y) {
  std::vector<const double*> rows;
  rows.reserve(selected_.size());
  for (const Index plane : selected_) rows.push_back(planes_[plane] + (y - band_.y) * band_.width);
  Tally tally = tally_;
  const double ceiling = clippingLevelOf(header_.type, header_.metadata);
  unsigned char* target = row_.data();
  for (Index x = 0, width = band_.width; x < width; ++x) {
    Clipping clipped;
    for (const double* values : rows) {
      const auto sample = toSample<Sample>(values[x], ceiling, clipped, tally);
      std::memcpy(target, &sample, sizeof sample);
      target += sizeof sample;
    }
    tally.clipped += clipped.any ? 1 : 0;
    tally.farAbove += clipped.farAbove ? 1 : 0;
    tally.negative += clipped.negative ? 1 : 0;
  }
  tally_ = tally;
}

}  // namespace proxlens
