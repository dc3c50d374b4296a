#include "core/estimate/survey/survey.h"

#include <fmt/format.h>

#include <bit>
#include <span>

#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/estimate/survey/planet.h"
#include "core/estimate/survey/starry.h"

namespace proxlens {
namespace {

// In nanometres. Photographs and scans state a spacing too, but a coarser one than a microscope.
constexpr double finestScan = 5000;

// A step of FNV-1a on whole words, with a shift that carries the high bits down.
std::uint64_t hashed(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x100000001b3;
  return hash ^ (hash >> 32);
}

// The sums over one channel of one time point, taken in the order of its values.
struct ChannelSums {
  std::uint64_t hash = 0xcbf29ce484222325;
  Range range{HUGE_VAL, -HUGE_VAL};
  double first = NAN;  // The moments are taken about it, so that an offset costs no digits.
  double count = 0;
  double sum = 0;
  double squares = 0;
  bool whole = true;

  void add(std::span<const double> values) {
    ChannelSums own = *this;  // A copy stays in registers.
    for (const double value : values) {
      const bool finite = std::isfinite(value);
      own.hash = hashed(own.hash, finite ? std::bit_cast<std::uint64_t>(value + 0.0) : 1);
      if (!finite) continue;
      if (own.count++ == 0) own.first = value;
      own.range = {std::min(own.range.low, value), std::max(own.range.high, value)};
      own.sum += value - own.first;
      own.squares += (value - own.first) * (value - own.first);
      own.whole = own.whole && value >= 0 && value <= 65535 && value == static_cast<int>(value);
    }
    *this = own;
  }

  double deviation() const {
    return count > 0 ? std::sqrt(std::fmax(squares - sum * sum / count, 0) / count) : 0;
  }
};

// Whether the values lie between black and white as those of a picture to look at do. Counts seldom
// fill their type, but for a few lights. So a grey picture that nothing marks as a camera's must.
bool spansDisplayRange(const ImageHeader& header, const Findings& findings, double dark) {
  const double white = findings.curve.white(), bright = findings.bright;
  if (dark < -white / 4) return false;
  if (header.colour || header.metadata.lossy || !header.metadata.exif.empty())
    return bright >= white / 256 && bright <= 16 * white;
  return bright >= white / 4 && bright <= 1.25 * white && findings.groundShare >= 0.15;
}

bool isFromMicroscope(const ImageHeader& header) {
  const Metadata& metadata = header.metadata;
  return header.shape.depth > 1 || metadata.optics != Optics() || !metadata.channelNames.empty() ||
         (metadata.spacingX > 0 && metadata.spacingX < finestScan) ||
         (!header.colour && header.shape.channels > 1);
}

// `lights` has the sum of each channel. Dyes are often shown without red, but no planet lacks it.
std::optional<Reasoned<PictureKind>> kindOfSky(ImageSource& picture, bool fromTelescope,
                                               const std::vector<double>& lights,
                                               Index mostValues) {
  const ImageHeader& header = picture.header();
  if (header.timePoints > 1 || (header.colour && lights[0] < 0.1 * std::ranges::max(lights)))
    return std::nullopt;
  const auto read = [&](const Region& region, Index bin) {
    return readGrey(picture, region, bin, mostValues);
  };
  const std::optional<Planet> planet = findPlanet(header.shape, read);
  // Among stars, a round body is a nebula, a comet or a star that is clipped.
  if ((planet || !fromTelescope) && isStarry(header.shape, read))
    return {{PictureKind::sky,
             {"stars", "Its fine detail is round points of light on a smooth ground."}}};
  if (planet && (planet->onDarkSky || fromTelescope))
    return {{PictureKind::planet, {"limb", "It shows one round body against an empty sky."}}};
  return std::nullopt;
}

Reasoned<PictureKind> kindFound(ImageSource& picture, const Findings& findings, double dark,
                                const std::vector<double>& lights, Index mostValues) {
  const ImageHeader& header = picture.header();
  const Metadata& metadata = header.metadata;
  const bool fromTelescope =
      !metadata.development && (isSkyFrame(header.shape, metadata) || !metadata.mosaic.empty());
  if (!fromTelescope && !metadata.development && isFromMicroscope(header)) {
    return {PictureKind::micrograph,
            {"header", "The file has a microscope's slices, channels, optics or pixel size."}};
  }
  if (auto sky = kindOfSky(picture, fromTelescope, lights, mostValues)) return *std::move(sky);
  if (metadata.development)
    return {PictureKind::photograph, {"raw-file", "It is a camera's raw file."}};
  if (fromTelescope)
    return {PictureKind::sky, {"header", "It is a single frame of an astronomical camera."}};
  if (spansDisplayRange(header, findings, dark))
    return {PictureKind::photograph, {"range", "Its values lie between black and white."}};
  return {PictureKind::other, {"range", "Its values are on a scale of their own, as counts are."}};
}

double ceilingOf(const ImageHeader& header, const Findings& findings, bool whole) {
  if (const auto range = integerRange(header.type)) return range->high;
  const double top = findings.range.high;
  // Values of 0 and 1 alone are likelier to be on a scale of 1.
  if (whole && top > 1) return top <= 255 ? 255 : 65535;
  const double white = findings.curve.white();
  return findings.isPhotograph() && top <= white ? white : HUGE_VAL;
}

}  // namespace

bool isSkyFrame(const Shape& shape, const Metadata& metadata) {
  return shape.depth == 1 && (!metadata.fitsCards.empty() || metadata.bottomUp);
}

Findings survey(ImageSource& picture, std::optional<PictureKind> stated, Index mostValues,
                const std::stop_token& stop) {
  const ImageHeader& header = picture.header();
  const Shape& frame = header.shape;
  const Index stride = sparseStride(frame.size() * header.timePoints);
  const Index rows = std::clamp<Index>(mostValues / frame.width / frame.channels, 1, frame.height);
  Array<double> band(Shape{frame.width, rows, 1, frame.channels});
  std::vector<double*> planes(header.planes());
  for (Index channel = 0; channel < frame.channels; ++channel)
    planes[channel] = band.row(0, 0, channel);

  std::vector<ChannelSums> sums(frame.channels * header.timePoints);
  std::vector<std::vector<double>> samples(header.timePoints);
  std::vector<double> lights(frame.channels);
  for (Index slice = 0; slice < frame.depth * header.timePoints; ++slice) {
    const Index z = slice % frame.depth, time = slice / frame.depth;
    for (Index y = 0; y < frame.height && !stop.stop_requested(); y += rows) {
      const Region region{0, y, z, frame.width, std::min(rows, frame.height - y), 1};
      picture.readPlanes(region, time, planes);
      for (Index channel = 0; channel < frame.channels; ++channel) {
        const std::span<const double> values(planes[channel], region.width * region.height);
        sums[time * frame.channels + channel].add(values);
        const Index before = ((channel * frame.depth + z) * frame.height + y) * frame.width;
        for (Index i = (stride - before % stride) % stride; i < std::ssize(values); i += stride) {
          if (std::isfinite(values[i]))
            lights[channel] += std::fmax(samples[time].emplace_back(values[i]), 0);
        }
      }
    }
  }

  band = {};
  Findings findings{.range = {HUGE_VAL, -HUGE_VAL}};
  std::uint64_t hash = hashed(frame.width, frame.height);
  for (const ChannelSums& one : sums) {
    findings.contrasts.push_back(one.deviation());
    findings.hashes.push_back(one.hash);
    hash = hashed(hash, one.hash);
  }
  // A time point of one value holds no data, and says nothing of the others.
  std::vector<double> sample;
  const bool shows = std::ranges::max(findings.contrasts) > 0;
  for (Index time = 0; time < header.timePoints; ++time) {
    const auto own = std::span(sums).subspan(time * frame.channels, frame.channels);
    if (shows &&
        std::ranges::none_of(own, [](const ChannelSums& one) { return one.deviation() > 0; }))
      continue;
    sample.insert(sample.end(), samples[time].begin(), samples[time].end());
    for (const ChannelSums& one : own)
      findings.range = {std::min(findings.range.low, one.range.low),
                        std::max(findings.range.high, one.range.high)};
  }
  if (findings.range.low > findings.range.high) findings.range = {};
  findings.fingerprint = fmt::format("{:016x}", hash);
  findings.curve = LightCurve(Image{.pixels = Array<double>(Shape{1}, findings.range.high),
                                    .type = header.type,
                                    .metadata = header.metadata});
  const double dark = quantile(sample, 0.02);
  findings.bright = quantile(sample, 0.9995);
  if (findings.bright > dark)
    findings.groundShare = (quantile(sample, 0.9) - dark) / (findings.bright - dark);
  findings.emptyColour =
      header.colour && std::ranges::min(lights) < 0.03 * std::ranges::max(lights);
  const Reasoned<PictureKind> kind =
      stated || stop.stop_requested()
          ? Reasoned<PictureKind>{stated.value_or(PictureKind::other), {"given", "It was given."}}
          : kindFound(picture, findings, dark, lights, mostValues);
  findings.kind = kind.value;
  findings.whyKind = kind.reason;
  findings.ceiling = ceilingOf(header, findings, std::ranges::all_of(sums, &ChannelSums::whole));
  return findings;
}

Findings survey(const Image& picture, std::optional<PictureKind> stated) {
  MemorySource source(picture);
  return survey(source, stated);
}

}  // namespace proxlens
