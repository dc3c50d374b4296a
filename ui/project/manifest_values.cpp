#include "ui/project/manifest_values.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/psf_grid.h"
#include "core/recipe/recipe_json.h"
#include "ui/project/version_2.h"

namespace proxlens::ui::reading {

void refuse(std::string_view fault) {
  throw InputError(fmt::format("{} {}.", manifestName, fault));
}

void requireShallow(std::string_view json) {
  constexpr int deepest = 16;
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    if (json[i] == '\\')
      ++i;
    else if (json[i] == '"')
      quoted = !quoted;
    else if (!quoted && (json[i] == '[' || json[i] == '{') && ++depth > deepest)
      refuse("is nested too deeply");
    else if (!quoted && (json[i] == ']' || json[i] == '}'))
      --depth;
  }
}

std::int64_t whole(double value, double least, double most) {
  if (!(value >= least && value <= most) || value != std::floor(value))
    refuse("has a count that is out of range");
  return static_cast<std::int64_t>(value);
}

int count(const Json& value) {
  return static_cast<int>(whole(value.get<double>()));
}

double number(const Json& value) {
  if (value == "nan") return NAN;
  return value == "inf" ? HUGE_VAL : value == "-inf" ? -HUGE_VAL : value.get<double>();
}

std::string text(const Json& value) {
  if (!value.is_array()) return value.get<std::string>();
  std::string bytes;
  for (const Json& byte : value) bytes += static_cast<char>(whole(byte.get<double>(), 0, 255));
  return bytes;
}

StopReason stopReason(const Json& value) {
  return named(value, StopReason::diverged, [](StopReason reason) { return name(reason); });
}

Recipe recipe(const Json& object) {
  return recipeFromJson(object.dump());
}

Choice psf(const Json& value) {
  return Choice::parse(text(value), psfCatalogue());
}

Settings settings(const Json& object) {
  Settings settings{recipe(object.at("recipe"))};
  if (!object.contains("simulation")) return settings;
  const Json& stored = object.at("simulation");
  Simulation& simulation = settings.simulation.emplace();
  simulation.psfs = listOf(stored.at("psfs"), psf);
  simulation.psfGrid = checkedGrid(stored.value("psf_grid", ""));
  simulation.noise = Choice::parse(text(stored.at("noise")), noiseCatalogue());
  simulation.boundary = Choice::parse(text(stored.at("boundary")), boundaryCatalogue());
  simulation.peak = stored.at("peak").get<double>();
  if (!stored.at("seed").is_number_unsigned()) refuse("has a seed that is out of range");
  simulation.seed = stored.at("seed").get<std::uint64_t>();
  return settings;
}

Region region(const Json& list) {
  return {count(list.at(0)), count(list.at(1)), count(list.at(2)),
          count(list.at(3)), count(list.at(4)), count(list.at(5))};
}

namespace {

// `field` gives the number under a key.
Record record(const std::function<double(const char* key)>& field) {
  const auto counted = [&](const char* key) { return static_cast<int>(whole(field(key))); };
  return {counted("iteration"),
          field("seconds"),
          field("objective"),
          field("fit"),
          whole(field("blur_applications"), 0, 1e18),
          field("steplength"),
          field("fraction"),
          field("inertia"),
          counted("backtracks"),
          counted("inner_iterations")};
}

}  // namespace

Record total(const Json& object) {
  return record([&](const char* key) { return number(object.at("total").at(key)); });
}

std::vector<TraceRow> traceOf(const Array<double>& table) {
  std::vector<TraceRow> trace;
  if (table.empty()) return trace;
  // The last two columns, ssim and round, may be left out.
  const bool complete = table.shape().width == std::ssize(traceColumns);
  if (table.shape() != Shape{std::ssize(traceColumns) - (complete ? 0 : 2), table.shape().height})
    refuse("names a trace with other columns");
  for (Index row = 0; row < table.shape().height; ++row) {
    const auto field = [&](std::string_view key) {
      return table(std::ranges::find(traceColumns, key) - traceColumns.begin(), row);
    };
    trace.push_back({record(field), static_cast<int>(whole(field("part"))), field("residual"),
                     field("psnr"), field("relative_error"), complete ? field("ssim") : NAN});
    if (complete) trace.back().record.round = static_cast<int>(whole(field("round")));
  }
  return trace;
}

Decision decision(const Json& object) {
  const Json& channel = object.at("channel");
  return {text(object.at("setting")),
          channel.is_null() ? std::nullopt : std::optional<Index>(count(channel) - 1),
          text(object.at("value")),
          {text(object.at("rule")), text(object.at("reason"))}};
}

Report report(const Json& object) {
  const Json& stored = object.at("report");
  const auto flaw = [](const Json& one) {
    return Flaw{text(one.at("kind")), one.at("handled").get<bool>(), text(one.at("description"))};
  };
  const auto span = [](const Json& one) {
    return Span{count(one.at(0)), count(one.at(1)), count(one.at(2)), count(one.at(3)),
                count(one.at(4))};
  };
  const auto star = [](const Json& one) {
    const auto place = [&](int axis) { return std::fmin(std::fmax(number(one.at(axis)), 0), 1e9); };
    return UsedStar{{place(0), place(1), place(2)}, number(one.at(3)), number(one.at(4))};
  };
  const auto check = [](const Json& one) {
    const Json& channel = one.at("channel");
    return Check{text(one.at("check")), number(one.at("value")), number(one.at("limit")),
                 channel.is_null() ? std::nullopt : std::optional<Index>(count(channel) - 1),
                 text(one.at("description"))};
  };
  Report report;
  report.checks = listOf(stored.value("checks", Json::array()), check);
  report.rejected = listOf(stored.value("rejected", Json::array()), check);
  report.decisions = listOf(stored.at("decisions"), decision);
  report.warnings = listOf(stored.at("warnings"), text);
  report.flaws = listOf(stored.value("flaws", Json::array()), flaw);
  report.marks.missing = listOf(stored.value("missing", Json::array()), span);
  report.marks.outliers = listOf(stored.value("outliers", Json::array()), span);
  report.stars = listOf(stored.value("stars", Json::array()), star);
  return report;
}

}  // namespace proxlens::ui::reading
