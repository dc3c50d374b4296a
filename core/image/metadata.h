#pragma once

#include <array>
#include <optional>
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

// How a camera's linear values become a picture to look at.
struct Development {
  std::array<double, 3> balance{1, 1, 1};  // Gains that make grey neutral; the least is 1.
  std::array<double, 9> matrix{1, 0, 0, 0, 1, 0, 0, 0, 1};  // To the primaries of sRGB, by rows.
  double gain = 1;                                          // The tone curve's slope at black.

  bool operator==(const Development&) const = default;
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
  double frameInterval = 0;     // Seconds between time points; 0 where unknown.
  // The value of white, from which pixels are clipped, where the file states one. Otherwise 0.
  double whiteLevel = 0;
  // The light, from 0 to 1, at evenly spaced values from black to white. Empty for sRGB's curve.
  std::vector<double> toneCurve;
  std::optional<Development> development;  // Of a camera's raw file.
  std::string exif;                        // Date, camera, lens, place and copyright, as EXIF.
  // A letter for each axis that the FITS cards count, where they are not in our usual order.
  std::string fitsAxes;
  std::string fitsTables;  // The FITS extensions that the cards refer to, as stored.
  // What else the file holds, which no output gets: "an HDR gain map".
  std::vector<std::string> uncarried;

  bool operator==(const Metadata&) const = default;
};

}  // namespace proxlens
