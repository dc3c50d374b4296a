#include "core/io/formats/stacks/microscope.h"

#include <algorithm>

#include "core/base/rounding.h"
#include "core/base/text.h"

namespace proxlens {
namespace {

// 0 where the file says too little.
double pinholeInAiryUnits(const Microscope& microscope, const Microscope::Channel& channel) {
  constexpr double widest = 30;
  if (channel.pinhole <= 0 || channel.emission <= 0 || microscope.aperture <= 0) return 0;
  // A spinning disc lies in the objective's own image.
  const double relay = channel.mode == Microscope::Mode::spinningDisc ? 1 : microscope.relay;
  const double units = channel.pinhole / airyUnit(channel.emission, microscope.aperture);
  // No real pinhole is this small, so the file gives its size in the specimen.
  if (microscope.magnification <= 0 && channel.pinhole < 1e4 && units < widest) return units;
  const double total = microscope.magnification * relay;
  return total > 0 && units / total < widest ? units / total : 0;
}

}  // namespace

double airyUnit(double wavelength, double aperture) {
  return 1.22 * wavelength / aperture;
}

double immersionIndexOf(std::string_view name) {
  constexpr std::pair<std::string_view, double> media[] = {
      {"sil", 1.406}, {"oil", 1.515}, {"glyc", 1.47}, {"water", 1.333},
      {" w ", 1.333}, {"air", 1},     {"dry", 1}};
  const std::string words = ' ' + lowerCase(name) + ' ';
  for (const auto& [medium, index] : media) {
    if (words.find(medium) != std::string::npos) return index;
  }
  return 0;
}

double relayOf(std::string_view model) {
  std::string name = lowerCase(model);
  std::erase(name, ' ');
  return name.find("lsm880") != std::string::npos ? relayOfLsm880 : 0;
}

Optics opticsOf(const Microscope& microscope, std::vector<std::string>& warnings) {
  using Mode = Microscope::Mode;
  Optics optics{microscope.aperture, microscope.immersionIndex};
  // Only oil reaches such an aperture, whatever a program has filled in for the immersion.
  constexpr double widestWithoutOil = 1.35;
  if (optics.immersionIndex < optics.aperture) {
    const double oil = immersionIndexOf("oil");
    optics.immersionIndex = optics.aperture > widestWithoutOil && optics.aperture < oil ? oil : 0;
  }
  bool guessed = false;
  for (const Microscope::Channel& channel : microscope.channels) {
    const bool confocal = channel.mode == Mode::confocal || channel.mode == Mode::spinningDisc;
    const double pinhole = confocal ? pinholeInAiryUnits(microscope, channel) : 0;
    guessed = guessed || (confocal && pinhole == 0 && channel.emission > 0);
    optics.wavelengths.push_back(
        channel.mode == Mode::other ? 0 : roundedToDigits(channel.emission, 6));
    optics.excitations.push_back(confocal ? roundedToDigits(channel.excitation, 6) : 0);
    optics.pinholes.push_back(!confocal ? 0 : pinhole > 0 ? roundedToDigits(pinhole, 3) : 1);
  }
  for (std::vector<double>* list : {&optics.wavelengths, &optics.excitations, &optics.pinholes}) {
    if (std::ranges::count(*list, 0) == std::ssize(*list)) list->clear();
  }
  if (guessed && optics.aperture > 0) {
    warnings.emplace_back(
        "The file does not say enough to put the confocal pinhole in Airy units, so it is taken as "
        "1.");
  }
  return optics;
}

}  // namespace proxlens
