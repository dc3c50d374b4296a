#include <array>
#include <cmath>
#include <numbers>

#include "core/base/random.h"
#include "core/samples/canvas.h"
#include "core/samples/generated.h"

namespace proxlens {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;

// Braces fix the order in which the two numbers are drawn.
Place scatter(Random& random) {
  return Place{random.normal(), random.normal()};
}

void addStar(Canvas& canvas, Place centre, double peak) {
  canvas.shade(centre, 5, [&](Place offset, double old) {
    return old + peak * std::exp(-std::norm(offset) / 1.7);
  });
}

void addGalaxy(Canvas& canvas, Place centre, double size) {
  const Place back = std::polar(1 / size, 0.6);
  canvas.shade(centre, 6 * size, [&](Place offset, double old) {
    const Place tilted = offset * back;
    const Place inPlane(tilted.real(), 1.6 * tilted.imag());
    const double radius = std::abs(inPlane);
    const double arm = std::pow(std::cos(std::arg(inPlane) - 3 * std::log(radius + 0.5)), 6);
    return old + 2600 * std::exp(-5 * radius) +
           (350 + 2000 * arm * std::tanh(2 * radius)) * std::exp(-0.3 * radius * (1 + radius));
  });
}

void paintCell(Canvas& canvas, Place centre, double size, Random& random) {
  const std::array phases{random.uniform(0, fullTurn), random.uniform(0, fullTurn),
                          random.uniform(0, fullTurn)};
  const auto rim = [&](double angle) {
    return size * (1 + 0.12 * std::cos(2 * angle + phases[0]) +
                   0.06 * std::cos(3 * angle + phases[1]) + 0.03 * std::cos(5 * angle + phases[2]));
  };
  canvas.shade(centre, 1.3 * size, [&](Place offset, double old) {
    const double outside = std::abs(offset) - rim(std::arg(offset));
    return (outside < 0 ? 130 : old) + 600 * std::exp(-outside * outside / 1.5);
  });
  const int filaments = static_cast<int>(size / 3);
  for (int filament = 0; filament < filaments; ++filament) {
    const double start = fullTurn * (filament + random.uniform()) / filaments;
    const double bend = random.uniform(-0.5, 0.5);
    std::vector<Place> points;
    for (int step = 3; step <= 12; ++step) {
      const double angle = start + bend * step * step / 144;
      points.push_back(centre + std::polar(rim(angle) * step / 12.6, angle));
    }
    canvas.stroke(points, 1.3, random.uniform(380, 650));
  }
  for (int vesicle = 0; vesicle < filaments; ++vesicle) {
    const double angle = random.uniform(0, fullTurn);
    const Place place = centre + std::polar(rim(angle) * random.uniform(0.5, 0.9), angle);
    canvas.disc(place, random.uniform(1, 2.4), 1000);
  }
  const Place radii = size * Place(0.38, 0.3);
  canvas.ellipse(centre, radii, -phases[0] / 2, 800);
  canvas.ellipse(centre, radii - Place(1.5, 1.5), -phases[0] / 2, 400);
  for (const double phase : phases) {
    canvas.disc(centre + std::polar(0.15 * size, phase), 0.045 * size, 900);
  }
}

// A ball, or its shell where `hollow`, with an edge one voxel wide.
void paintBall(Array<double>& stack, std::array<double, 3> centre, double radius, double value,
               bool hollow = false) {
  const auto from = [&](int axis) { return std::max<Index>(centre[axis] - radius - 2, 0); };
  const auto to = [&](int axis) {
    return std::min<Index>(centre[axis] + radius + 3, stack.shape().extent(axis));
  };
  for (Index z = from(2); z < to(2); ++z) {
    for (Index y = from(1); y < to(1); ++y) {
      for (Index x = from(0); x < to(0); ++x) {
        const double outside = std::hypot(x - centre[0], y - centre[1], z - centre[2]) - radius;
        const double share = hollow ? 1.3 - std::abs(outside) : 0.5 - outside;
        stack(x, y, z) = std::max(stack(x, y, z), value * std::clamp(share, 0.0, 1.0));
      }
    }
  }
}

}  // namespace

Image makeStarField() {
  Canvas canvas(384, 384, 20);
  Random random(1);
  addGalaxy(canvas, {120, 120}, 30);
  const auto brightness = [&] { return 600 + 3400 * std::pow(random.uniform(), 2); };
  for (int star = 0; star < 170; ++star) {
    const Place place{random.uniform(0, 384), random.uniform(0, 384)};
    addStar(canvas, place, brightness());
  }
  for (int star = 0; star < 150; ++star) {
    const Place place = Place(280, 250) + (star % 3 == 0 ? 14.0 : 30.0) * scatter(random);
    addStar(canvas, place, 0.55 * brightness());
  }
  // Pairs from 3 to 8 pixels apart show what a restoration resolves.
  for (int gap = 3; gap <= 8; ++gap) {
    addStar(canvas, Place(28 * gap - 50, 340), 4000);
    addStar(canvas, Place(28 * gap - 50, 340 + gap), 4000);
  }
  return quantised(std::move(canvas.pixels()), SampleType::float32);
}

Image makeCells() {
  Canvas canvas(384, 384, 15);
  Random random(2);
  const std::pair<Place, double> cells[] = {{{92, 88}, 70},  {{268, 84}, 62},  {{188, 206}, 56},
                                            {{78, 290}, 64}, {{296, 300}, 68}, {{338, 180}, 32}};
  for (const auto& [centre, size] : cells) paintCell(canvas, centre, size, random);
  return quantised(std::move(canvas.pixels()), SampleType::float32);
}

Image makeStack() {
  Array<double> stack(Shape{96, 96, 32}, 10);
  Random random(3);
  for (const auto& [x, y, radius] : {std::array{26.0, 26.0, 13.0}, {66, 22, 10}, {76, 48, 7}}) {
    paintBall(stack, {x, y, 16}, radius, 600, true);
    paintBall(stack, {x + 1, y - 1, 16}, radius / 4, 900);
  }
  for (int step = 0; step < 500; ++step) {
    const Place around = std::polar(9.0, step * fullTurn / 80);
    paintBall(stack, {10 + 0.15 * step, 74 + around.real(), 16 + around.imag()}, 1.3, 800);
  }
  for (int bead = 0; bead < 40; ++bead) {
    paintBall(stack, {random.uniform(6, 90), random.uniform(6, 60), random.uniform(4, 28)}, 1.4,
              1000);
  }
  Image image = quantised(std::move(stack), SampleType::float32);
  image.metadata.spacingX = image.metadata.spacingY = image.metadata.spacingZ = 100;
  return image;
}

}  // namespace proxlens
