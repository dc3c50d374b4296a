#include "core/workflow/tiles/restore_tiles.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"
#include "core/io/scratch_image.h"
#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/recipe/autos.h"
#include "core/recipe/origin.h"
#include "core/restore/attempts.h"
#include "core/restore/choose/trained_prior.h"
#include "core/restore/region.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/tiles/memory_need.h"
#include "core/workflow/tiles/tile_inputs.h"

namespace proxlens {
namespace {

void requireBudget(const MemoryBudget& budget, double least, const Shape& psf) {
  if (least <= budget.bytes) return;
  const double mebibytes = std::ceil((least + budget.program) / (1 << 20)) + 1;
  throw InputError(
      budget.capped
          ? fmt::format("The memory cap is too small for tiles under a PSF of {}. The least that "
                        "would do is --memory {:.0f}M.",
                        describe(psf), mebibytes)
          : fmt::format("Too little memory is free for even the smallest tiles under a PSF of {}: "
                        "they need {}. Free some, or use a smaller PSF.",
                        describe(psf), describeBytes(least / usableShare)));
}

// A photograph may get the learned prior, which a cap never takes from it.
double leastBytes(const ImageHeader& header, const Tiling& tiling, bool photograph) {
  Recipe recipe = withoutLearnedAuto(tiling.sized);
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    if (photograph && header.shape.depth == 1 &&
        mayBeLearned(tiling.sized, tiling.sized.channels[i]))
      recipe.channels[i].prior = Choice(priorCatalogue().at(trainedPrior()->entry.name));
  }
  const double toSolve = tiling.blur != nullptr
                             ? TilePlan(partShape(header), tiling.blur->psf, recipe).leastBudget()
                             : 0;
  return std::max(toSolve, leastBytesToChoose(header, tiling.psfShape, tiling.sized));
}

// The tiles that fit the budget, of which the result's report is told.
TilePlan tilesFor(const Shape& part, const MemoryBudget& budget, Result& result) {
  TilePlan plan(part, result.psf, result.recipe);
  if (!plan.fit(budget.bytes)) requireBudget(budget, plan.leastBudget(), result.psf.shape());
  result.report.decide(
      {"tiles",
       {},
       std::to_string(plan.count()),
       {"memory",
        fmt::format("The whole picture would need more than the {} of memory that {}.",
                    describeBytes(budget.bytes), budget.capped ? "the cap leaves" : "is free")}});
  if (plan.count() > 1 && result.recipe.constraint.name() == "flux") {
    throw InputError(
        "The constraint flux fixes the sum of the whole picture, which fits in memory only in "
        "tiles. Use the constraint nonnegative, or allow more memory.");
  }
  return plan;
}

// Each pixel comes from one tile alone, so it passes through without rounding.
Tile withoutFade(Tile tile) {
  for (TileSpan& span : tile.spans) {
    for (double& weight : span.weights) weight = std::round(weight);
  }
  return tile;
}

// Makes the solves of all tiles look like the parts of one run.
class TileObserver final : public Observer {
 public:
  TileObserver(Observer& whole, int part) : whole_(whole), part_(part) {}

  void iterated(const TraceRow& row, const Iterate& iterate) override {
    TraceRow numbered = row;
    numbered.part = part_;
    whole_.iterated(numbered, iterate);
  }

 private:
  Observer& whole_;
  int part_;
};

class TiledRun {
 public:
  TiledRun(TileInputs& inputs, const FileJob& job, const Plan& plan, Result& result,
           Observer& observer, std::stop_token stop)
      : inputs_(inputs),
        source_(inputs.data()),
        job_(job),
        result_(result),
        plan_(plan),
        observer_(observer),
        stop_(std::move(stop)) {}

  // `restored` is where the source lies in the picture.
  void run(const TilePlan& plan, ScratchImage& output, Examination& examination,
           const Region& restored) {
    const ImageHeader& header = source_.header();
    const Index together = partShape(header).channels;
    solves_ = static_cast<int>(plan.count() * header.timePoints * header.shape.channels / together);
    observer_.resolved(result_.recipe, result_.report, solves_);
    for (Index time = 0; time < header.timePoints; ++time) {
      for (Index index = 0; index < plan.count(); ++index) {
        const Tile tile = plan.tile(index);
        for (Index first = 0; first < header.shape.channels; first += together, ++solved_) {
          if (stop_.stop_requested()) result_.reason = StopReason::stopped;
          if (!job_.saves(result_)) return;
          examination.turnTo(
              {restored.x + tile.solved().x, restored.y + tile.solved().y},
              header.shape.channels > together ? std::optional(first) : std::nullopt);
          blend(solveTile(tile, time, {first, together, first}, examination), tile, time, first,
                output);
        }
        if (!header.alpha) continue;
        const Index alpha = header.shape.channels;
        blend(readWrapped(source_, tile.solved(), time, alpha, 1), withoutFade(tile), time, alpha,
              output);
      }
    }
    if (result_.reason == StopReason::stopped)
      result_.recipe = interruptedAt(result_.recipe, reached_);
  }

 private:
  // A tile that is blank, or comes after a stop, stays as it is.
  Array<double> solveTile(const Tile& tile, Index time, const Part& part,
                          Examination& examination) {
    const auto unchanged = [&] {
      return readWrapped(source_, tile.solved(), time, part.first, part.count);
    };
    const std::optional<StopAt>& stopAt = plan_.recipe.stopAt;
    if (stop_.stop_requested() || (stopAt && solved_ > stopAt->part)) return unchanged();
    const Shape& frame = source_.header().shape;
    Plan own =
        plan_.onPart({time * frame.channels + part.first, part.count, part.channel})
            .within(tile.solved(), frame, toBoundary(plan_.recipe.boundary) == Boundary::periodic);
    Recipe& recipe = own.recipe;
    recipe.mask.clear();  // The tile brings its own part of it.
    recipe.stopAt =
        stopAt && stopAt->part == solved_ ? std::optional(StopAt{stopAt->iteration}) : std::nullopt;
    if (recipe.seconds > 0)
      recipe.seconds = std::max(recipe.seconds - result_.total.seconds, 1e-9) / (solves_ - solved_);
    TileObserver observer(observer_, solved_);
    const TilePictures pictures = inputs_.tile(tile, time, part);
    Inputs inputs = pictures.inputs();
    inputs.examination = &examination;
    Result solved = solve(inputs, own, observer, stop_);
    if (solved.trace.empty()) return unchanged();

    addOutcome(result_, solved.total, solved.reason);
    result_.report.warn(solved.report.warnings);
    for (TraceRow& row : solved.trace) row.part = solved_;
    std::vector<TraceRow>& trace = result_.trace;
    trace.insert(trace.end(), solved.trace.begin(), solved.trace.end());
    if (!job_.keepsTrace) trace = {solved.trace.back()};
    reached_ = {solved.recipe.stopAt.value_or(StopAt{solved.total.iteration}).iteration, solved_};
    return std::move(solved.image.pixels);
  }

  static void blend(const Array<double>& values, const Tile& tile, Index time, Index first,
                    ScratchImage& output) {
    const auto& [x, y, z] = tile.spans;
    const Region kept = tile.kept();
    Array<double> share = crop(values, {kept.x - x.begin, kept.y - y.begin, kept.z - z.begin,
                                        kept.width, kept.height, kept.depth});
    for (Index row = 0; row < share.size() / kept.width; ++row) {
      const double weight =
          y.weights[row % kept.height] * z.weights[row / kept.height % kept.depth];
      for (Index i = 0; i < kept.width; ++i) share[row * kept.width + i] *= weight * x.weights[i];
    }
    for (Index channel = 0; channel < share.shape().channels; ++channel) {
      output.add(kept, time, first + channel, share.row(0, 0, channel));
    }
  }

  TileInputs& inputs_;
  ImageSource& source_;
  const FileJob& job_;
  Result& result_;
  const Plan& plan_;  // On the part of the picture that is restored.
  Observer& observer_;
  std::stop_token stop_;
  StopAt reached_;
  int solves_ = 0;
  int solved_ = 0;
};

}  // namespace

FileResult restoreTiles(ImageSource& source, const FileJob& job, const Recipe& recipe,
                        const Tiling& tiling, Observer& observer, const std::stop_token& stop) {
  const MemoryBudget& budget = tiling.budget;
  TileInputs inputs(source, tiling.sized, tiling.psfShape, budget.bytes);
  const ImageHeader& header = inputs.header();
  const Shape part = partShape(header);
  platform::returnFreedMemory();
  if (!job.truth.empty()) {
    throw InputError(
        "The picture fits in memory only in tiles, which cannot be measured against a truth. Leave "
        "out --truth, or allow more memory.");
  }
  const double forPhotograph = leastBytes(header, tiling, true);
  if (budget.bytes < leastBytes(header, tiling, false))
    requireBudget(budget, forPhotograph, tiling.psfShape);

  observer.preparing("Reading the picture", 0);
  const Findings findings =
      survey(source, recipe.kind, static_cast<Index>(budget.bytes / heldValueBytes), stop);
  if (findings.isPhotograph()) requireBudget(budget, forPhotograph, tiling.psfShape);
  const auto plan = [&](const ChosenBlur* blur) {
    return choose({.header = &header,
                   .pixels = &inputs,
                   .findings = &findings,
                   .picture = pictureAround(recipe, source.header().shape),
                   .files = diskFiles(),
                   .blur = blur != nullptr ? blur : tiling.blur},
                  recipe, observer, stop);
  };
  FileResult done;
  std::optional<ScratchImage> output;
  const auto carryOut = [&](Planned planned, Examination& examination) {
    Result result{.psf = planned.plan.psf,
                  .recipe = planned.plan.recipe,
                  .report = std::move(planned.report)};
    const TilePlan tiles = tilesFor(part, budget, result);
    done.tiles = tiles.count();
    ImageHeader restored = header;
    restored.metadata = calibrated(restored.metadata, recipe);
    restored.metadata.provenance = provenanceOf(result.recipe);
    result.image.metadata = restored.metadata;
    const bool single =
        recipe.precision == Precision::float32 && job.writing.depth != Depth::float64;
    output.emplace(job.output, restored, single ? SampleType::float32 : SampleType::float64);
    Region restoredPart = recipe.region.value_or(header.frame());
    restoredPart.depth = header.shape.depth;
    TiledRun(inputs, job, planned.plan.within(restoredPart, source.header().shape), result,
             observer, stop)
        .run(tiles, *output, examination, restoredPart);
    return result;
  };
  done.result = firstThatPasses({plan, carryOut}, observer);
  if (!job.saves(done.result)) return done;
  if (recipe.region && !recipe.cropped) {
    PatchedSource patched(source, *output, Fade(*recipe.region, source.header().shape, true));
    done.written = writeImage(job.output, patched, job.writing);
  } else {
    done.written = writeImage(job.output, *output, job.writing);
  }
  return done;
}

}  // namespace proxlens
