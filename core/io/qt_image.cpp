#include "core/io/qt_image.h"

#include <QColorSpace>
#include <QImage>

#include "core/base/error.h"
#include "core/io/formats/placer.h"

namespace proxlens {

Image fromQImage(const QImage& picture) {
  if (picture.isNull()) throw InputError("There is no picture to read.");
  const bool deep = picture.depth() > 32 || picture.format() == QImage::Format_Grayscale16;
  // Qt's conversions to grey alter even neutral pixels, so those go through colour too.
  const QImage source =
      picture.convertToFormat(deep ? QImage::Format_RGBA64 : QImage::Format_RGBA8888);
  Image image{.type = deep ? SampleType::uint16 : SampleType::uint8};
  Array<double> all(Shape{source.width(), source.height(), 1, 4});
  const Placer placer(all.shape(), 1, {0, 0, 0, source.width(), source.height()},
                      codingOf(image.type));
  double* const planes[] = {all.row(0, 0, 0), all.row(0, 0, 1), all.row(0, 0, 2), all.row(0, 0, 3)};
  for (int y = 0; y < source.height(); ++y) {
    placer.put(planes, source.constScanLine(y), 0, y, 0, source.width());
  }
  image.colour = !std::equal(planes[0], planes[2], planes[1]);
  image.pixels = channelsOf(all, 0, image.colour ? 3 : 1);
  const double opaque = integerRange(image.type)->high;
  if (std::any_of(planes[3], all.end(), [&](double alpha) { return alpha != opaque; })) {
    image.alpha = channelsOf(all, 3);
  }
  if (image.colour) image.metadata.colourProfile = picture.colorSpace().iccProfile().toStdString();
  return image;
}

}  // namespace proxlens
