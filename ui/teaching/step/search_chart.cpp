#include "ui/teaching/step/search_chart.h"

#include <QCoreApplication>
#include <algorithm>
#include <span>

#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct SearchText {
  Q_DECLARE_TR_FUNCTIONS(SearchChart)
};

// More refused parabolas than this would hide f.
constexpr std::size_t mostRefusedMajorants = 6;

void addTrials(Chart& chart, const std::vector<Trial>& trials) {
  for (const bool accepted : {false, true}) {
    Curve points{.name = accepted ? SearchText::tr("Accepted") : SearchText::tr("Refused"),
                 .colour = accepted ? theme().colours().good : theme().colours().bad,
                 .style = Curve::Style::points};
    for (const Trial& trial : trials) {
      if (trial.accepted != accepted) continue;
      points.x.push_back(trial.step);
      points.y.push_back(trial.left);
    }
    chart.curves.push_back(std::move(points));
  }
}

// These searches compare two lengths, and never look at f.
Chart chartOfLengths(const std::vector<Trial>& trials) {
  Chart chart{.x = {SearchText::tr("Step α"), true},
              .y = {SearchText::tr("Length"), true},
              .curves = {{SearchText::tr("α × change of ∇f"), theme().colours().accent},
                         {.name = SearchText::tr("δ × move"),
                          .colour = theme().colours().text,
                          .style = Curve::Style::dashed}},
              .legend = true};
  for (const Trial& trial : trials) {
    for (Curve& side : chart.curves) side.x.push_back(trial.step);
    chart.curves[0].y.push_back(trial.left);
    chart.curves[1].y.push_back(trial.right);
  }
  addTrials(chart, trials);
  return chart;
}

// value + slope · t + curvature · t²/2, at the steps of the ray.
Curve parabolaOn(const SearchRay& ray, double value, double slope, double curvature = 0) {
  Curve curve{.colour = theme().colours().text,
              .x = ray.steps,
              .style = Curve::Style::dashed,
              .guide = true};
  for (const double step : ray.steps)
    curve.y.push_back(value + step * (slope + curvature * step / 2));
  return curve;
}

// The majorant of each α is f(y) + ⟨∇f(y), d⟩ + ‖d‖²/(2α). The accepted trial gives ‖d‖².
void addMajorants(Chart& chart, const SearchRay& ray, const std::vector<Trial>& trials) {
  const Trial& accepted = trials.back();
  const double start = ray.smooth[0];
  const double speed = 2 * ((accepted.right - start) / accepted.step - ray.slope);
  for (const Trial& trial :
       std::span(trials).last(std::min(trials.size(), mostRefusedMajorants + 1))) {
    Curve majorant = parabolaOn(ray, start, ray.slope, speed / trial.step);
    majorant.name =
        trial.accepted ? SearchText::tr("Majorant") : SearchText::tr("Refused majorant");
    majorant.listed = trial.accepted;
    if (!trial.accepted) {
      majorant.colour = theme().colours().bad;
      majorant.style = Curve::Style::dotted;
      majorant.faint = true;
    }
    chart.curves.push_back(std::move(majorant));
  }
}

// The right side of the test is a line in λ, from F(x) or from a nonmonotone search's reference.
void addArmijoLine(Chart& chart, const SearchRay& ray, const SearchRule& rule,
                   const Trial& accepted, const std::vector<double>& earlier) {
  double reference = ray.objective[0];
  if (rule.kind == SearchRule::Kind::nonmonotone && !earlier.empty()) {
    const auto recent = std::span(earlier).last(std::min<std::size_t>(earlier.size(), rule.memory));
    reference += rule.eta * std::max(std::ranges::max(recent) - reference, 0.0);
  }
  Curve line = parabolaOn(ray, reference, (accepted.right - reference) / accepted.step);
  line.name = rule.kind == SearchRule::Kind::nonmonotone ? SearchText::tr("Nonmonotone line")
                                                         : SearchText::tr("Armijo line");
  chart.curves.push_back(std::move(line));
}

// The dip of f keeps a fair share of the height, and a trial that lies further up is marked at the
// top.
void frameTheDip(Chart& chart, const std::vector<Trial>& trials) {
  const Curve& along = chart.curves[0];
  double low = std::min(trials.back().left, along.y[0]);
  for (const double value : along.y) low = std::fmin(low, value);
  double high = std::max(along.y[0], trials.back().right);
  if (!(high - low > 1e-13 * std::abs(high))) return;
  const double ceiling = high + 3 * (high - low);
  for (const Trial& trial : trials) {
    if (trial.step <= along.x.back()) high = std::max(high, std::fmin(trial.left, ceiling));
  }
  const double top = high + 0.15 * (high - low);
  chart.x.range = {0, along.x.back()};
  chart.y.range = {low - 0.25 * (high - low), top};
  for (const Trial& trial : trials) {
    if (trial.step <= along.x.back() && !(trial.left <= top))
      chart.markers.push_back({trial.step, top, "↑", theme().colours().bad});
  }
  const auto beyond = std::ranges::count_if(
      trials, [&](const Trial& trial) { return trial.step > along.x.back(); });
  if (beyond > 0) chart.x.label += SearchText::tr(" (longer trials: %1)").arg(beyond);
}

}  // namespace

Chart searchChart(const Method& method, const StepDetail& detail,
                  const std::vector<double>& earlier) {
  const std::vector<Trial>& trials = detail.trials;
  const SearchRay& ray = detail.ray;
  if (method.loop == Loop::lipschitz && !trials.empty()) return chartOfLengths(trials);
  if (ray.steps.empty())
    return {.message = SearchText::tr("This step has no line search to draw.")};

  const SearchRule::Kind kind = method.search.kind;
  const bool majorises = kind == SearchRule::Kind::majorisation;
  const bool onAlpha = method.loop == Loop::extrapolation;
  const std::vector<double>& values = majorises ? ray.smooth : ray.objective;
  const QString name = majorises ? QStringLiteral("f") : QStringLiteral("F");
  Chart chart{.x = {onAlpha ? SearchText::tr("Step α") : SearchText::tr("Step λ")},
              .y = {SearchText::tr("%1 along the ray").arg(name)},
              .curves = {{name, theme().colours().accent, ray.steps, values}},
              .legend = true};
  if (majorises) {
    addMajorants(chart, ray, trials);
  } else {
    if (kind != SearchRule::Kind::exact)
      addArmijoLine(chart, ray, method.search, trials.back(), earlier);
    if (ray.objective[0] == ray.smooth[0]) {  // A prior in g would have a slope of its own.
      Curve& tangent = chart.curves.emplace_back(parabolaOn(ray, values[0], ray.slope));
      tangent.name = SearchText::tr("Tangent");
      tangent.colour = theme().colours().muted;
      tangent.style = Curve::Style::dotted;
    }
  }
  addTrials(chart, trials);
  frameTheDip(chart, trials);
  return chart;
}

}  // namespace proxlens::ui
