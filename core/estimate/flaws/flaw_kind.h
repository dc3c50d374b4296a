#pragma once

#include "core/estimate/survey/piece_reader.h"
#include "core/estimate/survey/survey.h"
#include "core/estimate/weight/prior_choice.h"
#include "core/parameters/parameter.h"

namespace proxlens {

// What a flaw of the frame is looked for in.
struct Inspection {
  PieceReader& picture;
  const Findings& findings;
  Index time = 0;         // The time point that the autos are settled on.
  bool ofStars = false;   // The PSF is taken from its stars, or it shows the sky.
  bool demanded = false;  // The flaw's switch is yes.
  FlawMap borders;        // Handled or not, they are no evidence of other flaws.
  // These are known once the blur is.
  Blur psf;
  std::vector<Model> models;     // Of each channel, in stored light, with autos at their defaults.
  double saturation = HUGE_VAL;  // The stored level from which pixels are clipped.
  bool crowded = false;
};

struct FoundFlaw {
  std::string text;
  FlawMap marks;  // The pixels to leave out.
};

// The kernels of a PSF file, one for each node of its grid.
struct PsfFile {
  std::vector<Image> kernels;
  Shape grid;
  Metadata picture;  // Of the picture that it is for.

  // It is inspected, and all get its remedies.
  const Image& middle() const { return kernels[kernels.size() / 2]; }
};

// How bright a time point is, beside the one that the weight is meant for.
struct BrightnessChange {
  Brightness reference;
  Brightness own;
};

// All that the program knows about a kind of flaw.
struct FlawKind {
  enum class Stage : std::uint8_t {
    beforeBlur,   // It would mislead an estimate of the PSF.
    estimate,     // The estimate of the PSF finds it.
    psfAsStored,  // In a PSF file.
    psfPrepared,  // There, once its kernels sum to 1.
    afterBlur,
  };

  const char* key = "";  // Of its switch under `inspect`.
  const char* label = "";
  const char* help = "";
  const char* remedy = "";  // What was done about it, as a sentence.
  Stage stage = Stage::afterBlur;
  // For a flaw of the frame.
  std::optional<FoundFlaw> (*find)(const Inspection&) = nullptr;
  // Its remedy in the model of one part.
  void (*allowFor)(Model&, const BrightnessChange&) = nullptr;
  // For a flaw of a PSF file: mends the file, and says what was wrong.
  std::optional<std::string> (*mend)(PsfFile&) = nullptr;
  bool marksPixels = false;      // It is looked for even where its switch is yes.
  bool needsBrightness = false;  // Its `allowFor` uses the second argument.
  bool misreading = false;       // Its remedy is part of reading the file, whatever the settings.
};

// In the order of their switches.
const std::vector<const FlawKind*>& flawKinds();

// Those that other steps ask about.
extern const FlawKind blankBorders;
extern const FlawKind crowdedField;
extern const FlawKind seeingByColour;

// "1 pixel", "5 pixels".
std::string pixelsText(Index count);

}  // namespace proxlens
