#include "core/io/formats/stack_description.h"

#include <fmt/format.h>

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <cmath>

#include "core/base/text.h"
#include "core/io/formats/format.h"

namespace proxlens {
namespace {

// ImageJ writes letters beyond ASCII as \u00B5.
std::string unescaped(std::string_view text) {
  QString letters = QString::fromUtf8(QByteArrayView(text));
  for (qsizetype at = 0; (at = letters.indexOf("\\u", at)) >= 0; ++at) {
    bool valid = false;
    const ushort code = letters.mid(at + 2, 4).toUShort(&valid, 16);
    if (valid) letters.replace(at, 6, QChar(code));
  }
  return letters.toStdString();
}

// Lines of key=value.
std::optional<StackDescription> parseImageJ(std::string_view text) {
  const auto value = [&](std::string_view key) -> std::string_view {
    const std::size_t line = text.find(fmt::format("\n{}=", key));
    if (line == std::string_view::npos) return {};
    const std::string_view rest = text.substr(line + key.size() + 2);
    return trimmed(rest.substr(0, rest.find('\n')));
  };
  StackDescription stack{.depth = parseCount(value("slices")),
                         .channels = parseCount(value("channels")),
                         .timePoints = parseCount(value("frames")),
                         .contiguous = true,
                         .imageJ = true};
  if (stack.planes() == 1) stack.depth = parseCount(value("images"));
  if (stack.planes() == 0) return std::nullopt;
  stack.indexedColour = value("8bitcolor") == "true" && stack.channels == 1;
  const auto unit = [&](std::string_view key) {
    return unescaped(value(value(key).empty() ? "unit" : key));
  };
  stack.resolutionUnit = parseLength("1", unit("unit"));
  stack.resolutionUnitY = parseLength("1", unit("yunit"));
  // ImageJ leaves out a spacing of 1. Programs that imitate it, which all claim version 1.11a,
  // leave out one that they do not know.
  const bool one = value("spacing").empty() && stack.depth > 1 &&
                   !text.starts_with("ImageJ=1.11a") && parseLength("1", unit("zunit")) != inch;
  stack.spacingZ = parseLength(one ? "1" : value("spacing"), unit("zunit"));
  stack.frameInterval =
      parseDuration(value("finterval"), value("tunit").empty() ? "s" : unescaped(value("tunit")));
  // Function 0 is a straight line.
  const double offset = parseNumber(value("c0")).value_or(0);
  const double slope = parseNumber(value("c1")).value_or(0);
  if (value("cf") == "0" && slope != 0 && std::abs(offset) + std::abs(slope) < 1e20) {
    stack.valueOffset = offset;
    stack.valueSlope = slope;
  } else if (!value("cf").empty()) {
    stack.warnings.emplace_back(
        "ImageJ calibrates the values by a curve, which was not applied: they were read as "
        "stored.");
  }
  return stack;
}

// {"shape": [5, 2, 64, 64], "axes": "ZCYX"}. Without axes, they are those of an NPY array.
std::optional<StackDescription> parseShaped(std::string_view text, Index samples) {
  const QJsonObject object =
      QJsonDocument::fromJson(QByteArray(text.data(), std::ssize(text))).object();
  const QJsonArray shape = object["shape"].toArray();
  const Index leading = shape.size() - (samples > 1 ? 3 : 2);
  if (leading < 1 || leading > 3) return std::nullopt;
  std::string axes = object["axes"].toString().toStdString();
  if (std::ssize(axes) != shape.size()) axes = leading == 1 ? "Z" : leading == 2 ? "ZC" : "TZC";
  StackDescription stack{.order = ""};
  for (Index axis = leading - 1; axis >= 0; --axis) {
    const char name = axes[axis] == 'C' || axes[axis] == 'T' ? axes[axis] : 'Z';
    if (stack.order.find(name) != std::string::npos) return std::nullopt;
    stack.order += name;
    Index& count = name == 'C' ? stack.channels : name == 'T' ? stack.timePoints : stack.depth;
    count = parseCount(std::to_string(shape[axis].toInteger()));
  }
  stack.contiguous = object["truncated"].toBool();
  return stack.planes() > 0 ? std::optional(stack) : std::nullopt;
}

}  // namespace

Index StackDescription::planeAt(Index z, Index channel, Index timePoint) const {
  Index plane = 0;
  Index stride = 1;
  for (const char axis : order) {
    plane += stride * (axis == 'Z' ? z : axis == 'C' ? channel : timePoint);
    stride *= axis == 'Z' ? depth : axis == 'C' ? channels : timePoints;
  }
  return plane;
}

std::optional<StackDescription> parseStackDescription(std::string_view text, Index samples) {
  if (text.starts_with("ImageJ=") || text.starts_with("SCIFIO=")) return parseImageJ(text);
  if (text.starts_with('{')) return parseShaped(text, samples);
  return std::nullopt;
}

Index samplesPerPage(const ImageHeader& header) {
  return header.colour || header.alpha ? header.planes() : 1;
}

std::string imageJDescription(const ImageHeader& header, std::string_view unit) {
  const Shape& shape = header.shape;
  const Index channels = header.planes() / samplesPerPage(header);
  std::string text =
      fmt::format("ImageJ=1.11a\nimages={}\n", shape.depth * channels * header.timePoints);
  if (channels > 1) text += fmt::format("channels={}\n", channels);
  if (shape.depth > 1) text += fmt::format("slices={}\n", shape.depth);
  if (header.timePoints > 1) text += fmt::format("frames={}\n", header.timePoints);
  if (channels * header.timePoints > 1) text += "hyperstack=true\n";
  if (channels > 1) text += "mode=composite\n";
  const Metadata& metadata = header.metadata;
  if (metadata.spacingX > 0 || metadata.spacingZ > 0) text += fmt::format("unit={}\n", unit);
  if (metadata.frameInterval > 0) text += fmt::format("finterval={}\n", metadata.frameInterval);
  if (metadata.spacingZ > 0) text += fmt::format("spacing={}\n", metadata.spacingZ / micrometre);
  return text;
}

Index parseCount(std::string_view text) {
  if (text.empty()) return 1;
  const double count = parseNumber(text).value_or(0);
  return count >= 1 && count <= planeLimit && count == std::floor(count) ? count : 0;
}

double parseLength(std::string_view number, std::string_view unit) {
  // The angstrom and the micro sign each have two code points. Older programs write them as one
  // byte that is not UTF-8, and so reads as U+FFFD.
  constexpr std::pair<std::string_view, double> units[] = {{"pm", 1e-3},
                                                           {"\u00c5", 0.1},
                                                           {"\u212b", 0.1},
                                                           {"angstrom", 0.1},
                                                           {"nanometre", 1},
                                                           {"micrometre", micrometre},
                                                           {"millimeter", 1e6},
                                                           {"meter", metre},
                                                           {"inches", inch},
                                                           {"nm", 1},
                                                           {"nanometer", 1},
                                                           {"um", micrometre},
                                                           {"µm", micrometre},
                                                           {"μm", micrometre},
                                                           {"\ufffdm", micrometre},
                                                           {"\ufffd", 0.1},
                                                           {"micron", micrometre},
                                                           {"microns", micrometre},
                                                           {"micrometer", micrometre},
                                                           {"mm", 1e6},
                                                           {"cm", centimetre},
                                                           {"m", metre},
                                                           {"in", inch},
                                                           {"inch", inch}};
  for (const auto& [name, nanometres] : units) {
    if (name != lowerCase(unit)) continue;
    const double length = std::abs(parseNumber(number).value_or(0)) * nanometres;
    return std::isfinite(length) ? length : 0;
  }
  return 0;
}

double parseDuration(std::string_view number, std::string_view unit) {
  constexpr std::pair<std::string_view, double> units[] = {
      {"ns", 1e-9},   {"us", 1e-6},   {"µs", 1e-6},   {"μs", 1e-6},    {"\ufffds", 1e-6},
      {"usec", 1e-6}, {"ms", 1e-3},   {"msec", 1e-3}, {"s", 1},        {"sec", 1},
      {"second", 1},  {"seconds", 1}, {"min", 60},    {"minute", 60},  {"minutes", 60},
      {"h", 3600},    {"hr", 3600},   {"hour", 3600}, {"hours", 3600}, {"d", 86400},
      {"day", 86400}, {"days", 86400}};
  for (const auto& [name, seconds] : units) {
    if (name == lowerCase(unit)) return plausibleMeasure(parseNumber(number).value_or(0) * seconds);
  }
  return 0;
}

}  // namespace proxlens
