#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/array/shape.h"
#include "core/image/arrangement.h"
#include "core/image/picture_kind.h"
#include "core/image/selection.h"
#include "core/parameters/choice.h"

namespace proxlens {

enum class Precision { float32, float64 };

// Whether the solver's result then competes at each place with other candidates; see
// docs/fusion.md. `linear` only mixes them, and `learned` also corrects the mixture.
enum class Fusion { automatic, learned, linear, none };
constexpr std::array fusionNames{"auto", "learned", "linear", "none"};
inline const char* name(Fusion fusion) {
  return fusionNames[static_cast<std::size_t>(fusion)];
}

constexpr double greatestStrength = 1.5;
constexpr int greatestBinning = 8;

// What may differ between the channels of a stack.
struct ChannelRecipe {
  Choice psf;  // A file is the entry `file` with the parameter `path`.
  Choice noise;
  Choice prior;

  bool operator==(const ChannelRecipe&) const = default;
};

// The iterate at which a run ends early. Unlike a limit, it changes nothing before that.
struct StopAt {
  int iteration = 0;
  int part =
      0;  // As in a trace. The earlier parts run to their end, and the later ones not at all.

  bool operator==(const StopAt&) const = default;
};

struct Origin;

// Where a recipe's values came from is no setting, so it is not compared.
struct OriginLink : std::shared_ptr<const Origin> {
  bool operator==(const OriginLink&) const { return true; }
};

// Every setting that decides the restored pixels. As a request it may leave some on auto; in a
// plan it leaves none. The window and the command line both build one.
struct Recipe {
  Recipe();  // The defaults, with the PSF `none`.

  // One for all channels, or one for each.
  std::vector<ChannelRecipe> channels;
  std::string psfGrid;  // How the blur varies across the frame; see psf_grid.h.
  Choice constraint;
  Choice boundary;
  Choice method;
  Choice flaws;
  Arrangement arrangement;
  std::string start = "data";  // "data", "flat" or a file.
  // Pixels left out of the fit: a file's nonzero ones, strokes of a brush, or empty.
  std::string mask;
  // Where the blur is found and undone, through all slices; the whole picture if not given.
  std::optional<Region> region;
  bool cropped = false;  // Only the region is saved, and so it is not faded into the rest.
  bool ignoreSaturated = true;
  // The level from which pixels are saturated; the top of an integer type where not given.
  std::optional<double> saturation;
  // The FWHM in pixels of a Gaussian that the result is blurred with, to keep stars round.
  std::optional<double> starWidth;
  // How much of the restoration is kept, from 0 to 1: in points of light, and in all else.
  double starStrength = 1;
  double nebulaStrength = 1;
  Fusion fusion = Fusion::automatic;
  Selection selection;  // Where the restoration is kept; everywhere if empty.
  double strength = 1;  // What its change of the data is multiplied by.
  // The solver and the fusion work on blocks of this many pixels a side; 0 leaves that open.
  int binning = 0;
  bool linearLight = false;
  Precision precision = Precision::float32;
  std::optional<int> iterations;    // Chosen from the model where not given.
  std::optional<double> tolerance;  // Likewise.
  double seconds = 0;               // 0 for no limit.
  std::optional<StopAt> stopAt;
  std::optional<PictureKind> kind;  // It overrules the survey.
  OriginLink origin;                // Null unless it comes from a plan; see origin.h.

  const ChannelRecipe& channel(std::size_t index) const {
    return channels[channels.size() == 1 ? 0 : index];
  }
  bool fuses() const { return fusion == Fusion::learned || fusion == Fusion::linear; }
  bool startsFromFile() const { return start != "data" && start != "flat"; }
  bool operator==(const Recipe&) const = default;
};

std::vector<Choice> psfsOf(const Recipe& recipe);

// Whether both name the same PSFs on the same grid.
bool sameBlur(const Recipe& first, const Recipe& second);

// Where the channels are all alike, keeps one.
void mergeEqualChannels(Recipe& recipe);

// The recipe with another method. One that takes no constraint, as `wiener`, drops the default one.
Recipe withMethod(Recipe recipe, const Choice& method);

// Why the recipe's method suits nothing that its autos could become, as a sentence; nothing where
// it does. It needs no picture, so forms and options can ask at once.
std::optional<std::string> unsuitable(const Recipe& recipe);

}  // namespace proxlens
