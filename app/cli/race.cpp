#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/race_output.h"
#include "app/cli/race_problems.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/estimate/survey/measurements.h"
#include "core/metrics/quality.h"
#include "core/races/race_summary.h"
#include "core/recipe/recipe_options.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/study/race.h"
#include "ui/plots/race_views.h"

namespace proxlens::cli {
namespace {

using Json = nlohmann::ordered_json;

// Commas part both methods and their parameters: "sfbem:a=3,alpha=1,fista" names two.
std::vector<Choice> methodsFrom(const Arguments& arguments) {
  std::vector<std::string> texts;
  for (const std::string& list : arguments.all("method")) {
    for (std::size_t begin = 0; begin <= list.size();) {
      const std::size_t end = begin + std::min(endOfValue(list.substr(begin)), list.size() - begin);
      const std::string piece = list.substr(begin, end - begin);
      if (begin > 0 && piece.find('=') < piece.find(':')) {
        texts.back() += ',' + piece;
      } else {
        texts.push_back(piece);
      }
      begin = end + 1;
    }
  }
  std::vector<Choice> methods;
  methods.reserve(texts.size());
  for (const std::string& text : texts) methods.push_back(Choice::parse(text, methodCatalogue()));
  return methods;
}

// The recipe without --method, which is a list here.
Recipe modelFrom(const Arguments& arguments) {
  Arguments rest;
  for (const Option& option : recipeOptions()) {
    if (option.name == "method") continue;
    for (const std::string& value : arguments.all(option.name)) rest.add(option.name, value);
  }
  return recipeFrom(rest);
}

class RaceBar final : public StudyObserver {
 public:
  RaceBar(Console& console, std::size_t parts) : console_(console), parts_(parts) {}

  void preparing(std::string_view stage, double done) override { console_.progress(stage, done); }
  void planned(const std::vector<Recipe>& recipes) override {
    plannedRows_ = static_cast<double>(recipes.size() * parts_) * (*recipes[0].iterations + 1);
  }
  void iterated(const TraceRow&, const Iterate&) override {
    console_.progress("Racing", ++rows_ / plannedRows_);
  }

 private:
  Console& console_;
  std::size_t parts_;
  double rows_ = 0;
  double plannedRows_ = 1;
};

std::vector<Choice> methodsOf(const Standings& standings) {
  std::vector<Choice> methods;
  methods.reserve(standings.results.size());
  for (const auto& result : standings.results) methods.push_back(result->recipe.method);
  return methods;
}

RacedProblem racedProblemOf(const Standings& standings, const std::string& input) {
  RacedProblem problem{std::filesystem::path(input).stem().string(),
                       {},
                       standings.results[0]->recipe.precision,
                       standings.reference};
  const QStringList names = ui::racerNames(methodsOf(standings));
  for (int i = 0; i < names.size(); ++i) {
    const Result& result = *standings.results[i];
    problem.runs.push_back(
        {names[i].toStdString(), result.recipe.method.toString(), result.trace, result.reason});
  }
  return problem;
}

Json fieldsOf(const Standings& standings, const RacedProblem& problem, const GapScale& gaps,
              std::size_t index) {
  const RaceRun& run = problem.runs[index];
  const bool ours = index < standings.results.size();
  Json fields = ours ? runFields(*standings.results[index]) : runFields(run);
  fields["name"] = run.name;
  fields.update(gapFields(gaps, run.rows));
  if (index < standings.qualities.size()) fields.update(qualityFields(standings.qualities[index]));
  return fields;
}

std::string tableOf(const Standings& standings, const GapScale& gaps) {
  std::size_t width = 6;
  for (const auto& result : standings.results) {
    width = std::max(width, briefly(result->recipe.method).size());
  }
  const auto line = [&](const auto&... cells) {
    return fmt::format("{1:<{0}} {2:>10} {3:>7} {4:>8} {5:>9} {6:>8} {7:>8} {8:>6}\n", width,
                       cells...);
  };
  std::string text =
      line("method", "iterations", "blurs", "seconds", "last gap", "to 1e-3", "to 1e-5", "PSNR");
  for (std::size_t i = 0; i < standings.results.size(); ++i) {
    const Result& result = *standings.results[i];
    if (result.trace.empty()) continue;
    const auto reaching = [&](double gap) {
      const std::optional<Record> work = gaps.reaching(result.trace, gap);
      if (work) return std::to_string(work->iteration);
      return std::string(gaps.misses(result.trace, gap) ? "-" : "?");
    };
    const std::optional<GapScale::Gap> last = gaps.last(result.trace);
    std::string gap = last ? fmt::format("{:.1e}", last->size) : "?";
    if (last && last->bound) gap = ui::describeGap(last).remove(' ').toStdString();
    const double psnr = standings.qualities.empty() ? NAN : standings.qualities[i].psnr;
    text +=
        line(briefly(result.recipe.method), result.total.iteration, result.total.blurApplications,
             fmt::format("{:.3f}", result.total.seconds), gap, reaching(1e-3), reaching(1e-5),
             std::isnan(psnr) ? "-" : fmt::format("{:.2f}", psnr));
  }
  return text + ui::describeMinimum(gaps).toStdString() + '\n';
}

// In race.csv a run of ours goes by its method, unless the user has named it.
std::string tracesOf(RaceSet races, std::size_t ours, const RaceOutput& output) {
  for (std::size_t i = 0; i < ours; ++i) {
    if (!output.renames(i)) races[0].runs[i].name = races[0].runs[i].method;
  }
  return traceCsv(races);
}

ExitCode raceOnPicture(const Arguments& arguments, const std::vector<Choice>& methods,
                       const Recipe& recipe) {
  Console console(arguments);
  const RaceOutput output(arguments, methods.size(), console);
  StudyFiles files(arguments, "race", recipe, console);
  files.loadPictures(arguments, recipe);

  RaceBar bar(console, partsOf(*files.inputs().data).size());
  const std::stop_token stop = stopOnInterrupt();
  const MethodRace race(files.inputs(), recipe, {methods, files.region()}, bar, stop);
  Standings standings = race.run(bar, stop);
  if (standings.empty()) return console.stoppedWithNothing({{"files", Json::array()}});
  PartPictures minimisers;
  if (!arguments.has("no-reference"))
    standings.reference = race.reference(bar, stop, files.saving() ? &minimisers : nullptr);
  console.warn(standings.report.warnings);
  RaceSet races = output.completed({racedProblemOf(standings, arguments.text("input"))});
  RacedProblem& problem = races[0];
  const GapScale gaps = problem.gaps();
  if (files.saving()) {
    for (std::size_t i = 0; i < methods.size(); ++i) {
      const Result& result = *standings.results[i];
      console.progress("Measuring", static_cast<double>(i) / static_cast<double>(methods.size()));
      problem.runs[i].rows = race.measured(result, minimisers, stop);
      if (!stoppedAtStart(result)) files.save(i, result.image);
    }
    files.save(".csv", tracesOf(races, methods.size(), output));
    output.save(races, files);
  }

  Json fields = minimumFields(gaps);
  fields["decisions"] = reportFields(standings.report)["decisions"];
  for (std::size_t i = 0; i < problem.runs.size(); ++i) {
    if (!problem.runs[i].rows.empty())
      fields["runs"].push_back(fieldsOf(standings, problem, gaps, i));
  }
  fields["files"] = files.saved();
  const std::string others =
      output.hasOthers() ? '\n' + summaryText(races, output.gap(), "markdown") : "";
  console.result(describeModel(standings.results[0]->recipe) + '\n' + tableOf(standings, gaps) +
                     others + files.summary(),
                 std::move(fields));
  return stop.stop_requested() ? exitInterrupted : exitDone;
}

ExitCode runRace(const Arguments& arguments) {
  const bool posed = arguments.has("problem") || arguments.has("matrix");
  if (!arguments.has("method") && (posed || arguments.has("input")))
    throw InputError("race needs --method, as in --method sgp,fista.");
  if (arguments.has("reference") && arguments.has("no-reference"))
    throw InputError("Give --reference or --no-reference, not both.");
  for (const std::string option : {"quick", "images", "seed", "seeds"}) {
    if (arguments.has(option) && !arguments.has("problem"))
      throw InputError(fmt::format("--{} is for the random problems of --problem.", option));
  }
  if (arguments.has("data") && !arguments.has("matrix"))
    throw InputError("--data is the b of a --matrix.");
  const Recipe recipe = modelFrom(arguments);
  const std::vector<Choice> methods = methodsFrom(arguments);
  return !posed && arguments.all("input").size() == 1 ? raceOnPicture(arguments, methods, recipe)
                                                      : raceOnProblems(arguments, methods, recipe);
}

}  // namespace

Command raceCommand() {
  std::vector<Option> recipe = recipeOptions();
  Option& method = *std::ranges::find(recipe, "method", &Option::name);
  method.value = "METHODS";
  method.help =
      "The methods, with commas between, or the option once for each. One may come again with "
      "other parameters.";
  method.repeats = true;
  Option input = inputArgument("The blurred picture, or several: a path or sample:NAME.");
  input.required = false;
  input.repeats = true;
  std::ranges::find(recipe, "iterations", &Option::name)->help =
      fmt::format("How many iterations each method gets; {} by default.", raceIterations);
  return {
      "race",
      "Compare how fast several methods converge",
      "Runs several methods on one objective from one start, and prints how many iterations "
      "each took to come near the minimum F*. They take turns on one core, so their times "
      "compare. The problem is a picture, one from the papers' experiments, or A and b from files. "
      "Several problems or seeds give spreads and performance profiles.",
      joined(
          {{input},
           recipe,
           problemOptions(),
           RaceOutput::options(),
           {{"reference", "",
             "Find F* by a further run in double precision, up to ten times as long. This is the "
             "default."},
            {"no-reference", "",
             "Save that time, and take the best value seen for F*. Fine gaps then stay unknown."}},
           StudyFiles::options()}),
      {"race blurred.tif --psf gaussian:sigma=2 --method sgp,sfbem,fista -o race",
       "race --problem sfbem-deblur --quick --seeds 3 --method sgp,fista -o papers --format pdf"},
      runRace};
}

}  // namespace proxlens::cli
