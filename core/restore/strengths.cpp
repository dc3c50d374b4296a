#include "core/restore/strengths.h"

#include <cmath>

#include "core/array/parallel.h"
#include "core/estimate/psf/full_width.h"
#include "core/estimate/statistics.h"
#include "core/model/noises/noise_kind.h"
#include "core/restore/star_width.h"

namespace proxlens {
namespace {

// One plane of a picture, which goes on beyond its edges as it ends.
struct EdgedPlane {
  const double* values;
  Index width, height;

  double operator()(Index x, Index y) const {
    return values[std::clamp<Index>(y, 0, height - 1) * width + std::clamp<Index>(x, 0, width - 1)];
  }

  bool peaksAt(Index x, Index y) const {
    for (Index i = 0; i < 9; ++i) {
      if ((*this)(x + i % 3 - 1, y + i / 3 - 1) > (*this)(x, y)) return false;
    }
    return true;
  }

  std::vector<double> circle(Index x, Index y, double radius) const {
    std::vector<double> levels(16);
    for (int i = 0; i < 16; ++i) {
      const double angle = i * std::atan(1.0) / 2;
      levels[i] = (*this)(x + std::lround(radius * std::cos(angle)),
                          y + std::lround(radius * std::sin(angle)));
    }
    return levels;
  }
};

// A restored star is a peak that rises well above the noise and the unevenness of its ground, and
// is nearly gone on all sides at the FWHM of the blur. One that was clipped may be wider. These
// limits are set by judgement.
void findPoints(const EdgedPlane& restored, const EdgedPlane& data, double seeing,
                const Model& model, double* points) {
  const VarianceCurve variance = varianceOf(model.noise);
  for (Index i = 0; i < restored.width * restored.height; ++i) {
    const Index x = i % restored.width, y = i / restored.width;
    if (!restored.peaksAt(x, y)) continue;
    double radius = std::max(seeing, 2.0);
    if (data(x, y) >= model.saturation) {
      const double usual = radius;
      while (radius < 4 * usual && quantile(data.circle(x, y, radius / 2), 0.7) >= model.saturation)
        radius += 1;
      radius += usual / 2;
    }
    const double reach = 1.5 * radius;
    std::vector<double> around = restored.circle(x, y, reach);
    const double ground = median(around), height = restored(x, y) - ground;
    // The means of opposite sides leave out the slope of the ground.
    for (int side = 0; side < 8; ++side)
      around[side] = (around[side] + around[side + 8]) / 2 - ground;
    around.resize(8);
    if (!(height > 5 * std::max(std::sqrt(variance(ground)), robustDeviation(around)))) continue;
    // A neighbour may cover a part of the circle, but a filament crosses it on both sides.
    const std::vector<double> levels = restored.circle(x, y, radius);
    double left = 0;
    for (int side = 0; side < 8; ++side)
      left = std::max(left, (std::min(levels[side], levels[side + 8]) - ground) / height);
    const double share = std::clamp((0.35 - left) / 0.15, 0.0, 1.0);
    const auto far = static_cast<Index>(reach);
    for (Index v = std::max(y - far, Index{0}); v <= std::min(y + far, restored.height - 1); ++v) {
      for (Index u = std::max(x - far, Index{0}); u <= std::min(x + far, restored.width - 1); ++u) {
        const double fade =
            std::clamp((reach - std::hypot(u - x, v - y)) / (reach - radius), 0.0, 1.0);
        double& point = points[v * restored.width + u];
        point = std::max(point, share * fade * (restored(u, v) - ground));
      }
    }
  }
}

Array<double> pointsOf(const Array<double>& picture, const Array<double>& data, const Blur& psf,
                       const Model& model) {
  const Shape& shape = picture.shape();
  Array<double> points(shape);
  parallelFor(shape.depth * shape.channels, [&](Index plane, int) {
    const Index channel = std::min(plane / shape.depth, psf.shape().channels - 1);
    findPoints({picture.row(0, plane), shape.width, shape.height},
               {data.row(0, plane), shape.width, shape.height},
               std::fmax(fullWidthOf(psf.widest(), channel), 1), model, points.row(0, plane));
  });
  return points;
}

}  // namespace

bool hasStrengths(const Recipe& recipe) {
  return recipe.starStrength < 1 || recipe.nebulaStrength < 1;
}

void applyStrengths(Array<double>& picture, const Array<double>& data, const Blur& psf,
                    const Model& model, const Recipe& recipe) {
  const double stars = recipe.starStrength, nebula = recipe.nebulaStrength;
  const auto blur = psf.operatorFor<double>(picture.shape(), Boundary::reflective);
  // Where the data are missing or clipped, the blurred picture stands in for them.
  Array<double> rest(picture.shape());
  blur->apply(picture, rest);
  for (Index i = 0; i < rest.size(); ++i) {
    const double predicted = rest[i] + model.noise.background;
    const bool clipped = data[i] >= model.saturation && stars > nebula;
    const double known = !std::isfinite(data[i]) ? predicted
                         : clipped               ? std::max(data[i], predicted)
                                                 : data[i];
    rest[i] = (1 - nebula) * (known - model.noise.background);
  }
  const Array<double> points = pointsOf(picture, data, psf, model);
  for (Index i = 0; i < rest.size(); ++i)
    picture[i] = nebula * picture[i] + (stars - nebula) * points[i];
  widenStars(picture, recipe.starWidth.value_or(0));
  for (Index i = 0; i < rest.size(); ++i) picture[i] += rest[i];
  blur->apply(points, rest);
  for (Index i = 0; i < rest.size(); ++i) picture[i] += (nebula - stars) * rest[i];
}

}  // namespace proxlens
