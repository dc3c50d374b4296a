#pragma once

#include "ui/session/document.h"

namespace proxlens::ui {

// The settings that a newly opened picture starts with. A sample brings its own. A file takes over
// what still applies of `earlier`, or else gets the kind of PSF that suits its kind of picture.
Settings firstSettings(const Document& document, const std::optional<Recipe>& earlier);

// The settings with a simulated blur that the recipe then undoes.
Settings withSimulation(Settings settings, const Document& document);

// Whether any of these is estimated from the picture, rather than given.
bool estimated(const std::vector<Choice>& psfs);
// Whether any of these is a file that has not been chosen yet.
bool lacksFile(const std::vector<Choice>& psfs);

}  // namespace proxlens::ui
