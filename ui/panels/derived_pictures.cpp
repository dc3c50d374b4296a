#include "ui/panels/derived_pictures.h"

#include <cmath>
#include <numbers>

#include "core/operators/fourier.h"

namespace proxlens::ui {
namespace {

constexpr Index largestSpectrum = 1024;

Array<double> channelsAt(const Picture& picture, Index channel) {
  const Index first = channel - picture.firstChannel;
  const Index count = picture.colour ? 3 : 1;
  return picture.doubles ? channelsOf(*picture.doubles, first, count)
                         : Array<double>(channelsOf(*picture.floats, first, count));
}

template <class T>
Array<float> meanOfChannels(const Array<T>& values) {
  Array<float> mean(values.shape().withChannels(1));
  const auto count = static_cast<T>(values.shape().channels);
  for (Index channel = 0; channel < values.shape().channels; ++channel) {
    const T* plane = values.row(0, 0, channel);
    for (Index i = 0; i < mean.size(); ++i) mean[i] += static_cast<float>(plane[i] / count);
  }
  return mean;
}

Picture oriented(Array<float> values, const Picture& like) {
  Picture picture(std::move(values));
  picture.bottomUp = like.bottomUp;
  return picture;
}

void blankRim(Array<float>& values, const Shape& psf) {
  const Shape& shape = values.shape();
  for (Index i = 0; i < values.size(); ++i) {
    const Index at[] = {i % shape.width, i / shape.width % shape.height};
    for (int axis = 0; axis < 2; ++axis) {
      const Index rim = std::min(psf.extent(axis) / 2, shape.extent(axis) / 4);
      if (at[axis] < rim || at[axis] >= shape.extent(axis) - rim) values[i] = NAN;
    }
  }
}

}  // namespace

Picture errorPicture(const Picture& restored, const Image& truth, Index channel) {
  Array<double> error = channelsAt(restored, channel);
  const double* sharp = truth.pixels.row(0, 0, channel);
  for (Index i = 0; i < error.size(); ++i) error[i] -= sharp[i];
  return oriented(meanOfChannels(error), restored);
}

// The solver's own residual at a start that is the restored picture.
Picture residualPicture(const Picture& restored, const Image& data, const Recipe& resolved,
                        const Blur& psf, Index channel) {
  struct FirstResidual final : Observer {
    void iterated(const TraceRow&, const Iterate& iterate) override {
      if (values.empty()) values = iterate.residual();
    }
    Array<float> values;
  } observer;

  const Index count = data.colour ? 3 : 1;
  const Index own = channel % data.channels();
  const Image part{.pixels = channelsOf(data.pixels, channel, count),
                   .colour = data.colour,
                   .type = data.type,
                   .metadata = data.metadata};
  const Array<double> start = channelsAt(restored, channel);
  Recipe recipe = resolved;
  if (!data.colour) recipe.channels = {resolved.channel(own)};
  recipe.mask.clear();
  recipe.iterations = 0;
  recipe.stopAt.reset();
  restore({.data = &part, .psf = psf.onChannels(own, count), .start = &start}, recipe, observer);
  if (observer.values.empty()) return {};

  Array<float> residual = meanOfChannels(observer.values);
  if (recipe.boundary.name() == "open") blankRim(residual, psf.shape());
  return oriented(std::move(residual), restored);
}

Picture spectrumPicture(const Picture& picture, Index channel, Index slice) {
  const Shape shape{std::min(picture.frame.width, largestSpectrum),
                    std::min(picture.frame.height, largestSpectrum)};
  const Index left = (picture.frame.width - shape.width) / 2;
  const Index top = (picture.frame.height - shape.height) / 2;
  // Without a window, the frame's own edges would draw a cross over everything.
  const auto hann = [](Index at, Index size) {
    return std::pow(std::sin(std::numbers::pi * (at + 0.5) / size), 2);
  };
  ComplexArray<double> values(shape);
  for (Index y = 0; y < shape.height; ++y) {
    const double weight = hann(y, shape.height);
    for (Index x = 0; x < shape.width; ++x) {
      const double value =
          picture.value(left + x, top + y, slice, channel + (picture.colour ? 1 : 0));
      values(x, y) = std::isfinite(value) ? value * weight * hann(x, shape.width) : 0;
    }
  }
  ComplexArray<double> spectrum(shape);
  ComplexFourier<double>(shape).forward(values, spectrum);
  Array<float> amplitudes(shape);
  for (Index y = 0; y < shape.height; ++y) {
    for (Index x = 0; x < shape.width; ++x) {
      amplitudes((x + shape.width / 2) % shape.width, (y + shape.height / 2) % shape.height) =
          static_cast<float>(std::log10(std::norm(spectrum(x, y)) + 1e-300) / 2);
    }
  }
  return oriented(std::move(amplitudes), picture);
}

double rootMeanSquare(const Picture& picture) {
  if (!picture.floats) return NAN;
  double sum = 0;
  double count = 0;
  for (const double value : *picture.floats) {
    if (!std::isfinite(value)) continue;
    sum += value * value;
    ++count;
  }
  return std::sqrt(sum / count);
}

}  // namespace proxlens::ui
