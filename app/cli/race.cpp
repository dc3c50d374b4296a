#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/cli/offscreen.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "app/cli/study_files.h"
#include "core/metrics/quality.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/measurements.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/files/trace_csv.h"
#include "core/workflow/study/race.h"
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
  void iterated(int, const TraceRow&, const Iterate&) override {
    console_.progress("Racing", ++rows_ / plannedRows_);
  }

 private:
  Console& console_;
  std::size_t parts_;
  double rows_ = 0;
  double plannedRows_ = 1;
};

Json fieldsOf(const Standings& standings, std::size_t index) {
  const Result& result = *standings.results[index];
  Json fields = runFields(result);
  fields["gap"] = relativeGap(result.total.objective, standings.minimum());
  for (const auto& [key, gap] : {std::pair{"1e-3", 1e-3}, {"1e-5", 1e-5}, {"1e-7", 1e-7}}) {
    const std::optional<Record> work = standings.reaching(index, gap);
    fields["to_gap"][key] = work ? Json{{"iterations", work->iteration},
                                        {"blur_applications", work->blurApplications},
                                        {"seconds", work->seconds}}
                                 : Json();
  }
  if (!standings.qualities.empty()) fields.update(qualityFields(standings.qualities[index]));
  return fields;
}

std::string tableOf(const Standings& standings) {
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
      const std::optional<Record> work = standings.reaching(i, gap);
      return work ? std::to_string(work->iteration) : "-";
    };
    const double psnr = standings.qualities.empty() ? NAN : standings.qualities[i].psnr;
    text +=
        line(briefly(result.recipe.method), result.total.iteration, result.total.blurApplications,
             fmt::format("{:.3f}", result.total.seconds),
             fmt::format("{:.1e}", relativeGap(result.total.objective, standings.minimum())),
             reaching(1e-3), reaching(1e-5), std::isnan(psnr) ? "-" : fmt::format("{:.2f}", psnr));
  }
  return text + ui::describeMinimum(standings).toStdString() + ".\n";
}

void save(const Standings& standings, StudyFiles& files) {
  const Offscreen screen;
  std::vector<NamedRows> rows;
  std::vector<ui::NamedTrace> traces;
  for (const auto& result : standings.results) {
    if (!result->trace.empty()) files.save(rows.size(), result->image);
    const Choice& method = result->recipe.method;
    traces.push_back(
        {ui::racerName(method), ui::theme().series(static_cast<int>(rows.size())), result->trace});
    rows.push_back({method.toString(), result->trace});
  }
  files.save(".csv", traceCsv(rows));
  const auto plot = [&](const char* ending, ui::Quantity quantity, ui::Abscissa abscissa) {
    files.save(ending, ui::chartPng(ui::raceChart(traces, &standings, {quantity, abscissa})));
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
  StudyFiles files(arguments, "race", recipe, console);

  RaceBar bar(console, partsOf(*files.inputs().data).size());
  const std::stop_token stop = stopOnInterrupt();
  const Standings standings = race(
      files.inputs(), recipe, {methods, arguments.has("reference"), files.region()}, bar, stop);
  if (standings.minima.empty()) return exitInterrupted;
  console.warn(standings.report.warnings);
  if (files.saving()) save(standings, files);

  Json runs = Json::array();
  for (std::size_t i = 0; i < methods.size(); ++i) {
    if (!standings.results[i]->trace.empty()) runs.push_back(fieldsOf(standings, i));
  }
  console.result(
      describeModel(standings.results[0]->recipe) + '\n' + tableOf(standings) + files.summary(),
      {{"minimum", standings.minimum()},
       {"minimum_source", standings.fromReference ? "reference" : "best_seen"},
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
  method.help = "The methods, with commas between, or the option once for each.";
  method.required = method.repeats = true;
  std::ranges::find(recipe, "iterations", &Option::name)->help =
      fmt::format("How many iterations each method gets; {} by default.", raceIterations);
  return {"race",
          "Compare how fast several methods converge",
          "Runs several methods on one objective from one start, and prints how many iterations "
          "each took to come near the minimum F*. They take turns on one core, so their times "
          "compare.",
          joined({{inputArgument("The blurred picture: a path or sample:NAME.")},
                  recipe,
                  {{"reference", "",
                    "Find F* by a further run, ten times as long and in double precision. "
                    "Otherwise it is the best value seen."}},
                  StudyFiles::options()}),
          {"race blurred.tif --psf gaussian:sigma=2 --method sgp,sfbem,fista -o race"},
          runRace};
}

}  // namespace proxlens::cli
