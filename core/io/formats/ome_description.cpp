// The part of OME-XML (schema 2016-06) that lays out and calibrates a file's first image.
#include <fmt/core.h>

#include <QXmlStreamReader>
#include <map>

#include "core/base/text.h"
#include "core/base/version.h"
#include "core/image/sample_type.h"
#include "core/io/formats/format.h"
#include "core/io/formats/stack_description.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

std::string attribute(const QXmlStreamReader& xml, const std::string& name) {
  return xml.attributes().value(QString::fromStdString(name)).toString().toStdString();
}

std::optional<StackDescription> parsePixels(const QXmlStreamReader& xml, Index samples) {
  StackDescription stack{.depth = parseCount(attribute(xml, "SizeZ")),
                         .channels = parseCount(attribute(xml, "SizeC")),
                         .timePoints = parseCount(attribute(xml, "SizeT"))};
  if (stack.channels % samples == 0) stack.channels /= samples;
  const std::string order = attribute(xml, "DimensionOrder");
  if (stack.planes() == 0 || stack.planes() > planeLimit || !order.starts_with("XY") ||
      !std::ranges::is_permutation(order.substr(2), stack.order)) {
    return std::nullopt;
  }
  stack.order = order.substr(2);
  const auto spacing = [&](const std::string& name) {
    const std::string unit = attribute(xml, name + "Unit");
    return parseLength(attribute(xml, name), unit.empty() ? "um" : unit);
  };
  stack.spacingX = spacing("PhysicalSizeX");
  stack.spacingY = spacing("PhysicalSizeY");
  stack.spacingZ = spacing("PhysicalSizeZ");
  return stack;
}

// A TiffData element puts a run of planes on a run of pages. Returns how many.
Index placePlanes(const QXmlStreamReader& xml, StackDescription& stack) {
  const auto number = [&](const std::string& name, Index absent) -> Index {
    return std::clamp<double>(parseNumber(attribute(xml, name)).value_or(absent), 0, planeLimit);
  };
  if (stack.pageOfPlane.empty()) stack.pageOfPlane.assign(stack.planes(), -1);
  const Index first = stack.planeAt(number("FirstZ", 0), number("FirstC", 0), number("FirstT", 0));
  const Index count = number("PlaneCount", attribute(xml, "IFD").empty() ? stack.planes() : 1);
  const Index page = number("IFD", 0);
  Index placed = 0;
  for (; placed < count && first + placed < stack.planes(); ++placed) {
    stack.pageOfPlane[first + placed] = page + placed;
  }
  return placed;
}

// Gathers the optics of the first image from the elements that come before its pixels end.
class OpticsReader {
 public:
  void read(const QXmlStreamReader& xml) {
    if (xml.name() == u"Objective") {
      const std::string medium = attribute(xml, "Immersion");
      const double index = medium == "Air"               ? 1
                           : medium == "Oil"             ? 1.515
                           : medium == "Glycerol"        ? 1.47
                           : medium.starts_with("Water") ? 1.333
                                                         : 0;
      objectives_[attribute(xml, "ID")] = {parseNumber(attribute(xml, "LensNA")).value_or(0),
                                           index};
    } else if (xml.name() == u"ObjectiveSettings") {
      used_ = attribute(xml, "ID");
      index_ = parseNumber(attribute(xml, "RefractiveIndex"));
    } else if (xml.name() == u"Channel") {
      const std::string unit = attribute(xml, "EmissionWavelengthUnit");
      const std::string mode = attribute(xml, "AcquisitionMode");
      const double wavelength =
          parseLength(attribute(xml, "EmissionWavelength"), unit.empty() ? "nm" : unit);
      wavelengths_.push_back(mode.empty() || mode == "WideField" ? wavelength : 0);
    }
  }

  Optics optics() const {
    const auto objective = objectives_.size() == 1 ? objectives_.begin() : objectives_.find(used_);
    if (objective == objectives_.end() || std::ranges::count(wavelengths_, 0) > 0) return {};
    return {objective->second.aperture, index_.value_or(objective->second.immersionIndex),
            wavelengths_};
  }

 private:
  std::map<std::string, Optics> objectives_;
  std::string used_;
  std::optional<double> index_;
  std::vector<double> wavelengths_;
};

}  // namespace

std::optional<StackDescription> parseOmeDescription(std::string_view text, Index samples) {
  QXmlStreamReader xml(QByteArray(text.data(), std::ssize(text)));
  std::optional<StackDescription> stack;
  OpticsReader optics;
  Index placed = 0;
  // A document type could declare entities that expand without bound.
  while (!xml.atEnd() && xml.readNext() != QXmlStreamReader::DTD) {
    if (xml.isEndElement() && xml.name() == u"Pixels") break;
    if (!xml.isStartElement()) continue;
    optics.read(xml);
    if (!stack) {
      if (xml.name() != u"Pixels") continue;
      stack = parsePixels(xml, samples);
      if (!stack) break;
    } else if (xml.name() == u"Channel") {
      stack->channelNames.push_back(attribute(xml, "Name"));
    } else if (xml.name() == u"TiffData" && placed < stack->planes()) {
      placed += placePlanes(xml, *stack);
    }
  }
  if (stack) stack->optics = optics.optics();
  if (stack && std::ranges::count(stack->channelNames, "") == std::ssize(stack->channelNames)) {
    stack->channelNames.clear();
  }
  return stack;
}

std::string omeDescription(const ImageHeader& header) {
  const Metadata& metadata = header.metadata;
  const Index samples = samplesPerPage(header);
  const Index channels = header.planes() / samples;
  std::string sizes;
  const double spacings[] = {metadata.spacingX, metadata.spacingY, metadata.spacingZ};
  for (int axis = 0; axis < 3; ++axis) {
    if (spacings[axis] <= 0) continue;
    sizes += fmt::format(" PhysicalSize{}=\"{}\"", "XYZ"[axis], spacings[axis] / micrometre);
  }
  std::string elements;
  for (Index channel = 0; channel < channels; ++channel) {
    elements +=
        fmt::format("<Channel ID=\"Channel:0:{}\" SamplesPerPixel=\"{}\"", channel, samples);
    if (channel < std::ssize(metadata.channelNames)) {
      elements += fmt::format(" Name=\"{}\"", xmlText(metadata.channelNames[channel], true));
    }
    elements += "/>";
  }
  const std::string_view type = header.type == SampleType::float32   ? "float"
                                : header.type == SampleType::float64 ? "double"
                                                                     : sampleTypeName(header.type);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>"
      "<OME xmlns=\"http://www.openmicroscopy.org/Schemas/OME/2016-06\" Creator=\"ProxLens {}\">"
      "<Image ID=\"Image:0\"><Pixels ID=\"Pixels:0\" DimensionOrder=\"XYCZT\" Type=\"{}\" "
      "SizeX=\"{}\" SizeY=\"{}\" SizeZ=\"{}\" SizeC=\"{}\" SizeT=\"{}\" Interleaved=\"{}\"{}>"
      "{}<TiffData IFD=\"0\" PlaneCount=\"{}\"/></Pixels></Image></OME>",
      version(), type, header.shape.width, header.shape.height, header.shape.depth, header.planes(),
      header.timePoints, samples > 1, sizes, elements,
      channels * header.shape.depth * header.timePoints);
}

}  // namespace proxlens
