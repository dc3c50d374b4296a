#include "core/solvers/custom_method.h"

#include <algorithm>

#include "core/solvers/method_parameters.h"

namespace proxlens {
namespace {

using SteplengthKind = SteplengthRule::Kind;
using SearchKind = SearchRule::Kind;

Parameter part(const char* key, const char* label, const char* defaultValue,
               std::vector<std::string> words, const char* help) {
  return {.key = key,
          .label = label,
          .kind = Parameter::Kind::word,
          .defaultValue = defaultValue,
          .words = std::move(words),
          .help = help};
}

// The words follow the order of the rule's enumerators.
template <class Enumeration>
Enumeration kindOf(const Choice& choice, std::string_view key) {
  const std::vector<std::string>& words = choice.entry().find(key)->words;
  return static_cast<Enumeration>(std::find(words.begin(), words.end(), choice.text(key)) -
                                  words.begin());
}

// The parts with plain constants.
Method assembled(const Choice& choice) {
  Method method;
  method.metric.kind = kindOf<MetricRule::Kind>(choice, "metric");
  method.steplength.kind = kindOf<SteplengthKind>(choice, "steplength");
  method.search.kind = kindOf<SearchKind>(choice, "search");
  method.inertia.kind = kindOf<InertiaRule::Kind>(choice, "inertia");
  if (method.steplength.kind == SteplengthKind::carried) method.steplength.initial = 10;
  const SearchKind search = method.search.kind;
  if (search == SearchKind::cruzNghia || search == SearchKind::kankam ||
      search == SearchKind::hanjing) {
    method.loop = Loop::lipschitz;
    method.search.sufficient = 0.1;
  } else if (search == SearchKind::majorisation || method.inertia.kind != InertiaRule::Kind::none) {
    method.loop = Loop::extrapolation;
  }
  return method;
}

Entry entryOfParts() {
  return {"custom",
          "Build a method",
          "Any mix of a metric, a steplength, a search and an inertia.",
          {part("metric", "Metric", "split", {"identity", "split", "magnitude", "multiplicative"},
                "The diagonal S that multiplies the gradient."),
           part("steplength", "Steplength", "abb",
                {"constant", "carried", "bb", "abb", "ritz", "spiral", "lipschitz", "rising",
                 "formula"},
                "The first step α that each iteration tries."),
           part("search", "Search", "armijo",
                {"none", "armijo", "armijo-model", "nonmonotone", "majorisation", "cruz-nghia",
                 "kankam", "hanjing", "exact", "wolfe"},
                "The test that accepts a step or shortens it."),
           part("inertia", "Inertia", "none",
                {"none", "chambolle-dossal", "nesterov", "cutoff", "biggs-andrews", "formula"},
                "How far the last move is carried on before the step."),
           part("restart", "Restart", "no", {"no", "yes"},
                "Whether the inertia begins again from 0 when it has carried the iterate uphill."),
           part("grow", "Growth", "no", {"no", "yes"},
                "Whether a steplength that is carried over first tries a longer step."),
           {.key = "alpha",
            .label = "First step",
            .defaultValue = "auto",
            .minimum = 1e-30,
            .maximum = 1e30,
            .words = {"auto"},
            .slider = {1e-3, 1e3, true},
            .symbol = "α₀",
            .help = "The first steplength tried; with a constant steplength, every one."}}};
}

}  // namespace

Entry customEntry() {
  Entry entry = entryOfParts();
  entry.group = "Your own";
  const Method typed{.steplength = {.kind = SteplengthKind::formula},
                     .inertia = {.kind = InertiaRule::Kind::formula}};
  for (const Parameter& parameter : parametersOfRules(typed)) {
    if (parameter.kind == Parameter::Kind::formula) entry.parameters.push_back(parameter);
  }
  // Every other rule is in some preset.
  for (const Preset& preset : presets()) {
    if (!isForwardBackward(preset.method.loop)) continue;
    for (Parameter parameter : parametersOfRules(preset.method)) {
      if (entry.find(parameter.key) != nullptr) continue;
      parameter.defaultValue = "auto";
      parameter.words.insert(parameter.words.begin(), "auto");
      entry.parameters.push_back(std::move(parameter));
    }
  }
  // What all mixes share goes last.
  std::ranges::stable_partition(entry.parameters, [](const Parameter& parameter) {
    return !parameter.key.starts_with("inner") && parameter.key != "stop";
  });
  return entry;
}

const Preset* presetWithPartsOf(const Choice& choice) {
  const Method parts = assembled(choice);
  for (const Preset& preset : presets()) {
    const Method& method = preset.method;
    const bool ritzOption = parts.steplength.kind == SteplengthKind::ritz &&
                            method.steplength.kind == SteplengthKind::abb;
    if (isForwardBackward(method.loop) && method.metric.kind == parts.metric.kind &&
        (method.steplength.kind == parts.steplength.kind || ritzOption) &&
        method.search.kind == parts.search.kind && method.inertia.kind == parts.inertia.kind) {
      return &preset;
    }
  }
  return nullptr;
}

Method customMethod(const Choice& choice) {
  Method method = assembled(choice);
  if (const Preset* preset = presetWithPartsOf(choice)) {
    const SteplengthKind steplength = method.steplength.kind;
    method = preset->method;
    method.steplength.kind = steplength;
  }
  method.steplength.initial = choice.number("alpha").value_or(method.steplength.initial);
  return withCustomParameters(method, choice);
}

std::vector<std::string> unusedKeys(const Choice& custom) {
  const Entry used{.parameters = parametersOfRules(customMethod(custom))};
  std::vector<std::string> keys;
  for (const Parameter& parameter : custom.entry().parameters) {
    const std::string& key = parameter.key;
    const bool ofRule = parameter.advanced || parameter.kind == Parameter::Kind::formula ||
                        key == "restart" || key == "grow";
    if (ofRule && custom.text(key) != parameter.defaultValue && used.find(key) == nullptr) {
      keys.push_back(key);
    }
  }
  return keys;
}

Choice builtFromParts(const Method& method, const Entry& custom) {
  Choice parts(custom);
  const auto set = [&](const char* key, auto kind) {
    parts.set(key, custom.find(key)->words.at(static_cast<std::size_t>(kind)));
  };
  set("metric", method.metric.kind);
  set("steplength", method.steplength.kind);
  set("search", method.search.kind);
  set("inertia", method.inertia.kind);
  const Entry usual{.parameters = parametersOfRules(customMethod(parts))};
  for (const Parameter& own : parametersOfRules(method)) {
    const Parameter* other = usual.find(own.key);
    if (other != nullptr && other->defaultValue != own.defaultValue) {
      parts.set(own.key, own.defaultValue);
    }
  }
  return parts;
}

}  // namespace proxlens
