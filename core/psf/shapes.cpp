#include "core/psf/shapes.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/base/bessel.h"
#include "core/base/error.h"
#include "core/base/function_ref.h"

namespace proxlens {
namespace {

constexpr Index mostKernelVoxels = Index{1} << 26;

// The odd size that reaches this far from its centre. Round-off does not add a ring of zeros.
Index sizeReaching(double reach) {
  return 2 * static_cast<Index>(std::ceil(std::max(reach - 1e-9, 0.0))) + 1;
}

// Samples value(x, y, z) at each voxel's offset from the centre.
Array<double> sampled(const Shape& shape, FunctionRef<double(double, double, double)> value) {
  Array<double> kernel = blankKernel(shape);
  const Index centreX = shape.width / 2;
  const Index centreY = shape.height / 2;
  const Index centreZ = shape.depth / 2;
  for (Index z = 0; z < shape.depth; ++z) {
    for (Index y = 0; y < shape.height; ++y) {
      for (Index x = 0; x < shape.width; ++x) {
        kernel(x, y, z) = value(x - centreX, y - centreY, z - centreZ);
      }
    }
  }
  return normalised(std::move(kernel));
}

// The signed area of the disc within the rectangle from its centre to (x, y).
double diskAreaUpTo(double x, double y, double radius) {
  const double width = std::min(std::abs(x), radius);
  const double height = std::min(std::abs(y), radius);
  const auto arcHeight = [&](double t) { return std::sqrt((radius - t) * (radius + t)); };
  const auto underArc = [&](double t) {
    return (t * arcHeight(t) + radius * radius * std::asin(t / radius)) / 2;
  };
  const double straight = std::min(width, arcHeight(height));
  return std::copysign(straight * height + (underArc(width) - underArc(straight)), x * y);
}

}  // namespace

Array<double> gaussianPsf(double sigma, Index size, double sigmaZ) {
  const Index width = size > 0 ? size : sizeReaching(4 * sigma);
  const Index depth = sigmaZ == sigma ? width : sizeReaching(4 * sigmaZ);
  return sampled({width, width, depth}, [&](double x, double y, double z) {
    const double axial = z == 0 ? 0 : z / sigmaZ;
    return std::exp(-((x * x + y * y) / (sigma * sigma) + axial * axial) / 2);
  });
}

Array<double> diskPsf(double radius) {
  const Index size = sizeReaching(radius - 0.5);
  return sampled({size, size}, [&](double signedX, double signedY, double) {
    const double x = std::abs(signedX);
    const double y = std::abs(signedY);
    if (std::hypot(x + 0.5, y + 0.5) <= radius) return 1.0;
    if (std::hypot(std::max(x - 0.5, 0.0), std::max(y - 0.5, 0.0)) >= radius) return 0.0;
    const auto area = [&](double dx, double dy) { return diskAreaUpTo(x + dx, y + dy, radius); };
    return std::max(area(0.5, 0.5) - area(-0.5, 0.5) - area(0.5, -0.5) + area(-0.5, -0.5), 0.0);
  });
}

Array<double> motionPsf(double length, double degrees) {
  const double alongX = std::cos(degrees * std::numbers::pi / 180);
  const double alongY = -std::sin(degrees * std::numbers::pi / 180);
  // Light falls off over one pixel from the segment that joins the centres of the end pixels.
  const double half = (length - 1) / 2;
  const Shape shape{sizeReaching(half * std::abs(alongX)), sizeReaching(half * std::abs(alongY))};
  return sampled(shape, [&](double x, double y, double) {
    const double nearest = std::clamp(x * alongX + y * alongY, -half, half);
    return std::max(1 - std::hypot(x - nearest * alongX, y - nearest * alongY), 0.0);
  });
}

Array<double> boxPsf(Index size) {
  return sampled({size, size}, [](double, double, double) { return 1.0; });
}

Array<double> moffatPsf(double fwhm, double beta, Index size) {
  const double core = fwhm / (2 * std::sqrt(std::pow(2, 1 / beta) - 1));
  // The light beyond a radius r is (1 + r²/core²)^(1 − β); leave out half a percent.
  const double reach = core * std::sqrt(std::pow(0.005, 1 / (1 - beta)) - 1);
  const Index width = size > 0 ? size : sizeReaching(std::min(reach, 8 * fwhm));
  return sampled({width, width}, [&](double x, double y, double) {
    return std::pow(1 + (x * x + y * y) / (core * core), -beta);
  });
}

Array<double> airyPsf(double radius, Index size) {
  constexpr double firstZeroOfJ1 = 3.8317059702075125;
  const Index width = size > 0 ? size : sizeReaching(6 * radius);
  return sampled({width, width}, [&](double x, double y, double) {
    const double phase = firstZeroOfJ1 * std::hypot(x, y) / radius;
    const double amplitude = phase == 0 ? 1 : 2 * besselJ1(phase) / phase;
    return amplitude * amplitude;
  });
}

void requireKernelSize(const Shape& shape) {
  if (1.0 * shape.width * shape.height * shape.depth > mostKernelVoxels) {
    throw InputError(fmt::format(
        "A PSF of {} is too large: the limit is {} values. Check its parameters and their units, "
        "or give a smaller size.",
        describe(shape), mostKernelVoxels));
  }
}

Array<double> blankKernel(const Shape& shape) {
  requireKernelSize(shape);
  return Array<double>(shape);
}

Array<double> normalised(Array<double> kernel) {
  const Index voxels = kernel.shape().voxels();
  for (Index channel = 0; channel < kernel.shape().channels; ++channel) {
    double* values = kernel.row(0, 0, channel);
    const double sum = std::accumulate(values, values + voxels, 0.0);
    if (sum > 0) std::for_each_n(values, voxels, [&](double& value) { value /= sum; });
  }
  return kernel;
}

}  // namespace proxlens
