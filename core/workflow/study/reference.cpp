#include "core/workflow/study/reference.h"

#include <algorithm>

namespace proxlens {
namespace {

constexpr int timesAsLong = 10;

class ReferenceFollower final : public Observer {
 public:
  ReferenceFollower(Observer& observer, const Recipe& recipe,
                    const std::vector<std::span<const TraceRow>>& runs, std::stop_source enough)
      : observer_(observer),
        precision_(recipe.precision),
        iterations_(std::max(*recipe.iterations, 1)),
        runs_(runs),
        enough_(std::move(enough)) {}

  void resolved(const Recipe&, const Report&, int parts) override { parts_ = parts; }
  void iterated(const TraceRow& row, const Iterate& iterate) override {
    if (minimisers != nullptr) (*minimisers)[row.part] = iterate.pixels(frame, 1);
    const int iteration = row.record.iteration;
    observer_.preparing("Finding the minimum",
                        (row.part + 1.0 * iteration / iterations_ / timesAsLong) / parts_);
    // A stop would leave out the later parts.
    if (runs_.empty() || parts_ > 1) return;
    trace_.push_back(row);
    if (iteration == 0 || iteration % iterations_ != 0) return;
    const GapScale gaps(precision_, runs_, estimateMinima(trace_));
    if (gaps.fromReference() && gaps.complete()) enough_.request_stop();
  }

  PartPictures* minimisers = nullptr;
  Region frame;

 private:
  Observer& observer_;
  Precision precision_;  // Of the runs.
  int iterations_;       // Likewise.
  const std::vector<std::span<const TraceRow>>& runs_;
  std::stop_source enough_;
  std::vector<TraceRow> trace_;
  int parts_ = 1;
};

}  // namespace

MinimumEstimates findMinima(Inputs inputs, Plan plan, Observer& observer,
                            const std::stop_token& stop,
                            const std::vector<std::span<const TraceRow>>& runs,
                            PartPictures* minimisers) {
  Recipe& recipe = plan.recipe;
  if (stop.stop_requested() || !hasOneObjective(recipe)) return {};
  std::stop_source ending;
  const std::stop_callback link(stop, [&ending] { ending.request_stop(); });
  ReferenceFollower follower(observer, recipe, runs, ending);
  follower.minimisers = minimisers;
  follower.frame = wholeRegion(inputs.data->shape());
  inputs.truth = nullptr;
  recipe.stopAt.reset();
  // It may end once it moves far less than the runs' own precision can show.
  recipe.tolerance = recipe.precision == Precision::float32 ? 1e-12 : 0;
  recipe.precision = Precision::float64;
  constexpr int mostIterations = 1'000'000'000;
  recipe.iterations = timesAsLong * std::min(*recipe.iterations, mostIterations / timesAsLong);
  recipe.seconds *= timesAsLong;
  return estimateMinima(
      solve(inputs, withAutomaticMethod(plan, headerOf(*inputs.data)), follower, ending.get_token())
          .trace);
}

}  // namespace proxlens
