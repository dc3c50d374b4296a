#include "ui/viewer/projection.h"

#include <cmath>

namespace proxlens::ui {
namespace {

constexpr std::size_t mostKnown = 12;

template <class T>
Array<float> greatestAlong(const Array<T>& values, int axis, Index first, Index count) {
  const Shape& from = values.shape();
  Shape shape = from.withChannels(count);
  shape.extent(axis) = 1;
  Array<float> greatest(shape, NAN);
  for (Index channel = 0; channel < count; ++channel) {
    for (Index line = 0; line < from.height * from.depth; ++line) {
      const Index y = line % from.height, z = line / from.height;
      const T* row = values.row(y, z, first + channel);
      float* target = greatest.row(axis == 1 ? 0 : y, axis == 2 ? 0 : z, channel);
      for (Index x = 0; x < from.width; ++x) {
        float& kept = target[axis == 0 ? 0 : x];
        if (row[x] > kept || std::isnan(kept)) kept = static_cast<float>(row[x]);
      }
    }
  }
  return greatest;
}

}  // namespace

Picture projected(const Picture& picture, const Display& display) {
  const Index first = display.channel - picture.firstChannel;
  const Index count = picture.colour ? 3 : 1;
  if (picture.empty() || first < 0 || first + count > picture.storedShape().channels) return {};
  const int axis = display.plane == Plane::xy ? 2 : display.plane == Plane::xz ? 1 : 0;
  Picture projection(picture.doubles ? greatestAlong(*picture.doubles, axis, first, count)
                                     : greatestAlong(*picture.floats, axis, first, count),
                     picture.colour);
  projection.frame = picture.frame;
  projection.region = picture.region;
  (axis == 0 ? projection.region.x : axis == 1 ? projection.region.y : projection.region.z) = 0;
  projection.stride = picture.stride;
  projection.firstChannel = display.channel;
  projection.bottomUp = picture.bottomUp;
  return projection;
}

std::vector<Picture> Projector::operator()(const std::vector<Picture>& layers,
                                           const Display& display) {
  std::erase_if(known_, [](const Known& known) { return known.source.expired(); });
  std::vector<Picture> projections;
  for (const Picture& layer : layers) {
    const std::shared_ptr<const void> source =
        layer.doubles ? std::shared_ptr<const void>(layer.doubles) : layer.floats;
    const auto found = std::ranges::find_if(known_, [&](const Known& known) {
      return known.source.lock() == source && known.plane == display.plane &&
             known.channel == display.channel;
    });
    const Picture projection =
        found != known_.end() ? found->projection : projected(layer, display);
    if (projection.empty()) continue;
    if (found == known_.end())
      known_.push_back({source, display.plane, display.channel, projection});
    if (known_.size() > mostKnown) known_.erase(known_.begin());
    projections.push_back(projection);
  }
  return projections;
}

}  // namespace proxlens::ui
