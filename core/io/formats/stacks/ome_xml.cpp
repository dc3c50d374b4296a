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
  // Older programs write a micro sign in Latin-1, whatever they declare.
  explicit OmeParser(std::string_view text) {
    const QString letters = QString::fromUtf8(QByteArrayView(text));
    xml_.addData(letters.contains(QChar::ReplacementCharacter)
                     ? QString::fromLatin1(QByteArrayView(text))
                     : letters);
  }

  OmeDocument parse() {
    // A document type could declare entities that expand without bound.
    while (!xml_.atEnd() && xml_.readNext() != QXmlStreamReader::DTD) {
      if (xml_.isStartElement()) series_ ? readWithinPixels() : readOutsidePixels();
      if (xml_.isEndElement() && xml_.name() == u"Pixels") finishSeries();
    }
    finishSeries();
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
    } else if (name == u"Instrument") {
      relay_ = 0;
    } else if (name == u"Microscope") {
      relay_ = relayOf(text("Model"));
    } else if (name == u"Objective") {
      objectives_[text("ID")] = {measure("LensNA"), immersionIndexOf(text("Immersion")),
                                 measure("NominalMagnification"), relay_};
    } else if (name == u"Image") {
      name_ = text("Name");
      microscope_ = objectives_.size() == 1 ? objectives_.begin()->second : Microscope{};
    } else if (name == u"ObjectiveSettings") {
      if (const auto used = objectives_.find(text("ID")); used != objectives_.end())
        microscope_ = used->second;
      if (const double index = measure("RefractiveIndex"); index > 0)
        microscope_.immersionIndex = index;
    } else if (name == u"Pixels") {
      startSeries();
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
      series_->runs.push_back(
          {place("FirstZ"), place("FirstC"), place("FirstT"), place("IFD"),
           place("PlaneCount", place("NumPlanes", text("IFD").empty() ? 0 : 1))});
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
  // Of the image that is being read.
  std::string name_;
  Microscope microscope_;
  std::optional<OmeDocument::Series> series_;
};

}  // namespace

OmeDocument parseOme(std::string_view text) {
  return OmeParser(text).parse();
}

}  // namespace proxlens
