#include "core/psf/pixel_scale.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/text.h"

namespace proxlens {
namespace {

using PixelSides = std::array<double, 2>;

// The value of a FITS card, in lower case and without quotes or a comment. Empty without the card.
std::string cardText(const Metadata& metadata, std::string_view keyword) {
  for (const std::string_view card : metadata.fitsCards) {
    if (card.size() < 10 || card[8] != '=' || trimmed(card.substr(0, 8)) != keyword) continue;
    std::string value = lowerCase(card.substr(9, card.find('/', 9) - 9));
    std::erase(value, '\'');
    return std::string(trimmed(value));
  }
  return {};
}

std::optional<double> cardNumber(const Metadata& metadata, std::string_view keyword) {
  std::string text = cardText(metadata, keyword);
  std::ranges::replace(text, 'd', 'e');  // Fortran's exponent.
  return parseNumber(text);
}

// Seconds of arc in the unit of the first axis; 0 unless that is an angle.
double arcsecondsInUnit(const Metadata& metadata) {
  const std::string unit = cardText(metadata, "CUNIT1"), type = cardText(metadata, "CTYPE1");
  // An axis on the sky names its projection, as RA---TAN does, and is in degrees unless it says.
  if (unit.starts_with("deg") || (unit.empty() && type.size() >= 8 && type[4] == '-')) return 3600;
  return unit.starts_with("arcmin")   ? 60
         : unit.starts_with("arcsec") ? 1
         : unit == "mas"              ? 1e-3
                                      : 0;
}

// In seconds of arc (Greisen and Calabretta, A&A 395, 1061, 2002).
std::optional<PixelSides> sidesFromCoordinates(const Metadata& metadata) {
  const bool matrix = cardNumber(metadata, "CD1_1") || cardNumber(metadata, "CD1_2");
  const auto step = [&](int world, int pixel) {
    if (matrix) return cardNumber(metadata, fmt::format("CD{}_{}", world, pixel)).value_or(0);
    return cardNumber(metadata, fmt::format("CDELT{}", world)).value_or(1) *
           cardNumber(metadata, fmt::format("PC{}_{}", world, pixel)).value_or(world == pixel);
  };
  const PixelSides sides{std::hypot(step(1, 1), step(2, 1)), std::hypot(step(1, 2), step(2, 2))};
  const double unit = arcsecondsInUnit(metadata);
  // A pixel of one degree is what a header says when it knows nothing.
  if (!(unit * sides[0] * sides[1] > 0) || unit * sides[0] == 3600) return std::nullopt;
  return PixelSides{unit * sides[0], unit * sides[1]};
}

std::optional<double> firstPositive(const Metadata& metadata,
                                    std::initializer_list<const char*> keywords) {
  for (const char* keyword : keywords) {
    if (const auto number = cardNumber(metadata, keyword); number > 0) return number;
  }
  return std::nullopt;
}

std::optional<PixelSides> sidesOnSky(const Metadata& metadata) {
  if (const auto sides = sidesFromCoordinates(metadata)) return sides;
  const auto side = firstPositive(metadata, {"PIXELSCL", "PIXSCALE", "PIXSCAL1", "SECPIX"});
  return side ? std::optional(PixelSides{*side, *side}) : std::nullopt;
}

std::optional<ScaleDifference> fromHeaders(const Metadata& own, const Metadata& picture) {
  // Programs that model a PSF write PIXELSCL for the array as it is, whatever else they copy.
  const auto modelled = firstPositive(own, {"PIXELSCL"});
  const auto given = modelled ? PixelSides{*modelled, *modelled} : sidesOnSky(own);
  if (const auto wanted = sidesOnSky(picture); given && wanted) {
    return ScaleDifference{
        {(*wanted)[0] / (*given)[0], (*wanted)[1] / (*given)[1], 1},
        fmt::format("The PSF has pixels of {:.4g} seconds of arc, and the picture of {:.4g}.",
                    (*given)[0], (*wanted)[0])};
  }
  // Beside DET_SAMP, OVERSAMP is that of the computation and not of the array.
  const auto times = firstPositive(own, {"DET_SAMP", "OVERSAMP"});
  if (!times) return std::nullopt;
  const double factor = cardNumber(own, "OVERSAMP") == 1 ? 1 : *times;
  return ScaleDifference{
      {factor, factor, 1},
      fmt::format("The PSF's header says that it is oversampled {:g} times.", factor)};
}

std::optional<ScaleDifference> fromVoxels(const Image& psf, const Metadata& picture) {
  const Metadata& own = psf.metadata;
  if (std::max(own.spacingX, picture.spacingX) > widestMicroscopePixel) return std::nullopt;
  const auto ratio = [](double wanted, double given) {
    return wanted > 0 && given > 0 ? wanted / given : 1;
  };
  const bool deep = psf.shape().depth > 1;
  const auto voxelOf = [&](const Metadata& metadata) {
    return fmt::format("{:.4g}", metadata.spacingX) +
           (deep ? fmt::format(" by {:.4g} nm", metadata.spacingZ) : " nm");
  };
  const double across = ratio(picture.spacingX, own.spacingX);
  return ScaleDifference{
      {across, picture.spacingY > 0 && own.spacingY > 0 ? picture.spacingY / own.spacingY : across,
       deep ? ratio(picture.spacingZ, own.spacingZ) : 1},
      fmt::format("The PSF has voxels of {}, and the picture of {}.", voxelOf(own),
                  voxelOf(picture))};
}

}  // namespace

std::optional<ScaleDifference> scaleDifference(const Image& psf, const Metadata& picture) {
  std::optional<ScaleDifference> found = fromHeaders(psf.metadata, picture);
  if (!found) found = fromVoxels(psf, picture);
  if (!found) return std::nullopt;
  const auto octaves = [](double one) { return std::abs(std::log2(one)); };
  const double most = octaves(std::ranges::max(found->ratio, {}, octaves));
  found->credible = most <= 4.001;
  return most > 0.02 ? found : std::nullopt;
}

}  // namespace proxlens
