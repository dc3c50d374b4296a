#include "core/psf/microscope.h"

#include <fmt/format.h>

#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <numeric>

#include "core/array/parallel.h"
#include "core/base/bessel.h"
#include "core/base/error.h"
#include "core/base/function_ref.h"
#include "core/psf/haze_shape.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// The default kernel reaches at least this many times the distance to the first zero on the axis.
constexpr double axialZeros = 4;
// Sideways it holds the cone of light at that depth, and this many dark rings more.
constexpr double darkRings = 4;
// Terms of the diffraction integral over the whole kernel: a few seconds' work.
constexpr double mostTerms = 2e9;
constexpr double mostBesselValues = 5e7;
// The samples of a radial profile within the first dark ring.
constexpr double stepsPerRing = 24;

double darkRingRadius(const Microscope& microscope) {
  return 0.61 * microscope.wavelength / microscope.aperture;
}

using Wave = std::complex<double>;

// The wave across the aperture, for each plane of a kernel.
struct Pupil {
  double wavelength = 0;
  Index planes = 1;
  double steepness = 0;  // A bound on how fast its phase changes with ρ.
  std::function<Wave(Index plane, double rho, double amplitude)> wave;
};

// h at `radii` multiples of `step` (in x) for each plane (in y).
Array<double> radialProfiles(const Microscope& microscope, const Pupil& pupil, double step,
                             Index radii) {
  const Index planes = pupil.planes;
  const double lateral = 2 * std::numbers::pi / pupil.wavelength * microscope.aperture * step;
  // Simpson's rule, with at most half a radian of phase between nodes.
  const double intervals = 2 * std::ceil(16 + lateral * radii + pupil.steepness);
  if (intervals * std::max(radii, planes) > mostBesselValues ||
      intervals * radii * planes > mostTerms) {
    throw InputError(
        fmt::format("Voxels of {:g} by {:g} nm are far too coarse for these optics, or the kernel "
                    "is too large. Check that the wavelength and the voxel size are in nanometres.",
                    microscope.pixel, microscope.sliceSpacing));
  }
  const auto nodes = static_cast<Index>(intervals) + 1;
  Array<Wave> waves(Shape{nodes, planes});
  for (Index plane = 0; plane < planes; ++plane) {
    for (Index node = 0; node < nodes; ++node) {
      const double rho = node / intervals;
      const double weight = node == nodes - 1 ? 1 : 2 + 2 * (node % 2);
      waves(node, plane) = pupil.wave(plane, rho, weight * rho);
    }
  }
  Array<double> profiles(Shape{radii, planes});
  parallelFor(radii, [&](Index radius, int) {
    std::vector<double> bessel(nodes);
    for (Index node = 0; node < nodes; ++node)
      bessel[node] = besselJ0(lateral * radius * node / intervals);
    for (Index plane = 0; plane < planes; ++plane) {
      profiles(radius, plane) =
          std::norm(std::inner_product(bessel.begin(), bessel.end(), waves.row(plane), Wave()));
    }
  });
  return profiles;
}

// With the focus at `first`, and then `step` deeper for each plane.
Pupil mismatchedPupil(const Microscope& microscope, const Specimen& specimen, double wavelength,
                      double first, double step, Index planes) {
  const double wavenumber = 2 * std::numbers::pi / wavelength;
  // Beyond the critical angle the root is imaginary, and the wave dies away with depth.
  const auto path = [=](double focus, double rho) {
    const double sine = microscope.aperture * rho;
    return specimen.depth * std::sqrt(Wave(specimen.index * specimen.index - sine * sine)) -
           focus * std::sqrt(microscope.index * microscope.index - sine * sine);
  };
  double steepness = 0;
  constexpr int probes = 32;
  for (const double focus : {first, first + step * (planes - 1)}) {
    for (int probe = 0; probe < probes; ++probe) {
      const Wave change = path(focus, (probe + 1.0) / probes) - path(focus, 1.0 * probe / probes);
      steepness = std::max(steepness, wavenumber * std::abs(change.real()) * probes);
    }
  }
  return {wavelength, planes, steepness, [=](Index plane, double rho, double amplitude) {
            return amplitude * std::exp(Wave(0, wavenumber) * path(first + step * plane, rho));
          }};
}

double axialZero(const Microscope& microscope) {
  return 2 * microscope.index * microscope.wavelength / (microscope.aperture * microscope.aperture);
}

// The focus at which a point is brightest. Rays near the axis meet at depth · n / n_s, and steeper
// ones further from the depth itself.
double brightestFocus(const Microscope& microscope, const Specimen& specimen) {
  const double paraxial = specimen.depth * microscope.index / specimen.index;
  double reach = 2 * std::abs(paraxial - specimen.depth) + axialZero(microscope);
  double best = paraxial;
  for (const Index planes : {401, 41}) {
    const double step = 2 * reach / (planes - 1);
    const Array<double> onAxis = radialProfiles(
        microscope,
        mismatchedPupil(microscope, specimen, microscope.wavelength, best - reach, step, planes), 1,
        1);
    best += step * (std::ranges::max_element(onAxis) - onAxis.begin()) - reach;
    reach = step;
  }
  return best;
}

// For each slice of the kernel.
Pupil pupilOfSlices(const Microscope& microscope, const Specimen& specimen, double wavelength,
                    Index slices) {
  const double step = specimen.slicesDescend ? microscope.sliceSpacing : -microscope.sliceSpacing;
  const Index centre = slices / 2;
  return mismatchedPupil(microscope, specimen, wavelength,
                         brightestFocus(microscope, specimen) - step * centre, step, slices);
}

// The light of each profile that falls in a disc of this radius, in steps, about each of the first
// `radii` distances from the axis.
Array<double> throughPinhole(const Array<double>& profiles, double pinhole, Index radii) {
  if (pinhole < 1) return profiles;
  Array<double> passed(Shape{radii, profiles.shape().height});
  parallelFor(radii, [&](Index radius, int) {
    const auto first = static_cast<Index>(std::max(radius - pinhole, 0.0));
    // Rings half a step apart, each with the length of its arc inside the disc.
    for (Index halves = 2 * first; halves < 2 * (radius + pinhole); ++halves) {
      const double ring = (halves + 0.5) / 2;
      const double cosine = (ring * ring + radius * radius - pinhole * pinhole) /
                            (2 * ring * std::max<double>(radius, 1e-9));
      const double arc = ring * std::acos(std::clamp(cosine, -1.0, 1.0));
      for (Index plane = 0; plane < passed.shape().height; ++plane) {
        const double* profile = profiles.row(plane) + halves / 2;
        passed(radius, plane) += arc * std::lerp(profile[0], profile[1], ring - std::floor(ring));
      }
    }
  });
  return passed;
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

// `profilesAt(step, radii)` gives a profile for each slice; or, where `symmetric`, for each
// distance from the middle one.
Array<double> kernelFrom(const Microscope& microscope, const Shape& shape, bool symmetric,
                         FunctionRef<Array<double>(double step, Index radii)> profilesAt) {
  Array<double> kernel = blankKernel(shape);
  const Index centreX = shape.width / 2;
  const Index centreY = shape.height / 2;
  const double ringsPerPixel = microscope.pixel / darkRingRadius(microscope);
  const double stepsPerPixel = stepsPerRing * ringsPerPixel;
  const int samples = 2 * static_cast<int>(std::min(std::ceil(3 * ringsPerPixel), 15.0)) + 1;
  const auto radii = static_cast<Index>(stepsPerPixel * std::hypot(centreX + 1, centreY + 1)) + 2;
  const Array<double> profiles = profilesAt(microscope.pixel / stepsPerPixel, radii);

  // The pattern is even in x and y, so one quadrant gives the rest.
  Array<double> quadrant(Shape{centreX + 1, centreY + 1, profiles.shape().height});
  parallelFor(profiles.shape().height, [&](Index z, int) {
    for (Index y = 0; y <= centreY; ++y) {
      for (Index x = 0; x <= centreX; ++x) {
        quadrant(x, y, z) = overPixel(profiles.row(z), stepsPerPixel, samples, x, y);
      }
    }
  });
  for (Index z = 0; z < shape.depth; ++z) {
    const Index plane = symmetric ? std::abs(z - shape.depth / 2) : z;
    for (Index y = 0; y < shape.height; ++y) {
      for (Index x = 0; x < shape.width; ++x) {
        kernel(x, y, z) = quadrant(std::abs(x - centreX), std::abs(y - centreY), plane);
      }
    }
  }
  return normalised(std::move(kernel));
}

// It reaches so far along the axis, and `sideways` at that distance.
Shape shapeReaching(const Microscope& microscope, double along,
                    FunctionRef<double(double slices)> sideways, const Shape& image) {
  double slices = std::ceil(along / microscope.sliceSpacing);
  if (image.width > 0) slices = std::min(slices, image.depth - 1.0);
  double pixels = std::ceil(sideways(slices) / microscope.pixel);
  if (image.width > 0) pixels = std::min(pixels, std::max(image.width, image.height) - 1.0);
  const Index width = 2 * static_cast<Index>(pixels) + 1;
  return {width, width, 2 * static_cast<Index>(slices) + 1};
}

// Whether a kernel takes at most a quarter of the work that radialProfiles allows.
bool quickToCompute(const Microscope& microscope, const Shape& shape) {
  const auto& [aperture, wavelength, index, pixel, spacing] = microscope;
  const double wavenumber = 2 * std::numbers::pi / wavelength;
  const double corner = pixel * static_cast<double>(shape.width) / std::numbers::sqrt2;
  const double radii = stepsPerRing * corner / darkRingRadius(microscope);
  const double cosine = std::sqrt(index * index - std::pow(0.98 * aperture, 2));
  const double defocus = spacing * static_cast<double>(shape.depth) / 2;
  const double intervals = 2 * wavenumber * aperture * (corner + defocus * aperture / cosine);
  return 4 * intervals * radii < mostBesselValues &&
         4 * intervals * radii * static_cast<double>(shape.depth) < mostTerms;
}

}  // namespace

Shape microscopeShape(const Microscope& microscope, const Shape& image) {
  const double widening = microscope.sliceSpacing * microscope.aperture / microscope.index;
  const auto cone = [&](double slices) {
    return slices * widening + darkRings * darkRingRadius(microscope);
  };
  return shapeForHaze(shapeReaching(microscope, axialZeros * axialZero(microscope), cone, image),
                      widening / microscope.pixel, image,
                      [&](const Shape& shape) { return quickToCompute(microscope, shape); });
}

Shape confocalShape(const Microscope& microscope, const Confocal& confocal,
                    const Specimen& specimen, const Shape& image) {
  const double aberration = std::abs(specimen.depth * (microscope.index / specimen.index - 1));
  const double along = (1.5 + confocal.pinhole) * axialZero(microscope) + aberration;
  const auto sideways = [&](double) {
    return (2.5 + 1.5 * confocal.pinhole) * darkRingRadius(microscope) + aberration / 2;
  };
  return shapeReaching(microscope, along, sideways, image);
}

Array<double> bornWolfPsf(const Microscope& microscope, const Shape& shape) {
  const double wavenumber = 2 * std::numbers::pi / microscope.wavelength;
  const double axial = wavenumber * microscope.aperture * microscope.aperture *
                       microscope.sliceSpacing / (2 * microscope.index);
  const Index planes = shape.depth / 2 + 1;
  const Pupil pupil{microscope.wavelength, planes, 2 * axial * (planes - 1),
                    [=](Index plane, double rho, double amplitude) {
                      return std::polar(amplitude, -axial * plane * rho * rho);
                    }};
  return kernelFrom(microscope, shape, true, [&](double step, Index radii) {
    return radialProfiles(microscope, pupil, step, radii);
  });
}

Array<double> gibsonLanniPsf(const Microscope& microscope, const Specimen& specimen,
                             const Shape& shape) {
  const Pupil pupil = pupilOfSlices(microscope, specimen, microscope.wavelength, shape.depth);
  return kernelFrom(microscope, shape, false, [&](double step, Index radii) {
    return radialProfiles(microscope, pupil, step, radii);
  });
}

Array<double> confocalPsf(const Microscope& microscope, const Confocal& confocal,
                          const Specimen& specimen, const Shape& shape) {
  return kernelFrom(microscope, shape, false, [&](double step, Index radii) {
    const auto profilesOf = [&](double wavelength, Index count) {
      return radialProfiles(
          microscope, pupilOfSlices(microscope, specimen, wavelength, shape.depth), step, count);
    };
    const double pinhole = confocal.pinhole * darkRingRadius(microscope) / step;
    const Array<double> seen = throughPinhole(
        profilesOf(microscope.wavelength, radii + static_cast<Index>(pinhole) + 3), pinhole, radii);
    Array<double> lit = profilesOf(confocal.excitation, radii);
    for (Index i = 0; i < lit.size(); ++i) lit[i] *= seen(i % radii, i / radii);
    return lit;
  });
}

}  // namespace proxlens
