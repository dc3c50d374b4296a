#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/offscreen.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "app/cli/study_files.h"
#include "core/recipe/recipe_json.h"
#include "core/workflow/study/sweep.h"
#include "ui/plots/png.h"
#include "ui/plots/sweep_views.h"

namespace proxlens::cli {
namespace {

using Json = nlohmann::ordered_json;

// Saves each picture as it comes, since they may not all fit in memory.
class SweepFollower final : public SweepObserver {
 public:
  SweepFollower(Console& console, StudyFiles& files)
      : console_(console),
        files_(files),
        display_(ui::displayFor(ui::borrowedPicture(*files.inputs().data))) {}

  void preparing(std::string_view stage, double done) override { console_.progress(stage, done); }
  void began(const Sweep& sweep) override { planned_ = sweep.plannedCells(); }
  void iterated(const TraceRow& row, const Iterate&) override {
    console_.progress(fmt::format("Run {} of {}", currentRun + 1, planned_),
                      currentRun / static_cast<double>(planned_),
                      fmt::format("iteration {}", row.record.iteration));
  }
  void advanced(const Sweep& sweep, const Image& picture) override {
    if (!files_.saving()) return;
    files_.save(sweep.cells.size() - 1, picture);
    thumbnails.push_back(ui::thumbnail(ui::borrowedPicture(picture), display_, planned_));
  }

  std::vector<QImage> thumbnails;

 private:
  Console& console_;
  StudyFiles& files_;
  ui::Display display_;
  std::size_t planned_ = 1;
};

Json fieldsOf(const Sweep& sweep, const SweepCell& cell) {
  Json values;
  for (std::size_t i = 0; i < cell.values.size(); ++i) values[sweep.axes[i].key] = cell.values[i];
  return {{"values", values},
          {"iterations", cell.total.iteration},
          {"seconds", cell.total.seconds},
          {"stop_reason", name(cell.reason)},
          {"objective", cell.total.objective},
          {"fit", cell.total.fit},
          {"penalty", cell.penalty},
          {"discrepancy", cell.discrepancy},
          {"psnr", cell.psnr},
          {"ssim", cell.ssim},
          {"relative_error", cell.relativeError}};
}

std::string tableOf(const Sweep& sweep) {
  std::string text;
  const auto figure = [&](double value) {
    text += std::isnan(value) ? fmt::format("{:>12}", '-') : fmt::format("{:>12.5g}", value);
  };
  for (const SweepAxis& axis : sweep.axes) text += fmt::format("{:<14} ", axis.key);
  text += "iterations     penalty discrepancy        PSNR\n";
  for (std::size_t i = 0; i < sweep.cells.size(); ++i) {
    const SweepCell& cell = sweep.cells[i];
    for (std::size_t axis = 0; axis < cell.values.size(); ++axis) {
      text += fmt::format("{:<{}} ", cell.values[axis],
                          std::max<std::size_t>(sweep.axes[axis].key.size(), 14));
    }
    text += fmt::format("{:>10}", cell.total.iteration);
    for (const double value : {cell.penalty, cell.discrepancy, cell.psnr}) figure(value);
    text += sweep.best() == i ? "  best\n" : "\n";
  }
  return text;
}

void save(const Sweep& sweep, const std::vector<QImage>& thumbnails, StudyFiles& files) {
  files.save(".csv", sweepCsv(sweep));
  const Offscreen screen;
  ui::ContactSheet sheet;
  sheet.setTiles(ui::sweepTiles(sweep, thumbnails), ui::sweepColumns(sweep));
  files.save("-sheet.png", ui::pngBytes(sheet.toImage()));
  for (const auto& [plot, ending] : {std::pair{ui::SweepPlot::psnr, "-psnr"},
                                     {ui::SweepPlot::lCurve, "-l-curve"},
                                     {ui::SweepPlot::discrepancy, "-discrepancy"},
                                     {ui::SweepPlot::heatMap, "-heat-map"}}) {
    const ui::Chart chart = ui::sweepChart(sweep, plot);
    if (chart.message.isEmpty()) files.save(ending, chart);
  }
}

ExitCode runSweep(const Arguments& arguments) {
  Console console(arguments);
  const Recipe recipe = recipeFrom(arguments, "region");
  std::vector<SweepAxis> axes;
  for (const std::string& text : arguments.all("vary")) axes.push_back(parseSweepAxis(text));
  if (axes.empty()) axes.push_back({"prior.weight"});
  for (SweepAxis& axis : axes) axis.count = axes.size() == 1 ? 9 : 5;
  StudyFiles files(arguments, "sweep", recipe, console);
  files.loadPictures(arguments, recipe);
  for (const SweepAxis& axis : axes) {
    if (needsDepth(axis.key) && files.inputs().data->shape().depth == 1) {
      console.warn(axis.key + " has no effect on a picture of one slice.");
    }
  }

  SweepFollower follower(console, files);
  const std::stop_token stop = stopOnInterrupt();
  const Sweep done = sweep(files.inputs(), recipe, axes, files.region(), follower, stop);
  if (done.cells.empty()) return console.stoppedWithNothing({{"files", Json::array()}});
  console.warn(done.report.warnings);
  if (files.saving()) save(done, follower.thumbnails, files);

  Json cells = Json::array();
  for (const SweepCell& cell : done.cells) cells.push_back(fieldsOf(done, cell));
  const std::optional<std::size_t> best = done.best();
  console.result(describeModel(done.base) + '\n' + tableOf(done) + files.summary(),
                 {{"cells", cells},
                  {"best", best ? cells[*best] : Json()},
                  {"recipe", Json::parse(provenanceOf(done.base))},
                  {"decisions", reportFields(done.report)["decisions"]},
                  {"files", files.saved()}});
  return stop.stop_requested() ? exitInterrupted : exitDone;
}

}  // namespace

Command sweepCommand() {
  return {
      "sweep",
      "Try a range of one or two settings",
      "Restores once for each value of a setting, or for each pair of two, and prints how each "
      "did. What is on auto is settled first and then held. With -o it also saves a contact "
      "sheet, the L-curve and the other plots.",
      joined({{inputArgument("The blurred picture: a path or sample:NAME."),
               {.name = "vary",
                .value = "KEY=VALUES",
                .help = "Once or twice. KEY is iterations, or a parameter such as prior.weight "
                        "(the default) or psf.sigma. VALUES is a,b,c or LOW:HIGH:COUNT; without "
                        "them, values around the present one are tried.",
                .words = {"prior.weight", "iterations"},
                .repeats = true}},
              recipeOptions(),
              StudyFiles::options()}),
      {"sweep blurred.tif --psf gaussian:sigma=2 -o weights",
       "sweep photo.jpg --psf disk:radius=3 --vary psf.radius=2:4:5 -o radii"},
      runSweep};
}

}  // namespace proxlens::cli
