#include "tests/support/varying_blurs.h"

#include <cmath>
#include <complex>
#include <numbers>

#include "core/psf/shapes.h"
#include "tests/support/checks.h"

namespace proxlens::test {
namespace {

// From the middle of the frame.
std::complex<double> offsetOfNode(Index node, const Shape& grid, const Shape& frame) {
  const Index column = node % grid.width, row = node / grid.width;
  return {(column / (grid.width - 1.0) - 0.5) * frame.width,
          (row / (grid.height - 1.0) - 0.5) * frame.height};
}

}  // namespace

Array<double> underBlur(const Array<double>& light, const Blur& blur) {
  Array<double> blurred(light.shape());
  blur.operatorFor<double>(light.shape(), Boundary::reflective)->apply(light, blurred);
  return blurred;
}

Blur randomGrid(const Shape& grid, const Shape& kernel, const Shape& frame, Random& random) {
  std::vector<Array<double>> kernels(grid.voxels());
  for (Array<double>& one : kernels) one = normalised(randomArray(kernel, random, 0.01, 1));
  return {grid, std::move(kernels), wholeRegion(frame)};
}

Blur drawnOutCorners(const Shape& grid, const Shape& frame, double sigma, double stretch) {
  const auto reach = static_cast<Index>(std::ceil(4 * sigma * stretch));
  std::vector<Array<double>> kernels;
  for (Index node = 0; node < grid.voxels(); ++node) {
    const auto outward =
        offsetOfNode(node, grid, frame) / (std::hypot(frame.width, frame.height) / 2);
    const double longer = 1 + (stretch - 1) * std::norm(outward);
    Array<double> kernel({2 * reach + 1, 2 * reach + 1});
    for (Index y = -reach; y <= reach; ++y) {
      for (Index x = -reach; x <= reach; ++x) {
        const auto turned = std::complex<double>(x, y) * std::polar(1 / sigma, -std::arg(outward));
        kernel(x + reach, y + reach) =
            std::exp(-(std::pow(turned.real() / longer, 2) + std::pow(turned.imag(), 2)) / 2);
      }
    }
    kernels.push_back(normalised(std::move(kernel)));
  }
  return {grid, std::move(kernels), wholeRegion(frame)};
}

DrawnOutField::DrawnOutField(Index side, double stretch, std::uint64_t seed) {
  Random random(seed);
  Array<double> light({side, side});
  for (Index y = 16; y < side - 12; y += 32) {
    for (Index x = 16; x < side - 12; x += 32) {
      const Spot star{x + random.integer(-3, 3), y + random.integer(-3, 3)};
      stars.push_back(star);
      fluxes.push_back(light(star.x, star.y) = 2e4 + 6e4 * random.uniform());
    }
  }
  const Blur blur = drawnOutCorners({13, 13}, light.shape(), 1.3, stretch);
  frame = fitsFrame(exposed(underBlur(light, blur), 100, 0, seed));
}

Image rolledPhotograph(const Image& scene, double degrees) {
  constexpr Shape grid{9, 9};
  constexpr Index reach = 13;
  constexpr int poses = 200;
  std::vector<Array<double>> kernels;
  for (Index node = 0; node < grid.voxels(); ++node) {
    Array<double> kernel({2 * reach + 1, 2 * reach + 1});
    for (int pose = 0; pose < poses; ++pose) {
      const double time = (pose + 0.5) / poses - 0.5;
      const std::complex<double> roll(0, time * degrees * std::numbers::pi / 180);
      const auto at = std::complex(10 * time, 20 * (time * time - 1.0 / 12)) +
                      roll * offsetOfNode(node, grid, scene.shape());
      for (Index y = -reach; y <= reach; ++y) {
        for (Index x = -reach; x <= reach; ++x)
          kernel(x + reach, y + reach) += shareOf(x, at.real()) * shareOf(y, at.imag());
      }
    }
    kernels.push_back(normalised(std::move(kernel)));
  }
  Image photograph = scene;
  photograph.type = SampleType::uint8;
  photograph.pixels =
      underBlur(scene.pixels, {grid, std::move(kernels), wholeRegion(scene.shape())});
  Random random(1);
  for (double& value : photograph.pixels)
    value = std::clamp(std::round(value + random.normal()), 0.0, 255.0);
  return photograph;
}

}  // namespace proxlens::test
