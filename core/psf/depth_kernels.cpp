#include "core/psf/depth_kernels.h"

#include "core/array/vector_math.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

// A kernel may differ from its stand-in by this share of its norm. Measured PSFs differ by more.
constexpr double tolerance = 0.05;
constexpr Index mostDepths = 9;

bool standsFor(const Array<double>& standIn, const Array<double>& kernel) {
  return squaredDistance(standIn, kernel) <= tolerance * tolerance * dot(kernel, kernel);
}

}  // namespace

bool changesWithDepth(const Choice& psf) {
  return kindOf(psf).ofSpecimen && psf.number("specimen") &&
         psf.number("specimen") != psf.number("index");
}

std::vector<Array<double>> kernelsByDepth(const Choice& psf, const Shape& stack,
                                          const Metadata& metadata, std::optional<Index> count) {
  Choice choice = withCalibration(psf, stack, metadata);
  // Moving the stage by dz moves the focus in the specimen by about dz · nₛ/n.
  const double thickness = *choice.number("z") * static_cast<double>(stack.depth - 1) *
                           *choice.number("specimen") / *choice.number("index");
  const double middle = *choice.number("depth");
  const double inward = choice.text("order") == "inward" ? 1 : -1;
  const double greatest = choice.entry().find("depth")->maximum;
  const auto kernelAt = [&](double share) {
    choice.set("depth", std::clamp(middle + inward * (share - 0.5) * thickness, 0.0, greatest));
    return makePsf(choice, stack, metadata);
  };
  // The deepest kernel is the largest, and all take its size.
  const Shape shape = kernelAt(inward > 0 ? 1 : 0).shape();
  if (shape.width <= choice.entry().find("size")->maximum) choice.set("size", 1.0 * shape.width);
  choice.set("slices", 1.0 * shape.depth);
  std::vector<Array<double>> kernels;
  for (Index node = 0; node < count.value_or(2); ++node)
    kernels.push_back(kernelAt(static_cast<double>(node) / (count.value_or(2) - 1.0)));
  if (count) return kernels;

  while (2 * std::ssize(kernels) - 1 <= std::min(mostDepths, stack.depth)) {
    std::vector<Array<double>> finer{kernels[0]};
    bool described = true;
    for (std::size_t cell = 1; cell < kernels.size(); ++cell) {
      Array<double> mean = kernels[cell];
      combine(0.5, mean, 0.5, kernels[cell - 1], mean);
      finer.push_back(kernelAt((cell - 0.5) / (kernels.size() - 1.0)));
      described = described && standsFor(mean, finer.back());
      finer.push_back(kernels[cell]);
    }
    if (finer.size() == 3 && standsFor(finer[1], finer[0]) && standsFor(finer[1], finer[2]))
      return {};
    if (described) break;
    kernels = std::move(finer);
  }
  return kernels;
}

}  // namespace proxlens
