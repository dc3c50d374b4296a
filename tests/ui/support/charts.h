#pragma once

#include <algorithm>
#include <cmath>

#include "tests/ui/support/window_driver.h"
#include "ui/plots/curve_plot.h"

// Reading a chart as a user would.

namespace proxlens::test {

inline const ui::Curve& curveNamed(const ui::Chart& chart, const QString& name) {
  const auto found = std::ranges::find(chart.curves, name, &ui::Curve::name);
  require(found != chart.curves.end(), "The plot has no curve " + name);
  return *found;
}

// On the straight line between the two points beside x.
inline double valueAt(const ui::Curve& curve, double x) {
  const auto exact = std::ranges::find(curve.x, x);
  if (exact != curve.x.end()) return curve.y[exact - curve.x.begin()];
  for (std::size_t i = 1; i < curve.x.size(); ++i) {
    const double share = (x - curve.x[i - 1]) / (curve.x[i] - curve.x[i - 1]);
    if (share >= 0 && share <= 1) return std::lerp(curve.y[i - 1], curve.y[i], share);
  }
  return NAN;
}

// Whether the run and its bound are both drawn, and the run is never the higher.
inline bool staysUnderItsBound(const ui::Chart& chart, const QString& name) {
  const ui::Curve& run = curveNamed(chart, name);
  const ui::Curve& bound = curveNamed(chart, "Bound on " + name);
  int compared = 0;
  for (std::size_t i = 0; i < run.y.size(); ++i) {
    if (run.y[i] > bound.y.at(i) * (1 + 1e-6)) return false;
    compared += std::isfinite(run.y[i] + bound.y[i]) ? 1 : 0;
  }
  return compared > 1;
}

}  // namespace proxlens::test
