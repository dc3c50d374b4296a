#include "ui/plots/clipping.h"

#include <algorithm>
#include <cmath>

namespace proxlens::ui {

// Liang and Barsky's method: each edge cuts the range of t in from + t (to − from).
std::vector<QPolygonF> clippedPolyline(const QPolygonF& line, const QRectF& view) {
  std::vector<QPolygonF> stretches;
  bool joined = false;
  for (qsizetype i = 1; i < line.size(); ++i) {
    const QPointF from = line[i - 1];
    const QPointF along = line[i] - from;
    double enters = 0;
    double leaves = std::isfinite(along.x() + along.y()) ? 1 : -1;
    for (const auto& [speed, room] : {std::pair{-along.x(), from.x() - view.left()},
                                      {along.x(), view.right() - from.x()},
                                      {-along.y(), from.y() - view.top()},
                                      {along.y(), view.bottom() - from.y()}}) {
      if (speed < 0) enters = std::max(enters, room / speed);
      if (speed > 0) leaves = std::min(leaves, room / speed);
      if (speed == 0 && room < 0) leaves = -1;
    }
    // Far away, round-off can leave an end outside.
    const auto at = [&](double t) {
      const QPointF point = from + t * along;
      return QPointF(std::clamp(point.x(), view.left(), view.right()),
                     std::clamp(point.y(), view.top(), view.bottom()));
    };
    if (enters <= leaves) {
      if (!joined) stretches.emplace_back() << at(enters);
      stretches.back() << at(leaves);
    }
    joined = enters <= leaves && leaves == 1;
  }
  return stretches;
}

}  // namespace proxlens::ui
