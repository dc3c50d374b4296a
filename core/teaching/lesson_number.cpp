#include "core/teaching/lesson_number.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/parameters/formula.h"
#include "core/teaching/lesson_draft.h"

namespace proxlens {
namespace {

const std::vector<std::string> keysForStudents{"unit", "tolerance", "points"};
const std::vector<std::string> keysForMarking{"value", "quantity", "run", "at", "set"};

std::vector<std::string> quantitiesOf(const LessonButton& button) {
  std::vector<std::string> words{"objective", "iteration", "steplength", "backtracks"};
  if (button.show == LessonButton::Show::landscape) {
    words.insert(words.end(), {"arrival", "x1", "x2"});
  } else {
    words.insert(words.end(), {"residual", "inner-iterations", "blur-applications"});
    if (button.simulation) words.insert(words.end(), {"psnr", "relative-error"});
  }
  return words;
}

double valueOfFormula(std::string_view text) {
  const double value = Formula(text, {})({});
  if (!std::isfinite(value)) throw InputError(fmt::format("'{}' is not a finite number.", text));
  return value;
}

// A number as its lines are read.
class NumberDraft {
 public:
  NumberDraft(const LessonLine& opening, std::span<const LessonButton> buttons,
              std::span<const LessonSlider> sliders)
      : buttons_(buttons), sliders_(sliders), number_{.label = opening.value} {}

  void read(const LessonLine& line) {
    const std::string& key = line.key;
    if (key == "unit") {
      number_.unit = line.value;
    } else if (key == "tolerance") {
      std::string_view text = line.value;
      number_.relative = text.ends_with('%');
      if (number_.relative) text.remove_suffix(1);
      number_.tolerance = atLeastZero(key, trimmed(text));
      hasTolerance_ = true;
    } else if (key == "points") {
      number_.points = atLeastZero(key, line.value);
    } else if (key == "value") {
      number_.value = valueOfFormula(line.value);
    } else if (std::ranges::count(keysForMarking, key) > 0) {
      readMeasurement(line);
    } else {
      std::vector<std::string> known = keysForMarking;
      known.insert(known.end(), keysForStudents.begin(), keysForStudents.end());
      throw InputError(fmt::format("A number has no key '{}'. {}", key, suggestion(key, known)));
    }
  }

  LessonNumber finish() const {
    if (!hasTolerance_) {
      throw InputError("The number needs a line such as 'tolerance: 0.1' or 'tolerance: 2%'.");
    }
    if (!number_.measurement) return number_;
    const LessonMeasurement& measured = *number_.measurement;
    const LessonButton& button = buttons_.back();
    if (number_.value) throw InputError("Give either a value or a quantity of a run, not both.");
    if (measured.quantity.empty()) throw InputError("Add a line such as 'quantity: psnr'.");
    if (button.show == LessonButton::Show::landscape ? !button.namesMethods : !button.picture) {
      throw InputError(
          "Marking must be able to make the run again. Have the button above name its picture, or "
          "on a landscape its methods.");
    }
    if (button.runs.size() > 1 && !hasRun_) {
      throw InputError("The button above has several runs. Name one with 'run:'.");
    }
    withSliders(button, measured.sliders);
    return number_;
  }

 private:
  static double atLeastZero(const std::string& key, std::string_view text) {
    return *parseNumber(Parameter{.key = key, .minimum = 0, .maximum = 1e12}.checked(text, ""));
  }

  void readMeasurement(const LessonLine& line) {
    if (buttons_.empty()) throw InputError("A quantity of a run needs a button above it.");
    if (!number_.measurement) number_.measurement = {.button = int(buttons_.size()) - 1};
    LessonMeasurement& measured = *number_.measurement;
    const LessonButton& button = buttons_.back();
    const std::string word = lowerCase(line.value);
    if (line.key == "quantity") {
      const std::vector<std::string> words = quantitiesOf(button);
      if (std::ranges::count(words, word) == 0) {
        throw InputError(fmt::format("The button above has no quantity '{}'. {}", line.value,
                                     suggestion(word, words)));
      }
      measured.quantity = word;
    } else if (line.key == "run") {
      const auto run = std::ranges::find(button.runs, line.value, &LessonRun::name);
      if (run == button.runs.end()) {
        throw InputError(fmt::format("The button above has no run '{}'.", line.value));
      }
      measured.run = static_cast<int>(run - button.runs.begin());
      hasRun_ = true;
    } else if (line.key == "set") {
      measured.sliders.push_back(movedSlider(line.value, measured.button));
    } else if (word == "best-psnr") {
      if (std::ranges::count(quantitiesOf(button), "psnr") == 0) {
        throw InputError("The button above simulates no blur, so it has no PSNR.");
      }
      measured.moment = LessonMeasurement::Moment::bestPsnr;
    } else if (word != "last") {
      const auto iterations = parseWholeNumbers(word);
      if (iterations.size() != 1) throw InputError("at takes an iteration, last or best-psnr.");
      measured.moment = LessonMeasurement::Moment::iteration;
      measured.iteration = static_cast<int>(iterations[0]);
    }
  }

  // From "prior.weight = 0.1", or with the slider's label before the sign.
  LessonSlider movedSlider(std::string_view text, int button) const {
    const std::size_t sign = text.rfind('=');
    if (sign == text.npos) throw InputError("Write set as in 'set: prior.weight = 0.1'.");
    const std::string_view name = trimmed(text.substr(0, sign));
    std::vector<LessonSlider> named;
    for (const LessonSlider& slider : sliders_) {
      const std::string sets = slider.setting + (slider.key.empty() ? "" : '.' + slider.key);
      if (slider.button == button && (slider.label == name || sets == name))
        named.push_back(slider);
    }
    if (named.size() != 1) {
      throw InputError(fmt::format(
          "'{}' must name one slider of the button above, by its label or by what it sets.", name));
    }
    named[0].value = named[0].parameter().checked(trimmed(text.substr(sign + 1)), "");
    return named[0];
  }

  std::span<const LessonButton> buttons_;
  std::span<const LessonSlider> sliders_;
  LessonNumber number_;
  bool hasTolerance_ = false;
  bool hasRun_ = false;
};

}  // namespace

bool LessonNumber::accepts(double given, double right) const {
  const double allowed = relative ? tolerance / 100 * std::fabs(right) : tolerance;
  // 0.4 is within 0.1 of 0.3, though not in binary.
  return std::fabs(given - right) <= allowed + 1e-12 * std::max(std::fabs(right), allowed);
}

std::string LessonNumber::toleranceText() const {
  if (tolerance == 0) return {};
  return "± " + formatNumber(tolerance) + (relative ? "%" : unit.empty() ? "" : ' ' + unit);
}

LessonNumber makeLessonNumber(const LessonLine& opening, const std::vector<LessonLine>& lines,
                              std::span<const LessonButton> buttons,
                              std::span<const LessonSlider> sliders) {
  return finishedDraft(NumberDraft(opening, buttons, sliders), opening, lines, "set");
}

bool tellsTheNumber(std::string_view key) {
  return std::ranges::find(keysForStudents, key) == keysForStudents.end();
}

double readTypedNumber(std::string_view text, std::string_view unit) {
  text = trimmed(text);
  if (lowerCase(text).ends_with(lowerCase(unit))) text.remove_suffix(unit.size());
  std::string typed(trimmed(text));
  const std::size_t comma = typed.find(',');
  if (comma != typed.npos && typed.find('(') == typed.npos) {
    const std::size_t first = typed.find_first_of("0123456789");
    const std::size_t end =
        std::min(typed.find_first_not_of("0123456789", comma + 1), typed.size());
    if (first < comma && typed[first] != '0' && end - comma == 4) {
      throw InputError("The comma could mark thousands or decimals. Leave it out, or use a point.");
    }
    typed[comma] = '.';
  }
  if (const std::optional<double> plain = parseNumber(typed)) return *plain;
  try {
    return valueOfFormula(typed);
  } catch (const InputError&) {
    throw InputError("This is not a number. Write it as 0.25, 2.5e-1 or 1/4.");
  }
}

}  // namespace proxlens
