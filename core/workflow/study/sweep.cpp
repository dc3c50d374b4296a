#include "core/workflow/study/sweep.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/io/csv.h"
#include "core/metrics/quality.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/origin.h"

namespace proxlens {
namespace {

void fillValues(SweepAxis& axis, const Recipe& resolved) {
  const Parameter parameter = sweptParameter(resolved, axis.key);
  if (axis.values.empty()) {
    const auto [low, high] = rangeAround(parameter, sweptValue(resolved, axis.key).value_or(0));
    axis.values = spacedValues(low, high, axis.count);
  }
  if (parameter.kind != Parameter::Kind::integer) return;
  for (double& value : axis.values) value = std::round(value);
  axis.values.erase(std::unique(axis.values.begin(), axis.values.end()), axis.values.end());
}

SweepCell measure(const Inputs& inputs, const Plan& plan, const Result& result,
                  std::vector<double> values) {
  SweepCell cell{
      std::move(values), withoutKernels(result.recipe), result.total, result.reason, NAN, NAN, NAN};
  if (inputs.truth != nullptr) {
    const Quality quality = measureQuality(result.image, *inputs.truth);
    cell.psnr = quality.psnr;
    cell.ssim = quality.ssim;
    cell.relativeError = quality.relativeError;
  }
  const Measurements measurements{borrowed(inputs.data), inputs.maskFor(plan.recipe), plan.marks};
  const std::vector<Part> parts = partsOf(*inputs.data);
  Index count = 0;
  for (std::size_t i = 0; i < result.trace.size(); ++i) {
    const Record& record = result.trace[i].record;
    const int index = result.trace[i].part;
    if (i + 1 < result.trace.size() && result.trace[i + 1].part == index) continue;
    const Model model = plan.model(parts[index]);
    const Noise& noise = model.noise;
    // Noise alone gives each pixel a data term of σ²/2, or of ½ in counts.
    const double variance = noise.countsPhotons() ? 1 : noise.sigma * noise.sigma;
    cell.discrepancy += variance > 0 ? 2 * record.fit / variance : NAN;
    const double weight = model.prior.weight;
    cell.penalty += weight > 0 ? (record.objective - record.fit) / weight : NAN;
    count += std::ranges::count_if(*measurements.of(parts[index]),
                                   [](double value) { return !std::isnan(value); });
  }
  cell.discrepancy /= count;
  return cell;
}

// A PSF from a formula goes back to its automatic size, so that a wider one is not cut.
Recipe withFreeKernels(Recipe resolved, const Recipe& asked) {
  for (std::size_t i = 0; i < resolved.channels.size(); ++i) {
    const Choice& psf = asked.channel(i).psf;
    if (sourceOf(psf) == PsfSource::formula) resolved.channels[i].psf = psf;
  }
  return resolved;
}

Recipe withValuesOf(const Sweep& sweep, std::size_t cell, Recipe recipe) {
  for (std::size_t axis = 0; const double value : sweep.valuesAt(cell))
    recipe = withSweptValue(recipe, sweep.axes[axis++].key, value);
  return recipe;
}

}  // namespace

std::size_t Sweep::plannedCells() const {
  std::size_t count = 1;
  for (const SweepAxis& axis : axes) count *= axis.values.size();
  return count;
}

std::vector<double> Sweep::valuesAt(std::size_t cell) const {
  std::vector<double> values;
  for (const SweepAxis& axis : axes) {
    values.push_back(axis.values[cell % axis.values.size()]);
    cell /= axis.values.size();
  }
  return values;
}

std::optional<std::size_t> Sweep::best() const {
  if (cells.empty() || std::isnan(cells[0].psnr)) return std::nullopt;
  return std::ranges::max_element(cells, {}, &SweepCell::psnr) - cells.begin();
}

Recipe adopting(Recipe recipe, const Sweep& sweep, std::size_t cell) {
  const Recipe tried = withFreeKernels(sweep.cells[cell].recipe, sweep.base);
  for (const SweepAxis& axis : sweep.axes) recipe = withSweptChoice(recipe, axis.key, tried);
  recipe = withValuesOf(sweep, cell, recipe);
  mergeEqualChannels(recipe);
  return recipe;
}

bool sweepHolds(const Sweep& sweep, const Recipe& asked, const Recipe& now) {
  if (now.channels.size() != asked.channels.size() &&
      now.channels.size() != sweep.base.channels.size())
    return false;
  // Adopting a cell would silently undo a later choice of another blur, noise or prior.
  for (const auto member : {&ChannelRecipe::psf, &ChannelRecipe::noise, &ChannelRecipe::prior}) {
    const std::string& name = (now.channels[0].*member).name();
    if (name != (asked.channels[0].*member).name() &&
        name != (sweep.base.channels[0].*member).name())
      return false;
  }
  return spellsOut(adopting(now, sweep, 0), adopting(asked, sweep, 0), sweep.base);
}

Sweep sweep(const Inputs& inputs, const Recipe& recipe, std::vector<SweepAxis> axes,
            const std::optional<Region>& region, SweepObserver& observer,
            const std::stop_token& stop) {
  if (axes.empty() || axes.size() > 2 || (axes.size() == 2 && axes[0].key == axes[1].key)) {
    throw InputError("A sweep varies one setting, or two different ones.");
  }
  // Settling the autos takes long on a large picture.
  for (const SweepAxis& axis : axes) checkSweepAxis(recipe, axis);
  // Values for a weight or a method are meant for the priors that have one objective.
  const bool ofTheData = std::ranges::all_of(axes, [](const SweepAxis& axis) {
    return axis.key.starts_with("psf.") || axis.key.starts_with("noise.");
  });
  const Study study(inputs, ofTheData ? recipe : withOneObjective(recipe), region, observer, stop);
  Sweep result{.axes = std::move(axes), .report = study.report()};
  if (stop.stop_requested()) return result;
  Recipe& base = result.base = study.plan().recipe;
  for (SweepAxis& axis : result.axes) fillValues(axis, base);
  if (result.plannedCells() > mostSweepCells) {
    throw InputError(fmt::format("That makes {} runs, and a sweep takes at most {}.",
                                 result.plannedCells(), mostSweepCells));
  }
  Inputs shared = study.inputs();
  const bool variesPsf = std::ranges::any_of(
      result.axes, [](const SweepAxis& axis) { return axis.key.starts_with("psf."); });
  if (variesPsf) {
    shared.psf = {};
    base = withFreeKernels(base, recipe);
  }

  for (std::size_t index = 0; index < result.plannedCells(); ++index)
    checkRecipe(withValuesOf(result, index, base));
  observer.began(result);
  for (std::size_t index = 0; index < result.plannedCells(); ++index) {
    observer.currentRun = static_cast<int>(index);
    Plan plan = study.planFor(withValuesOf(result, index, base));
    if (variesPsf) {
      ChosenBlur blur = chooseBlur(shared, plan.recipe, observer, stop);
      result.report.warn(blur.report.warnings);
      plan.recipe = std::move(blur.recipe);
      plan.psf = blur.psf;
    }
    const Result run = solve(shared, plan, observer, stop);
    if (run.reason == StopReason::stopped) break;
    result.cells.push_back(measure(shared, plan, run, result.valuesAt(index)));
    result.report.warn(run.report.warnings);
    observer.advanced(result, run.image);
  }
  return result;
}

std::string sweepCsv(const Sweep& sweep) {
  std::string text;
  for (const SweepAxis& axis : sweep.axes) {
    // The column name `iterations` is already used for the iterations actually run.
    text += axis.key == "iterations" ? "iteration_limit," : axis.key + ',';
  }
  text +=
      "iterations,seconds,stop_reason,objective,fit,penalty,discrepancy,psnr,ssim,relative_error\n";
  for (const SweepCell& cell : sweep.cells) {
    for (const double value : cell.values) text += fmt::format("{},", value);
    text +=
        fmt::format("{},{:.6g},{}", cell.total.iteration, cell.total.seconds, name(cell.reason));
    for (const double figure : {cell.total.objective, cell.total.fit, cell.penalty,
                                cell.discrepancy, cell.psnr, cell.ssim, cell.relativeError}) {
      text += ',' + csvNumber(figure);
    }
    text += '\n';
  }
  return text;
}

}  // namespace proxlens
