#include <fmt/format.h>

#include "core/base/version.h"
#include "core/image/sample_type.h"
#include "core/io/formats/format.h"
#include "core/io/formats/stack_description.h"
#include "core/io/formats/stacks/microscope.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

// Nothing for a value that is unknown.
std::string measureAttribute(std::string_view name, double value) {
  return value > 0 ? fmt::format(" {}=\"{}\"", name, value) : "";
}

// With no magnification beside it, a pinhole's size is that in the specimen.
std::string channelOptics(const Optics& optics, Index channel) {
  const auto of = [&](const std::vector<double>& list) {
    return channel < std::ssize(list) ? list[channel] : 0;
  };
  std::string text = measureAttribute("EmissionWavelength", of(optics.wavelengths)) +
                     measureAttribute("ExcitationWavelength", of(optics.excitations));
  if (of(optics.pinholes) <= 0) return text;
  const double unit = optics.aperture > 0 ? airyUnit(of(optics.wavelengths), optics.aperture) : 0;
  return text + " AcquisitionMode=\"LaserScanningConfocalMicroscopy\"" +
         measureAttribute("PinholeSize", of(optics.pinholes) * unit / micrometre);
}

}  // namespace

std::string omeDescription(const ImageHeader& header) {
  const Metadata& metadata = header.metadata;
  const Optics& optics = metadata.optics;
  const Index samples = samplesPerPage(header);
  const Index channels = header.planes() / samples;
  const std::string sizes = measureAttribute("PhysicalSizeX", metadata.spacingX / micrometre) +
                            measureAttribute("PhysicalSizeY", metadata.spacingY / micrometre) +
                            measureAttribute("PhysicalSizeZ", metadata.spacingZ / micrometre) +
                            measureAttribute("TimeIncrement", metadata.frameInterval);
  std::string elements;
  for (Index channel = 0; channel < channels; ++channel) {
    elements +=
        fmt::format("<Channel ID=\"Channel:0:{}\" SamplesPerPixel=\"{}\"", channel, samples);
    if (channel < std::ssize(metadata.channelNames)) {
      elements += fmt::format(" Name=\"{}\"", xmlText(metadata.channelNames[channel], true));
    }
    elements += channelOptics(optics, channel) + "/>";
  }
  std::string instrument;
  std::string settings;
  if (optics.aperture > 0) {
    instrument =
        fmt::format(R"(<Instrument ID="Instrument:0"><Objective ID="Objective:0"{}/></Instrument>)",
                    measureAttribute("LensNA", optics.aperture));
    settings =
        fmt::format(R"(<InstrumentRef ID="Instrument:0"/><ObjectiveSettings ID="Objective:0"{}/>)",
                    measureAttribute("RefractiveIndex", optics.immersionIndex));
  }
  const std::string_view type = header.type == SampleType::float32   ? "float"
                                : header.type == SampleType::float64 ? "double"
                                                                     : sampleTypeName(header.type);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>"
      "<OME xmlns=\"http://www.openmicroscopy.org/Schemas/OME/2016-06\" Creator=\"ProxLens {}\">"
      "{}<Image ID=\"Image:0\">{}<Pixels ID=\"Pixels:0\" DimensionOrder=\"XYCZT\" Type=\"{}\" "
      "SizeX=\"{}\" SizeY=\"{}\" SizeZ=\"{}\" SizeC=\"{}\" SizeT=\"{}\" Interleaved=\"{}\"{}>"
      "{}<TiffData IFD=\"0\" PlaneCount=\"{}\"/></Pixels></Image></OME>",
      version(), instrument, settings, type, header.shape.width, header.shape.height,
      header.shape.depth, header.planes(), header.timePoints, samples > 1, sizes, elements,
      channels * header.shape.depth * header.timePoints);
}

}  // namespace proxlens
