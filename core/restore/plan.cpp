#include "core/restore/plan.h"

#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/recipe/origin.h"
#include "core/recipe/psf_grid.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/region.h"

namespace proxlens {

double Plan::saturation() const {
  return recipe.ignoreSaturated ? recipe.saturation.value_or(layout.clipping) : HUGE_VAL;
}

bool Plan::leavesUntouched(const Part& part) const {
  return part.channel < std::ssize(untouched) && untouched[part.channel];
}

Model Plan::model(const Part& part) const {
  const ChannelRecipe& channel = recipe.channel(part.channel);
  const Noise noise = toNoise(channel.noise);
  const double share = noise.offers(Capability::roughPsf) ? photographClipping : 1;
  Model model{.noise = noise,
              .prior = toPrior(channel.prior),
              .constraint = toConstraint(recipe.constraint),
              .boundary = toBoundary(recipe.boundary),
              .depthScale = layout.depthScale,
              .saturation = curve.toLight(share * saturation()),
              .varyingBlur = asksToVary(recipe.psfGrid)};
  // In a stack the haze between the beads is blur to be removed, not sky.
  if (model.constraint.kind == ConstraintKind::nonnegative && layout.plane &&
      channel.psf.has("sky") && channel.psf.text("sky") == "yes") {
    model.constraint.kind = ConstraintKind::sky;
  }
  for (const FlawKind* flaw : flawKinds()) {
    if (flaw->allowFor != nullptr && isOn(recipe, *flaw))
      flaw->allowFor(model, brightness.empty() ? BrightnessChange{} : brightness[part.first]);
  }
  return model;
}

Plan Plan::within(const Region& region, const Shape& frame, bool wraps) const {
  Plan part{withoutRegion(recipe),
            psf.within(region, wraps),
            {},
            curve,
            layout,
            untouched,
            brightness,
            tones,
            selection.within(region)};
  // The frame itself, and where the region wraps the 26 copies around it.
  for (int copy = wraps ? 0 : 13; copy <= (wraps ? 26 : 13); ++copy) {
    Region moved = region;
    moved.x += (copy % 3 - 1) * frame.width;
    moved.y += (copy / 3 % 3 - 1) * frame.height;
    moved.z += (copy / 9 - 1) * frame.depth;
    part.marks.add(marks.within(moved, 0, std::numeric_limits<Index>::max()));
  }
  return part;
}

Plan Plan::onPart(const Part& part) const {
  constexpr Index all = std::numeric_limits<Index>::max();
  Plan own{recipe,
           psf.onChannels(part.channel, part.count),
           marks.within({0, 0, 0, all, all, all}, part.first, part.count),
           curve,
           layout,
           {leavesUntouched(part)},
           {},
           tones,
           selection};
  own.recipe.channels = {recipe.channel(part.channel)};
  if (!brightness.empty()) own.brightness = {brightness[part.first]};
  return own;
}

Plan Plan::binned(int bin) const {
  return {
      onWiderPixels(recipe, bin), psf.binned(bin), {}, curve, layout, untouched, brightness, tones};
}

Recipe onWiderPixels(Recipe recipe, double widening) {
  recipe.binning = 1;
  if (recipe.starWidth) *recipe.starWidth /= widening;
  for (ChannelRecipe& channel : recipe.channels) {
    if (!channel.prior.has("weight") || !channel.prior.number("weight")) continue;
    const Prior prior = toPrior(channel.prior);
    const int power = prior.kind->derivativeOrder(prior) * prior.kind->degree;
    channel.prior.set("weight", prior.weight / std::pow(widening, power));
  }
  return recipe;
}

Plan::Layout layoutOf(const ImageHeader& header, const Recipe& recipe) {
  const Metadata metadata = withVoxel(header.metadata, recipe.arrangement);
  const bool spaced = metadata.spacingX > 0 && metadata.spacingZ > 0;
  return {spaced ? metadata.spacingX / metadata.spacingZ : 1,
          clippingLevelOf(header.type, metadata), header.shape.depth == 1};
}

Metadata calibrated(Metadata metadata, const Recipe& recipe) {
  if (const Choice& psf = recipe.channels[0].psf; isMicroscope(psf))
    metadata = withVoxel(metadata, {.pixel = psf.number("xy").value_or(0),
                                    .sliceSpacing = psf.number("z").value_or(0)});
  return withVoxel(metadata, recipe.arrangement);
}

std::string provenanceOf(const Recipe& recipe) {
  return toJson(withoutKernels(recipe));
}

}  // namespace proxlens
