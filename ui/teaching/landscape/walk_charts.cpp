#include "ui/teaching/landscape/walk_charts.h"

#include <QCoreApplication>

#include "ui/plots/trace_chart.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct WalkText {
  Q_DECLARE_TR_FUNCTIONS(Walks)
};

}  // namespace

QString numbersOf(const Footstep& footstep) {
  const auto pair = [](Point2 point) {
    return QStringLiteral("(%1, %2)").arg(shortNumber(point.x), shortNumber(point.y));
  };
  const Record& record = footstep.record;
  QStringList parts{"x = " + pair(footstep.place), "F = " + shortNumber(record.objective, 4)};
  if (footstep.halves && footstep.halves->metric != Point2{1, 1})
    parts << "S = " + pair(footstep.halves->metric);
  if (record.steplength > 0) parts << "α = " + shortNumber(record.steplength);
  if (record.fraction > 0 && record.fraction != 1) parts << "λ = " + shortNumber(record.fraction);
  if (record.inertia != 0) parts << "β = " + shortNumber(record.inertia);
  if (record.backtracks > 0) parts << WalkText::tr("trials refused: %1").arg(record.backtracks);
  return parts.join("    ");
}

QString outcomeOf(const Walk& walk, const std::vector<Footstep>& minimisers, int iterations) {
  const Record& last = walk.footsteps.back().record;
  const double first = walk.footsteps.front().record.objective;
  if (walk.reason == StopReason::diverged || last.objective > first)
    return WalkText::tr("diverges");
  if (const std::optional<int> arrival = walk.arrival(minimisers)) return QString::number(*arrival);
  if (walk.reason == StopReason::seconds) return WalkText::tr("too slow");
  return last.iteration < iterations ? WalkText::tr("stalls")
                                     : WalkText::tr("> %1").arg(iterations);
}

Chart gapChart(const std::vector<Trail>& trails, const std::vector<Footstep>& minimisers,
               int last) {
  // F* may lie lower by this share of the first gap.
  constexpr double doubt = 1e-10;
  Chart chart{.x = {.label = WalkText::tr("Iteration"), .integer = true},
              .y = {.label = WalkText::tr("Gap F − F*"), .logarithmic = true}};
  if (minimisers.empty()) {
    chart.message = WalkText::tr("No minimiser was found, so there is no minimum to compare with.");
    return chart;
  }
  std::vector<Curve> bounds;
  for (const Trail& trail : trails) {
    const double goal = trail.walk.goal(minimisers);
    const double first = trail.walk.footsteps.front().record.objective - goal;
    const GapScale gaps({goal, doubt * std::abs(first)});
    const double finest = gaps.finest() * (goal == 0 ? 1 : std::abs(goal));
    Curve curve{trail.title, theme().series(trail.colour)};
    for (const Footstep& footstep : trail.walk.footsteps) {
      const double gap = footstep.record.objective - goal;
      // A path that diverges would flatten the others.
      if (footstep.record.iteration > last || gap > 1e3 * first) break;
      curve.x.push_back(footstep.record.iteration);
      const bool known = !std::isnan(gaps.of({footstep.record}));
      curve.y.push_back(known ? gap : NAN);
      if (!known) chart.floor = {finest, unknownGapsLabel()};
    }
    if (!trail.bound.gaps.empty()) {
      Curve& bound = bounds.emplace_back(boundCurve(curve.name, curve.colour, trail.bound));
      bound.x = curve.x;
      for (std::size_t k = 0; k < curve.x.size(); ++k)
        bound.y.push_back(trail.bound.gaps[k] >= finest ? trail.bound.gaps[k] : NAN);
    }
    chart.curves.push_back(std::move(curve));
  }
  std::ranges::move(bounds, std::back_inserter(chart.curves));
  return chart;
}

}  // namespace proxlens::ui
