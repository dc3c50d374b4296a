#include "core/teaching/lesson_slider.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/recipe/recipe_options.h"
#include "core/teaching/lesson_draft.h"

namespace proxlens {
namespace {

const std::vector<std::string> slidingChoices{
    "psf", "noise", "prior", "constraint", "method", "simulate-psf", "simulate-noise"};

// The settings that are plain numbers.
const std::vector<Parameter>& slidingNumbers() {
  using enum Parameter::Kind;
  static const std::vector<Parameter> all{
      {.key = "iterations", .kind = integer, .minimum = 1, .maximum = 1e6},
      {.key = "peak", .minimum = 1e-6, .maximum = 1e12},
      {.key = "seed", .kind = integer, .maximum = 1e9},
      {.key = "conditioning", .minimum = 1, .maximum = mostConditioning}};
  return all;
}

bool movesTheData(const LessonSlider& slider) {
  return slider.setting.starts_with("simulate-") || slider.setting == "peak" ||
         slider.setting == "seed";
}

// Null where the setting is no choice, or nothing is simulated.
auto choiceAt(const std::string& setting, auto& recipe, auto& simulation)
    -> decltype(&recipe.method) {
  if (setting == "psf") return &recipe.channels[0].psf;
  if (setting == "noise") return &recipe.channels[0].noise;
  if (setting == "prior") return &recipe.channels[0].prior;
  if (setting == "constraint") return &recipe.constraint;
  if (setting == "method") return &recipe.method;
  if (setting == "simulate-psf" && simulation) return simulation->psfs.data();
  if (setting == "simulate-noise" && simulation) return &simulation->noise;
  return nullptr;
}

void moveData(LessonButton& button, const LessonSlider& slider) {
  Simulation& simulation = *button.simulation;
  const Simulation before = simulation;
  if (slider.setting == "peak") {
    simulation.peak = *parseNumber(slider.value);
  } else if (slider.setting == "seed") {
    simulation.seed = static_cast<std::uint64_t>(*parseNumber(slider.value));
  } else {
    choiceAt(slider.setting, button.runs[0].recipe, button.simulation)
        ->set(slider.key, slider.value);
  }
  for (LessonRun& run : button.runs) {
    ChannelRecipe& channel = run.recipe.channels[0];
    if (channel.psf == before.psfs[0]) channel.psf = simulation.psfs[0];
    if (channel.noise == before.noise) channel.noise = simulation.noise;
  }
}

void moveRuns(LessonButton& button, const LessonSlider& slider) {
  for (const int index : slider.runs) {
    Recipe& recipe = button.runs[index].recipe;
    if (slider.setting == "iterations") {
      recipe = withSettings(recipe, {{slider.setting, slider.value}});
    } else {
      choiceAt(slider.setting, recipe, button.simulation)->set(slider.key, slider.value);
    }
    if (const auto objection = objectionTo(button, recipe)) throw InputError(*objection);
  }
}

// A slider as its lines are read.
class SliderDraft {
 public:
  SliderDraft(const LessonLine& opening, const LessonButton& button)
      : button_(button), slider_{.label = opening.value} {}

  void read(const LessonLine& line) {
    const auto& [where, key, value, file] = line;
    if (key == "sets") {
      readTarget(lowerCase(value));
    } else if (key == "from" || key == "to") {
      const std::optional<double> number = parseNumber(value);
      if (!number) throw InputError(fmt::format("{} must be a number, not '{}'.", key, value));
      (key == "from" ? low_ : high_) = number;
    } else if (key == "scale") {
      const Parameter scale{.key = key, .kind = Parameter::Kind::word, .words = {"linear", "log"}};
      slider_.logarithmic = scale.checked(value, "") == "log";
    } else if (key == "run") {
      if (std::ranges::find(button_.runs, value, &LessonRun::name) == button_.runs.end()) {
        throw InputError(fmt::format("The button above has no run '{}'.", value));
      }
      run_ = value;
    } else {
      throw InputError(fmt::format("A slider has no key '{}'. {}", key,
                                   suggestion(key, {"sets", "from", "to", "scale", "run"})));
    }
  }

  LessonSlider finish() {
    if (slider_.setting.empty()) {
      throw InputError("The slider sets nothing. Add a line such as 'sets: prior.weight'.");
    }
    checkPage();
    if (slider_.setting == "conditioning") {
      slider_.start = formatNumber(button_.conditioning.value_or(0));
      if (!button_.conditioning) throw InputError("Give the button a conditioning to start from.");
    } else {
      findRuns();
    }
    slider_.value = slider_.start;
    slider_.kind = target_->kind;
    if (slider_.kind == Parameter::Kind::word) {
      if (low_ || high_) throw InputError("A choice among words takes no 'from' or 'to'.");
      slider_.words = target_->words;
      for (const std::string& word : slider_.words) tryOut(word);
    } else {
      checkRange();
    }
    return slider_;
  }

 private:
  void readTarget(const std::string& text) {
    const std::size_t dot = text.find('.');
    slider_.setting = text.substr(0, dot);
    const auto number = std::ranges::find(slidingNumbers(), text, &Parameter::key);
    if (number != slidingNumbers().end()) {
      target_ = &*number;
    } else if (dot != text.npos && std::ranges::count(slidingChoices, slider_.setting) > 0) {
      slider_.key = text.substr(dot + 1);
    } else {
      throw InputError(fmt::format(
          "A slider cannot set '{}'. It sets iterations, peak, seed, conditioning, or a parameter "
          "of {}, as in prior.weight.",
          text, listed(slidingChoices, "or")));
    }
  }

  void checkPage() const {
    const bool ofLandscape = slider_.setting == "conditioning";
    if (button_.show != LessonButton::Show::landscape) {
      if (ofLandscape) throw InputError("Only a landscape has a conditioning.");
    } else if (!ofLandscape && !(slider_.setting == "method" && button_.namesMethods)) {
      throw InputError(
          "On a landscape, a slider sets the conditioning or a parameter of a method that the "
          "button names.");
    }
    if (run_ && (ofLandscape || movesTheData(slider_))) {
      throw InputError(slider_.setting + " is the same for all runs. Remove 'run'.");
    }
  }

  void findRuns() {
    const std::string name = slider_.setting + (slider_.key.empty() ? "" : '.' + slider_.key);
    for (int index = 0; index < std::ssize(button_.runs); ++index) {
      const LessonRun& run = button_.runs[index];
      const std::optional<std::string> value = slider_.valueIn(run.recipe, button_.simulation);
      if (!value || run_.value_or(run.name) != run.name) continue;
      if (!slider_.runs.empty() && *value != slider_.start) {
        throw InputError(fmt::format("The runs differ in {}. Name one with 'run:'.", name));
      }
      slider_.runs.push_back(index);
      slider_.start = *value;
      const Choice* choice = choiceAt(slider_.setting, run.recipe, button_.simulation);
      if (choice != nullptr) target_ = choice->entry().find(slider_.key);
    }
    if (slider_.runs.empty() || target_->kind == Parameter::Kind::path ||
        target_->kind == Parameter::Kind::formula) {
      throw InputError(fmt::format("The button above has no {} to change.", name));
    }
  }

  void checkRange() {
    if (!low_ || !high_ || *low_ >= *high_) {
      throw InputError("A slider needs 'from' and a greater 'to'.");
    }
    if (slider_.logarithmic && *low_ <= 0) throw InputError("A log scale must begin above 0.");
    slider_.low = *low_;
    slider_.high = *high_;
    for (const double end : {*low_, *high_}) tryOut(target_->checked(formatNumber(end), ""));
    const std::optional<double> start = parseNumber(slider_.start);
    if (!start || *start < *low_ || *start > *high_) {
      throw InputError(fmt::format(
          "The slider starts where the button is, at {}. Give the button a number from {} to {}.",
          slider_.start, *low_, *high_));
    }
  }

  void tryOut(const std::string& value) const {
    LessonSlider moved = slider_;
    moved.value = value;
    withSliders(button_, {&moved, 1});
  }

  const LessonButton& button_;
  LessonSlider slider_;
  const Parameter* target_ = nullptr;
  std::optional<double> low_;
  std::optional<double> high_;
  std::optional<std::string> run_;
};

}  // namespace

Parameter LessonSlider::parameter() const {
  return {.key = key.empty() ? setting : key,
          .label = label,
          .kind = kind,
          .defaultValue = start,
          .minimum = low,
          .maximum = high,
          .words = words,
          .slider = {low, high, logarithmic}};
}

std::optional<std::string> LessonSlider::valueIn(
    const Recipe& recipe, const std::optional<Simulation>& simulation) const {
  if (const Choice* choice = choiceAt(setting, recipe, simulation); choice && choice->has(key)) {
    return choice->text(key);
  }
  if (setting == "iterations" && recipe.iterations) return std::to_string(*recipe.iterations);
  if (setting == "peak" && simulation) return formatNumber(simulation->peak);
  if (setting == "seed" && simulation) return std::to_string(simulation->seed);
  return std::nullopt;
}

LessonSlider makeLessonSlider(const LessonLine& opening, const std::vector<LessonLine>& lines,
                              const LessonButton& button) {
  return finishedDraft(SliderDraft(opening, button), opening, lines);
}

LessonButton withSliders(LessonButton button, std::span<const LessonSlider> sliders) {
  // The data first, while it can still be told which runs knew it.
  for (const LessonSlider& slider : sliders) {
    if (movesTheData(slider)) moveData(button, slider);
  }
  for (const LessonSlider& slider : sliders) {
    if (slider.setting == "conditioning") {
      button.conditioning = parseNumber(slider.value);
    } else if (!movesTheData(slider)) {
      moveRuns(button, slider);
    }
  }
  return button;
}

}  // namespace proxlens
