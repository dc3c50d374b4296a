#include "ui/session/first_settings.h"

#include <algorithm>

#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/samples/samples.h"
#include "ui/theme/labels.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {

Settings firstSettings(const Document& document) {
  Settings settings;
  ChannelRecipe& channel = settings.recipe.channels[0];
  if (const Sample* sample = sampleOf(document)) {
    channel.psf = parsePsf(sample->psf);
    if (!sample->blurred) return withSimulation(settings, document);
    channel.noise = Choice::parse(sample->noise, noiseCatalogue());
  } else {
    channel.psf = choiceOf(automaticPsf);
  }
  return settings;
}

Settings withSimulation(Settings settings, const Document& document) {
  for (ChannelRecipe& channel : settings.recipe.channels) {
    channel.psf = spelledOut(channel.psf);
    if (!estimated({channel.psf})) continue;
    channel.psf = parsePsf("disk:radius=4");
    settings.recipe.psfGrid.clear();
  }
  // A simulation is there to watch one objective fall.
  settings.recipe = withoutLearnedAuto(settings.recipe);
  Simulation simulation;
  simulation.psfs = psfsOf(settings.recipe);
  simulation.psfGrid = settings.recipe.psfGrid;
  const Sample* sample = sampleOf(document);
  const std::string noise = sample != nullptr && !sample->blurred ? sample->noise : "gaussian";
  simulation.noise = withLevels(Choice::parse(noise, noiseCatalogue()), *document.image);
  settings.simulation = simulation;
  return settings;
}

Choice spelledOut(Choice psf) {
  for (const auto& [key, value] :
       {std::pair{"radius", 4}, {"length", 15}, {"angle", 30}, {"fwhm", 3}, {"beta", 3}}) {
    if (psf.has(key) && !psf.number(key)) psf.set(key, value);
  }
  return psf;
}

Choice withLevels(Choice noise, const Image& sharp) {
  for (const char* key : {"sigma", "read", "gamma"}) {
    if (!noise.has(key) || noise.number(key)) continue;
    const SharedImage borrowed(SharedImage(), &sharp);
    const Range range = displayFor(Picture(borrowed)).range;
    // Half a percent of the range, to one digit, and within what the catalogue allows.
    const double level = std::clamp((range.high - range.low) / 200, 1e-29, 1e29);
    noise.set(key, shortNumber(level, 1).toStdString());
  }
  return noise;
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
