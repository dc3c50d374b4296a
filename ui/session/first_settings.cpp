#include "ui/session/first_settings.h"

#include <algorithm>

#include "core/psf/catalogue.h"
#include "core/samples/samples.h"
#include "core/terms/catalogue.h"
#include "ui/theme/labels.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {
namespace {

const Sample& sampleOf(const Document& document) {
  return findSample(document.input.substr(document.input.find(':') + 1));
}

Choice likelyPsf(const Image& image) {
  if (image.shape().depth > 1 || image.channels() > (image.colour ? 3 : 1)) {
    const bool calibrated = image.metadata.spacingX > 0 && image.metadata.spacingZ > 0;
    return parsePsf(calibrated && image.shape().depth > 1 ? "born-wolf" : "gaussian");
  }
  if (!image.metadata.fitsCards.empty() || image.metadata.bottomUp) return parsePsf("stars");
  return parsePsf(std::min(image.shape().width, image.shape().height) >= 128 ? "blind"
                                                                             : "gaussian");
}

}  // namespace

Settings firstSettings(const Document& document, const std::optional<Recipe>& earlier) {
  Settings settings;
  if (document.isSample()) {
    const Sample& sample = sampleOf(document);
    settings.recipe.channels[0].psf = parsePsf(sample.psf);
    if (!sample.blurred) return withSimulation(settings, document);
    settings.recipe.channels[0].noise = Choice::parse(sample.noise, noiseCatalogue());
  } else if (earlier) {
    Recipe& recipe = settings.recipe = *earlier;
    if (std::ssize(recipe.channels) != document.image->channels() || document.image->colour) {
      recipe.channels.erase(recipe.channels.begin() + 1, recipe.channels.end());
    }
    recipe.mask.clear();
    if (recipe.start != "flat") recipe.start = "data";
  } else {
    settings.recipe.channels[0].psf = likelyPsf(*document.image);
  }
  return settings;
}

Settings withSimulation(Settings settings, const Document& document) {
  for (ChannelRecipe& channel : settings.recipe.channels) {
    if (estimated({channel.psf})) channel.psf = parsePsf("disk:radius=4");
  }
  Simulation simulation;
  simulation.psfs = psfsOf(settings.recipe);
  if (document.isSample() && !sampleOf(document).blurred) {
    simulation.noise = Choice::parse(sampleOf(document).noise, noiseCatalogue());
  } else {
    const Range range = displayFor(Picture(document.image)).range;
    simulation.noise = Choice(noiseCatalogue().at("gaussian"));
    simulation.noise.set("sigma", shortNumber((range.high - range.low) / 200, 1).toStdString());
  }
  settings.simulation = simulation;
  return settings;
}

bool estimated(const std::vector<Choice>& psfs) {
  return std::ranges::any_of(psfs,
                             [](const Choice& psf) { return sourceOf(psf) == PsfSource::picture; });
}

bool lacksFile(const std::vector<Choice>& psfs) {
  return std::ranges::any_of(psfs, [](const Choice& psf) {
    return sourceOf(psf) == PsfSource::file && psf.text("path").empty();
  });
}

}  // namespace proxlens::ui
