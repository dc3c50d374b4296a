#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/offscreen.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "app/cli/study_files.h"
#include "core/base/error.h"
#include "core/estimate/survey/measurements.h"
#include "core/metrics/quality.h"
#include "core/recipe/recipe_options.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/files/trace_csv.h"
#include "core/workflow/study/race.h"
#include "ui/plots/method_colours.h"
#include "ui/plots/png.h"
#include "ui/plots/race_views.h"
#include "ui/theme/theme.h"

namespace proxlens::cli {
namespace {

using Json = nlohmann::ordered_json;

// Commas part both methods and their parameters: "sfbem:a=3,alpha=1,fista" names two.
std::vector<Choice> methodsFrom(const Arguments& arguments) {
  std::vector<std::string> texts;
  for (const std::string& list : arguments.all("method")) {
    for (std::size_t begin = 0; begin <= list.size();) {
      const std::size_t end = std::min(list.find(',', begin), list.size());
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

Json fieldsOf(const Standings& standings, const GapScale& gaps, std::size_t index) {
  const Result& result = *standings.results[index];
  Json fields = runFields(result);
  fields["name"] = ui::racerNames(methodsOf(standings))[static_cast<int>(index)].toStdString();
  const std::optional<GapScale::Gap> last = gaps.last(result.trace);
  fields["gap"] = last ? Json(last->size) : Json();
  fields["gap_is_bound"] = last && last->bound;
  for (const auto& [key, gap] : {std::pair{"1e-3", 1e-3}, {"1e-5", 1e-5}, {"1e-7", 1e-7}}) {
    const std::optional<Record> work = gaps.reaching(result.trace, gap);
    fields["to_gap"][key] = work ? Json{{"iterations", work->iteration},
                                        {"blur_applications", work->blurApplications},
                                        {"seconds", work->seconds}}
                                 : Json();
  }
  if (!standings.qualities.empty()) fields.update(qualityFields(standings.qualities[index]));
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

void save(const Standings& standings, StudyFiles& files) {
  const Offscreen screen;
  const auto gaps = std::make_shared<const GapScale>(standings.gaps());
  const QStringList names = ui::racerNames(methodsOf(standings));
  std::vector<std::string> methods;
  for (const Choice& method : methodsOf(standings)) methods.push_back(method.name());
  const std::vector<int> colours = ui::methodColours(methods);
  std::vector<NamedRows> rows;
  std::vector<ui::NamedTrace> traces;
  for (const auto& result : standings.results) {
    if (!stoppedAtStart(*result)) files.save(rows.size(), result->image);
    const Choice& method = result->recipe.method;
    traces.push_back({.name = names[static_cast<int>(rows.size())],
                      .colour = ui::theme().series(colours[rows.size()]),
                      .rows = result->trace,
                      .gaps = gaps});
    rows.push_back({method.toString(), result->trace});
  }
  files.save(".csv", traceCsv(rows));
  const auto plot = [&](const char* ending, ui::Quantity quantity, ui::Abscissa abscissa) {
    files.save(ending, ui::chartPng(ui::raceChart(traces, {quantity, abscissa})));
  };
  plot("-gap-by-iteration.png", ui::Quantity::gap, ui::Abscissa::iteration);
  plot("-gap-by-blurs.png", ui::Quantity::gap, ui::Abscissa::blurApplications);
  plot("-gap-by-seconds.png", ui::Quantity::gap, ui::Abscissa::seconds);
  if (!standings.qualities.empty()) plot("-psnr.png", ui::Quantity::psnr, ui::Abscissa::iteration);
}

ExitCode runRace(const Arguments& arguments) {
  Console console(arguments);
  const Recipe recipe = modelFrom(arguments);
  const std::vector<Choice> methods = methodsFrom(arguments);
  if (arguments.has("reference") && arguments.has("no-reference")) {
    throw InputError("Give --reference or --no-reference, not both.");
  }
  StudyFiles files(arguments, "race", recipe, console);

  RaceBar bar(console, partsOf(*files.inputs().data).size());
  const std::stop_token stop = stopOnInterrupt();
  const MethodRace race(files.inputs(), recipe, {methods, files.region()}, bar, stop);
  Standings standings = race.run(bar, stop);
  if (standings.empty()) return console.stoppedWithNothing({{"files", Json::array()}});
  if (!arguments.has("no-reference")) standings.reference = race.reference(bar, stop);
  const GapScale gaps = standings.gaps();
  console.warn(standings.report.warnings);
  if (files.saving()) save(standings, files);

  Json runs = Json::array();
  for (std::size_t i = 0; i < methods.size(); ++i) {
    if (!standings.results[i]->trace.empty()) runs.push_back(fieldsOf(standings, gaps, i));
  }
  console.result(describeModel(standings.results[0]->recipe) + '\n' + tableOf(standings, gaps) +
                     files.summary(),
                 {{"minimum", gaps.minimum()},
                  {"minimum_source", gaps.fromReference() ? "reference" : "best_seen"},
                  {"finest_gap", gaps.finest()},
                  {"why_no_gap", gaps.known() ? Json() : Json(gaps.whyUnknown())},
                  {"decisions", reportFields(standings.report)["decisions"]},
                  {"runs", runs},
                  {"files", files.saved()}});
  return stop.stop_requested() ? exitInterrupted : exitDone;
}

}  // namespace

Command raceCommand() {
  std::vector<Option> recipe = recipeOptions();
  Option& method = *std::ranges::find(recipe, "method", &Option::name);
  method.value = "METHODS";
  method.help =
      "The methods, with commas between, or the option once for each. One may come again with "
      "other parameters.";
  method.required = method.repeats = true;
  std::ranges::find(recipe, "iterations", &Option::name)->help =
      fmt::format("How many iterations each method gets; {} by default.", raceIterations);
  return {
      "race",
      "Compare how fast several methods converge",
      "Runs several methods on one objective from one start, and prints how many iterations "
      "each took to come near the minimum F*. They take turns on one core, so their times "
      "compare.",
      joined(
          {{inputArgument("The blurred picture: a path or sample:NAME.")},
           recipe,
           {{"reference", "",
             "Find F* by a further run in double precision, up to ten times as long. This is the "
             "default."},
            {"no-reference", "",
             "Save that time, and take the best value seen for F*. Fine gaps then stay unknown."}},
           StudyFiles::options()}),
      {"race blurred.tif --psf gaussian:sigma=2 --method sgp,sfbem,fista -o race"},
      runRace};
}

}  // namespace proxlens::cli
