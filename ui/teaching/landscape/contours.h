#pragma once

#include <QColor>
#include <QImage>

#include "core/array/array.h"

namespace proxlens::ui {

struct ContourColours {
  QColor lowest;
  QColor highest;
  QColor line;
};

// Shaded bands and level lines of a function sampled on a grid whose corners are those of the
// image. The levels enclose areas that grow as 1, 4, 9, ..., which spaces a bowl's rings evenly.
QImage drawContours(const Array<double>& samples, QSize size, const ContourColours& colours,
                    double lineWidth);

}  // namespace proxlens::ui
