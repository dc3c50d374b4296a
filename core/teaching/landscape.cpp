#include "core/teaching/landscape.h"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/base/find_named.h"
#include "core/parameters/formula.h"
#include "core/races/dense_operator.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/requirements.h"

namespace proxlens {
namespace {

// Two pixels, each of which gives this share of its light to the other.
std::vector<Point2> blur(double share) {
  return {{1 - share, share}, {share, 1 - share}};
}

std::vector<Landscape> makeLandscapes() {
  const Constraint unconstrained{.kind = ConstraintKind::none};
  return {
      {.name = "valley",
       .title = "Narrow valley",
       .summary = "Two pixels are blurred into each other. The data fixes their sum well and their "
                  "difference badly, so plain gradient steps crawl along the valley floor.",
       .formula = "½‖Hx − z‖²,  x ≥ 0",
       .rows = blur(0.42),
       .data = {3.24, 2.76},  // H (4.5, 1.5).
       .low = {-0.4, -0.4},
       .high = {6.4, 5.4},
       .start = {0.4, 3.2},
       .methods = {"ista", "fista", "sgp"}},
      {.name = "quadratic",
       .title = "Quadratic",
       .summary = "Least squares with no constraint. The contours are ellipses, whose axes are the "
                  "eigenvectors of the Hessian HᵀH. Its eigenvalues are L = 1 and μ = 1/κ.",
       .formula = "½‖Hx − z‖²",
       .rows = blur(1.0 / 3),
       .data = {2, 1},  // H (3, 0).
       .model = {.constraint = unconstrained},
       .low = {-2.4, -2},
       .high = {5.6, 4.6},
       .start = {-1, 3},
       .methods = {"steepest-descent", "cg", "heavy-ball"}},
      {.name = "constraint",
       .title = "Active constraint",
       .summary = "Noise has put the best fit below zero. The forward step leaves the feasible "
                  "set, and the proximal step, here a projection, brings it back.",
       .formula = "½‖Hx − z‖²,  x ≥ 0",
       .rows = blur(0.25),
       .data = {3.35, 0.05},  // H (5, −1.6).
       .low = {-0.6, -2.2},
       .high = {6.6, 4},
       .start = {0.6, 3.2},
       .methods = {"fista:alpha=1.4", "gp", "sgp"}},
      {.name = "poisson",
       .title = "Photon counts",
       .summary = "A bright pixel beside a faint one. The Poisson term is steep near zero and flat "
                  "far from it, so no single step suits both pixels; a metric gives each its own.",
       .formula = "KL(Hx; z),  x ≥ 0",
       .rows = blur(0.04),
       .data = {9.62, 0.88},  // H (10, 0.5).
       .model = {.noise = {.kind = noiseNamed("poisson")}},
       .low = {-0.8, -1.2},
       .high = {12.5, 8},
       .start = {1.5, 6},
       .methods = {"sfbem", "ista", "richardson-lucy"}},
      {.name = "l1",
       .title = "Sparsity (ℓ1)",
       .summary = "The ℓ1 norm is not differentiable on the axes. Its proximal step, soft "
                  "thresholding, pulls each unknown towards zero and sets small ones to zero.",
       .formula = "½‖Hx − z‖² + 0.6 ‖x‖₁",
       .rows = blur(0.25),
       .data = {3.1, 0.7},
       .model = {.prior = {.kind = priorNamed("l1"), .weight = 0.6}, .constraint = unconstrained},
       .low = {-2.5, -2.4},
       .high = {5.5, 4},
       .start = {-1.6, 3.2},
       .methods = {"ista:alpha=1", "fista:alpha=1", "sparsa"}},
      {.name = "tv",
       .title = "Total variation",
       .summary = "Total variation is not differentiable where the two pixels are equal. A small "
                  "difference in the data is flattened to none at all.",
       .formula = "½‖Hx − z‖² + 0.4 |x₂ − x₁|,  x ≥ 0",
       .rows = blur(0.2),
       .data = {3.4, 2.6},
       .model = {.prior = {.kind = priorNamed("tv"), .weight = 0.4}},
       .low = {-0.4, -0.4},
       .high = {6.8, 5.4},
       .start = {6, 0.3},
       .methods = {"vmila", "ista", "chambolle-pock"}},
      {.name = "cauchy",
       .title = "Outliers (not convex)",
       .summary = "Three measurements disagree. The Cauchy term believes any two and ignores the "
                  "third, so there are three minimisers, and the start decides which is found.",
       .formula = "½ Σ log(0.4² + (Hx − z)²),  x ≥ 0",
       .rows = {{1, 0}, {0, 0.8}, {0.5, 0.6}},
       .data = {1.2, 0.8, 3.6},
       .model = {.noise = {.kind = noiseNamed("cauchy"), .gamma = 0.4}},
       .low = {-0.4, -0.4},
       .high = {7.4, 6.2},
       .start = {4.6, 4.8},
       .methods = {"vmila", "nmbb", "ista"}},
      {.name = "formula",
       .title = "Your own formula",
       .summary = "Type any smooth function of x1 and x2. At first it is Rosenbrock's curved "
                  "valley, where the gradient points across the floor and hardly along it.",
       .formula = "f(x₁, x₂)",
       .model = {.constraint = unconstrained},
       .low = {-2.6, -2},
       .high = {2.6, 2.6},
       .start = {-1.2, 1},
       .methods = {"newton-cg", "cg", "steepest-descent"},
       .function = landscapeFunction().defaultValue},
  };
}

// A typed f, with its gradient by differences of the fourth order.
class TypedTerm final : public SmoothTerm<double> {
 public:
  explicit TypedTerm(std::string_view function) : function_(function, landscapeFunction().words) {}

  Shape shape() const override { return {2}; }
  Shape blurredShape() const override { return {1}; }
  void transform(Point<double>&) override {}
  void evaluate(Point<double>& point) override { point.fit = function_(point.x); }
  void gradient(const Point<double>& point, Array<double>& gradient, Array<double>*) override {
    ++gradients_;
    for (int axis = 0; axis < 2; ++axis) {
      const double step = 1e-3 * std::max(std::abs(point.x[axis]), 0.1);
      const auto at = [&](int steps) {
        std::array place{point.x[0], point.x[1]};
        place[axis] += steps * step;
        return function_(place);
      };
      gradient[axis] = (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step);
    }
  }
  std::int64_t applications() const override { return gradients_; }

 private:
  Formula function_;
  std::int64_t gradients_ = 0;
};

Problem<double> problemWith(const Landscape& landscape, const Model& model) {
  if (!landscape.function.empty()) {
    return {std::make_unique<TypedTerm>(landscape.function),
            makeProximalTerm<double>(Shape{2}, model), model};
  }
  const auto count = static_cast<Index>(landscape.rows.size());
  auto matrix = std::make_shared<Array<double>>(Shape{2, count});
  Array<double> data(Shape{count});
  for (Index row = 0; row < count; ++row) {
    (*matrix)(0, row) = landscape.rows[row].x;
    (*matrix)(1, row) = landscape.rows[row].y;
    data[row] = landscape.data[row];
  }
  return makeProblem<double>(std::make_unique<DenseOperator>(matrix), std::move(data), model);
}

}  // namespace

const std::vector<Landscape>& landscapes() {
  static const std::vector<Landscape> all = makeLandscapes();
  return all;
}

const Landscape& landscapeNamed(std::string_view name) {
  return findNamed(landscapes(), name, "landscape");
}

// H keeps the sum of the two pixels, and multiplies their difference by 1 − 2·share = 1/√κ.
std::optional<double> conditioningOf(const Landscape& landscape) {
  if (landscape.rows.empty()) return std::nullopt;
  const double share = landscape.rows[0].y;
  if (landscape.rows != blur(share)) return std::nullopt;
  return std::pow(1 - 2 * share, -2);
}

Landscape withConditioning(Landscape landscape, double conditioning) {
  const std::optional<double> own = conditioningOf(landscape);
  if (!own) return landscape;
  const double mean = (landscape.data[0] + landscape.data[1]) / 2;
  const double half = (landscape.data[0] - mean) * std::sqrt(*own / conditioning);
  landscape.rows = blur((1 - 1 / std::sqrt(conditioning)) / 2);
  landscape.data = {mean + half, mean - half};
  return landscape;
}

const Parameter& landscapeFunction() {
  static const Parameter function{.key = "function",
                                  .label = "Function",
                                  .kind = Parameter::Kind::formula,
                                  .defaultValue = "(1-x1)^2 + 10*(x2-x1^2)^2",
                                  .words = {"x1", "x2"},
                                  .symbol = "f(x₁, x₂)",
                                  .help = "The function to minimise, of x1 and x2."};
  return function;
}

Landscape withFunction(Landscape landscape, std::string_view function) {
  landscape.function = landscapeFunction().checked(function, "");
  return landscape;
}

Problem<double> makeProblem(const Landscape& landscape) {
  return problemWith(landscape, landscape.model);
}

std::optional<std::string> unsuitable(const Choice& method, const Landscape& landscape) {
  if (method.name() == "auto") return "Name a method: auto chooses only for a picture.";
  const auto transforms = [](const Requirement& one) {
    return one.anyOf.has(Capability::blur) || one.anyOf.has(Capability::uniformBlur);
  };
  if (std::ranges::any_of(requirementsOf(toMethod(method)), transforms)) {
    return fmt::format("The method {} works by Fourier transform, so it needs a picture.",
                       method.name());
  }
  Capabilities offered = capabilitiesOf(landscape.model);
  if (!landscape.function.empty()) offered.remove({Capability::leastSquares});
  return unsuitable(method, offered);
}

Array<double> sampleObjective(const Landscape& landscape, Point2 low, Point2 high,
                              const Shape& grid) {
  Model model = landscape.model;
  model.constraint.kind = ConstraintKind::none;
  const Problem<double> problem = makeProblem(landscape);
  const auto prior = makeProximalTerm<double>(Shape{2}, model);
  Point<double> point = problem.smooth->makePoint();

  Array<double> values(grid);
  for (Index row = 0; row < grid.height; ++row) {
    for (Index column = 0; column < grid.width; ++column) {
      point.x[0] = std::lerp(low.x, high.x, static_cast<double>(column) / (grid.width - 1));
      point.x[1] = std::lerp(low.y, high.y, static_cast<double>(row) / (grid.height - 1));
      problem.smooth->transform(point);
      problem.smooth->evaluate(point);
      values(column, row) = point.smooth() + prior->value(point.x);
    }
  }
  return values;
}

}  // namespace proxlens
