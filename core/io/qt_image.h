#pragma once

#include "core/image/image.h"

class QImage;

namespace proxlens {

// The values of a QImage, of 8 or 16 bits. A picture with no colour in it becomes one channel, and
// an opaque one has no alpha. Throws an InputError for a null image.
Image fromQImage(const QImage& picture);

}  // namespace proxlens
