#include "core/io/formats/stacks/ome_xml.h"

#include <QXmlStreamReader>
#include <map>

#include "core/base/text.h"
#include "core/io/formats/format.h"
#include "core/io/formats/stacks/microscope.h"

namespace proxlens {
namespace {

Microscope::Mode modeOf(const std::string& acquisition, bool hasPinhole) {
  using enum Microscope::Mode;
  if (acquisition == "SpinningDiskConfocal") return spinningDisc;
  if (acquisition.starts_with("LaserScanning") || acquisition == "SweptFieldConfocal")
    return confocal;
  if (acquisition.empty() || acquisition == "Other" || acquisition == "SpectralImaging")
    return hasPinhole ? confocal : widefield;
  return acquisition == "WideField" ? widefield : other;
}

class OmeParser {
 public:
  explicit OmeParser(std::string_view text) : xml_(QString::fromUtf8(QByteArrayView(text))) {}

  OmeDocument parse() {
    // A document type could declare entities that expand without bound.
    while (!xml_.atEnd() && xml_.readNext() != QXmlStreamReader::DTD) {
      if (xml_.isStartElement()) series_ ? readWithinPixels() : readOutsidePixels();
      if (xml_.isStartElement() && xml_.name() == u"AnnotationRef" && imageNumber_)
        references_.emplace_back(*imageNumber_, text("ID"));
      if (xml_.isEndElement() && xml_.name() == u"Pixels") finishSeries();
      if (xml_.isEndElement() && xml_.name() == u"Image") imageNumber_.reset();
    }
    finishSeries();
    attachModulos();
    return std::move(document_);
  }

 private:
  std::string text(const std::string& name) const {
    return xml_.attributes().value(QString::fromStdString(name)).toString().toStdString();
  }
  double measure(const std::string& name) const {
    return plausibleMeasure(parseNumber(text(name)).value_or(0));
  }
  Index place(const std::string& name, Index absent = 0) const {
    return std::clamp<double>(parseNumber(text(name)).value_or(absent), 0, planeLimit);
  }
  std::string unit(const std::string& name, const char* usual) const {
    return text(name + "Unit").empty() ? usual : text(name + "Unit");
  }
  double length(const std::string& name, const char* usual) const {
    return plausibleMeasure(parseLength(text(name), unit(name, usual)));
  }

  void readOutsidePixels() {
    const QStringView name = xml_.name();
    if (name == u"OME") {
      document_.uuid = text("UUID");
    } else if (name == u"BinaryOnly") {
      document_.metadataFile = text("MetadataFile");
      document_.metadataUuid = text("UUID");
    } else if (name == u"Instrument") {
      relay_ = 0;
    } else if (name == u"Microscope") {
      relay_ = relayOf(text("Model"));
    } else if (name == u"Objective") {
      objectives_[text("ID")] = {measure("LensNA"), immersionIndexOf(text("Immersion")),
                                 measure("NominalMagnification"), relay_};
    } else if (name == u"Image") {
      name_ = text("Name");
      imageNumber_ = document_.series.size();
      microscope_ = objectives_.size() == 1 ? objectives_.begin()->second : Microscope{};
    } else if (name == u"ObjectiveSettings") {
      if (const auto used = objectives_.find(text("ID")); used != objectives_.end())
        microscope_ = used->second;
      if (const double index = measure("RefractiveIndex");
          index >= std::max(microscope_.aperture, 1.0))
        microscope_.immersionIndex = index;
    } else if (name == u"Pixels") {
      startSeries();
    } else if (name == u"XMLAnnotation") {
      annotation_ = text("ID");
    } else if (name == u"ModuloAlongZ" || name == u"ModuloAlongC" || name == u"ModuloAlongT") {
      readModulo(name.back().toLatin1());
    }
  }

  // It lists its labels, or gives a range that includes its end.
  void readModulo(char along) {
    OmeDocument::Modulo modulo{.along = along, .count = 0, .type = text("Type")};
    const double steps =
        (parseNumber(text("End")).value_or(0) - parseNumber(text("Start")).value_or(0)) /
        parseNumber(text("Step")).value_or(1);
    for (; xml_.readNextStartElement(); xml_.skipCurrentElement()) {
      if (xml_.name() == u"Label") ++modulo.count;
    }
    if (modulo.count == 0 && steps > 0 && steps < planeLimit)
      modulo.count = static_cast<Index>(steps + 1e-6) + 1;
    if (modulo.count > 1) modulos_[annotation_][along] = std::move(modulo);
  }

  // Annotations follow the images that refer to them.
  void attachModulos() {
    for (const auto& [number, annotation] : references_) {
      if (number >= document_.series.size()) continue;
      std::vector<OmeDocument::Modulo>& own = document_.series[number].modulos;
      for (const auto& [along, modulo] : modulos_[annotation]) {
        if (std::ranges::count(own, along, &OmeDocument::Modulo::along) == 0) own.push_back(modulo);
      }
    }
  }

  void startSeries() {
    StackDescription stack{.depth = parseCount(text("SizeZ")),
                           .channels = parseCount(text("SizeC")),
                           .timePoints = parseCount(text("SizeT"))};
    const std::string order = text("DimensionOrder");
    if (stack.planes() == 0 || stack.planes() > planeLimit || !order.starts_with("XY") ||
        !std::ranges::is_permutation(order.substr(2), stack.order)) {
      return;
    }
    stack.order = order.substr(2);
    stack.spacingX = length("PhysicalSizeX", "um");
    stack.spacingY = length("PhysicalSizeY", "um");
    stack.spacingZ = length("PhysicalSizeZ", "um");
    stack.frameInterval = parseDuration(text("TimeIncrement"), unit("TimeIncrement", "s"));
    series_ = OmeDocument::Series{name_, std::move(stack)};
  }

  void readWithinPixels() {
    const QStringView name = xml_.name();
    if (name == u"Channel") {
      series_->stack.channelNames.push_back(text("Name"));
      series_->samples = place("SamplesPerPixel");
      const double pinhole = length("PinholeSize", "um");
      microscope_.channels.push_back({modeOf(text("AcquisitionMode"), pinhole > 0),
                                      length("EmissionWavelength", "nm"),
                                      length("ExcitationWavelength", "nm"), pinhole});
    } else if (name == u"TiffData") {
      series_->runs.push_back({place("FirstZ"), place("FirstC"), place("FirstT"), place("IFD"),
                               place("PlaneCount", place("NumPlanes")), !text("IFD").empty()});
    } else if (name == u"UUID" && !series_->runs.empty()) {
      series_->runs.back().file = text("FileName");
      series_->runs.back().uuid = xml_.readElementText().trimmed().toStdString();
    }
  }

  void finishSeries() {
    if (!series_) return;
    StackDescription& stack = series_->stack;
    stack.optics = opticsOf(microscope_, stack.warnings);
    if (std::ranges::count(stack.channelNames, "") == std::ssize(stack.channelNames))
      stack.channelNames.clear();
    document_.series.push_back(std::move(*series_));
    series_.reset();
    microscope_.channels.clear();
  }

  QXmlStreamReader xml_;
  OmeDocument document_;
  std::map<std::string, Microscope> objectives_;
  double relay_ = 0;
  std::vector<std::pair<std::size_t, std::string>> references_;  // From a series to an annotation.
  std::map<std::string, std::map<char, OmeDocument::Modulo>> modulos_;  // By annotation and axis.
  std::string annotation_;
  // Of the image that is being read.
  std::optional<std::size_t> imageNumber_;  // Among the series.
  std::string name_;
  Microscope microscope_;
  std::optional<OmeDocument::Series> series_;
};

}  // namespace

OmeDocument parseOme(std::string_view text) {
  return OmeParser(text).parse();
}

std::string parseOmeUuid(std::string_view text) {
  constexpr std::size_t start = 1 << 13;
  return parseOme(text.substr(0, start)).uuid;
}

}  // namespace proxlens
