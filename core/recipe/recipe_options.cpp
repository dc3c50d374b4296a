#include "core/recipe/recipe_options.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/base/shell.h"
#include "core/base/text.h"
#include "core/image/brush.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/recipe/psf_grid.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

struct ChannelOption {
  const char* name;
  Choice ChannelRecipe::*member;
  Choice (*parse)(std::string_view);
};

constexpr ChannelOption channelOptions[] = {
    {"psf", &ChannelRecipe::psf, parsePsf},
    {"noise", &ChannelRecipe::noise,
     [](std::string_view text) { return Choice::parse(text, noiseCatalogue()); }},
    {"prior", &ChannelRecipe::prior,
     [](std::string_view text) { return Choice::parse(text, priorCatalogue()); }},
};

std::vector<std::string> valuesOf(const std::vector<Setting>& settings, std::string_view option) {
  std::vector<std::string> values;
  for (const Setting& setting : settings) {
    if (setting.option == option) values.push_back(setting.value);
  }
  return values;
}

void setChannels(Recipe& recipe, const std::vector<Setting>& settings) {
  // Those given once go first: they may leave the channels alike, and so free to be recounted.
  for (const bool repeated : {false, true}) {
    for (const ChannelOption& option : channelOptions) {
      const std::vector<std::string> values = valuesOf(settings, option.name);
      if (values.empty() || (values.size() > 1) != repeated) continue;
      if (repeated && recipe.channels.size() == 1) {
        recipe.channels.resize(values.size(), ChannelRecipe(recipe.channels[0]));
      }
      if (repeated && recipe.channels.size() != values.size()) {
        throw InputError(fmt::format(
            "--{} is given {} times, but other settings are for {} channels. Give it once, or once "
            "for each channel.",
            option.name, values.size(), recipe.channels.size()));
      }
      for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
        recipe.channels[i].*option.member = option.parse(values[repeated ? i : 0]);
      }
    }
    if (!repeated) mergeEqualChannels(recipe);
  }
}

// Nothing for one of the words.
std::optional<double> limit(const Setting& setting, Parameter::Kind kind, double maximum,
                            std::vector<std::string> words = {}) {
  const Parameter range{
      .key = setting.option, .kind = kind, .maximum = maximum, .words = std::move(words)};
  return parseNumber(range.checked(setting.value, ""));
}

std::optional<StopAt> parseStopAt(std::string_view text) {
  if (lowerCase(text) == "end") return std::nullopt;
  const std::vector<Index> numbers = parseWholeNumbers(text);
  if (numbers.empty() || numbers.size() > 2 || std::ranges::min(numbers) < 0 ||
      std::ranges::max(numbers) > 1'000'000'000) {
    throw InputError(
        fmt::format("stop-at must be an iteration, ITERATION,PART or end, not '{}'.", text));
  }
  return StopAt{static_cast<int>(numbers[0]),
                numbers.size() > 1 ? static_cast<int>(numbers[1]) : 0};
}

// The place of the setting's value among the words.
std::ptrdiff_t placeAmong(const Setting& setting, std::vector<std::string> words) {
  const Parameter one{
      .key = setting.option, .kind = Parameter::Kind::word, .words = std::move(words)};
  return std::ranges::find(one.words, one.checked(setting.value, "")) - one.words.begin();
}

std::optional<PictureKind> parseKind(const Setting& setting) {
  std::vector<std::string> words(pictureKindNames.begin(), pictureKindNames.end());
  words.emplace_back("auto");
  const std::ptrdiff_t place = placeAmong(setting, std::move(words));
  return place < std::ssize(pictureKindNames) ? std::optional(static_cast<PictureKind>(place))
                                              : std::nullopt;
}

void set(Recipe& recipe, const Setting& setting) {
  const auto& [option, value] = setting;
  if (option == "psf-grid") {
    recipe.psfGrid = checkedGrid(value);
  } else if (option == "constraint") {
    recipe.constraint = Choice::parse(value, constraintCatalogue());
  } else if (option == "boundary") {
    recipe.boundary = Choice::parse(value, boundaryCatalogue());
  } else if (option == "method") {
    recipe.method = Choice::parse(value, methodCatalogue());
  } else if (option == "start") {
    if (value.empty()) throw InputError("start must be data, flat or a file.");
    const std::string word = lowerCase(value);
    recipe.start = word == "data" || word == "flat" ? word : value;
  } else if (option == "mask") {
    recipe.mask = isPainted(value) ? toString(parseStrokes(value)) : value;
  } else if (option == "region") {
    recipe.region = parseRegion(value);
  } else if (option == "crop") {
    recipe.cropped = true;
  } else if (option == "keep-saturated") {
    recipe.ignoreSaturated = false;
  } else if (option == "saturation") {
    const Parameter level{.key = option, .minimum = -1e30, .maximum = 1e30, .words = {"auto"}};
    recipe.saturation = parseNumber(level.checked(value, ""));
  } else if (option == "flaws") {
    recipe.flaws = Choice::parse(value, flawCatalogue());
  } else if (option == "star-width") {
    const Parameter width{.key = option, .maximum = 100, .words = {"auto"}};
    recipe.starWidth = parseNumber(width.checked(value, ""));
  } else if (option == "star-strength") {
    recipe.starStrength = *limit(setting, Parameter::Kind::real, 1);
  } else if (option == "nebula-strength") {
    recipe.nebulaStrength = *limit(setting, Parameter::Kind::real, 1);
  } else if (option == "fusion") {
    recipe.fusion =
        static_cast<Fusion>(placeAmong(setting, {fusionNames.begin(), fusionNames.end()}));
  } else if (option == "select") {
    recipe.selection = parseSelection(value);
  } else if (option == "strength") {
    recipe.strength = *limit(setting, Parameter::Kind::real, greatestStrength);
  } else if (option == "binning") {
    const Parameter side{.key = option,
                         .kind = Parameter::Kind::integer,
                         .minimum = 1,
                         .maximum = greatestBinning,
                         .words = {"auto"}};
    recipe.binning = static_cast<int>(parseNumber(side.checked(value, "")).value_or(0));
  } else if (option == "axes") {
    recipe.arrangement.axes = checkedAxes(value);
  } else if (option == "voxel") {
    setVoxel(recipe.arrangement, value);
  } else if (option == "mosaic") {
    recipe.arrangement.mosaic = checkedMosaic(value);
  } else if (option == "linear-light") {
    recipe.linearLight = true;
  } else if (option == "precision") {
    const bool single = placeAmong(setting, {"single", "double"}) == 0;
    recipe.precision = single ? Precision::float32 : Precision::float64;
  } else if (option == "iterations") {
    recipe.iterations = limit(setting, Parameter::Kind::integer, 1e9, {"auto"});
  } else if (option == "stop-at") {
    recipe.stopAt = parseStopAt(value);
  } else if (option == "kind") {
    recipe.kind = parseKind(setting);
  } else if (option == "tolerance") {
    recipe.tolerance = limit(setting, Parameter::Kind::real, 1, {"auto"});
  } else if (option == "seconds") {
    recipe.seconds = *limit(setting, Parameter::Kind::real, 1e9);
  } else if (option != "psf" && option != "noise" && option != "prior") {
    throw InputError(
        fmt::format("There is no setting '{}'. {}", option, suggestion(option, settingNames())));
  }
}

// A path that no program takes for an option.
std::string inertPath(std::string_view path) {
  return (path.starts_with('-') ? "./" : "") + std::string(path);
}

// A file goes by its bare path wherever that reads back as the same choice.
std::string fileSpelling(const Choice& choice) {
  const std::string& path = choice.text("path");
  const bool bare = !path.starts_with('-') && path.find(':') == std::string::npos &&
                    path.find_first_of("./") != std::string::npos;
  return bare ? path : choice.toString();
}

// Defaults are left out, but for the main numbers of a PSF: "airy" alone would hide its radius.
std::string spelling(const Choice& choice, bool rounded = false) {
  if (choice.has("path")) return fileSpelling(choice);
  const bool psf = psfCatalogue().find(choice.name()) == &choice.entry();
  std::string text = choice.name();
  char separator = ':';
  for (const Parameter& parameter : choice.entry().parameters) {
    const std::string& value = choice.text(parameter.key);
    const std::optional<double> number = choice.number(parameter.key);
    if (value == parameter.defaultValue && !(psf && number && !parameter.advanced)) continue;
    if (rounded && parameter.key == "sigma-z" && number == 0) continue;
    const bool rounds = rounded && number && parameter.kind == Parameter::Kind::real;
    text += fmt::format("{}{}={}", std::exchange(separator, ','), parameter.key,
                        rounds ? formatNumber(roundedToDigits(*number, 4)) : value);
  }
  return text;
}

}  // namespace

const std::vector<std::string>& settingNames() {
  static const std::vector<std::string> names{
      "psf",        "noise",         "prior",           "constraint",   "boundary",   "method",
      "start",      "mask",          "keep-saturated",  "linear-light", "precision",  "iterations",
      "tolerance",  "seconds",       "region",          "crop",         "saturation", "flaws",
      "star-width", "axes",          "voxel",           "mosaic",       "psf-grid",   "kind",
      "stop-at",    "star-strength", "nebula-strength", "fusion",       "select",     "strength",
      "binning"};
  return names;
}

std::vector<Setting> toSettings(const Recipe& recipe) {
  const Recipe usual;
  std::vector<Setting> settings;
  const auto add = [&](bool differs, const char* option, std::string value = {}) {
    if (differs) settings.push_back({option, std::move(value)});
  };
  for (const ChannelOption& option : channelOptions) {
    const Choice& first = recipe.channels[0].*option.member;
    const bool shared = std::ranges::all_of(recipe.channels, [&](const ChannelRecipe& channel) {
      return channel.*option.member == first;
    });
    const bool required = option.member == &ChannelRecipe::psf;
    add(shared && (required || first != usual.channels[0].*option.member), option.name,
        spelling(first));
    for (const ChannelRecipe& channel : recipe.channels) {
      add(!shared, option.name, spelling(channel.*option.member));
    }
  }
  add(!recipe.psfGrid.empty(), "psf-grid", recipe.psfGrid);
  add(recipe.constraint != withMethod(usual, recipe.method).constraint, "constraint",
      recipe.constraint.toString());
  add(recipe.boundary != usual.boundary, "boundary", recipe.boundary.toString());
  add(recipe.method != usual.method, "method", recipe.method.toString());
  add(recipe.start != usual.start, "start", inertPath(recipe.start));
  add(!recipe.mask.empty(), "mask", inertPath(recipe.mask));
  add(recipe.region.has_value(), "region", toString(recipe.region.value_or(Region{})));
  add(recipe.cropped, "crop");
  add(!recipe.ignoreSaturated, "keep-saturated");
  add(recipe.saturation.has_value(), "saturation", formatNumber(recipe.saturation.value_or(0)));
  add(recipe.flaws != usual.flaws, "flaws", spelling(recipe.flaws));
  add(recipe.starWidth.has_value(), "star-width", formatNumber(recipe.starWidth.value_or(0)));
  add(recipe.starStrength != 1, "star-strength", formatNumber(recipe.starStrength));
  add(recipe.nebulaStrength != 1, "nebula-strength", formatNumber(recipe.nebulaStrength));
  add(recipe.fusion != usual.fusion, "fusion", name(recipe.fusion));
  add(!recipe.selection.empty(), "select", toString(recipe.selection));
  add(recipe.strength != 1, "strength", formatNumber(recipe.strength));
  const Arrangement& arrangement = recipe.arrangement;
  add(recipe.binning > 0, "binning", std::to_string(recipe.binning));
  add(!arrangement.axes.empty(), "axes", arrangement.axes);
  add(voxelText(arrangement) != "auto", "voxel", voxelText(arrangement));
  add(arrangement.mosaic != usual.arrangement.mosaic, "mosaic", arrangement.mosaic);
  add(recipe.kind.has_value(), "kind", name(recipe.kind.value_or(PictureKind::other)));
  add(recipe.linearLight, "linear-light");
  add(recipe.precision == Precision::float64, "precision", "double");
  add(recipe.iterations.has_value(), "iterations", std::to_string(recipe.iterations.value_or(0)));
  add(recipe.tolerance.has_value(), "tolerance", formatNumber(recipe.tolerance.value_or(0)));
  add(recipe.seconds > 0, "seconds", formatNumber(recipe.seconds));
  add(recipe.stopAt.has_value(), "stop-at", toString(recipe.stopAt.value_or(StopAt{})));
  return settings;
}

Recipe withSettings(Recipe recipe, const std::vector<Setting>& settings) {
  // The grid belongs to the PSF that it came with.
  const std::string kind = recipe.channels[0].psf.name();
  setChannels(recipe, settings);
  if (kind != recipe.channels[0].psf.name()) recipe.psfGrid.clear();
  // An iteration of one run says nothing of a run under other settings.
  if (!settings.empty()) recipe.stopAt.reset();
  for (const Setting& setting : settings) set(recipe, setting);
  const bool adapts =
      !valuesOf(settings, "method").empty() && valuesOf(settings, "constraint").empty();
  return adapts ? withMethod(recipe, recipe.method) : recipe;
}

Region parseRegion(std::string_view text) {
  const std::vector<Index> numbers = parseWholeNumbers(text);
  if (numbers.size() != 4) {
    throw InputError(
        fmt::format("--region must be four whole numbers, X,Y,WIDTH,HEIGHT, not '{}'.", text));
  }
  return {numbers[0], numbers[1], 0, numbers[2], numbers[3], 1};
}

std::string toString(const Region& region) {
  return fmt::format("{},{},{},{}", region.x, region.y, region.width, region.height);
}

std::string toString(const StopAt& place) {
  return place.part > 0 ? fmt::format("{},{}", place.iteration, place.part)
                        : std::to_string(place.iteration);
}

std::string briefly(const Choice& choice) {
  return spelling(choice, true);
}

std::string deblurCommand(std::string_view input, std::string_view output, const Recipe& recipe) {
  std::string line = fmt::format("proxlens-cli deblur {} -o {}", shellQuoted(inertPath(input)),
                                 shellQuoted(inertPath(output)));
  for (const Setting& setting : toSettings(recipe)) {
    line += " --" + setting.option;
    if (!setting.value.empty()) line += ' ' + shellQuoted(setting.value);
  }
  return line;
}

}  // namespace proxlens
