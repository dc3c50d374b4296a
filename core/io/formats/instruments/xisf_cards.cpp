#include "core/io/formats/instruments/xisf_cards.h"

#include <fmt/format.h>

#include <QRegularExpression>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/formats/fits_header.h"
#include "core/io/formats/samples.h"

namespace proxlens {
namespace {

bool matchesPattern(const QRegularExpression& pattern, std::string_view text) {
  return pattern.match(QString::fromUtf8(QByteArrayView(text))).hasMatch();
}

void appendCommentary(std::vector<std::string>& cards, std::string_view name,
                      std::string_view text) {
  constexpr std::size_t room = fitsCardLength - fitsKeywordLength;
  for (std::size_t at = 0; at == 0 || at < text.size(); at += room)
    cards.push_back(fmt::format("{:8}{}", name, text.substr(at, room)));
}

// `text` has its quotes doubled, and a pair is never parted.
void appendString(std::vector<std::string>& cards, std::string lead, std::string_view text) {
  while (lead.size() + text.size() + 2 > fitsCardLength) {
    std::string_view piece = text.substr(0, fitsCardLength - lead.size() - 3);
    if (std::ranges::count(piece, '\'') % 2 != 0) piece.remove_suffix(1);
    cards.push_back(fmt::format("{}'{}&'", lead, piece));
    text.remove_prefix(piece.size());
    lead = "CONTINUE  ";
  }
  cards.push_back(fmt::format("{}'{}'", lead, text));
}

// As FITS spells a string between its quotes. Some programs leave out the quotes, or their
// doubling.
std::string stringOfValue(std::string_view value) {
  const bool quoted = value.size() >= 2 && value.starts_with('\'') && value.ends_with('\'');
  QString text =
      QString::fromUtf8(QByteArrayView(quoted ? value.substr(1, value.size() - 2) : value));
  if (quoted) text.replace("''", "'");
  return text.replace("'", "''").toStdString();
}

// The properties of XISF's revision 1, or those that PixInsight had before it.
class PlateSolution {
 public:
  PlateSolution(const XisfProperties& properties, ByteSource& file)
      : properties_(properties), file_(file) {
    if (!has("")) prefix_ = "PCL:" + prefix_;
  }

  // Whether the name of any of its properties starts so.
  bool has(const std::string& start) const {
    const auto next = properties_.lower_bound(prefix_ + start);
    return next != properties_.end() && next->first.starts_with(prefix_ + start);
  }

  // None where the solution is incomplete, or FITS lacks its projection.
  std::vector<std::string> cards() const {
    static const std::map<std::string, std::string> projections{{"", "TAN"},
                                                                {"Gnomonic", "TAN"},
                                                                {"Stereographic", "STG"},
                                                                {"ZenithalEqualArea", "ZEA"},
                                                                {"Orthographic", "SIN"},
                                                                {"PlateCarree", "CAR"},
                                                                {"Mercator", "MER"},
                                                                {"HammerAitoff", "AIT"}};
    const auto projection = projections.find(text(prefix_ + "ProjectionSystem"));
    const std::vector<double> sky = numbers("ReferenceCelestialCoordinates", 2);
    const std::vector<double> pixel = numbers("ReferenceImageCoordinates", 2);
    const std::vector<double> matrix = numbers("LinearTransformationMatrix", 4);
    if (projection == projections.end() || sky.empty() || pixel.empty() || matrix.empty())
      return {};

    std::vector<std::string> cards;
    const auto word = [&](std::string_view name, const std::string& value) {
      appendKeyword(cards, name, '\'' + value + '\'', "");
    };
    const auto number = [&](std::string_view name, double value) {
      appendKeyword(cards, name, fmt::format("{:.15E}", value), "");
    };
    const std::string& code = projection->second;
    word("CTYPE1", "RA---" + code);
    word("CTYPE2", "DEC--" + code);
    for (int axis = 1; axis <= 2; ++axis) {
      word(fmt::format("CUNIT{}", axis), "deg");
      number(fmt::format("CRVAL{}", axis), sky[axis - 1]);
      // The first pixel's centre is at 0.5 in XISF, and at 1 in FITS. Rows keep their order.
      number(fmt::format("CRPIX{}", axis), pixel[axis - 1] + 0.5);
      number(fmt::format("CD{}_1", axis), matrix[2 * axis - 2]);
      number(fmt::format("CD{}_2", axis), matrix[2 * axis - 1]);
    }
    // Some programs take any PV card for a distortion, so the usual values are left out.
    const std::vector<double> native = numbers("ReferenceNativeCoordinates", 2);
    const bool zenithal = code != "CAR" && code != "MER" && code != "AIT";
    if (!native.empty() && native != std::vector{0.0, zenithal ? 90.0 : 0.0}) {
      number("PV1_1", native[0]);
      number("PV1_2", native[1]);
    }
    if (const std::vector<double> pole = numbers("CelestialPoleNativeCoordinates", 2);
        !pole.empty()) {
      number("LONPOLE", pole[0]);
      number("LATPOLE", pole[1]);
    }
    std::string system = text(prefix_ + "CelestialReferenceSystem");
    if (system.empty()) system = text("Observation:CelestialReferenceSystem");
    word("RADESYS", system.empty() ? "ICRS" : system);
    if (const auto equinox = parseNumber(text("Observation:Equinox"));
        equinox && system.starts_with("FK"))
      number("EQUINOX", *equinox);
    return cards;
  }

 private:
  static constexpr Index longestBlock = 1024;

  std::string text(const std::string& id) const {
    const auto found = properties_.find(id);
    if (found == properties_.end()) return {};
    const XisfProperty& property = found->second;
    if (!property.block.location.isEmpty()) return decodeBlock(property.block, file_, longestBlock);
    return property.value.empty() ? property.block.text.trimmed().toStdString() : property.value;
  }

  // None unless there are just so many, all finite.
  std::vector<double> numbers(const std::string& name, Index count) const {
    const auto found = properties_.find(prefix_ + name);
    if (found == properties_.end()) return {};
    const XisfProperty& property = found->second;
    const bool single = property.type.starts_with("F32");
    const SampleCoding coding =
        codingOf(single ? SampleType::float32 : SampleType::float64,
                 property.bigEndian ? std::endian::big : std::endian::little);
    const std::string bytes = text(found->first);
    if (std::ssize(bytes) != count * coding.bits / 8) return {};
    std::vector<double> values(count);
    decodeSamples(coding, bytes.data(), 0, 1, count, values.data());
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return {};
    return values;
  }

  const XisfProperties& properties_;
  ByteSource& file_;
  std::string prefix_ = "AstrometricSolution:";
};

}  // namespace

void appendKeyword(std::vector<std::string>& cards, std::string_view name, std::string_view value,
                   std::string_view comment) {
  static const QRegularExpression plainName("^[A-Z0-9_-]{1,8}$");
  static const QRegularExpression plainValue(
      R"(^(T|F|[-+]?(\d+\.?\d*|\.\d+)([ED][-+]?\d+)?|\([-+\d.ED ]+,[-+\d.ED ]+\)|)$)");
  const auto upper = [](std::string_view text) {
    return QByteArray(text.data(), std::ssize(text)).toUpper().toStdString();
  };
  value = trimmed(value);
  comment = trimmed(comment);
  std::string key = upper(trimmed(name));
  if (key.starts_with("HIERARCH ")) key.erase(0, 9);
  std::erase(key, '=');
  constexpr std::size_t longestKey = 60;  // It leaves room for the start of a string.
  if (key == "COMMENT" || key == "HISTORY" || key.empty())
    return appendCommentary(cards, key, trimmed(fmt::format("{} {}", value, comment)));
  if (key == "CONTINUE" && value.empty())
    return appendCommentary(cards, key, fmt::format("  {}", comment));

  const std::string lead = key == "CONTINUE"                ? "CONTINUE  "
                           : matchesPattern(plainName, key) ? fmt::format("{:8}= ", key)
                                                            : fmt::format("HIERARCH {} = ", key);
  const bool string = value == "t" || value == "f" || !matchesPattern(plainValue, upper(value));
  if (key.size() > longestKey || (!string && lead.size() + value.size() > fitsCardLength))
    return appendCommentary(cards, "COMMENT", fmt::format("{} = {} / {}", key, value, comment));
  if (string) {
    appendString(cards, lead, stringOfValue(value));
  } else {
    constexpr std::size_t valueEnd = 30;
    cards.push_back(
        fmt::format("{}{:>{}}", lead, upper(value), valueEnd - std::min(lead.size(), valueEnd)));
  }
  // As in every FITS library, a keyword's comment gets the room that its value leaves.
  if (!comment.empty())
    cards.back() = fmt::format("{} / {}", cards.back(), comment).substr(0, fitsCardLength);
}

void addPlateSolution(const XisfProperties& properties, ByteSource& file, Metadata& metadata) {
  static const QRegularExpression skyCard(
      R"(^((CTYPE|CUNIT|CRVAL|CRPIX|CDELT|CROTA)[12]|(CD|PC)[12]_[12]|PV[12]_\d+|[AB]P?_(ORDER|DMAX|\d+_\d+)|LONPOLE|LATPOLE|RADESYS|RADECSYS|EQUINOX)$)");
  const PlateSolution solution(properties, file);
  if (!solution.has("")) return;
  std::vector<std::string> cards;
  try {
    cards = solution.cards();
  } catch (const InputError&) {
    // A damaged property is no reason to refuse the picture.
  }
  if (cards.empty()) {
    metadata.uncarried.emplace_back("its plate solution");
    return;
  }
  std::erase_if(metadata.fitsCards,
                [](const std::string& card) { return matchesPattern(skyCard, fitsKeyword(card)); });
  metadata.fitsCards.insert(metadata.fitsCards.end(), cards.begin(), cards.end());
  if (solution.has("SplineWorldTransformation") || solution.has("DistortionModel") ||
      solution.has("ProjectiveTransformation") ||
      properties.contains("Transformation_ImageToProjection")) {
    metadata.uncarried.emplace_back("the distortion model of its plate solution");
  }
}

}  // namespace proxlens
