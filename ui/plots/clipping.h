#pragma once

#include <QPolygonF>
#include <QRectF>
#include <vector>

namespace proxlens::ui {

// The stretches of a polyline that lie inside the rectangle. A point that is not finite breaks it.
std::vector<QPolygonF> clippedPolyline(const QPolygonF& line, const QRectF& view);

}  // namespace proxlens::ui
