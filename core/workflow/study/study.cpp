#include "core/workflow/study/study.h"

namespace proxlens {

Study::Study(const Inputs& inputs, const Recipe& recipe, const std::optional<Region>& region,
             Observer& observer, const std::stop_token& stop)
    : inputs_(inputs), start_(inputs.startFor(recipe)), mask_(inputs.maskFor(recipe)) {
  const Shape& shape = inputs.data->shape();
  if (region) requireInside(*region, shape);
  inputs_.start = start_.get();
  inputs_.mask = mask_.get();
  requireShapes(inputs_);

  planned_ = choose(inputs_, recipe, observer, stop);
  planned_.plan.recipe.stopAt.reset();  // It belongs to the run that was stopped there.
  inputs_.blur = nullptr;
  if (std::optional<Region> part = region ? region : recipe.region) {
    part->depth = shape.depth;
    inputs_ = cut_.emplace(inputs_, recipe, *part).inputs();
    planned_.plan = planned_.plan.within(*part, shape);
  }
}

Plan Study::planFor(Recipe recipe) const {
  Plan own = plan();
  own.recipe = std::move(recipe);
  return own;
}

}  // namespace proxlens
