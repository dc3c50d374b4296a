// PixInsight's XISF 1.0, as one file: a signature, an XML header, and blocks of data.
#include <fmt/format.h>

#include <QXmlStreamReader>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/image/sample_type.h"
#include "core/io/formats/byte_fields.h"
#include "core/io/formats/fits_header.h"
#include "core/io/formats/instruments/xisf_block.h"
#include "core/io/formats/instruments/xisf_cards.h"
#include "core/io/formats/raw_layout.h"

namespace proxlens {
namespace {

struct XisfImage {
  QXmlStreamAttributes attributes;
  XisfBlock pixels;
  std::optional<XisfBlock> profile;
  std::vector<std::string> cards;
  XisfProperties properties;
  std::string mosaic;

  QString text(const char* name) const { return attributes.value(name).toString(); }
};

// From the start of an element that has a block to its end. `other` takes each of its other
// children.
template <class Other>
XisfBlock readBlockElement(QXmlStreamReader& xml, const Other& other) {
  XisfBlock block;
  const auto readAttributes = [&] {
    for (const auto& [name, field] : {std::pair{"location", &block.location},
                                      {"compression", &block.compression},
                                      {"subblocks", &block.subblocks},
                                      {"encoding", &block.encoding}}) {
      if (xml.attributes().hasAttribute(name)) *field = xml.attributes().value(name).toString();
    }
  };
  readAttributes();
  while (!xml.atEnd() && xml.readNext() != QXmlStreamReader::EndElement) {
    if (xml.isCharacters()) block.text += xml.text().toLatin1();
    if (!xml.isStartElement()) continue;
    if (xml.name() == u"Data") {
      readAttributes();
      block.text = xml.readElementText().toLatin1();
    } else {
      other();
    }
  }
  return block;
}

std::vector<XisfImage> parseXisfHeader(const std::string& text) {
  QXmlStreamReader xml(QByteArray(text.c_str()));
  std::vector<XisfImage> images;
  // A document type could declare entities that expand without bound.
  while (!xml.atEnd() && xml.readNext() != QXmlStreamReader::DTD) {
    if (!xml.isStartElement() || xml.name() != u"Image") continue;
    XisfImage& image = images.emplace_back(XisfImage{xml.attributes()});
    image.pixels = readBlockElement(xml, [&] {
      if (xml.name() == u"ICCProfile") {
        image.profile = readBlockElement(xml, [&] { xml.skipCurrentElement(); });
        return;
      }
      const QXmlStreamAttributes attributes = xml.attributes();
      const auto text = [&](const char* name) {
        return attributes.value(name).toString().toStdString();
      };
      if (xml.name() == u"Property") {
        image.properties[text("id")] = {text("type"), text("value"), text("byteOrder") == "big",
                                        readBlockElement(xml, [&] { xml.skipCurrentElement(); })};
        return;
      }
      if (xml.name() == u"FITSKeyword")
        appendKeyword(image.cards, text("name"), text("value"), text("comment"));
      if (xml.name() == u"ColorFilterArray") image.mosaic = text("pattern");
      xml.skipCurrentElement();
    });
  }
  if (xml.hasError() || images.empty()) throwDamaged("its XISF header describes no image");
  return images;
}

class XisfSource final : public ImageSource {
 public:
  XisfSource(std::unique_ptr<ByteSource> bytes, const ReadOptions& options)
      : bytes_(std::move(bytes)) {
    constexpr Index headerAt = 16;
    const Index headerLength = ByteFields(*bytes_).u32(8);
    if (headerAt + headerLength > bytes_->size()) throwCutShort();
    const std::vector<XisfImage> images = parseXisfHeader(bytes_->text(headerAt, headerLength));
    std::vector<std::string> names;
    names.reserve(images.size());
    for (const XisfImage& image : images) names.push_back(image.text("id").toStdString());
    const XisfImage& image = images[chooseSeries(header_, names, options, "images")];
    readLayout(image);
    readMetadata(image);

    const Index length = header_.shape.voxels() * header_.planes() * sampleBytes(header_.type);
    if (const std::optional<Index> place = plainPlace(image.pixels, *bytes_, length)) {
      layout_.offset = *place;
      return;
    }
    checkMemory(header_, 3.0 * length);
    bytes_ = std::make_unique<MemoryBytes>(decodeBlock(image.pixels, *bytes_, length));
    checkLength(header_, length, bytes_->size());
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    readRaw(*bytes_, layout_, region, timePoint, planes);
  }

 private:
  static SampleType typeNamed(const std::string& name) {
    using enum SampleType;
    if (name.starts_with("Complex")) throwComplex();
    for (const SampleType type : {uint8, uint16, uint32, uint64, float32, float64}) {
      if (sampleTypeName(type) == lowerCase(name)) return type;
    }
    throwDamaged(fmt::format("its samples are of the unknown type {}", quotedName(name)));
  }

  void readLayout(const XisfImage& image) {
    // The sides, and then the channels.
    const QStringList geometry = image.text("geometry").split(':');
    if (geometry.size() < 2 || geometry.size() > 4)
      throwDamaged("its geometry is not that of a picture or a stack");
    const auto side = [&](int axis) -> Index {
      return axis + 1 < geometry.size() ? geometry[axis].toLongLong() : 1;
    };
    const Index planes = geometry.back().toLongLong();
    header_.shape = {side(0), side(1), side(2), planes};
    checkLimits(header_);
    if (image.text("colorSpace") == "CIELab")
      throw InputError("it is XISF in Lab colours. Save it as RGB.");
    header_.colour = image.text("colorSpace") == "RGB" && (planes == 3 || planes == 4);
    header_.alpha = header_.colour && planes == 4;
    if (header_.alpha) header_.shape.channels = 3;
    header_.type = typeNamed(image.text("sampleFormat").toStdString());

    const Shape& shape = header_.shape;
    const Index step = image.text("pixelStorage") == "Normal" ? planes : 1;
    layout_ = {
        .coding = codingOf(header_.type, image.text("byteOrder") == "big" ? std::endian::big
                                                                          : std::endian::little),
        .x = step,
        .y = step * shape.width,
        .z = step * shape.width * shape.height,
        .plane = step > 1 ? 1 : shape.voxels()};
  }

  void readMetadata(const XisfImage& image) {
    constexpr Index longestProfile = Index{1} << 24;
    Metadata& metadata = header_.metadata;
    std::vector<std::string> cards = image.cards;
    const bool named = std::ranges::any_of(
        cards, [](const std::string& card) { return fitsKeyword(card) == "BAYERPAT"; });
    if (!named && image.mosaic.size() == 4 &&
        image.mosaic.find_first_not_of("RGB") == std::string::npos) {
      cards.push_back(fmt::format("BAYERPAT= '{:8}'", image.mosaic));
    }
    metadata.fitsCards = portableCards(cards);
    addPlateSolution(image.properties, *bytes_, metadata);
    // A header of any kind marks a frame of the sky, which this is.
    if (metadata.fitsCards.empty()) metadata.fitsCards.emplace_back("HISTORY Read from XISF");
    if (image.profile)
      metadata.colourProfile = decodeBlock(*image.profile, *bytes_, longestProfile);
  }

  std::unique_ptr<ByteSource> bytes_;
  RawLayout layout_;
};

}  // namespace

Format xisfFormat() {
  return {.name = "XISF",
          .extensions = {".xisf"},
          .recognises = [](std::string_view start) { return start.starts_with("XISF0100"); },
          .open = openAs<XisfSource>};
}

}  // namespace proxlens
