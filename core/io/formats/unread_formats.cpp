#include "core/io/formats/unread_formats.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/io/formats/format.h"

namespace proxlens {
namespace {

using namespace std::literals;

struct UnreadFormat {
  std::size_t offset;
  std::string_view signature;
  std::string_view name;
  std::string_view remedy;
};

constexpr std::string_view viaBioFormats =
    "Export it as OME-TIFF from the microscope's software, or with Bio-Formats in Fiji";
constexpr std::string_view viaFiji = "Open it in Fiji and save it as TIFF";
constexpr std::string_view viaEditor = "Open it in GIMP or another editor and export it as TIFF";
constexpr std::string_view viaFrames = "Save its frames as PNG, with FFmpeg for one";

constexpr UnreadFormat unreadFormats[] = {
    {0, "ZISRAWFILE", "a Zeiss CZI file", viaBioFormats},
    {0, "\xda\xce\xbe\x0a", "a Nikon ND2 file", viaBioFormats},
    {13, "<\0L\0M\0S\0"sv, "a Leica LIF file", viaBioFormats},
    {13, "L\0M\0S\0_\0"sv, "a Leica LOF file", viaBioFormats},
    {0, "OLYMPUSRAWFORMAT", "an Olympus OIR file", viaBioFormats},
    {0, "\xd0\xcf\x11\xe0", "an Olympus OIB, a Zeiss ZVI or an Office file", viaBioFormats},
    {0, "\x89HDF\r\n", "an HDF5 file without MATLAB's header, such as Imaris and h5py write",
     "Save its array as TIFF or NPY, with Fiji or Python"},
    {2, "ics_version", "an ICS file", viaBioFormats},
    {128, "DICM", "a DICOM file", viaFiji},
    {344, "n+1\0"sv, "a NIfTI file", viaFiji},
    {0, "NRRD000", "an NRRD file", viaFiji},
    {0, "LUCAM-RECORDER", "a SER video",
     "Stack it, or export its frames, as FITS with Siril or PIPP"},
    {0, "8BPS", "a Photoshop PSD file", "Save a copy as TIFF from Photoshop or GIMP"},
    {0, "gimp xcf", "a GIMP XCF file", "Export it as TIFF from GIMP"},
    {4, "jP  \r\n", "a JPEG 2000 file", viaEditor},
    {0, "\xff\x4f\xff\x51", "a JPEG 2000 file", viaEditor},
    {0, "II\xbc", "a JPEG XR file", viaEditor},
    {0, "#?RADIANCE", "a Radiance HDR file", viaEditor},
    {0, "#?RGBE", "a Radiance HDR file", viaEditor},
    {0, "PF\n", "a PFM file", viaEditor},
    {0, "Pf\n", "a PFM file", viaEditor},
    {0, "P7\n", "a PAM file", viaEditor},
    {0, "qoif", "a QOI file", viaEditor},
    {0, "DDS ", "a DDS texture", viaEditor},
    {0, "%PDF-", "a PDF document", "Extract its pictures, with pdfimages for one"},
    {4, "ftyp", "an MP4 or QuickTime video", viaFrames},
    {8, "AVI ", "an AVI video", viaFrames},
    {0, "\x1a\x45\xdf\xa3", "a Matroska or WebM video", viaFrames},
    {0, "PK\x03\x04", "a ZIP or NPZ archive", "Unpack it, and choose a picture in it"}};

std::string refusalOf(const UnreadFormat& format) {
  return fmt::format("it is {}, which ProxLens does not read. {}.", format.name, format.remedy);
}

}  // namespace

std::string whyUnread(std::string_view start) {
  for (const UnreadFormat& format : unreadFormats) {
    if (start.substr(std::min(format.offset, start.size())).starts_with(format.signature)) {
      return refusalOf(format);
    }
  }
  if (start.find("<svg") != std::string_view::npos)
    return refusalOf({0, {}, "an SVG drawing", viaEditor});
  std::vector<std::string> names;
  for (const Format& format : formats()) {
    if (format.write != nullptr) names.emplace_back(format.name);
  }
  return fmt::format("{}. Save it as {}.",
                     start.size() < 12 ? "it is truncated, or not a picture"
                                       : "it is not a picture in a known format",
                     listed(names, "or"));
}

std::string whyFolderUnread(const std::filesystem::path& path) {
  for (const char* name : {".zarray", ".zgroup", ".zattrs", "zarr.json"}) {
    if (std::error_code error; std::filesystem::exists(path / name, error)) {
      return refusalOf(
          {0, {}, "a Zarr store", "Save its array as OME-TIFF or NPY, with Fiji or Python"});
    }
  }
  return {};
}

}  // namespace proxlens
