#pragma once

#include "core/model/model.h"
#include "core/recipe/recipe.h"

// What the autos of a recipe may become under its method.

namespace proxlens {

// Whether the choice, or one of its parameters, is still to be settled from the picture.
bool hasAuto(const Choice& choice);

// The choice with its autos filled in from what an earlier one became.
Choice settled(Choice choice, const Choice& became);

// Whether `edited` is `asked` with none, some or all of its autos spelt out as they are in
// `resolved`, so that all three give the same pixels.
bool spellsOut(const Recipe& edited, const Recipe& asked, const Recipe& resolved);

// The two families between which `--noise auto` chooses, with their levels on auto.
Choice automaticGaussian();
Choice automaticPhotons();

// The channel's own noise, or else what `auto` narrows to where the method takes one family only.
Choice noiseToFit(const Recipe& recipe, const ChannelRecipe& channel);

// The channel's own prior, or else those worth trying for `auto`. Never empty.
std::vector<const PriorKind*> priorsToTry(const Recipe& recipe, const ChannelRecipe& channel,
                                          const Noise& noise);

// Whether `auto` is free to give the channel the learned prior, should the picture be a photograph.
// A method that was named gets a single objective instead.
bool mayBeLearned(const Recipe& recipe, const ChannelRecipe& channel);
// The recipe with that ruled out.
Recipe withoutLearnedAuto(Recipe recipe);

// Whether the request asks for a fusion, or gets one on a photograph: where its PSF and its method
// are `auto`, and its prior is that or the learned one.
bool wantsFusion(const Recipe& request);

// The request of a study that compares the minimisers of one objective: no auto becomes a network.
Recipe withOneObjective(Recipe request);

// The nearest model to one that the method suits, where it suits none that the autos allow.
std::optional<Model> unsuitedModel(const Recipe& recipe);

// Whether the recipe's method can solve the channel with this noise in place of its own.
bool takesNoise(const Recipe& recipe, const ChannelRecipe& channel, const NoiseKind* kind);

// Whether its grid and its method leave the blur free to vary across the frame.
bool mayVary(const Recipe& recipe);

}  // namespace proxlens
