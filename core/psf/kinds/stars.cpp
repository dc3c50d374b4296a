#include "core/psf/kinds/parameters.h"

namespace proxlens {
namespace {

Parameter starCoordinate(const std::string& key, const std::string& label) {
  return {.key = key,
          .label = label,
          .defaultValue = "auto",
          .maximum = 1e7,
          .words = {"auto"},
          .slider = {0, 4096},
          .unit = "px",
          .help = "With both x and y, counted from 0, only the star nearest that pixel is used.",
          .advanced = true};
}

}  // namespace

PsfKind starsPsf() {
  Entry entry{
      "stars",
      "From stars or beads",
      "The average of the picture's own isolated, unsaturated points of light.",
      {sizeParameter("Width and height of the kernel. Auto follows the width of the stars."),
       {.key = "count",
        .label = "Most stars",
        .kind = Parameter::Kind::integer,
        .defaultValue = "40",
        .minimum = 1,
        .maximum = 10000,
        .slider = {1, 200, true},
        .help = "At most this many of the brightest suitable stars are averaged.",
        .advanced = true},
       {.key = "sky",
        .label = "Stay above the sky",
        .kind = Parameter::Kind::word,
        .defaultValue = "yes",
        .words = {"yes", "no"},
        .help = "In a single plane, tightens the constraint nonnegative to sky, so that stars "
                "get no dark rings.",
        .advanced = true},
       {.key = "stretched",
        .label = "Stretched picture",
        .kind = Parameter::Kind::word,
        .defaultValue = "auto",
        .words = {"auto", "yes", "no"},
        .help = "A picture that was stretched for display is restored in linear light, with the "
                "PSF of its faint stars. Auto takes a JPEG for one, and any whose stars widen with "
                "their brightness.",
        .advanced = true},
       {.key = "bin",
        .label = "Binning",
        .kind = Parameter::Kind::integer,
        .defaultValue = "auto",
        .minimum = 1,
        .maximum = 16,
        .words = {"auto"},
        .slider = {1, 8},
        .help = "Faint, wide stars are found and stacked in the means of squares of this side.",
        .advanced = true},
       starCoordinate("x", "Column"),
       starCoordinate("y", "Row")}};
  return {.entry = std::move(entry), .estimator = PsfEstimator::stars, .ofInstrument = true};
}

}  // namespace proxlens
