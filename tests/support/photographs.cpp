#include "tests/support/photographs.h"

#include <algorithm>
#include <cmath>

#include "core/metrics/quality.h"
#include "core/samples/samples.h"

namespace proxlens::test {

Image sharpPhotograph(Index side) {
  Image picture = loadSample("camera");
  picture.pixels = crop(picture.pixels, {.x = 130, .y = 60, .width = side, .height = side});
  return picture;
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
