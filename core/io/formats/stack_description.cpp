#include "core/io/formats/stack_description.h"

#include <fmt/core.h>

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <cmath>

#include "core/base/text.h"
#include "core/io/formats/format.h"

namespace proxlens {
namespace {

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
                         .contiguous = true};
  if (stack.planes() == 1) stack.depth = parseCount(value("images"));
  if (stack.planes() == 0) return std::nullopt;
  stack.resolutionUnit = parseLength("1", value("unit"));
  stack.spacingZ = parseLength(value("spacing"), value(value("zunit").empty() ? "unit" : "zunit"));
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
  return parseOmeDescription(text, samples);
}

Index samplesPerPage(const ImageHeader& header) {
  return header.colour || header.alpha ? header.planes() : 1;
}

std::string imageJDescription(const ImageHeader& header) {
  const Shape& shape = header.shape;
  std::string text =
      fmt::format("ImageJ=1.11a\nimages={}\n", shape.depth * shape.channels * header.timePoints);
  if (shape.channels > 1) text += fmt::format("channels={}\n", shape.channels);
  if (shape.depth > 1) text += fmt::format("slices={}\n", shape.depth);
  if (header.timePoints > 1) text += fmt::format("frames={}\n", header.timePoints);
  if (shape.channels * header.timePoints > 1) text += "hyperstack=true\n";
  if (shape.channels > 1) text += "mode=composite\n";
  const Metadata& metadata = header.metadata;
  if (metadata.spacingX > 0 || metadata.spacingZ > 0) text += "unit=micron\n";
  if (metadata.spacingZ > 0) text += fmt::format("spacing={}\n", metadata.spacingZ / micrometre);
  return text;
}

Index parseCount(std::string_view text) {
  if (text.empty()) return 1;
  const double count = parseNumber(text).value_or(0);
  return count >= 1 && count <= planeLimit && count == std::floor(count) ? count : 0;
}

double parseLength(std::string_view number, std::string_view unit) {
  // ImageJ writes the micro sign as an escape, or in Latin-1.
  constexpr std::pair<std::string_view, double> units[] = {{"pm", 1e-3},
                                                           {"Å", 0.1},
                                                           {"nm", 1},
                                                           {"nanometer", 1},
                                                           {"um", micrometre},
                                                           {"µm", micrometre},
                                                           {"μm", micrometre},
                                                           {"\\u00b5m", micrometre},
                                                           {"\xb5m", micrometre},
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

}  // namespace proxlens
