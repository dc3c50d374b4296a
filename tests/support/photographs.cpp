#include "tests/support/photographs.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/metrics/quality.h"
#include "core/psf/shapes.h"
#include "core/restore/simulate.h"
#include "core/samples/samples.h"

namespace proxlens::test {
namespace {

constexpr double toneGamma = 2.2;

}  // namespace

Array<double> hookedShake() {
  Array<double> psf(Shape{17, 17});
  for (int step = 0; step <= 200; ++step) {
    const double time = step / 200.0;
    const double x = 3 + 8 * std::sin(2.4 * time);
    const double y = 4 + 11 * time * time;
    for (Index i = 0; i < psf.size(); ++i) {
      const Index row = i / 17;
      psf[i] += std::max(1 - std::abs(i % 17 - x), 0.0) * std::max(1 - std::abs(row - y), 0.0);
    }
  }
  return normalised(std::move(psf));
}

Image sharpPhotograph(Index side) {
  Image picture = loadSample("camera");
  picture.pixels = crop(picture.pixels, {.x = 130, .y = 60, .width = side, .height = side});
  return picture;
}

Image photographed(const Image& scene, const Array<double>& psf) {
  Image light = scene;
  for (double& value : light.pixels) value = std::pow(value / 255, toneGamma);
  Image stored = simulate(light, Simulation(), psf).data;
  Random random(5);
  for (double& value : stored.pixels) {
    const double seen = value + 0.005 * std::sqrt(std::max(value, 0.0)) * random.normal();
    value = std::round(255 * std::pow(std::clamp(seen, 0.0, 1.0), 1 / toneGamma));
  }
  stored.type = SampleType::uint8;
  return stored;
}

Image layeredPhotograph(const Image& scene, const Region& subject, const Array<double>& onSubject,
                        const Array<double>& onRest) {
  Image picture = photographed(scene, onRest);
  const Array<double> front = photographed(scene, onSubject).pixels;
  for (Index channel = 0; channel < front.shape().channels; ++channel) {
    for (Index y = subject.y; y < subject.y + subject.height; ++y)
      std::copy_n(front.row(y, 0, channel) + subject.x, subject.width,
                  picture.pixels.row(y, 0, channel) + subject.x);
  }
  return picture;
}

double gainIn(const Region& part, const Image& result, const Image& data, const Image& truth) {
  const Array<double> wanted = crop(truth.pixels, part);
  return psnr(crop(result.pixels, part), wanted, 255) - psnr(crop(data.pixels, part), wanted, 255);
}

double shiftedPsnr(const Array<double>& image, const Array<double>& truth) {
  constexpr Index border = 16;
  const Shape& shape = truth.shape();
  const auto error = [&](Index halvesRight, Index halvesDown) {
    double sum = 0;
    for (Index y = border; y < shape.height - border; ++y) {
      for (Index x = border; x < shape.width - border; ++x) {
        double moved = 0;
        for (Index corner = 0; corner < 4; ++corner) {
          const double value =
              image((2 * x + halvesRight + corner % 2) / 2, (2 * y + halvesDown + corner / 2) / 2);
          moved += std::clamp(value, 0.0, 255.0) / 4;
        }
        sum += std::pow(moved - std::min(truth(x, y), 255.0), 2);
      }
    }
    return sum / (shape.width - 2 * border) / (shape.height - 2 * border);
  };
  double least = HUGE_VAL;
  for (Index down = -6; down <= 6; ++down) {
    for (Index right = -6; right <= 6; ++right) least = std::min(least, error(right, down));
  }
  return 10 * std::log10(255 * 255 / least);
}

}  // namespace proxlens::test
