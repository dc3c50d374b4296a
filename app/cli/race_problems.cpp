#include "app/cli/race_problems.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/race_output.h"
#include "core/base/error.h"
#include "core/experiments/test_problems.h"
#include "core/races/race_files.h"
#include "core/races/race_summary.h"
#include "core/races/racing.h"
#include "core/workflow/study/race.h"
#include "ui/plots/race_views.h"

namespace proxlens::cli {
namespace {

bool isLimit(std::string_view option) {
  return option == "method" || option == "iterations" || option == "tolerance" ||
         option == "seconds" || option == "precision";
}

// Those that bear on the objective.
std::vector<Setting> modelSettings(const Arguments& arguments) {
  std::vector<Setting> settings;
  for (const std::string& option : settingNames()) {
    for (const std::string& value :
         isLimit(option) ? std::vector<std::string>() : arguments.all(option))
      settings.push_back({option, value});
  }
  return settings;
}

void addMatrices(const Arguments& arguments, std::vector<ProblemSource>& sources) {
  const std::vector<std::string> matrices = arguments.all("matrix");
  std::vector<std::string> data = arguments.all("data");
  if (!data.empty() && data.size() != matrices.size())
    throw InputError("Give one --data for each --matrix.");
  data.resize(matrices.size());
  for (std::size_t i = 0; i < matrices.size(); ++i) {
    sources.emplace_back([matrix = matrices[i], vector = data[i],
                          model = linearModel(modelSettings(arguments))](std::uint64_t) {
      return poseFiles(matrix, vector, model);
    });
  }
}

std::vector<ProblemSource> sourcesFrom(const Arguments& arguments, Recipe recipe, Console& console,
                                       const std::stop_token& stop) {
  for (const std::string option : {"truth", "series"}) {
    if (arguments.has(option))
      throw InputError(fmt::format("--{} is for a race on one picture.", option));
  }
  if (const auto settings = modelSettings(arguments);
      !settings.empty() && !arguments.has("input") && !arguments.has("matrix")) {
    throw InputError(fmt::format(
        "--{} is for a picture or a --matrix. A paper's problem takes its own parameters, as in "
        "--problem sfbem-sensing:weight=0.01.",
        settings[0].option));
  }
  if (arguments.has("region")) recipe.region = parseRegion(arguments.text("region"));
  std::vector<ProblemSource> sources;
  for (const std::string& input : arguments.all("input")) {
    sources.emplace_back([=, &console](std::uint64_t) {
      std::vector<std::string> warnings;
      const Image data = loadInput(input, &warnings);
      console.warn(warnings);
      Observer nobody;
      PosedProblem problem =
          poseDeblurring({.data = &data, .files = diskFiles()}, recipe, nobody, stop);
      problem.name = std::filesystem::path(input).stem().string();
      return problem;
    });
  }
  addMatrices(arguments, sources);
  for (const std::string& text : arguments.all("problem")) {
    for (const Choice& problem : testProblemsNamed(text)) {
      sources.emplace_back([problem, quick = arguments.has("quick"),
                            images = arguments.text("images")](std::uint64_t seed) {
        return poseTestProblem(problem, {quick, images, seed});
      });
    }
  }
  return sources;
}

}  // namespace

std::vector<Option> problemOptions() {
  return {
      {.name = "problem",
       .value = "NAME",
       .help = "The problems of an experiment from 'proxlens-cli list experiments', as in "
               "sfbem-deblur, or one of them, as in sfbem-deblur:problem=micro,weight=0.1.",
       .words = testProblemNames(),
       .repeats = true},
      {"quick", "", "The experiments' problems at a quarter of their size."},
      {"images", "DIR", "A folder with the papers' own images, to use for the stand-ins."},
      {"seed", "N", "The first seed of the experiments' noise; 1 if not given."},
      {"seeds", "N", "Race on this many draws of it, for medians and ranges."},
      {.name = "matrix",
       .value = "FILE",
       .help = "The A of a linear problem, as NPY or text, under --noise, --prior and "
               "--constraint. Without those it is least squares. A MATLAB file may hold A and b.",
       .repeats = true},
      {.name = "data", .value = "FILE", .help = "Its b.", .repeats = true}};
}

ExitCode raceOnProblems(const Arguments& arguments, const std::vector<Choice>& methods,
                        const Recipe& recipe) {
  Console console(arguments);
  const std::stop_token stop = stopOnInterrupt();
  // Several pictures share one objective's terms, which every method must take.
  const Recipe shared =
      arguments.has("input") ? commonModel(recipe, methods).value_or(recipe) : recipe;
  RaceSchedule schedule{
      .problems = sourcesFrom(arguments, shared, console, stop),
      .firstSeed = static_cast<std::uint64_t>(arguments.integer("seed", 0, 1e15).value_or(1)),
      .seeds = static_cast<int>(arguments.integer("seeds", 1, 1000).value_or(1)),
      .withReference = !arguments.has("no-reference")};
  if (schedule.problems.empty() && (!methods.empty() || !arguments.has("with")))
    throw InputError("race needs INPUT, --problem or --matrix.");
  for (const QString& name : ui::racerNames(methods))
    schedule.competitors.push_back({name.toStdString(), methods[schedule.competitors.size()]});
  const RaceOutput output(arguments, methods.size(), console);
  StudyFiles files(arguments, "race", recipe, console);

  RaceSet races;
  if (!schedule.problems.empty()) {
    const RunSettings settings{
        .limits = {recipe.iterations.value_or(raceIterations), recipe.tolerance.value_or(0),
                   recipe.seconds},
        .precision = arguments.has("precision") ? recipe.precision : Precision::float64,
        .stop = stop};
    std::vector<std::string> warnings;
    races = raceAll(
        schedule, settings,
        [&](std::string_view stage, double done) { console.progress("Racing", done, stage); },
        warnings);
    console.warn(warnings);
    if (races.empty())
      return console.stoppedWithNothing({{"files", nlohmann::ordered_json::array()}});
  }
  races = output.completed(std::move(races));
  if (files.saving()) {
    files.save(".csv", traceCsv(races));
    output.save(races, files);
  }
  std::string text = summaryText(races, output.gap(), "markdown");
  if (races.size() == 1) text += ui::describeMinimum(races[0].gaps()).toStdString() + '\n';
  nlohmann::ordered_json fields = raceFields(races, output.gap());
  if (races.size() == 1) fields.update(nlohmann::ordered_json(fields["problems"][0]));
  fields["files"] = files.saved();
  console.result(text + files.summary(), std::move(fields));
  return stop.stop_requested() ? exitInterrupted : exitDone;
}

}  // namespace proxlens::cli
