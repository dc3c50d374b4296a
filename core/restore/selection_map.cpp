#include "core/restore/selection_map.h"

#include <fmt/format.h>

#include <cmath>

#include "core/array/parallel.h"
#include "core/base/error.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

constexpr Index mostSelectionCells = 512;  // Along a side.
constexpr double feather = 1.5;            // A deviation, in cells.

// For each cell of the frame, 1 where the mark covers it.
Array<double> coveredBy(const SelectionMark& mark, const Region& frame, const Shape& cells,
                        Index cell, const BlurMap& blur) {
  Array<double> covered(cells);
  Stroke stroke = mark.stroke;
  for (auto& [x, y] : stroke.points) std::tie(x, y) = std::pair(x - frame.x, y - frame.y);
  if (mark.kind != SelectionMark::Kind::subject) {
    stroke.radius = (stroke.radius + cell / 2) / cell;
    for (auto& [x, y] : stroke.points) std::tie(x, y) = std::pair(x / cell, y / cell);
    StrokeSource({stroke}, cells).readPlanes(wholeRegion(cells), 0, std::array{covered.data()});
    return covered;
  }
  const auto [x, y] = stroke.points.at(0);
  if (x < 0 || y < 0 || x >= frame.width || y >= frame.height) {
    throw InputError(fmt::format("The subject at ({}, {}) lies outside what is restored.",
                                 x + frame.x, y + frame.y));
  }
  if (blur.empty()) return covered;
  const Array<float> subject = subjectAt(blur, x, y);
  const auto place = [&](Index at, int axis) {
    return std::min((at * cell + cell / 2) / blur.cell, subject.shape().extent(axis) - 1);
  };
  for (Index i = 0; i < covered.size(); ++i)
    covered[i] = subject(place(i % cells.width, 0), place(i / cells.width, 1));
  return covered;
}

}  // namespace

SelectionMap::SelectionMap(const Selection& selection, const Region& frame, const BlurMap& blur)
    : cell_((std::max(frame.width, frame.height) + mostSelectionCells - 1) / mostSelectionCells),
      left_(frame.x),
      top_(frame.y) {
  const auto leaves = [](const SelectionMark& mark) {
    return mark.kind == SelectionMark::Kind::leave;
  };
  const Shape cells{(frame.width + cell_ - 1) / cell_, (frame.height + cell_ - 1) / cell_};
  Array<float> weights(cells, leaves(selection.at(0)) ? 1 : 0);
  for (const SelectionMark& mark : selection) {
    const Array<double> covered = coveredBy(mark, frame, cells, cell_, blur);
    for (Index i = 0; i < weights.size(); ++i) {
      if (covered[i] > 0) weights[i] = leaves(mark) ? 0 : 1;
    }
  }
  weights = smoothedPlanes(weights, feather);
  // The fade lies outside what is left alone, so all of that keeps its values exactly.
  for (float& weight : weights) weight = std::clamp(2.2F * weight - 1.15F, 0.0F, 1.0F);
  weights_ = std::make_shared<const Array<float>>(std::move(weights));
}

double SelectionMap::at(Index x, Index y) const {
  if (empty()) return 1;
  const Shape& cells = weights_->shape();
  const auto place = [&](Index pixel, Index count) {
    return std::clamp((pixel + 0.5) / cell_ - 0.5, 0.0, count - 1.0);
  };
  const double across = place(x - left_, cells.width), down = place(y - top_, cells.height);
  const auto u = static_cast<Index>(across), v = static_cast<Index>(down);
  const auto inRow = [&](Index row) {
    return std::lerp((*weights_)(u, row), (*weights_)(std::min(u + 1, cells.width - 1), row),
                     across - u);
  };
  return std::lerp(inRow(v), inRow(std::min(v + 1, cells.height - 1)), down - v);
}

SelectionMap SelectionMap::within(const Region& region) const {
  SelectionMap part = *this;
  part.left_ -= region.x;
  part.top_ -= region.y;
  return part;
}

void keepSelected(Array<double>& picture, const Array<double>& data, const SelectionMap& selection,
                  double strength) {
  const Shape& shape = picture.shape();
  parallelFor(shape.height, [&](Index y, int) {
    for (Index x = 0; x < shape.width; ++x) {
      const double share = strength * selection.at(x, y);
      for (Index i = y * shape.width + x; i < picture.size(); i += shape.width * shape.height) {
        if (!std::isnan(data[i])) picture[i] = std::lerp(data[i], picture[i], share);
      }
    }
  });
}

}  // namespace proxlens
