#include "core/psf/catalogue.h"

#include "core/base/platform.h"

namespace proxlens {
namespace {

using Kind = Parameter::Kind;

Parameter sizeParameter(const std::string& help) {
  return {.key = "size",
          .label = "Size",
          .kind = Kind::integer,
          .defaultValue = "auto",
          .minimum = 1,
          .maximum = 4095,
          .words = {"auto"},
          .slider = {3, 101},
          .unit = "px",
          .help = help,
          .advanced = true};
}

Parameter formulaSize() {
  return sizeParameter("Width and height of the kernel. Auto holds nearly all of the light.");
}

Entry gaussian() {
  return {"gaussian",
          "Gaussian",
          "General softness, as from a slightly soft lens or from resizing.",
          {{.key = "sigma",
            .label = "Width",
            .defaultValue = "2",
            .minimum = 0.01,
            .maximum = 500,
            .slider = {0.3, 20, true},
            .unit = "px",
            .symbol = "σ",
            .help = "Standard deviation of the blur: 0.42 times its full width at half maximum."},
           {.key = "sigma-z",
            .label = "Width in depth",
            .defaultValue = "auto",
            .maximum = 500,
            .words = {"auto"},
            .slider = {0, 10},
            .unit = "slices",
            .symbol = "σz",
            .help = "For a stack, the standard deviation across slices. Auto makes the blur as "
                    "deep as it is wide; 0 leaves each slice to itself.",
            .advanced = true},
           sizeParameter("Width and height of the kernel. Auto is 2⌈4σ⌉ + 1.")}};
}

Entry disk() {
  return {"disk",
          "Out of focus",
          "An evenly lit disc, as from a lens that missed focus.",
          {{.key = "radius",
            .label = "Radius",
            .defaultValue = "auto",
            .minimum = 0.1,
            .maximum = 1000,
            .words = {"auto"},
            .slider = {0.5, 60, true},
            .unit = "px",
            .help = "Radius of the disc that a point of light has become. Auto fits it from the "
                    "picture."}}};
}

Entry motion() {
  return {"motion",
          "Motion",
          "A straight streak, as from a camera or subject moving steadily.",
          {{.key = "length",
            .label = "Length",
            .defaultValue = "auto",
            .minimum = 1,
            .maximum = 2000,
            .words = {"auto"},
            .slider = {1, 100},
            .unit = "px",
            .help = "Length of the streak. Auto fits it from the picture."},
           {.key = "angle",
            .label = "Angle",
            .defaultValue = "auto",
            .minimum = -360,
            .maximum = 360,
            .words = {"auto"},
            .slider = {0, 180},
            .unit = "°",
            .help = "Direction of the streak, anticlockwise from the horizontal with the first "
                    "row on top. Auto fits it from the picture."}}};
}

Entry box() {
  return {"box",
          "Box",
          "The mean over a square of pixels.",
          {{.key = "size",
            .label = "Size",
            .kind = Kind::integer,
            .defaultValue = "5",
            .minimum = 1,
            .maximum = 2047,
            .slider = {1, 41},
            .unit = "px",
            .help = "Side of the square."}}};
}

Entry moffat() {
  return {"moffat",
          "Seeing (Moffat)",
          "A star seen through the air: a core with wide wings.",
          {{.key = "fwhm",
            .label = "Width",
            .defaultValue = "3",
            .minimum = 0.1,
            .maximum = 250,
            .slider = {1, 20, true},
            .unit = "px",
            .symbol = "FWHM",
            .help = "Full width of a star at half its peak."},
           {.key = "beta",
            .label = "Wings",
            .defaultValue = "3",
            .minimum = 1.01,
            .maximum = 100,
            .slider = {1.5, 10, true},
            .symbol = "β",
            .help = "Smaller values put more light in the wings; large ones approach a Gaussian."},
           formulaSize()},
          "Moffat, Astronomy and Astrophysics 3, 455 (1969)"};
}

Entry airy() {
  return {"airy",
          "Diffraction (Airy)",
          "A perfect round lens or mirror in focus.",
          {{.key = "radius",
            .label = "Radius",
            .defaultValue = "3",
            .minimum = 0.1,
            .maximum = 250,
            .slider = {1, 20, true},
            .unit = "px",
            .help = "Radius of the first dark ring: 1.22 wavelengths times the f-number."},
           formulaSize()},
          "Airy, Transactions of the Cambridge Philosophical Society 5, 283 (1835)"};
}

Entry bornWolf() {
  return {"born-wolf",
          "Microscope (Born–Wolf)",
          "A widefield fluorescence microscope in three dimensions, from its optics.",
          {{.key = "na",
            .label = "Numerical aperture",
            .defaultValue = "1.4",
            .minimum = 0.01,
            .maximum = 2,
            .slider = {0.1, 1.5},
            .symbol = "NA",
            .help = "As engraved on the objective. It is less than the immersion index."},
           {.key = "wavelength",
            .label = "Wavelength",
            .defaultValue = "520",
            .minimum = 100,
            .maximum = 20000,
            .slider = {350, 800},
            .unit = "nm",
            .symbol = "λ",
            .help = "Of the emitted light: about 461 for DAPI, 510 for GFP, 610 for mCherry."},
           {.key = "index",
            .label = "Immersion index",
            .defaultValue = "1.515",
            .minimum = 1,
            .maximum = 2.5,
            .slider = {1, 1.6},
            .symbol = "n",
            .help = "Refractive index before the objective: air 1, water 1.33, oil 1.515."},
           {.key = "xy",
            .label = "Pixel size",
            .defaultValue = "auto",
            .minimum = 1,
            .maximum = 100000,
            .words = {"auto"},
            .slider = {20, 1000, true},
            .unit = "nm",
            .help = "Size of a pixel in the specimen. Auto takes it from the file."},
           {.key = "z",
            .label = "Slice spacing",
            .defaultValue = "auto",
            .minimum = 1,
            .maximum = 1000000,
            .words = {"auto"},
            .slider = {50, 5000, true},
            .unit = "nm",
            .help = "Distance between slices. Auto takes it from the file."},
           formulaSize(),
           {.key = "slices",
            .label = "Slices",
            .kind = Kind::integer,
            .defaultValue = "auto",
            .minimum = 1,
            .maximum = 2047,
            .words = {"auto"},
            .slider = {1, 129},
            .help = "Depth of the kernel. More slices remove more haze, and take longer.",
            .advanced = true}},
          "Born and Wolf, Principles of Optics, 7th edition (1999), section 8.8"};
}

// The parameters of born-wolf, with these before the voxel size.
std::vector<Parameter> microscopeParameters(std::vector<Parameter> own, const char* specimen,
                                            const char* depth) {
  own.push_back({.key = "specimen",
                 .label = "Specimen's index",
                 .defaultValue = specimen,
                 .minimum = 1,
                 .maximum = 2.5,
                 .words = {"same"},
                 .slider = {1.3, 1.6},
                 .symbol = "nₛ",
                 .help = "Refractive index of the specimen: water 1.33, cells 1.38, glycerol 1.47, "
                         "or the same as the immersion's."});
  own.push_back({.key = "depth",
                 .label = "Depth",
                 .defaultValue = depth,
                 .maximum = 1e6,
                 .slider = {0, 50000},
                 .unit = "nm",
                 .help = "How far under the coverslip the middle of the stack lies."});
  own.push_back(
      {.key = "order",
       .label = "Slices run",
       .kind = Kind::word,
       .defaultValue = "inward",
       .words = {"inward", "outward"},
       .help =
           "Whether each slice lies deeper in the specimen than the last, or nearer the coverslip.",
       .advanced = true});
  std::vector<Parameter> all = bornWolf().parameters;
  all.insert(std::ranges::find(all, "xy", &Parameter::key), own.begin(), own.end());
  return all;
}

Entry gibsonLanni() {
  return {"gibson-lanni", "Microscope, deep (Gibson–Lanni)",
          "A widefield microscope that looks into a specimen of another refractive index, which "
          "draws the blur out to one side.",
          microscopeParameters({}, "1.33", "2000"),
          "Gibson and Lanni, Journal of the Optical Society of America A 9, 154 (1992)"};
}

Entry confocal() {
  return {"confocal", "Confocal microscope",
          "A laser-scanning microscope in three dimensions, from its optics and its pinhole.",
          microscopeParameters({{.key = "excitation",
                                 .label = "Laser",
                                 .defaultValue = "488",
                                 .minimum = 100,
                                 .maximum = 20000,
                                 .slider = {350, 800},
                                 .unit = "nm",
                                 .help = "The wavelength that excites the dye."},
                                {.key = "pinhole",
                                 .label = "Pinhole",
                                 .defaultValue = "1",
                                 .maximum = 30,
                                 .slider = {0, 5},
                                 .unit = "AU",
                                 .help = "Its diameter in Airy units: 1.22 times the emitted "
                                         "wavelength over the aperture."}},
                               "same", "0")};
}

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

Entry stars() {
  return {"stars",
          "From stars or beads",
          "The average of the picture's own isolated, unsaturated points of light.",
          {sizeParameter("Width and height of the kernel. Auto follows the width of the stars."),
           {.key = "count",
            .label = "Most stars",
            .kind = Kind::integer,
            .defaultValue = "40",
            .minimum = 1,
            .maximum = 10000,
            .slider = {1, 200, true},
            .help = "At most this many of the brightest suitable stars are averaged.",
            .advanced = true},
           {.key = "sky",
            .label = "Stay above the sky",
            .kind = Kind::word,
            .defaultValue = "yes",
            .words = {"yes", "no"},
            .help = "In a single plane, tightens the constraint nonnegative to sky, so that stars "
                    "get no dark rings.",
            .advanced = true},
           {.key = "bin",
            .label = "Binning",
            .kind = Kind::integer,
            .defaultValue = "auto",
            .minimum = 1,
            .maximum = 16,
            .words = {"auto"},
            .slider = {1, 8},
            .help = "Faint, wide stars are found and stacked in the means of squares of this side.",
            .advanced = true},
           starCoordinate("x", "Column"),
           starCoordinate("y", "Row")}};
}

Parameter light() {
  return {.key = "light",
          .label = "Light",
          .kind = Kind::word,
          .defaultValue = "auto",
          .words = {"auto", "linear", "stored"},
          .help =
              "Whether the blur acted on the light before the sRGB curve, as in a camera, or "
              "on the values as they are stored. Auto tries both.",
          .advanced = true};
}

Parameter candidate() {
  return {.key = "candidate",
          .label = "Candidate",
          .kind = Kind::integer,
          .defaultValue = "auto",
          .minimum = 1,
          .maximum = 30,
          .words = {"auto"},
          .slider = {1, 14},
          .help = "Takes this one of the explanations that are found on the picture, unjudged.",
          .advanced = true};
}

Entry automatic() {
  return {"auto",
          "Find it for me",
          "Tries shake, missed focus, a streak and softness, and takes the one that convinces, or "
          "none. For a FITS frame it means stars, and for a stack its optics.",
          {light(), candidate()}};
}

Entry blind() {
  return {"blind",
          "Any shape (blind)",
          "A kernel of any shape and size, estimated from the picture alone.",
          {{.key = "size",
            .label = "Greatest size",
            .kind = Kind::integer,
            .defaultValue = "auto",
            .minimum = 3,
            .maximum = 255,
            .words = {"auto"},
            .slider = {9, 101},
            .unit = "px",
            .help = "No kernel that is found is wider or higher than this. Auto sets no limit.",
            .advanced = true},
           light(),
           candidate()},
          "Schuler, Hirsch, Harmeling and Schölkopf, Learning to Deblur, arXiv 1406.7444; "
          "Levin, Weiss, Durand and Freeman, CVPR (2011), and Wipf and Zhang, JMLR 15, 3595 "
          "(2014)"};
}

Entry file() {
  return {"file",
          "From a file",
          "A measured or computed PSF, as an image or a table of numbers.",
          {{.key = "path",
            .label = "File",
            .kind = Kind::path,
            .help = "Any image file, or CSV or text. It is scaled to sum to 1, and its centre is "
                    "the pixel ⌊size/2⌋."}}};
}

}  // namespace

const Catalogue& psfCatalogue() {
  static const Catalogue catalogue{"PSF",
                                   {gaussian(),
                                    disk(),
                                    motion(),
                                    box(),
                                    moffat(),
                                    airy(),
                                    bornWolf(),
                                    gibsonLanni(),
                                    confocal(),
                                    stars(),
                                    blind(),
                                    file(),
                                    {"none", "No blur", "Only noise is removed."},
                                    automatic()}};
  return catalogue;
}

Choice parsePsf(std::string_view text) {
  const std::string_view name = text.substr(0, text.find(':'));
  // Anything else is taken for a misspelt name, whose message offers the nearest.
  const bool path =
      psfCatalogue().find(name) == nullptr &&
      (name.find_first_of("./\\") != std::string_view::npos || platform::exists(text));
  if (path) return Choice(psfCatalogue().at("file")).set("path", text);
  return Choice::parse(text, psfCatalogue());
}

bool isMicroscope(const Choice& psf) {
  return psf.has("na");
}

PsfSource sourceOf(const Choice& psf) {
  const std::string& name = psf.name();
  if (name == "file") return PsfSource::file;
  const bool estimated = name == "auto" || name == "stars" || name == "blind" ||
                         (name == "disk" && !psf.number("radius")) ||
                         (name == "motion" && !(psf.number("length") && psf.number("angle")));
  return estimated ? PsfSource::picture : PsfSource::formula;
}

}  // namespace proxlens
