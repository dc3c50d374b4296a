#include "ui/viewer/render.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <span>

#include "core/array/parallel.h"
#include "core/image/developer.h"
#include "core/io/embedded/colour_profile.h"

namespace proxlens::ui {
namespace {

constexpr QRgb missingColour = qRgb(128, 112, 136);
constexpr int levels = 4096;
constexpr int mostTaps = 3;

// The stored values that one pixel of the screen averages, along one axis. None lie outside.
struct Taps {
  int count = 0;
  std::array<Index, mostTaps> offset{};
  std::array<float, mostTaps> weight{};
};

// One axis of the frame, as a layer holds it.
struct Held {
  Index first;
  Index extent;
  Index stored;
  int stride;
  Index step;  // Between neighbours in memory.
};

Held heldAlong(const Picture& layer, int axis) {
  const Shape& shape = layer.storedShape();
  const Region& region = layer.region;
  if (axis == 0) return {region.x, region.width, shape.width, layer.stride, 1};
  if (axis == 1) return {region.y, region.height, shape.height, layer.stride, shape.width};
  return {region.z, region.depth, shape.depth, 1, shape.width * shape.height};
}

// Across, down, and unseen.
std::array<int, 3> axesOf(Plane plane) {
  if (plane == Plane::xy) return {0, 1, 2};
  return plane == Plane::xz ? std::array{0, 2, 1} : std::array{2, 1, 0};
}

std::vector<Taps> tapsAlong(const Held& held, double start, double length, int pixels) {
  std::vector<Taps> all(pixels);
  const double width = length / pixels / held.stride;
  for (int i = 0; i < pixels; ++i) {
    const double from = (start - held.first) / held.stride + i * width;
    const double middle = (from + width / 2) * held.stride;
    if (middle < 0 || middle >= held.extent) continue;
    Taps& taps = all[i];
    const auto add = [&](double place, double weight) {
      // Unused taps repeat the last, so that they bring in no NaN from elsewhere.
      std::fill(taps.offset.begin() + taps.count, taps.offset.end(),
                std::clamp<Index>(std::floor(place), 0, held.stored - 1) * held.step);
      taps.weight[taps.count++] = static_cast<float>(weight);
    };
    if (width > mostTaps - 1) {
      for (int tap = 0; tap < mostTaps; ++tap) {
        add(from + width * (tap + 0.5) / mostTaps, 1.0 / mostTaps);
      }
      continue;
    }
    for (int tap = 0; tap < mostTaps; ++tap) {
      const double cell = std::floor(from) + tap;
      const double share = (std::min(cell + 1, from + width) - std::max(cell, from)) / width;
      if (share > 1e-6) add(cell, share);
    }
  }
  return all;
}

bool holds(const Picture& layer, const Display& display) {
  if (layer.empty()) return false;
  const Held unseen = heldAlong(layer, axesOf(display.plane)[2]);
  const Index channel = display.channel - layer.firstChannel;
  return channel >= 0 && channel + (layer.colour ? 3 : 1) <= layer.storedShape().channels &&
         display.slice >= unseen.first && display.slice < unseen.first + unseen.extent;
}

bool covers(const Picture& layer, const Display& display, const QRectF& source) {
  const auto axes = axesOf(display.plane);
  const Held across = heldAlong(layer, axes[0]);
  const Held down = heldAlong(layer, axes[1]);
  return QRectF(across.first, down.first, across.extent, down.extent)
      .adjusted(-0.01, -0.01, 0.01, 0.01)
      .contains(source);
}

std::optional<Developer> developerOf(const Picture& picture) {
  if (!picture.look || !picture.look->development) return std::nullopt;
  return Developer(*picture.look->development);
}

// Null where the picture is in sRGB. Making one takes longer than a frame, so the last is kept.
std::shared_ptr<const ToSrgb> screenTransformOf(const Picture& picture) {
  static std::mutex mutex;
  static std::string profile;
  static std::shared_ptr<const ToSrgb> transform;
  if (!picture.look || picture.look->colourProfile.empty()) return nullptr;
  const std::lock_guard lock(mutex);
  if (profile != picture.look->colourProfile) {
    profile = picture.look->colourProfile;
    transform = ToSrgb::forScreen(profile);
  }
  return transform;
}

// A fixed count of taps keeps the loop free of branches.
template <class T, int Count>
void addTaps(const T* row, float weight, std::span<const Taps> columns, double* sums) {
  for (const Taps& taps : columns) {
    T sum = 0;
    for (int i = 0; i < Count; ++i) sum += row[taps.offset[i]] * taps.weight[i];
    *sums++ += sum * weight;
  }
}

template <class T>
void paintLayer(const Array<T>& values, const Picture& layer, const Display& display,
                const QRectF& source, std::span<const QRgb> table, QImage& image) {
  const auto axes = axesOf(display.plane);
  const auto columns =
      tapsAlong(heldAlong(layer, axes[0]), source.x(), source.width(), image.width());
  const auto rows =
      tapsAlong(heldAlong(layer, axes[1]), source.y(), source.height(), image.height());
  const Held unseen = heldAlong(layer, axes[2]);
  const T* plane =
      values.row(0, 0, display.channel - layer.firstChannel) +
      std::min((display.slice - unseen.first) / unseen.stride, unseen.stored - 1) * unseen.step;
  const int channels = layer.colour ? 3 : 1;
  const double span = display.range.high - display.range.low;
  const double gain = span > 0 ? (levels - 1) / span : 0;

  const std::size_t width = columns.size();
  const auto lookUp = [&](double value) {
    return table[static_cast<int>(
        std::clamp((value - display.range.low) * gain + 0.5, 0.0, levels - 1.0))];
  };
  const int widest = std::ranges::max(columns, {}, &Taps::count).count;
  const auto addRow = widest <= 1   ? addTaps<T, 1>
                      : widest == 2 ? addTaps<T, 2>
                                    : addTaps<T, mostTaps>;
  const std::optional<Developer> developer = developerOf(layer);
  uchar* const bits = image.bits();
  parallelBlocks(image.height(), image.width(), [&](Index begin, Index end, int) {
    std::vector<double> line(width * channels);
    for (Index y = begin; y < end; ++y) {
      if (rows[y].count == 0) continue;
      std::ranges::fill(line, 0);
      for (int channel = 0; channel < channels; ++channel) {
        for (int tap = 0; tap < rows[y].count; ++tap) {
          addRow(plane + channel * values.shape().voxels() + rows[y].offset[tap],
                 rows[y].weight[tap], columns, &line[channel * width]);
        }
      }
      auto* target = reinterpret_cast<QRgb*>(bits + y * image.bytesPerLine());
      for (std::size_t x = 0; x < width; ++x) {
        if (columns[x].count == 0) continue;
        std::array pixel{line[x], layer.colour ? line[width + x] : 0,
                         layer.colour ? line[2 * width + x] : 0};
        if (developer) developer->develop(std::span(pixel).first(channels));
        const auto [red, green, blue] = pixel;
        if (!std::isfinite(red + green + blue)) {
          target[x] = missingColour;
        } else if (layer.colour) {
          target[x] = qRgb(qRed(lookUp(red)), qRed(lookUp(green)), qRed(lookUp(blue)));
        } else {
          target[x] = lookUp(red);
        }
      }
    }
  });
}

}  // namespace

bool Display::operator==(const Display& other) const {
  return range.low == other.range.low && range.high == other.range.high && gamma == other.gamma &&
         map == other.map && plane == other.plane && slice == other.slice &&
         channel == other.channel;
}

std::vector<double> sortedSample(const Picture& picture, Index channel) {
  std::vector<double> sample;
  if (picture.empty()) return sample;
  const Index first = (channel - picture.firstChannel) * picture.storedShape().voxels();
  const Index size = picture.storedShape().voxels() * (picture.colour ? 3 : 1);
  const Index count = std::min<Index>(size, 30000);
  const auto stored = [&](Index at) -> double {
    return picture.doubles ? (*picture.doubles)[first + at] : (*picture.floats)[first + at];
  };
  const std::optional<Developer> developer = developerOf(picture);
  const auto shown = [&](Index at) {
    if (!developer) return stored(at);
    const Index voxels = picture.storedShape().voxels();
    std::array<double, 3> pixel{};
    for (Index channel = 0; channel < size / voxels; ++channel)
      pixel[channel] = stored(channel * voxels + at % voxels);
    developer->develop(std::span(pixel).first(size / voxels));
    return pixel[at / voxels];
  };
  for (Index i = 0; i < count; ++i) {
    // A step of the golden ratio cannot fall into time with the rows.
    const Index at = count == size ? i : static_cast<Index>(std::fmod(i * 0.6180339887, 1) * size);
    const double value = shown(at);
    if (std::isfinite(value)) sample.push_back(value);
  }
  std::ranges::sort(sample);
  return sample;
}

Display displayFor(const Picture& picture, double clipped, Index channel) {
  Display display{.slice = picture.frame.depth / 2,
                  .channel = std::max(channel, picture.firstChannel)};
  const std::vector<double> sample = sortedSample(picture, display.channel);
  if (sample.empty()) return display;
  const auto skipped = static_cast<std::size_t>(clipped * static_cast<double>(sample.size() - 1));
  display.range = {sample[skipped], sample[sample.size() - 1 - skipped]};
  if (display.range.high <= display.range.low) display.range = {sample.front(), sample.back()};
  if (display.range.high <= display.range.low) {
    const double level = display.range.low;
    display.range = {std::min(0.0, 2 * level), level == 0 ? 1 : std::max(0.0, 2 * level)};
  }
  return display;
}

Display signedDisplayFor(const Picture& picture, double clipped) {
  Display display = displayFor(picture, clipped);
  const double size = std::max(std::abs(display.range.low), std::abs(display.range.high));
  display.range = {-size, size};
  display.map = ColourMap::diverging;
  return display;
}

QSize planeSize(const Shape& frame, Plane plane) {
  const auto axes = axesOf(plane);
  return {static_cast<int>(frame.extent(axes[0])), static_cast<int>(frame.extent(axes[1]))};
}

QImage render(const std::vector<Picture>& layers, const Display& display, const QRectF& source,
              QSize size) {
  QImage image(size, QImage::Format_RGB32);
  if (image.isNull()) return image;
  image.fill(Qt::black);
  if (layers.empty()) return image;

  std::array<QRgb, levels> table{};
  const ColourMap map = layers.front().colour ? ColourMap::grey : display.map;
  for (int i = 0; i < levels; ++i) {
    table[i] = mapColour(map, std::pow(i / (levels - 1.0), 1 / display.gamma));
  }
  std::size_t first = layers.size() - 1;
  while (first > 0 && !(holds(layers[first], display) && covers(layers[first], display, source))) {
    --first;
  }
  for (const Picture& layer : std::span(layers).subspan(first)) {
    if (!holds(layer, display)) continue;
    if (layer.doubles) {
      paintLayer(*layer.doubles, layer, display, source, table, image);
    } else {
      paintLayer(*layer.floats, layer, display, source, table, image);
    }
  }
  // A profile says nothing about false colours.
  if (const auto transform = map == ColourMap::grey ? screenTransformOf(layers.front()) : nullptr) {
    auto* const pixels = reinterpret_cast<QRgb*>(image.bits());
    parallelBlocks(image.height(), image.width(), [&](Index begin, Index end, int) {
      transform->convert({pixels + begin * size.width(), pixels + end * size.width()});
    });
  }
  const bool flipped = layers.front().bottomUp && display.plane != Plane::xz;
  return flipped ? image.transformed(QTransform::fromScale(1, -1)) : image;
}

QImage render(const Picture& picture, const Display& display, QSize size) {
  const QSize own = planeSize(picture.frame, display.plane);
  if (own.isEmpty()) return {};
  const QSize fitted = size.isEmpty() ? own : own.scaled(size, Qt::KeepAspectRatio);
  return render(std::vector{picture}, display, QRectF({}, own), fitted.expandedTo({1, 1}));
}

}  // namespace proxlens::ui
