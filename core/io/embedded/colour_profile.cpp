#include "core/io/embedded/colour_profile.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/array/parallel.h"
#include "core/image/light_curve.h"

#if PROXLENS_HAS_LCMS
#define CMS_NO_REGISTER_KEYWORD 1
#include <lcms2.h>
#endif

namespace proxlens {

bool managesColour() {
  return PROXLENS_HAS_LCMS != 0;
}

bool areSrgb(const Primaries& primaries) {
  return std::ranges::equal(primaries, srgbPrimaries,
                            [](double one, double other) { return std::abs(one - other) < 0.002; });
}

std::string adobeRgbProfile() {
  return makeProfile(
      {0.3127, 0.329, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06},
      [](double level) { return std::pow(level, 563 / 256.0); }, true,
      "Compatible with Adobe RGB (1998)");
}

#if PROXLENS_HAS_LCMS

namespace {

constexpr int curveSteps = 1020;  // Each level of 8 bits is then a point of the table.
constexpr cmsUInt32Number screenLayout =
    std::endian::native == std::endian::little ? TYPE_BGRA_8 : TYPE_ARGB_8;

using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;

Profile ownedProfile(cmsHPROFILE handle) {
  return {handle, cmsCloseProfile};
}

Profile parsedProfile(const std::string& bytes) {
  return ownedProfile(bytes.empty() ? nullptr : cmsOpenProfileFromMem(bytes.data(), bytes.size()));
}

// Without its cache of one pixel, a transform can be shared between threads.
std::unique_ptr<ToSrgb> transformFrom(const Profile& source, cmsUInt32Number from,
                                      cmsUInt32Number to, cmsUInt32Number flags) {
  if (!source) return nullptr;
  cmsHTRANSFORM transform =
      cmsCreateTransform(source.get(), from, ownedProfile(cmsCreate_sRGBProfile()).get(), to,
                         INTENT_RELATIVE_COLORIMETRIC, flags | cmsFLAGS_NOCACHE);
  return transform != nullptr ? std::make_unique<ToSrgb>(transform) : nullptr;
}

void setDescription(const Profile& profile, const char* description) {
  const std::unique_ptr<cmsMLU, decltype(&cmsMLUfree)> text(cmsMLUalloc(nullptr, 1), cmsMLUfree);
  cmsMLUsetASCII(text.get(), "en", "US", description);
  cmsWriteTag(profile.get(), cmsSigProfileDescriptionTag, text.get());
}

std::string bytesOfProfile(const Profile& profile) {
  cmsUInt32Number size = 0;
  if (cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) return {};
  std::string bytes(size, '\0');
  cmsSaveProfileToMem(profile.get(), bytes.data(), &size);
  // A fixed date of creation, 1 January 2000, lets one input always give the same output.
  constexpr char date[] = {7, '\xd0', 0, 1, 0, 1, 0, 0, 0, 0, 0, 0};
  constexpr std::size_t dateAt = 24;
  return bytes.replace(dateAt, sizeof date, date, sizeof date);
}

bool isGreyProfile(const Profile& profile) {
  return cmsGetColorSpace(profile.get()) == cmsSigGrayData;
}

}  // namespace

std::string makeProfile(const Primaries& primaries, const std::function<double(double)>& toLight,
                        bool colour, const char* description) {
  std::vector<cmsUInt16Number> table(curveSteps + 1);
  for (int step = 0; step <= curveSteps; ++step) {
    table[step] =
        std::lround(65535 * std::clamp(toLight(static_cast<double>(step) / curveSteps), 0.0, 1.0));
  }
  const std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)> curve(
      cmsBuildTabulatedToneCurve16(nullptr, table.size(), table.data()), cmsFreeToneCurve);
  if (!curve || !(primaries[1] > 0)) return {};
  const auto point = [&](int i) { return cmsCIExyY{primaries[2 * i], primaries[2 * i + 1], 1}; };
  const cmsCIExyY white = point(0);
  const cmsCIExyYTRIPLE corners{point(1), point(2), point(3)};
  cmsToneCurve* const curves[] = {curve.get(), curve.get(), curve.get()};
  const Profile profile = ownedProfile(colour ? cmsCreateRGBProfile(&white, &corners, curves)
                                              : cmsCreateGrayProfile(cmsD50_xyY(), curve.get()));
  if (!profile) return {};
  if (description != nullptr) setDescription(profile, description);
  return bytesOfProfile(profile);
}

std::string anonymousProfile(const std::string& profile) {
  const Profile source = parsedProfile(profile);
  if (!source) return {};
  // Editors know the standard spaces by their exact profiles, which everybody has.
  std::array<char, 64> name{};
  cmsGetProfileInfoASCII(source.get(), cmsInfoDescription, "en", "US", name.data(), name.size());
  for (const std::string_view standard :
       {"sRGB IEC61966-2.1", "sRGB", "Display P3", "Adobe RGB (1998)",
        "Compatible with Adobe RGB (1998)", "ProPhoto RGB"}) {
    if (standard == name.data()) return profile;
  }
  const Profile copy = ownedProfile(cmsCreateProfilePlaceholder(nullptr));
  cmsSetEncodedICCversion(copy.get(), cmsGetEncodedICCversion(source.get()));
  cmsSetDeviceClass(copy.get(), cmsGetDeviceClass(source.get()));
  cmsSetColorSpace(copy.get(), cmsGetColorSpace(source.get()));
  cmsSetPCS(copy.get(), cmsGetPCS(source.get()));
  for (const cmsTagSignature tag :
       {cmsSigMediaWhitePointTag, cmsSigMediaBlackPointTag, cmsSigChromaticAdaptationTag,
        cmsSigRedColorantTag, cmsSigGreenColorantTag, cmsSigBlueColorantTag, cmsSigRedTRCTag,
        cmsSigGreenTRCTag, cmsSigBlueTRCTag, cmsSigGrayTRCTag, cmsSigAToB0Tag, cmsSigAToB1Tag,
        cmsSigAToB2Tag, cmsSigBToA0Tag, cmsSigBToA1Tag, cmsSigBToA2Tag}) {
    if (const void* content = cmsReadTag(source.get(), tag)) cmsWriteTag(copy.get(), tag, content);
  }
  setDescription(copy, "The picture's colours");
  return bytesOfProfile(copy);
}

bool convertColours(std::span<float> pixels, int planes, const std::string& from,
                    const std::string& to) {
  const Profile source = parsedProfile(from);
  const Profile target = parsedProfile(to);
  if (!source || !target) return false;
  const cmsUInt32Number layout = isGreyProfile(source) ? TYPE_GRAY_FLT | EXTRA_SH(planes - 1)
                                                       : TYPE_RGB_FLT | EXTRA_SH(planes - 3);
  const std::unique_ptr<void, decltype(&cmsDeleteTransform)> transform(
      cmsCreateTransform(source.get(), layout, target.get(), layout, INTENT_RELATIVE_COLORIMETRIC,
                         cmsFLAGS_NOCACHE),
      cmsDeleteTransform);
  if (!transform) return false;
  parallelBlocks(std::ssize(pixels) / planes, planes, [&](Index begin, Index end, int) {
    float* const first = &pixels[begin * planes];
    cmsDoTransform(transform.get(), first, first, end - begin);
  });
  return true;
}

std::vector<double> toneCurveOf(const std::string& profile) {
  const Profile source = parsedProfile(profile);
  if (!source) return {};
  const bool grey = isGreyProfile(source);
  const std::unique_ptr<void, decltype(&cmsDeleteTransform)> transform(
      cmsCreateTransform(source.get(), grey ? TYPE_GRAY_DBL : TYPE_RGB_DBL,
                         ownedProfile(cmsCreateXYZProfile()).get(), TYPE_XYZ_DBL,
                         INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE),
      cmsDeleteTransform);
  if (!transform) return {};
  std::vector<double> curve(curveSteps + 1);
  for (int step = 0; step <= curveSteps; ++step) {
    const double level = static_cast<double>(step) / curveSteps;
    const double pixel[] = {level, level, level};
    cmsCIEXYZ light{};
    cmsDoTransform(transform.get(), pixel, &light, 1);
    curve[step] = light.Y;
  }
  const double black = curve.front();
  const double span = curve.back() - black;
  if (!(span > 0) || !std::isfinite(span)) return {};
  double difference = 0;
  for (int step = 0; step <= curveSteps; ++step) {
    curve[step] = (curve[step] - black) / span;
    // Rounding leaves level stretches near black, which could not be inverted.
    if (step > 0 && !(curve[step] > curve[step - 1])) curve[step] = curve[step - 1] + 1e-7;
    difference = std::max(
        difference, std::abs(curve[step] - srgbToLight(static_cast<double>(step) / curveSteps)));
  }
  return difference < 1e-3 ? std::vector<double>() : curve;
}

std::unique_ptr<ToSrgb> ToSrgb::fromInks(const std::string& profile) {
  return transformFrom(parsedProfile(profile), TYPE_CMYK_DBL, TYPE_RGB_16,
                       cmsFLAGS_BLACKPOINTCOMPENSATION | cmsFLAGS_NOOPTIMIZE);
}

std::unique_ptr<ToSrgb> ToSrgb::fromLab() {
  // A table of the whole conversion would be coarse at the edge of the gamut.
  return transformFrom(ownedProfile(cmsCreateLab4Profile(nullptr)), TYPE_Lab_DBL, TYPE_RGB_16,
                       cmsFLAGS_NOOPTIMIZE);
}

std::unique_ptr<ToSrgb> ToSrgb::fromTones(const std::string& profile) {
  const Profile source = parsedProfile(profile);
  return transformFrom(source, source && isGreyProfile(source) ? TYPE_GRAY_DBL : TYPE_RGB_DBL,
                       TYPE_RGB_16, cmsFLAGS_NOOPTIMIZE);
}

std::unique_ptr<ToSrgb> ToSrgb::forScreen(const std::string& profile) {
  Profile source = parsedProfile(profile);
  if (source && isGreyProfile(source)) {
    // On the screen a grey has three equal values, so it needs an RGB profile with its curve.
    const auto* curve =
        static_cast<const cmsToneCurve*>(cmsReadTag(source.get(), cmsSigGrayTRCTag));
    if (curve == nullptr) return nullptr;
    source = parsedProfile(makeProfile(
        srgbPrimaries, [&](double level) { return cmsEvalToneCurveFloat(curve, level); }, true));
  }
  std::unique_ptr<ToSrgb> transform =
      transformFrom(source, screenLayout, screenLayout, cmsFLAGS_COPY_ALPHA);
  if (!transform) return nullptr;
  const std::array<std::uint32_t, 6> trial{0xffc04040, 0xff40c040, 0xff4040c0,
                                           0xff181818, 0xff808080, 0xffe0e0e0};
  std::array<std::uint32_t, 6> shown = trial;
  transform->convert(shown);
  return shown == trial ? nullptr : std::move(transform);
}

ToSrgb::~ToSrgb() {
  cmsDeleteTransform(transform_);
}

void ToSrgb::convert(const double* pixels, std::uint16_t* colours, std::size_t count) const {
  cmsDoTransform(transform_, pixels, colours, count);
}

void ToSrgb::convert(std::span<std::uint32_t> pixels) const {
  cmsDoTransform(transform_, pixels.data(), pixels.data(), pixels.size());
}

#else

std::string makeProfile(const Primaries&, const std::function<double(double)>&, bool, const char*) {
  return {};
}
std::string anonymousProfile(const std::string&) {
  return {};
}
bool convertColours(std::span<float>, int, const std::string&, const std::string&) {
  return false;
}
std::unique_ptr<ToSrgb> ToSrgb::fromTones(const std::string&) {
  return nullptr;
}
std::vector<double> toneCurveOf(const std::string&) {
  return {};
}
std::unique_ptr<ToSrgb> ToSrgb::fromInks(const std::string&) {
  return nullptr;
}
std::unique_ptr<ToSrgb> ToSrgb::fromLab() {
  return nullptr;
}
std::unique_ptr<ToSrgb> ToSrgb::forScreen(const std::string&) {
  return nullptr;
}
ToSrgb::~ToSrgb() = default;
void ToSrgb::convert(const double*, std::uint16_t*, std::size_t) const {}
void ToSrgb::convert(std::span<std::uint32_t>) const {}

#endif

}  // namespace proxlens
