#include <cmath>
#include <numbers>
#include <string>

#include "core/samples/canvas.h"
#include "core/samples/generated.h"

namespace proxlens {
namespace {

constexpr double paper = 235;
constexpr double ink = 20;

// Three upright and three level bars, each `width` pixels wide, as on the USAF 1951 chart.
void paintBars(Canvas& canvas, Place corner, double width) {
  const Place first = corner - Place(0.5, 0.5);
  for (int bar = 0; bar < 3; ++bar) {
    const double across = 2 * bar + 0.5;
    canvas.rectangle(first + width * Place(across, 2.5), width * Place(1, 5), 0, ink);
    canvas.rectangle(first + width * Place(9.5, across), width * Place(5, 1), 0, ink);
  }
}

}  // namespace

Array<double> sheppLogan(Index size) {
  struct Ellipse {
    double added;
    Place radii;
    Place centre;  // With y pointing up.
    double degrees;
  };
  const Ellipse ellipses[] = {
      {1, {0.69, 0.92}, {0, 0}, 0},          {-0.8, {0.6624, 0.874}, {0, -0.0184}, 0},
      {-0.2, {0.11, 0.31}, {0.22, 0}, -18},  {-0.2, {0.16, 0.41}, {-0.22, 0}, 18},
      {0.1, {0.21, 0.25}, {0, 0.35}, 0},     {0.1, {0.046, 0.046}, {0, 0.1}, 0},
      {0.1, {0.046, 0.046}, {0, -0.1}, 0},   {0.1, {0.046, 0.023}, {-0.08, -0.605}, 0},
      {0.1, {0.023, 0.023}, {0, -0.606}, 0}, {0.1, {0.023, 0.046}, {0.06, -0.605}, 0},
  };
  Array<double> pixels(Shape{size, size});
  const double half = (size - 1) / 2.0;
  for (const Ellipse& ellipse : ellipses) {
    const Place back = std::polar(1.0, -ellipse.degrees * std::numbers::pi / 180);
    for (Index y = 0; y < size; ++y) {
      for (Index x = 0; x < size; ++x) {
        const Place turned = (Place(x - half, half - y) / half - ellipse.centre) * back;
        const double u = turned.real() / ellipse.radii.real();
        const double v = turned.imag() / ellipse.radii.imag();
        if (u * u + v * v <= 1) pixels(x, y) = std::max(pixels(x, y) + ellipse.added, 0.0);
      }
    }
  }
  return pixels;
}

Image makePhantom() {
  Array<double> pixels = sheppLogan(256);
  for (double& value : pixels) value *= 250;
  return quantised(std::move(pixels), SampleType::uint8);
}

Image makeText() {
  const std::pair<const char*, double> lines[] = {
      {"PROXLENS", 52},
      {"BLUR HIDES DETAIL", 30},
      {"BUT SELDOM ERASES IT.", 23},
      {"EACH STEP GOES DOWNHILL, AND", 17},
      {"THE LETTERS COME BACK ONE BY ONE.", 14},
      {"JUDGE MY VOW, SPHINX OF BLACK QUARTZ.", 12},
      {"3.14159 26535 89793 23846 26433 83279 50288 41971", 10},
      {"NOISE DECIDES HOW FAR DOWN THE PAGE YOU CAN READ.", 8},
  };
  Canvas canvas(512, 384, paper);
  double top = 34;
  for (const auto& [text, height] : lines) {
    canvas.text(text, {255.5, top + height / 2}, height, ink);
    top += 1.4 * height + 13;
  }
  return quantised(std::move(canvas.pixels()), SampleType::uint8);
}

Image makeResolutionChart() {
  Canvas canvas(512, 512, paper);
  canvas.shade({166, 166}, 150, [](Place offset, double old) {
    const double radius = std::abs(offset);
    return radius < 150 && (radius < 6 || std::sin(36 * std::arg(offset)) > 0) ? ink : old;
  });
  double top = 18;
  for (const int width : {10, 8, 6, 5, 4, 3, 2, 1}) {
    paintBars(canvas, {374, top}, width);
    canvas.text(std::to_string(width), {350, top + 2.5 * width}, 12, ink);
    top += 5 * width + 15;
  }
  // The zone plate's period falls to three pixels at its rim.
  canvas.shade({96, 416}, 80, [](Place offset, double old) {
    const double radius = std::abs(offset);
    const double wave = std::cos(std::numbers::pi * radius * radius / 240);
    return radius < 80 ? (paper + ink + (paper - ink) * wave) / 2 : old;
  });
  for (int step = 0; step < 10; ++step) {
    canvas.rectangle({210.5 + 30 * step, 475.5}, {30, 40}, 0, ink + 20 * step);
  }
  canvas.rectangle({244, 390}, {80, 80}, 0.087, ink);
  double left = 316;
  for (const double radius : {9.0, 7.0, 5.0, 4.0, 3.0, 2.0, 1.5, 1.0}) {
    canvas.disc({left, 390 - 1.5 * radius}, radius, ink);
    canvas.disc({left, 390 + 1.5 * radius}, radius, ink);
    left += 2 * radius + 15;
  }
  return quantised(std::move(canvas.pixels()), SampleType::uint8);
}

}  // namespace proxlens
