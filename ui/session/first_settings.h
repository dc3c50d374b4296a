#pragma once

#include "ui/session/document.h"

namespace proxlens::ui {

// The settings that a newly opened picture starts with. A sample brings its own, and a file has
// everything on auto.
Settings firstSettings(const Document& document);

// The settings with a simulated blur that the recipe then undoes.
Settings withSimulation(Settings settings, const Document& document);

// Gives a disc or a motion ordinary numbers for the parameters that are on auto.
Choice spelledOut(Choice psf);
// Noise to simulate, with a mild level wherever one would be estimated.
Choice withLevels(Choice noise, const Image& sharp);
// Whether any of these is estimated from the picture, rather than given.
bool estimated(const std::vector<Choice>& psfs);
// Whether any of these is a file that has not been chosen yet.
bool lacksFile(const std::vector<Choice>& psfs);

}  // namespace proxlens::ui
