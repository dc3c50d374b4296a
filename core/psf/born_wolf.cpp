#include "core/psf/born_wolf.h"

#include <fmt/core.h>

#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "core/array/parallel.h"
#include "core/base/error.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// The default kernel reaches this many times the distance to the first zero on the axis.
constexpr double axialZeros = 4;
// Sideways it holds the cone of light at that depth, and this many dark rings more.
constexpr double darkRings = 4;
// Terms of the diffraction integral over the whole kernel: a few seconds' work.
constexpr double mostTerms = 2e9;
constexpr double mostBesselValues = 5e7;

double darkRingRadius(const Microscope& microscope) {
  return 0.61 * microscope.wavelength / microscope.aperture;
}

// h at `radii` multiples of `step` (in x) for each of `planes` distances from focus (in y).
Array<double> radialProfiles(const Microscope& microscope, double step, Index radii, Index planes) {
  const double wavenumber = 2 * std::numbers::pi / microscope.wavelength;
  const double lateral = wavenumber * microscope.aperture * step;
  const double axial = wavenumber * microscope.aperture * microscope.aperture *
                       microscope.sliceSpacing / (2 * microscope.index);
  // Simpson's rule, with at most half a radian of phase between nodes.
  const double intervals = 2 * std::ceil(16 + lateral * radii + 2 * axial * (planes - 1));
  if (intervals * std::max(radii, planes) > mostBesselValues ||
      intervals * radii * planes > mostTerms) {
    throw InputError(fmt::format(
        "born-wolf: voxels of {:g} by {:g} nm are far too coarse for these optics, or the kernel "
        "is too large. Check that wavelength, xy and z are in nanometres.",
        microscope.pixel, microscope.sliceSpacing));
  }
  const auto nodes = static_cast<Index>(intervals) + 1;
  Array<std::complex<double>> defocus(Shape{nodes, planes});
  for (Index plane = 0; plane < planes; ++plane) {
    for (Index node = 0; node < nodes; ++node) {
      const double rho = node / intervals;
      const double weight = node == nodes - 1 ? 1 : 2 + 2 * (node % 2);
      defocus(node, plane) = std::polar(weight * rho, -axial * plane * rho * rho);
    }
  }
  Array<double> profiles(Shape{radii, planes});
  parallelFor(radii, [&](Index radius, int) {
    std::vector<double> bessel(nodes);
    for (Index node = 0; node < nodes; ++node)
      bessel[node] = j0(lateral * radius * node / intervals);
    for (Index plane = 0; plane < planes; ++plane) {
      profiles(radius, plane) = std::norm(std::inner_product(
          bessel.begin(), bessel.end(), defocus.row(plane), std::complex<double>()));
    }
  });
  return profiles;
}

// The sum of a radial profile over samples × samples points of the pixel at offset (x, y).
double overPixel(const double* profile, double stepsPerPixel, int samples, double x, double y) {
  double sum = 0;
  for (int row = 0; row < samples; ++row) {
    for (int column = 0; column < samples; ++column) {
      const double pointX = x + (column + 0.5) / samples - 0.5;
      const double pointY = y + (row + 0.5) / samples - 0.5;
      const double radius = stepsPerPixel * std::sqrt(pointX * pointX + pointY * pointY);
      const auto below = static_cast<Index>(radius);
      sum += profile[below] + (radius - below) * (profile[below + 1] - profile[below]);
    }
  }
  return sum;
}

}  // namespace

Shape bornWolfShape(const Microscope& microscope, const Shape& image) {
  const double axialZero =
      2 * microscope.index * microscope.wavelength / (microscope.aperture * microscope.aperture);
  double slices = std::ceil(axialZeros * axialZero / microscope.sliceSpacing);
  if (image.width > 0) slices = std::min(slices, image.depth - 1.0);
  const double cone = slices * microscope.sliceSpacing * microscope.aperture / microscope.index;
  double pixels = std::ceil((cone + darkRings * darkRingRadius(microscope)) / microscope.pixel);
  if (image.width > 0) pixels = std::min(pixels, std::max(image.width, image.height) - 1.0);
  const Index width = 2 * static_cast<Index>(pixels) + 1;
  return {width, width, 2 * static_cast<Index>(slices) + 1};
}

Array<double> bornWolfPsf(const Microscope& microscope, const Shape& shape) {
  Array<double> kernel = blankKernel(shape);
  const Index centreX = shape.width / 2;
  const Index centreY = shape.height / 2;
  const Index centreZ = shape.depth / 2;
  const double ringsPerPixel = microscope.pixel / darkRingRadius(microscope);
  const double stepsPerPixel = 24 * ringsPerPixel;
  const int samples = 2 * static_cast<int>(std::min(std::ceil(3 * ringsPerPixel), 15.0)) + 1;
  const auto radii = static_cast<Index>(stepsPerPixel * std::hypot(centreX + 1, centreY + 1)) + 2;
  const Array<double> profiles =
      radialProfiles(microscope, microscope.pixel / stepsPerPixel, radii, centreZ + 1);

  // The pattern is even in x, y and z, so one octant gives the rest.
  Array<double> octant(Shape{centreX + 1, centreY + 1, centreZ + 1});
  parallelFor(centreZ + 1, [&](Index z, int) {
    for (Index y = 0; y <= centreY; ++y) {
      for (Index x = 0; x <= centreX; ++x) {
        octant(x, y, z) = overPixel(profiles.row(z), stepsPerPixel, samples, x, y);
      }
    }
  });
  for (Index z = 0; z < shape.depth; ++z) {
    for (Index y = 0; y < shape.height; ++y) {
      for (Index x = 0; x < shape.width; ++x) {
        kernel(x, y, z) =
            octant(std::abs(x - centreX), std::abs(y - centreY), std::abs(z - centreZ));
      }
    }
  }
  return normalised(std::move(kernel));
}

}  // namespace proxlens
