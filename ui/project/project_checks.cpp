#include "ui/project/project_checks.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/blind/judge/local_candidate.h"
#include "core/psf/catalogue.h"

namespace proxlens::ui {
namespace {

void require(bool sound, const char* part) {
  if (!sound) throw InputError(std::string("its ") + part + " do not agree.");
}

bool isKernel(const Array<double>& values) {
  return std::ranges::all_of(values, [](double value) { return value >= 0 && value <= 1; }) &&
         std::ranges::max(values) > 0;
}

bool isFinite(const Array<double>& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool isInside(const Region& region, const Shape& frame) {
  return region.x >= 0 && region.y >= 0 && region.width > 0 && region.height > 0 &&
         region.width <= frame.width - region.x && region.height <= frame.height - region.y;
}

// Checks against the picture that was opened.
class Checker {
 public:
  explicit Checker(const Image& opened) : opened_(opened) {}

  bool alike(const Image& image) const {
    return image.shape() == opened_.shape() && image.colour == opened_.colour &&
           image.timePoints == opened_.timePoints;
  }
  bool countsChannels(std::size_t count) const {
    return count == 1 || static_cast<Index>(count) == opened_.channels();
  }

  void check(const Subject& subject) const {
    require(!subject.data || alike(*subject.data), "pictures");
    require(!subject.truth || subject.truth->shape() == opened_.shape(), "pictures");
  }

  // The forms may hold settings that no run would take, such as a region from another picture's
  // recipe. A run refuses those when it starts.
  void checkAsked(const Settings& settings) const {
    require(countsChannels(settings.recipe.channels.size()), "settings and channels");
    if (!settings.simulation) return;
    require(countsChannels(settings.simulation->psfs.size()), "settings and channels");
    require(settings.simulation->peak >= 0, "simulation's settings");
  }

  // One that has been run.
  void check(const Recipe& recipe) const {
    require(countsChannels(recipe.channels.size()), "settings and channels");
    require(recipe.region ? isInside(*recipe.region, opened_.shape()) : !recipe.cropped,
            "region and picture");
  }

  void check(const Blur& psf) const {
    require(!psf.empty() && countsChannels(psf.shape().channels), "kernels and channels");
    require(std::ranges::all_of(psf.nodes(), isFinite), "kernels and their values");
  }

  void check(const std::vector<Decision>& decisions) const {
    for (const Decision& decision : decisions) {
      const Index channel = decision.channel.value_or(0);
      require(channel >= 0 && channel < opened_.shape().channels, "decisions and channels");
    }
  }

  void check(const Report& report) const {
    check(report.decisions);
    const Shape& shape = opened_.shape();
    for (const auto* marks : {&report.marks.missing, &report.marks.outliers}) {
      for (const Span& span : *marks) {
        require(span.length <= shape.width - span.x && span.y < shape.height &&
                    span.z < shape.depth && span.channel < shape.channels,
                "marked pixels and picture");
      }
    }
    for (const UsedStar& star : report.stars) {
      require(star.centre[0] <= shape.width && star.centre[1] <= shape.height &&
                  star.centre[2] <= shape.depth,
              "stars and picture");
    }
  }

  void check(const MinimumEstimates& minima) const {
    for (const auto& [part, minimum] : minima) {
      require(part < opened_.shape().channels && std::isfinite(minimum.value) && minimum.doubt >= 0,
              "minima and doubts");
    }
  }

  void check(const std::vector<TraceRow>& trace) const {
    for (const TraceRow& row : trace)
      require(row.part >= 0 && row.part < opened_.shape().channels, "traces and channels");
    require(std::ranges::is_sorted(
                trace, {},
                [](const TraceRow& row) { return std::pair(row.part, row.record.iteration); }),
            "traces and their iterations");
  }

  void check(const Result& result) const {
    check(result.recipe);
    check(result.psf);
    check(result.trace);
    check(result.report);
  }

  void check(const Run& run) const {
    check(run.subject);
    checkAsked(run.settings);
    check(run.settings.recipe);
    const Result& result = *run.result;
    check(result);
    require(run.subject.data && alike(result.image) && result.image.type == run.subject.data->type,
            "pictures and results");
    require(!result.trace.empty(), "runs and traces");
    const Recipe& asked = run.settings.recipe;
    require(!asked.region ||
                (asked.region == result.recipe.region && asked.cropped == result.recipe.cropped),
            "regions");
    if (run.reference) check(*run.reference);
  }

  void check(const BlurEstimate& estimate) const {
    check(estimate.asked);
    check(estimate.resolved);
    check(estimate.psf);
    check(estimate.decisions);
    const SharedImage data = estimate.data.lock();
    require(!data || alike(*data), "pictures");
    if (!estimate.verdict) return;
    const Region frame = estimate.asked.region.value_or(wholeRegion(opened_.shape()));
    const Region& detail = estimate.verdict->detail;
    require(!estimate.verdict->candidates.empty() && detail.x + detail.width <= frame.width &&
                detail.y + detail.height <= frame.height &&
                detail.z + detail.depth <= opened_.shape().depth,
            "candidates and picture");
    const BlurMap& map = estimate.verdict->map;
    const auto covers = [&](Index cells, Index pixels) {
      return map.cell > 0 && cells == (pixels + map.cell - 1) / map.cell;
    };
    const Shape& cells = map.values.shape();
    require(map.empty() ||
                (localCandidateOf(*estimate.verdict) != nullptr &&
                 covers(cells.width, frame.width) && covers(cells.height, frame.height) &&
                 cells.depth == 1 && cells.channels == BlurMap::channels &&
                 std::ranges::all_of(map.values, [](float value) { return std::isfinite(value); })),
            "map of the blur and picture");
    for (const Candidate& candidate : estimate.verdict->candidates) {
      const Shape& kernel = candidate.blur.shape();
      const bool spelt =
          isFreeKernel(candidate.psf) || (sourceOf(candidate.psf) == PsfSource::formula);
      require(spelt && kernel.size() > 0 && kernel.depth * kernel.channels == 1 &&
                  std::ranges::all_of(candidate.blur.nodes(), isKernel),
              "candidates and kernels");
    }
  }

  void check(const StudyBasis& basis) const {
    check(basis.subject);
    checkAsked(basis.settings);
    check(basis.settings.recipe);
    require(basis.subject.data != nullptr, "studies and pictures");
    require(!basis.region || isInside(*basis.region, opened_.shape()), "region and picture");
  }

  void check(const SweepRecord& record) const {
    const Sweep& sweep = record.sweep;
    check(record.basis);
    check(sweep.base);
    check(sweep.report);
    require(sweep.axes.size() == 1 || sweep.axes.size() == 2, "sweep's axes");
    for (const SweepAxis& axis : sweep.axes) {
      require(!axis.values.empty() && axis.values.size() <= mostSweepValues, "sweep's axes");
      sweptParameter(sweep.base, axis.key);
    }
    require(sweep.plannedCells() <= mostSweepCells && !sweep.cells.empty() &&
                sweep.cells.size() <= sweep.plannedCells(),
            "sweep's axes and cells");
    for (std::size_t cell = 0; cell < sweep.cells.size(); ++cell) {
      check(sweep.cells[cell].recipe);
      require(sweep.cells[cell].recipe.channels.size() == sweep.base.channels.size(),
              "sweep's cells");
      adopting(record.basis.settings.recipe, sweep, cell);
    }
  }

  void check(const RaceRecord& record) const {
    check(record.basis);
    require(!record.standings.empty(), "race's methods and traces");
    for (const auto& result : record.standings.results) check(*result);
    check(record.standings.report);
    check(record.standings.reference);
  }

 private:
  const Image& opened_;
};

}  // namespace

void requireSound(const Image& image) {
  const Shape& shape = image.shape();
  require(shape.size() > 0 && image.timePoints > 0 && shape.channels % image.timePoints == 0 &&
              (!image.colour || image.channels() == 3) &&
              (image.alpha.empty() || image.alpha.shape() == shape.withChannels(image.timePoints)),
          "pictures and their channels");
  const std::vector<double>& curve = image.metadata.toneCurve;
  const auto falls = [](double before, double after) { return !(before < after); };
  require(std::ranges::adjacent_find(curve, falls) == curve.end() &&
              std::isfinite(image.metadata.whiteLevel),
          "pictures and their tone curves");
  if (const auto& development = image.metadata.development) {
    const auto finite = [](double value) { return std::isfinite(value); };
    require(std::ranges::all_of(development->balance, finite) &&
                std::ranges::all_of(development->matrix, finite) && finite(development->gain),
            "pictures and their colours");
  }
}

void requireSound(const Project& project) {
  const Document& document = *project.subject.document;
  require(document.image != nullptr, "document and pictures");
  const Checker checker(*document.image);
  checker.check(Subject{.truth = document.truth});
  for (const auto& [key, values] : document.attachments)
    require(!values->empty(), "attached files");
  for (const auto& [key, blur] : document.attachedBlurs)
    require(!blur.empty() && std::ranges::all_of(blur.nodes(), isFinite), "attached files");
  checker.check(project.subject);
  checker.checkAsked(project.settings);
  std::set<int> numbers;
  for (const Run& run : project.runs) {
    checker.check(run);
    require(run.number > 0 && numbers.insert(run.number).second, "runs and their numbers");
  }
  if (project.estimate) checker.check(*project.estimate);
  if (project.sweep) checker.check(*project.sweep);
  if (project.race) checker.check(*project.race);
}

}  // namespace proxlens::ui
