#pragma once

#include "core/job/recipe.h"
#include "core/terms/model.h"

// What `--noise auto` and `--prior auto` may become under the recipe's method.

namespace proxlens {

// Whether the choice, or one of its parameters, is still to be settled from the picture.
bool leavesOpen(const Choice& choice);

// The channel's own noise, or else what `auto` narrows to where the method takes one family only.
Choice noiseToFit(const Recipe& recipe, const ChannelRecipe& channel);

// The channel's own prior, or else those worth trying for `auto`. Never empty.
std::vector<PriorKind> priorsToTry(const Recipe& recipe, const ChannelRecipe& channel,
                                   const Noise& noise);

// The nearest model to one that the method suits, where it suits none that the autos allow.
std::optional<Model> unsuitedModel(const Recipe& recipe);

// Whether the recipe's method can solve the channel with this noise in place of its own.
bool takesNoise(const Recipe& recipe, const ChannelRecipe& channel, NoiseKind kind);

}  // namespace proxlens
