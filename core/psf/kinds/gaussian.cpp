#include "core/psf/kinds/parameters.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

Array<double> gaussianKernel(const Choice& psf, const Shape& image) {
  const bool plane = image.width > 0 && image.depth == 1;
  return gaussianPsf(*psf.number("sigma"), countOf(psf, "size"),
                     plane ? 0 : psf.number("sigma-z").value_or(0));
}

void calibrateGaussian(Choice& psf, const Shape& image, const Metadata& metadata) {
  if (image.depth == 1 || psf.number("sigma-z")) return;
  const bool known = metadata.spacingX > 0 && metadata.spacingZ > 0;
  const double sigma = *psf.number("sigma") * (known ? metadata.spacingX / metadata.spacingZ : 1);
  psf.set("sigma-z", std::min(sigma, psf.entry().find("sigma-z")->maximum));
}

}  // namespace

PsfKind gaussianKind() {
  Entry entry{
      "gaussian",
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
  return {.entry = std::move(entry), .formula = gaussianKernel, .calibrate = calibrateGaussian};
}

}  // namespace proxlens
