#include "core/io/integer_scale.h"

#include <array>
#include <cmath>

namespace proxlens {
namespace {

using enum SampleType;

// What white may be where a file does not say: 1, or the top of 8, 10, 12, 14 or 16 bits.
constexpr std::array usualWhites{1.0, 255.0, 1023.0, 4095.0, 16383.0, 65535.0};

bool isFromInstrument(const Metadata& metadata) {
  return !metadata.fitsCards.empty() || metadata.bottomUp || metadata.optics.aperture > 0;
}

// How the finite values lie against each usual white.
class ValueSurvey {
 public:
  explicit ValueSurvey(ImageSource& source) {
    const ImageHeader& header = source.header();
    const Shape& shape = header.shape;
    constexpr Index bandValues = 1 << 17;
    const Index rows = std::max<Index>(bandValues / (shape.width * header.planes()), 1);
    for (Index slice = 0; slice < shape.depth * header.timePoints; ++slice) {
      for (Index y = 0; y < shape.height; y += rows) {
        const Region band{0, y, slice % shape.depth, shape.width, std::min(rows, shape.height - y)};
        for (const double value : source.read(band, slice / shape.depth).pixels) add(value);
      }
    }
  }

  double greatest() const { return greatest_; }
  bool whole() const { return whole_; }
  // The shares of the values that are well above a usual white, and above a quarter of it.
  double beyond(std::size_t white) const { return beyond_[white] / count_; }
  double bright(std::size_t white) const { return bright_[white] / count_; }

 private:
  void add(double value) {
    if (!std::isfinite(value)) return;
    ++count_;
    greatest_ = std::max(greatest_, value);
    whole_ = whole_ && value == std::rint(value);
    for (std::size_t i = 0; i < usualWhites.size() && value > usualWhites[i] / 4; ++i) {
      ++bright_[i];
      beyond_[i] += value > 1.1 * usualWhites[i] ? 1 : 0;
    }
  }

  double count_ = 0;
  double greatest_ = 0;
  bool whole_ = true;
  std::array<double, usualWhites.size()> beyond_{};
  std::array<double, usualWhites.size()> bright_{};
};

// Whether all that passes this white is a picture's highlights, and not the top of its counts.
bool isExposedFor(const ImageHeader& header, const ValueSurvey& values, std::size_t white) {
  if (values.whole() || integerRange(header.type)) return false;
  if (holdsTones(header)) return values.beyond(white) <= 0.1;
  return !isFromInstrument(header.metadata) && values.beyond(white) <= 0.02 &&
         values.bright(white) > 0.3;
}

// A restoration overshoots white at edges and lamps, so a few values may lie above it.
bool suitsWhite(const ImageHeader& header, const ValueSurvey& values, std::size_t white) {
  const double top = usualWhites[white];
  const std::vector<double>& curve = header.metadata.toneCurve;
  if (top == 1) {
    if (integerRange(header.type)) return false;
    // Linear light, as in EXR, has no ceiling: a whole sky may be above white.
    const bool linear = !curve.empty() && curve[curve.size() / 2] > 0.45;
    if (values.greatest() <= 1 || (linear && values.bright(1) < 0.05 && values.beyond(0) < 0.95))
      return true;
    return isExposedFor(header, values, white) ||
           (!values.whole() && values.greatest() < 16 && values.beyond(white) <= 0.05);
  }
  if (values.greatest() < top + 0.5 || (top == 255 && isExposedFor(header, values, white)))
    return true;
  return !values.whole() && values.greatest() <= 1.5 * top && values.beyond(white) <= 0.05;
}

double whiteOf(const ImageHeader& header, const ValueSurvey& values) {
  const Metadata& metadata = header.metadata;
  const bool described = !metadata.colourProfile.empty() || !metadata.exif.empty();
  for (std::size_t i = 0; i < usualWhites.size(); ++i) {
    const double top = usualWhites[i];
    // A dark photograph stays dark. Only a bare colour camera may have had 12 bits.
    if (holdsTones(header) && top > 255 && top < 65535 && (described || top != 4095)) continue;
    if (suitsWhite(header, values, i)) return top;
  }
  const bool deep = header.type == uint16 || isExposedFor(header, values, usualWhites.size() - 1);
  return deep ? 65535 : values.greatest();
}

}  // namespace

bool holdsTones(const ImageHeader& header) {
  const Metadata& metadata = header.metadata;
  return header.shape.depth == 1 && !isFromInstrument(metadata) &&
         (header.colour || metadata.lossy || !metadata.colourProfile.empty());
}

IntegerScale integerScaleFor(ImageSource& source, std::optional<SampleType> stored, bool viewed) {
  const ImageHeader& header = source.header();
  if (const double stated = header.metadata.whiteLevel; stated > 0) {
    const SampleType type = stored.value_or(stated > 255 ? uint16 : uint8);
    return {type, stated > integerRange(type)->high ? stated : 0};
  }
  if (stored == header.type) return {header.type};
  if (stored && header.type == uint8) return {*stored, viewed && holdsTones(header) ? 255.0 : 0};

  const ValueSurvey values(source);
  const double white = whiteOf(header, values);
  // Eight bits where they are enough, since small values in sixteen look black.
  const bool eightBits =
      white == 255 && (values.greatest() < 255.5 || isExposedFor(header, values, 1));
  const SampleType type = stored.value_or(eightBits ? uint8 : uint16);
  const double top = integerRange(type)->high;
  if (white == 1) {
    // Values such as a flux in janskys have no white but their greatest.
    const bool faint = values.greatest() * top < 8 && !holdsTones(header);
    return {type, faint ? values.greatest() : 1};
  }
  const bool stretched = viewed && holdsTones(header) && white == 255;
  return {type, white > top || (white < top && stretched) ? white : 0};
}

}  // namespace proxlens
