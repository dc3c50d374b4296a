// cfitsio writes only to a file with a name, which ours lacks until it is whole. The header is a
// few lines of text, and the pixels follow it raw.
#include <fmt/format.h>

#include <QString>

#include "core/base/version.h"
#include "core/io/formats/fits_header.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/formats/samples.h"

namespace proxlens {
namespace {

using Kind = SampleCoding::Kind;

constexpr std::size_t stringPerCard = 67;

// The same JSON on one line of printable ASCII, without the marks that FITS strings give a meaning.
std::string asciiJson(const std::string& json) {
  std::string text;
  bool lineStart = false;
  for (const QChar letter : QString::fromStdString(json)) {
    const int code = letter.unicode();
    lineStart = code == '\n' || (lineStart && code == ' ');
    if (lineStart) continue;
    const bool plain = code >= ' ' && code <= '~' && code != '\'' && code != '&';
    text += plain ? std::string(1, static_cast<char>(code)) : fmt::format("\\u{:04x}", code);
  }
  return text;
}

class Cards {
 public:
  void add(std::string_view card) { text_ += fmt::format("{:80.80}", card); }
  void value(std::string_view keyword, std::string_view value) {
    add(fmt::format("{:8}= {:>20}", keyword, value));
  }
  // `text` is printable ASCII without quotes. A long one runs on in CONTINUE cards.
  void string(std::string_view keyword, std::string_view text) {
    std::string lead = fmt::format("{:8}= ", keyword);
    for (; text.size() > stringPerCard; text.remove_prefix(stringPerCard)) {
      add(fmt::format("{}'{}&'", lead, text.substr(0, stringPerCard)));
      lead = "CONTINUE  ";
    }
    add(fmt::format("{}'{:8}'", lead, text));
  }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

// FITS has unsigned bytes and signed wider integers. The others are stored with an offset.
bool needsOffset(const SampleCoding& coding) {
  return coding.kind == (coding.bits == 8 ? Kind::signedInteger : Kind::unsignedInteger);
}

// The input's own axes, where they still describe the picture, since its cards count them so.
std::string axesToWrite(const ImageHeader& header) {
  const std::string& own = header.metadata.fitsAxes;
  std::string longer = own;
  std::erase(longer, '-');
  const std::string usual = usualFitsAxes(header);
  constexpr std::size_t mostWritten = 9;
  return areFitsAxes(own) && own.size() <= mostWritten && std::ranges::is_permutation(longer, usual)
             ? own
             : usual;
}

Index extentAlong(const ImageHeader& header, char axis) {
  switch (axis) {
    case 'X': return header.shape.width;
    case 'Y': return header.shape.height;
    case 'Z': return header.shape.depth;
    case 'T': return header.timePoints;
    case '-': return 1;
    default: return header.shape.channels;
  }
}

void addLayout(Cards& cards, const ImageHeader& header, const std::string& names) {
  const SampleCoding coding = codingOf(header.type);
  std::vector<Index> extents;
  for (const char name : names) extents.push_back(extentAlong(header, name));
  cards.value("SIMPLE", "T");
  cards.value("BITPIX", std::to_string(coding.kind == Kind::floating ? -coding.bits : coding.bits));
  cards.value("NAXIS", std::to_string(extents.size()));
  for (std::size_t axis = 0; axis < extents.size(); ++axis) {
    cards.value(fmt::format("NAXIS{}", axis + 1), std::to_string(extents[axis]));
  }
  if (!header.metadata.fitsTables.empty()) cards.value("EXTEND", "T");
  if (needsOffset(coding)) {
    cards.value("BSCALE", "1");
    cards.value("BZERO", coding.bits == 8 ? "-128" : std::to_string(1ULL << (coding.bits - 1)));
  }
  if (extents.size() > 2) cards.string(fitsAxesKey, names);
}

void addMetadata(Cards& cards, const Metadata& metadata) {
  cards.string("ROWORDER", metadata.bottomUp ? "BOTTOM-UP" : "TOP-DOWN");
  cards.string("LONGSTRN", "OGIP 1.0");
  const bool tabled = !metadata.fitsTables.empty();
  for (const std::string& card :
       portableCards(tabled ? metadata.fitsCards : withoutTableCards(metadata.fitsCards)))
    cards.add(card);
  if (metadata.frameInterval > 0) {
    cards.value(fitsIntervalKey,
                fmt::format("{:20.12G} / [s] frame interval", metadata.frameInterval));
  }
  const double spacings[] = {metadata.spacingX, metadata.spacingY, metadata.spacingZ};
  for (int axis = 0; axis < 3; ++axis) {
    if (spacings[axis] <= 0) continue;
    cards.value(fitsSpacingKeys[axis], fmt::format("{:20.12G} / [nm] voxel size", spacings[axis]));
  }
  for (Index i = 0; i < std::min(std::ssize(metadata.channelNames), fitsNamedChannels); ++i) {
    const QByteArray name = QByteArray::fromStdString(metadata.channelNames[i]);
    cards.string(fmt::format("{}{}", fitsChannelKey, i + 1),
                 name.toPercentEncoding(" ()/+,:").toStdString());
  }
  if (metadata.provenance.empty()) return;
  cards.string(fitsRecipeKey, asciiJson(metadata.provenance));
  cards.add(
      fmt::format("HISTORY Made by ProxLens {} with the recipe in {}", version(), fitsRecipeKey));
}

void padBlock(ByteSink& sink, char filler) {
  sink.append(std::string((fitsBlock - sink.size() % fitsBlock) % fitsBlock, filler));
}

void writeFits(RowEncoder& rows, ByteSink& sink) {
  const ImageHeader& header = rows.header();
  Cards cards;
  const std::string axes = axesToWrite(header);
  addLayout(cards, header, axes);
  addMetadata(cards, header.metadata);
  cards.add("END");
  sink.append(cards.text());
  padBlock(sink, ' ');

  const Shape& shape = header.shape;
  const SampleCoding coding = codingOf(header.type);
  for (Index slice = 0; slice < shape.depth * shape.channels * header.timePoints; ++slice) {
    const auto place = [&](std::string_view letters) -> Index {
      Index rest = slice;
      for (const char axis : axes.substr(2)) {
        if (letters.find(axis) != std::string_view::npos) return rest % extentAlong(header, axis);
        rest /= extentAlong(header, axis);
      }
      return 0;
    };
    rows.select({place("CS")}, place("Z"), place("T"));
    for (Index y = 0; y < shape.height; ++y) {
      const std::span<unsigned char> row = rows.row(y, std::endian::big);
      // The offset is half the range, so taking it away flips the top bit.
      for (Index i = 0; needsOffset(coding) && i < std::ssize(row); i += coding.bits / 8) {
        row[i] ^= 0x80;
      }
      sink.append(row.data(), std::ssize(row));
    }
  }
  padBlock(sink, '\0');
  sink.append(header.metadata.fitsTables);
}

}  // namespace

Format fitsFormat() {
  return {.name = "FITS",
          .extensions = {".fits", ".fit", ".fts"},
          .recognises = [](std::string_view start) { return start.starts_with("SIMPLE  ="); },
          .open = openFits,
          .write = writeFits,
          .stacks = true};
}

}  // namespace proxlens
