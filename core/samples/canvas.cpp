#include "core/samples/canvas.h"

#include <cmath>

#include "core/samples/stroke_font.h"

namespace proxlens {
namespace {

double length(Place vector) {
  return std::sqrt(vector.real() * vector.real() + vector.imag() * vector.imag());
}

double distanceToSegment(Place point, Place from, Place to) {
  const Place along = to - from;
  const double squared = along.real() * along.real() + along.imag() * along.imag();
  const double share = squared > 0 ? ((point - from) * std::conj(along)).real() / squared : 0;
  return length(point - from - std::clamp(share, 0.0, 1.0) * along);
}

}  // namespace

void Canvas::forEachPixel(Place centre, Place reach, FunctionRef<void(Place, double&)> body) {
  const auto limited = [](double position, Index extent) {
    return std::clamp(static_cast<Index>(std::floor(position)), Index{0}, extent);
  };
  const Place low = centre - reach - Place(1, 1);
  const Place high = centre + reach + Place(2, 2);
  const Shape& shape = pixels_.shape();
  const Index right = limited(high.real(), shape.width);
  for (Index y = limited(low.imag(), shape.height); y < limited(high.imag(), shape.height); ++y) {
    for (Index x = limited(low.real(), shape.width); x < right; ++x) {
      body(Place(x, y) - centre, pixels_(x, y));
    }
  }
}

void Canvas::cover(Place centre, Place reach, double value, FunctionRef<double(Place)> distance) {
  forEachPixel(centre, reach, [&](Place offset, double& pixel) {
    pixel += std::clamp(0.5 - distance(offset), 0.0, 1.0) * (value - pixel);
  });
}

void Canvas::ellipse(Place centre, Place radii, double angle, double value) {
  const double reach = std::max(radii.real(), radii.imag());
  const Place back = std::polar(1.0, -angle);
  cover(centre, {reach, reach}, value, [&](Place offset) {
    // The ellipse's implicit function over its gradient's norm: the distance, to first order.
    const Place turned = offset * back;
    const Place unit(turned.real() / radii.real(), turned.imag() / radii.imag());
    const double level = length(unit);
    const double slope = length({unit.real() / radii.real(), unit.imag() / radii.imag()});
    return slope > 0 ? level * (level - 1) / slope : -reach;
  });
}

void Canvas::disc(Place centre, double radius, double value) {
  ellipse(centre, {radius, radius}, 0, value);
}

void Canvas::rectangle(Place centre, Place size, double angle, double value) {
  const double reach = length(size) / 2;
  const Place back = std::polar(1.0, -angle);
  cover(centre, {reach, reach}, value, [&](Place offset) {
    const Place turned = offset * back;
    return std::max(std::abs(turned.real()) - size.real() / 2,
                    std::abs(turned.imag()) - size.imag() / 2);
  });
}

void Canvas::stroke(const std::vector<Place>& points, double width, double value) {
  const Place centre = (points.front() + points.back()) / 2.0;
  Place reach;
  for (const Place point : points) {
    reach = {std::max(reach.real(), std::abs((point - centre).real()) + width),
             std::max(reach.imag(), std::abs((point - centre).imag()) + width)};
  }
  cover(centre, reach, value, [&](Place offset) {
    double nearest = HUGE_VAL;
    for (std::size_t i = 1; i < points.size(); ++i) {
      nearest = std::min(nearest, distanceToSegment(centre + offset, points[i - 1], points[i]));
    }
    return nearest - width / 2;
  });
}

void Canvas::text(std::string_view text, Place centre, double height, double value) {
  const Lettering lettering = letter(text);
  const Place corner = centre - height * Place(lettering.width, 1) / 2.0;
  for (std::vector<Place> points : lettering.strokes) {
    for (Place& point : points) point = corner + height * point;
    stroke(points, 0.14 * height, value);
  }
}

void Canvas::shade(Place centre, double reach, FunctionRef<double(Place, double)> shade) {
  forEachPixel(centre, {reach, reach}, [&](Place offset, double& pixel) {
    // Rotated-grid supersampling: the four samples all differ in both x and y.
    double total = 0;
    for (const Place part : {Place(1, 3), Place(-3, 1), Place(-1, -3), Place(3, -1)}) {
      total += shade(offset + part / 8.0, pixel);
    }
    pixel = total / 4;
  });
}

Image quantised(Array<double> values, SampleType type) {
  for (double& value : values) value = std::round(value);
  return {.pixels = std::move(values), .type = type};
}

}  // namespace proxlens
