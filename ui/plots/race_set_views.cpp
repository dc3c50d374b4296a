#include "ui/plots/race_set_views.h"

#include <QCoreApplication>
#include <algorithm>

#include "ui/plots/method_colours.h"
#include "ui/plots/race_views.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct RaceSetText {
  Q_DECLARE_TR_FUNCTIONS(RaceSetViews)
};

std::map<std::string, QColor> coloursOfRuns(const RaceSet& races) {
  const std::vector<std::string> names = runNames(races);
  std::vector<std::string> methods(names.size());
  for (const RacedProblem& problem : races) {
    for (const RaceRun& run : problem.runs)
      methods[std::ranges::find(names, run.name) - names.begin()] =
          run.method.substr(0, run.method.find(':'));
  }
  const std::vector<int> indices = methodColours(methods);
  std::map<std::string, QColor> colours;
  for (std::size_t i = 0; i < names.size(); ++i) colours[names[i]] = theme().series(indices[i]);
  return colours;
}

}  // namespace

std::vector<std::string> problemNames(const RaceSet& races) {
  std::vector<std::string> names;
  for (const RacedProblem& problem : races) {
    if (std::ranges::count(names, problem.name) == 0) names.push_back(problem.name);
  }
  return names;
}

Chart problemChart(const RaceSet& races, const std::string& name, const TraceOptions& options) {
  const std::map<std::string, QColor> colours = coloursOfRuns(races);
  std::vector<NamedTrace> traces;
  for (const RacedProblem& problem : races) {
    if (problem.name != name) continue;
    const auto gaps = std::make_shared<const GapScale>(problem.gaps());
    for (const RaceRun& run : problem.runs) {
      const bool again = std::ranges::count(traces, toQString(run.name), &NamedTrace::name) > 0;
      traces.push_back(
          {again ? QString() : toQString(run.name), colours.at(run.name), run.rows, again, gaps});
    }
  }
  Chart chart = raceChart(traces, options);
  if (options.abscissa == Abscissa::blurApplications)
    chart.x.label = RaceSetText::tr("Applications of the operator");
  return chart;
}

Chart profileChart(const RaceSet& races, Work work, double gap) {
  const std::map<std::string, QColor> colours = coloursOfRuns(races);
  const std::vector<PerformanceProfile> profiles = performanceProfiles(races, work, gap);
  double longest = 2;
  for (const PerformanceProfile& profile : profiles) {
    for (const double ratio : profile.ratios)
      longest = std::max(longest, std::isfinite(ratio) ? ratio : 0);
  }
  longest = std::pow(longest, 1.1);
  Chart chart{.x = {.label = RaceSetText::tr("τ: %1 to a gap of %2, over the least")
                                 .arg(workNames[static_cast<std::size_t>(work)], shortNumber(gap)),
                    .logarithmic = true,
                    .range = std::pair{1.0, longest}},
              .y = {.label = RaceSetText::tr("Share of problems"), .range = std::pair{-0.03, 1.03}},
              .legend = true};
  for (const auto& [name, ratios] : profiles) {
    Curve curve{toQString(name), colours.at(name), {1}, {0}};
    for (std::size_t i = 0; i < ratios.size() && std::isfinite(ratios[i]); ++i) {
      const double share = static_cast<double>(i + 1) / static_cast<double>(ratios.size());
      if (ratios[i] > curve.x.back()) {
        curve.x.insert(curve.x.end(), 2, ratios[i]);
        curve.y.insert(curve.y.end(), 2, double{curve.y.back()});
      }
      curve.y.back() = share;
    }
    curve.x.push_back(longest);
    curve.y.push_back(curve.y.back());
    chart.curves.push_back(std::move(curve));
  }
  return chart;
}

}  // namespace proxlens::ui
