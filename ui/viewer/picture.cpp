#include "ui/viewer/picture.h"

#include <cmath>
#include <ranges>

#include "ui/viewer/share.h"

namespace proxlens::ui {

Picture::Picture(const std::shared_ptr<const Image>& image)
    : Picture(image ? std::shared_ptr<const Array<double>>(image, &image->pixels) : nullptr,
              image && image->colour) {
  bottomUp = image && image->metadata.bottomUp;
  if (image && lookOf(image->metadata)) look = {image, &image->metadata};
}

Picture::Picture(std::shared_ptr<const Array<double>> values, bool isColour)
    : doubles(std::move(values)),
      frame(doubles ? doubles->shape() : Shape{}),
      region(wholeRegion(frame)),
      colour(isColour) {
  if (frame.size() == 0) doubles.reset();
}

Picture::Picture(Array<double> values, bool isColour)
    : Picture(share(std::move(values)), isColour) {}

Picture::Picture(Array<float> values, bool isColour)
    : frame(values.shape()), region(wholeRegion(frame)), colour(isColour) {
  if (!values.empty()) floats = share(std::move(values));
}

std::size_t Picture::bytes() const {
  return empty() ? 0 : storedShape().size() * (doubles ? sizeof(double) : sizeof(float));
}

bool Picture::whole() const {
  return !empty() && stride == 1 && region == wholeRegion(frame);
}

double Picture::value(Index x, Index y, Index z, Index channel) const {
  x -= region.x;
  y -= region.y;
  z -= region.z;
  channel -= firstChannel;
  if (empty() || x < 0 || y < 0 || z < 0 || channel < 0 || x >= region.width ||
      y >= region.height || z >= region.depth || channel >= storedShape().channels) {
    return NAN;
  }
  x = std::min(x / stride, storedShape().width - 1);
  y = std::min(y / stride, storedShape().height - 1);
  return doubles ? (*doubles)(x, y, z, channel) : (*floats)(x, y, z, channel);
}

double topValue(const std::vector<Picture>& layers, Index x, Index y, Index z, Index channel) {
  for (auto& layer : std::views::reverse(layers)) {
    if (const double value = layer.value(x, y, z, channel); !std::isnan(value)) return value;
  }
  return NAN;
}

std::shared_ptr<const Metadata> lookOf(const Metadata& metadata) {
  if (metadata.colourProfile.empty() && !metadata.development) return nullptr;
  return std::make_shared<const Metadata>(
      Metadata{.colourProfile = metadata.colourProfile, .development = metadata.development});
}

Picture partOf(const Image& like, Array<float> values, const Region& region, int stride,
               Index firstChannel) {
  Picture picture(std::move(values), like.colour);
  picture.frame = like.shape();
  picture.region = region;
  picture.stride = stride;
  picture.firstChannel = firstChannel;
  picture.bottomUp = like.metadata.bottomUp;
  picture.look = lookOf(like.metadata);
  return picture;
}

}  // namespace proxlens::ui
