#pragma once

#include <span>

#include "core/teaching/lesson_slider.h"

namespace proxlens {

// Which quantity of which run a number is.
struct LessonMeasurement {
  enum class Moment { last, iteration, bestPsnr };

  int button = 0;  // Counted from 0, in the order of the page.
  int run = 0;
  std::string quantity;  // In the words of the format.
  Moment moment = Moment::last;
  int iteration = 0;
  std::vector<LessonSlider> sliders;  // Those that the exercise has the student move.

  bool operator==(const LessonMeasurement&) const = default;
};

// A number that an exercise asks for. In a student's copy it has neither value nor measurement.
struct LessonNumber {
  std::string label;
  std::string unit;
  double tolerance = 0;
  bool relative = false;  // The tolerance is then in per cent.
  double points = 1;
  std::optional<double> value;
  std::optional<LessonMeasurement> measurement;

  bool hasAnswer() const { return value || measurement; }
  bool accepts(double given, double right) const;
  // "± 0.1 dB", "± 2%"; empty where it must be exact.
  std::string toleranceText() const;

  bool operator==(const LessonNumber&) const = default;
};

// The number that these lines describe, below those buttons and sliders. Throws InputError.
LessonNumber makeLessonNumber(const LessonLine& opening, const std::vector<LessonLine>& lines,
                              std::span<const LessonButton> buttons,
                              std::span<const LessonSlider> sliders);
// Whether a line with this key would give the answer away.
bool tellsTheNumber(std::string_view key);

// What a student typed, such as "0.25", "0,25", "1/4" or "25.1 dB". Throws InputError.
double readTypedNumber(std::string_view text, std::string_view unit);

}  // namespace proxlens
