#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/figure_options.h"
#include "app/cli/offscreen.h"
#include "app/cli/output_check.h"
#include "app/cli/shared_options.h"
#include "core/base/messages.h"
#include "core/experiments/experiment.h"
#include "core/experiments/problems/test_images.h"
#include "core/experiments/report_files.h"
#include "core/experiments/tables.h"
#include "ui/plots/figure_chart.h"

namespace proxlens::cli {
namespace {

using Json = nlohmann::ordered_json;

Json findingsJson(const ExperimentReport& report) {
  Json rows = Json::array();
  for (const Race& race : report.races) {
    for (const Finding& finding : race.findings) {
      const Finding::Span range = finding.range.value_or(Finding::Span{});
      // NaN is written as null.
      rows.push_back({{"problem", race.name},
                      {"method", finding.row},
                      {"measure", nameOf(finding.measure).key},
                      {"tolerance", finding.tolerance > 0 ? finding.tolerance : NAN},
                      {"measured", finding.measured},
                      {"published", finding.published.value_or(NAN)},
                      {"seeds", finding.seeds},
                      {"least", range.least},
                      {"greatest", range.greatest}});
    }
  }
  return rows;
}

ExitCode reproduce(const Arguments& arguments) {
  Console console(arguments);
  const Experiment& experiment = findExperiment(arguments.text("name"));
  const ExperimentSettings settings{
      .quick = arguments.has("quick"),
      .images = arguments.text("images"),
      .seed = static_cast<std::uint64_t>(arguments.integer("seed", 0, 1e15).value_or(1)),
      .parameters = fmt::format("{}", fmt::join(arguments.all("set"), ","))};
  const Choice parameters = parametersFrom(experiment, settings);
  const std::filesystem::path folder = arguments.text("output");
  const bool force = arguments.has("force");
  const FigureOptions figures = figureOptionsFrom(arguments);
  checkImageFolder(settings.images);
  prepareReportFolder(folder, experiment.name, force);
  OutputCheck check(arguments);
  for (const auto& path : earlierReportFiles(folder, experiment.name)) check.claim(path, "output");

  const ExperimentReport report = runExperiment(
      experiment, settings,
      [&](const ExperimentReport&, std::string_view stage, double fraction) {
        console.progress(experiment.name, fraction, stage);
      },
      stopOnInterrupt());

  const auto iterated = [](const Race& race) {
    return std::ranges::any_of(race.runs,
                               [](const MethodRun& run) { return run.trace.size() > 1; });
  };
  if (report.stopped && std::ranges::none_of(report.races, iterated))
    return console.stoppedWithNothing({{"stopped", true}, {"files", Json::array()}});

  const Offscreen screen;
  console.warn(fontWarnings(figures.style));
  Json files = Json::array();
  for (const auto& path :
       writeReport(report, folder, force, ui::figureRenderer(figures.style, figures.formats))) {
    files.push_back(path.string());
  }
  console.report(reportMarkdown(report), {{"experiment", experiment.name},
                                          {"quick", settings.quick},
                                          {"parameters", parameters.toString()},
                                          {"stopped", report.stopped},
                                          {"findings", findingsJson(report)},
                                          {"notes", report.notes},
                                          {"files", files}});
  console.note(fmt::format("Wrote {} files to {}.", files.size(), quotedPath(folder)));
  return report.stopped ? exitInterrupted : exitDone;
}

}  // namespace

Command reproduceCommand() {
  std::vector<std::string> names;
  for (const Experiment& experiment : experiments()) names.push_back(experiment.name);
  return {
      "reproduce",
      "Run one of the papers' experiments",
      "Writes the paper's table, also in LaTeX, with the published figures beside the measured "
      "ones, a CSV trace "
      "of each method, the convergence plots, and the restored images or fitted curves. "
      "'list experiments' describes them and their parameters. Ctrl-C writes what has been found "
      "so far.",
      joined(
          {{requiredArgument("name", "NAME", "The experiment.", names),
            {.name = "output",
             .value = "DIR",
             .help = "The folder to write to; it is made if need be.",
             .letter = 'o',
             .required = true},
            {"images", "DIR", "A folder with the papers' own images, to use for the stand-ins."},
            {"quick", "", "Small problems and few iterations: a few seconds."},
            {"seed", "N", "The seed of the noise and the other random draws; 1 if not given."},
            {.name = "set",
             .value = "KEY=VALUE",
             .help = "Change one of the experiment's parameters, such as weight=0.01 or seeds=5.",
             .repeats = true},
            forceOption()},
           figureOptions(),
           Console::options()}),
      {"reproduce sfbem-deblur -o results --quick",
       "reproduce sfbem-deblur -o restarted --quick --set problem=micro --set restart=yes"},
      reproduce};
}

}  // namespace proxlens::cli
