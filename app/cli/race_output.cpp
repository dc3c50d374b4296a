#include "app/cli/race_output.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/cli/offscreen.h"
#include "core/base/error.h"
#include "core/races/race_files.h"
#include "core/races/race_text.h"
#include "ui/plots/race_set_views.h"

namespace proxlens::cli {
namespace {

struct RacePlot {
  const char* ending;
  ui::TraceOptions options;
};

constexpr RacePlot racePlots[] = {
    {"-gap-by-iteration", {ui::Quantity::gap}},
    {"-gap-by-blurs", {ui::Quantity::gap, ui::Abscissa::blurApplications}},
    {"-gap-by-seconds", {ui::Quantity::gap, ui::Abscissa::seconds}},
    {"-distance", {ui::Quantity::distance}},
    {"-gradient-mapping", {ui::Quantity::gradientMapping}},
    {"-psnr", {ui::Quantity::psnr}}};

bool hasValues(const ui::Chart& chart) {
  return std::ranges::any_of(chart.curves, [](const ui::Curve& curve) {
    return std::ranges::any_of(curve.y, [](double value) { return !std::isnan(value); });
  });
}

}  // namespace

RaceOutput::RaceOutput(const Arguments& arguments, std::size_t methods, Console& console)
    : console_(console),
      names_(arguments.all("name")),
      gap_(arguments.number("gap", 1e-13, 1).value_or(usualTargetGap)),
      iterations_(ui::parseAxisRange(arguments.text("x-range"))),
      gaps_(ui::parseAxisRange(arguments.text("y-range"))) {
  if (gaps_ && gaps_->first < 1e-100)
    throw InputError("--y-range must begin above 0: gaps are on a logarithmic axis.");
  std::size_t runs = methods;
  for (const std::string& name : arguments.all("with"))
    runs += runNames(others_.emplace_back(readRaces(name))).size();
  if (names_.size() > runs)
    throw InputError(
        fmt::format("--name is given {} times, but there are only {} runs.", names_.size(), runs));
  if (std::set(names_.begin(), names_.end()).size() < names_.size())
    throw InputError("Two runs have the same --name.");
}

std::vector<Option> RaceOutput::options() {
  return {{.name = "with",
           .value = "FILE",
           .help = "Set the runs of a saved race, or of a CSV trace, beside these.",
           .repeats = true},
          {.name = "name",
           .value = "NAME",
           .help = "What a run is called in the plots and tables: once for each, in their order.",
           .repeats = true},
          {"gap", "GAP", "The gap to which tables and profiles count the work; 1e-5 by default."},
          {"x-range", "LOW:HIGH", "The range of the plots by iteration."},
          {"y-range", "LOW:HIGH", "The range of the plots of the gap, as in 1e-8:1."}};
}

RaceSet RaceOutput::completed(RaceSet ours) const {
  for (const RaceSet& other : others_) console_.warn(join(ours, other));
  const std::vector<std::string> before = runNames(ours);
  std::vector<std::string> after = names_;
  while (after.size() < before.size()) after.push_back(freeName(before[after.size()], after));
  for (RacedProblem& problem : ours) {
    for (RaceRun& run : problem.runs)
      run.name = after[std::ranges::find(before, run.name) - before.begin()];
  }
  return ours;
}

void RaceOutput::save(const RaceSet& races, StudyFiles& files) const {
  files.save(".proxlens", toJson(races));
  files.save("-table.tex", summaryText(races, gap_, "latex"));
  files.save("-table.csv", summaryText(races, gap_, "csv"));
  const Offscreen screen;
  const std::vector<std::string> problems = ui::problemNames(races);
  for (std::size_t i = 0; i < problems.size(); ++i) {
    const std::string stem = problems.size() > 1 ? fmt::format("-problem-{}", i + 1) : "";
    for (const auto& [ending, options] : racePlots) {
      const ui::Chart chart = ui::problemChart(races, problems[i], options);
      const bool ofGap = options.quantity == ui::Quantity::gap;
      if (!ofGap && !hasValues(chart)) continue;
      files.save(stem + ending, chart,
                 options.abscissa == ui::Abscissa::iteration ? iterations_ : std::nullopt,
                 ofGap ? gaps_ : std::nullopt);
    }
  }
  for (std::size_t work = 0; races.size() > 1 && work < workNames.size(); ++work) {
    files.save(fmt::format("-profile-by-{}", workNames[work]),
               ui::profileChart(races, static_cast<Work>(work), gap_));
  }
}

}  // namespace proxlens::cli
