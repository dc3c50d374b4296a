#pragma once

#include "core/image/image.h"

class QImage;

namespace proxlens {

// The values of a QImage, of 8 or 16 bits. A picture with no colour in it becomes one channel, and
// an opaque one has no alpha. Throws an InputError for a null image.
Image fromQImage(const QImage& picture);

// The first slice and time point, rounded and clipped to 8 bits, or to 16 where the image's type is
// deeper. Nothing is stretched. Of channels that are not colour, the first is taken.
QImage toQImage(const Image& image);

}  // namespace proxlens
