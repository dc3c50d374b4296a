#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/problem.h"
#include "core/parameters/choice.h"

namespace proxlens {

// A point in the plane of two unknowns.
struct Point2 {
  double x = 0;
  double y = 0;

  bool operator==(const Point2&) const = default;
};

// A problem with two unknowns, so small that its whole objective can be drawn.
struct Landscape {
  std::string name;
  std::string title;
  std::string summary;
  std::string formula;
  std::vector<Point2> rows;  // Of H, one for each measurement.
  std::vector<double> data;
  Model model;
  Point2 low;  // The corners of the part worth seeing.
  Point2 high;
  Point2 start;
  std::vector<std::string> methods;  // As choices: those that show its point best.
  std::string function;  // A typed f(x₁, x₂), which stands in for the rows and the data.
};

const std::vector<Landscape>& landscapes();
// Throws InputError with the nearest name.
const Landscape& landscapeNamed(std::string_view name);

constexpr double mostConditioning = 1000;

// κ, the ratio of the greater eigenvalue of HᵀH to the less. Nothing unless H is a blur of the two
// pixels.
std::optional<double> conditioningOf(const Landscape& landscape);
// The landscape under a blur of that κ. The picture that fits the data exactly stays the same.
Landscape withConditioning(Landscape landscape, double conditioning);

// The field in which f(x₁, x₂) is typed.
const Parameter& landscapeFunction();
// A typed landscape with another f. Throws InputError.
Landscape withFunction(Landscape landscape, std::string_view function);

Problem<double> makeProblem(const Landscape& landscape);

// Why the method cannot walk this landscape, as a sentence; nothing where it can.
std::optional<std::string> unsuitable(const Choice& method, const Landscape& landscape);

// F at evenly spaced places from `low` to `high`, ends included, as if there were no constraint.
Array<double> sampleObjective(const Landscape& landscape, Point2 low, Point2 high,
                              const Shape& grid);

}  // namespace proxlens
