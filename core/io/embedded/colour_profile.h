#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

// Colour management, through Little CMS. Profiles are ICC bytes.

namespace proxlens {

bool managesColour();  // False in a build without Little CMS, where all below gives nothing.

// The x and y of white, red, green and blue.
using Primaries = std::array<double, 8>;
inline constexpr Primaries srgbPrimaries{0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06};
bool areSrgb(const Primaries& primaries);

// A profile for a file that describes its colours otherwise. `toLight` works on a scale of 1. Empty
// where the primaries make no sense.
std::string makeProfile(const Primaries& primaries, const std::function<double(double)>& toLight,
                        bool colour, const char* description = nullptr);
std::string adobeRgbProfile();

// The same colours, without the texts that name a device or the person who measured it.
std::string anonymousProfile(const std::string& profile);

// Converts interleaved pixels of `planes` values, on a scale of 1, from one profile to another of
// as many colours. Returns false, with the pixels unchanged, where that cannot be done.
bool convertColours(std::span<float> pixels, int planes, const std::string& from,
                    const std::string& to);

// For Metadata::toneCurve: that of the profile's greys. Empty where it is sRGB's, or unknown.
std::vector<double> toneCurveOf(const std::string& profile);

// Converts colours to sRGB. Several threads may use one.
class ToSrgb {
 public:
  // Each is null where the profile cannot be used so.
  static std::unique_ptr<ToSrgb> fromInks(const std::string& profile);   // Four values, 0 to 100.
  static std::unique_ptr<ToSrgb> fromLab();                              // L*, a* and b*.
  static std::unique_ptr<ToSrgb> fromTones(const std::string& profile);  // Grey or RGB, 0 to 1.
  // For a grey or an RGB profile. Null also where it would change nothing.
  static std::unique_ptr<ToSrgb> forScreen(const std::string& profile);

  explicit ToSrgb(void* transform) : transform_(transform) {}
  ToSrgb(const ToSrgb&) = delete;
  ToSrgb& operator=(const ToSrgb&) = delete;
  ~ToSrgb();

  // From inks, Lab or tones: `count` interleaved pixels, to three values of 16 bits each.
  void convert(const double* pixels, std::uint16_t* colours, std::size_t count) const;
  // For the screen: pixels of 0xffRRGGBB, in place.
  void convert(std::span<std::uint32_t> pixels) const;

 private:
  void* transform_;
};

}  // namespace proxlens
