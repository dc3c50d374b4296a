#pragma once

#include <string>
#include <vector>

namespace proxlens {

// Of a microscope. Each is 0 or empty where unknown.
struct Optics {
  double aperture = 0;  // The numerical aperture.
  double immersionIndex = 0;
  std::vector<double> wavelengths;  // Of each channel's emission, in nanometres.
  // A confocal microscope has these too, for each channel. A widefield one has no pinholes.
  std::vector<double> excitations;  // The lasers' wavelengths, in nanometres.
  std::vector<double> pinholes;     // Their diameters, in Airy units.

  bool operator==(const Optics&) const = default;
};

// What a file says about its picture, carried to the output where the format has room.
struct Metadata {
  // Voxel spacing in nanometres; 0 where unknown.
  double spacingX = 0;
  double spacingY = 0;
  double spacingZ = 0;
  // Row 0 belongs at the bottom of the view, as in most FITS files.
  bool bottomUp = false;
  // The file was compressed with loss, so its noise is not white.
  bool lossy = false;
  std::string colourProfile;  // ICC bytes.
  std::vector<std::string> channelNames;
  std::vector<std::string> fitsCards;  // Sky coordinates and other header lines.
  std::string provenance;              // The recipe that made the picture, as JSON.
  Optics optics;
  // How the picture was rearranged after it was read: the Bayer pattern that its colours were
  // interpolated from, and the axes that its pages were given. Empty where that was not done.
  std::string mosaic;
  std::string axes;
  bool rowOrderStated = false;  // A FITS file has ROWORDER.

  bool operator==(const Metadata&) const = default;
};

}  // namespace proxlens
