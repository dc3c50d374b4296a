#include "core/recipe/recipe_json.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/recipe/origin_json.h"
#include "core/recipe/recipe_options.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::string_view formatName = "proxlens-recipe";
constexpr int deepest = 8;
// Finding a key takes time in proportion to their number.
constexpr int mostKeys = 20000;

Json toValue(const std::string& text, Parameter::Kind kind) {
  const bool numeric = kind == Parameter::Kind::real || kind == Parameter::Kind::integer;
  const std::optional<double> number = numeric ? parseNumber(text) : std::nullopt;
  if (!number) return text;
  const bool whole = *number == std::floor(*number) && std::abs(*number) < 1e15;
  return whole ? Json(static_cast<long long>(*number)) : Json(*number);
}

Json toObject(const Choice& choice) {
  Json object{{"name", choice.name()}};
  for (const Parameter& parameter : choice.entry().parameters) {
    object[parameter.key] = toValue(choice.text(parameter.key), parameter.kind);
  }
  return object;
}

Json parse(std::string_view text) {
  if (text.size() > mostRecipeBytes)
    throw InputError("It is larger than 16 MB, which no recipe is.");
  int keys = 0;
  const auto guard = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > deepest) throw InputError("It is nested too deeply to be a recipe.");
    if (event != Json::parse_event_t::value && ++keys > mostKeys) {
      throw InputError("It has too many fields to be a recipe.");
    }
    // It would cut a path or a message short.
    if (parsed.is_string() && parsed.get_ref<const std::string&>().find('\0') != text.npos) {
      throw InputError("It has a zero character in a text.");
    }
    return true;
  };
  try {
    return Json::parse(text, guard);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(
        fmt::format("It is not valid JSON: {}.", message.substr(message.find("] ") + 2, 200)));
  }
}

// The object with its keys in lower case.
Json fields(const Json& object, std::string_view what) {
  if (!object.is_object()) throw InputError(fmt::format("{} must be a JSON object.", what));
  Json lower = Json::object();
  for (const auto& field : object.items()) {
    if (!lower.emplace(lowerCase(field.key()), Json(field.value())).second) {
      throw InputError(fmt::format("'{}' is given twice.", field.key()));
    }
  }
  return lower;
}

[[noreturn]] void refuseKey(const std::string& key, const std::vector<std::string>& known) {
  throw InputError(fmt::format("There is no field '{}'. {}", key, suggestion(key, known)));
}

// The value as it would be typed.
std::string scalar(const Json& value, std::string_view key) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number()) return formatNumber(value.get<double>());
  throw InputError(fmt::format("'{}' must be a number or a text.", key));
}

bool flag(const Json& value, std::string_view key) {
  if (!value.is_boolean()) throw InputError(fmt::format("'{}' must be true or false.", key));
  return value.get<bool>();
}

Choice choiceFrom(const Json& value, std::string_view key, const Catalogue& catalogue) {
  if (value.is_string()) {
    const std::string text = value.get<std::string>();
    return key == "psf" ? parsePsf(text) : Choice::parse(text, catalogue);
  }
  const Json object = fields(value, fmt::format("'{}'", key));
  if (!object.contains("name")) throw InputError(fmt::format("'{}' needs a 'name'.", key));
  Choice choice(catalogue.at(scalar(object["name"], "name")));
  for (const auto& field : object.items()) {
    if (field.key() != "name") choice.set(field.key(), scalar(field.value(), field.key()));
  }
  return choice;
}

// False where the key is not a channel's.
bool setField(ChannelRecipe& channel, const std::string& key, const Json& value) {
  if (key == "psf") channel.psf = choiceFrom(value, key, psfCatalogue());
  if (key == "noise") channel.noise = choiceFrom(value, key, noiseCatalogue());
  if (key == "prior") channel.prior = choiceFrom(value, key, priorCatalogue());
  return key == "psf" || key == "noise" || key == "prior";
}

std::vector<ChannelRecipe> channelsFrom(const Json& list, const ChannelRecipe& shared) {
  if (!list.is_array() || list.empty()) throw InputError("'channels' must list at least one.");
  std::vector<ChannelRecipe> channels;
  for (const Json& item : list) {
    ChannelRecipe& channel = channels.emplace_back(shared);
    const Json object = fields(item, "Each of 'channels'");
    for (const auto& field : object.items()) {
      if (!setField(channel, field.key(), field.value())) {
        refuseKey(field.key(), {"psf", "noise", "prior"});
      }
    }
  }
  return channels;
}

void setField(Recipe& recipe, const std::string& key, const Json& value) {
  if (key == "constraint") {
    recipe.constraint = choiceFrom(value, key, constraintCatalogue());
  } else if (key == "boundary") {
    recipe.boundary = choiceFrom(value, key, boundaryCatalogue());
  } else if (key == "method") {
    recipe.method = choiceFrom(value, key, methodCatalogue());
  } else if (key == "flaws") {
    recipe.flaws = choiceFrom(value, key, flawCatalogue());
  } else if (key == "star_width") {
    recipe = withSettings(recipe, {{"star-width", scalar(value, key)}});
  } else if (key == "star_strength") {
    recipe = withSettings(recipe, {{"star-strength", scalar(value, key)}});
  } else if (key == "nebula_strength") {
    recipe = withSettings(recipe, {{"nebula-strength", scalar(value, key)}});
  } else if (key == "psf_grid") {
    recipe = withSettings(recipe, {{"psf-grid", scalar(value, key)}});
  } else if (key == "ignore_saturated") {
    recipe.ignoreSaturated = flag(value, key);
  } else if (key == "linear_light") {
    recipe.linearLight = flag(value, key);
  } else if (key == "crop") {
    recipe.cropped = flag(value, key);
  } else if (key == "origin") {
    recipe.origin = {std::make_shared<const Origin>(originFromJson(value))};
  } else if (key == "start" || key == "mask" || key == "precision" || key == "seconds" ||
             key == "region" || key == "saturation" || key == "axes" || key == "voxel" ||
             key == "mosaic" || key == "kind" || key == "iterations" || key == "tolerance" ||
             key == "fusion" || key == "select" || key == "strength" || key == "binning") {
    recipe = withSettings(recipe, {{key, scalar(value, key)}});
  } else if (!setField(recipe.channels[0], key, value)) {
    refuseKey(key, {"format",
                    "version",
                    "channels",
                    "psf",
                    "noise",
                    "prior",
                    "constraint",
                    "boundary",
                    "method",
                    "start",
                    "mask",
                    "ignore_saturated",
                    "linear_light",
                    "precision",
                    "iterations",
                    "tolerance",
                    "seconds",
                    "region",
                    "crop",
                    "saturation",
                    "flaws",
                    "star_width",
                    "axes",
                    "voxel",
                    "mosaic",
                    "psf_grid",
                    "kind",
                    "stop_at",
                    "origin",
                    "star_strength",
                    "nebula_strength",
                    "fusion",
                    "select",
                    "strength",
                    "binning"});
  }
}

void checkVersion(const Json& object) {
  if (object.contains("format") && lowerCase(scalar(object["format"], "format")) != formatName) {
    throw InputError(fmt::format("Its 'format' is not '{}'.", formatName));
  }
  const double version = object.contains("version")
                             ? parseNumber(scalar(object["version"], "version")).value_or(0)
                             : 0;
  if (version > recipeVersion) {
    throw InputError(fmt::format(
        "It is a recipe of version {:g}, and this ProxLens reads up to version {}. Use a newer "
        "ProxLens.",
        version, recipeVersion));
  }
  if (version < 1) throw InputError("It needs \"version\": 3.");
}

}  // namespace

std::string toJson(const Recipe& recipe) {
  Json channels = Json::array();
  for (const ChannelRecipe& channel : recipe.channels) {
    channels.push_back({{"psf", toObject(channel.psf)},
                        {"noise", toObject(channel.noise)},
                        {"prior", toObject(channel.prior)}});
  }
  Json object{{"format", formatName},
              {"version", recipeVersion},
              {"channels", channels},
              {"constraint", toObject(recipe.constraint)},
              {"boundary", toObject(recipe.boundary)},
              {"method", toObject(recipe.method)},
              {"start", recipe.start},
              {"mask", recipe.mask},
              {"ignore_saturated", recipe.ignoreSaturated},
              {"linear_light", recipe.linearLight},
              {"precision", recipe.precision == Precision::float32 ? "single" : "double"},
              {"iterations", recipe.iterations ? Json(*recipe.iterations) : Json("auto")},
              {"tolerance", recipe.tolerance ? Json(*recipe.tolerance) : Json("auto")},
              {"seconds", recipe.seconds}};
  const Recipe usual;
  const Arrangement& arrangement = recipe.arrangement;
  if (!recipe.psfGrid.empty()) object["psf_grid"] = recipe.psfGrid;
  if (recipe.flaws != usual.flaws) object["flaws"] = toObject(recipe.flaws);
  if (recipe.starWidth) object["star_width"] = *recipe.starWidth;
  if (recipe.starStrength != 1) object["star_strength"] = recipe.starStrength;
  if (recipe.nebulaStrength != 1) object["nebula_strength"] = recipe.nebulaStrength;
  if (recipe.fusion != usual.fusion) object["fusion"] = name(recipe.fusion);
  if (!recipe.selection.empty()) object["select"] = toString(recipe.selection);
  if (recipe.strength != 1) object["strength"] = recipe.strength;
  if (recipe.binning > 0) object["binning"] = recipe.binning;
  if (!arrangement.axes.empty()) object["axes"] = arrangement.axes;
  if (voxelText(arrangement) != "auto") object["voxel"] = voxelText(arrangement);
  if (arrangement.mosaic != usual.arrangement.mosaic) object["mosaic"] = arrangement.mosaic;
  if (recipe.saturation) object["saturation"] = *recipe.saturation;
  if (recipe.region) object["region"] = toString(*recipe.region);
  if (recipe.region || recipe.cropped) object["crop"] = recipe.cropped;
  if (recipe.kind) object["kind"] = name(*recipe.kind);
  if (recipe.stopAt) object["stop_at"] = toString(*recipe.stopAt);
  if (recipe.origin) object["origin"] = originToJson(recipe);
  return object.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Recipe recipeFromJson(std::string_view json) {
  const Json object = fields(parse(json), "A recipe");
  checkVersion(object);
  Recipe recipe;
  recipe.channels[0].psf = choiceOf(automaticPsf);
  for (const auto& field : object.items()) {
    const std::string& key = field.key();
    if (key != "format" && key != "version" && key != "channels" && key != "stop_at") {
      setField(recipe, key, field.value());
    }
  }
  if (object.contains("channels")) {
    recipe.channels = channelsFrom(object["channels"], recipe.channels[0]);
  }
  if (object.contains("stop_at"))
    recipe.stopAt = withSettings({}, {{"stop-at", scalar(object["stop_at"], "stop_at")}}).stopAt;
  return object.contains("constraint") ? recipe : withMethod(recipe, recipe.method);
}

}  // namespace proxlens
