// The prior `formula`: ρ Σ δ φ(|∇x|/δ), with a φ that the user typed.
#include <fmt/format.h>

#include "core/array/parallel.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/model/priors/discrepancy_target.h"
#include "core/model/priors/prior_kind.h"
#include "core/parameters/formula.h"

namespace proxlens {
namespace {

const std::vector<std::string> potentialVariables{"t"};

template <class T>
class TypedPrior final : public SmoothPrior<T> {
 public:
  TypedPrior(const Prior& prior, const Grid& grid)
      : grid_(grid),
        weight_(prior.weight),
        delta_(prior.delta > 0 ? prior.delta : 1),
        weights_(grid.shape.withChannels(1)) {
    for (int worker = 0; worker < workerCapacity(); ++worker)
      potentials_.emplace_back(prior.text("phi"), potentialVariables);
    for (const double t : {0.0, 1.0}) {
      if (std::isfinite(potential(t, 0))) continue;
      throw InputError(fmt::format("formula: phi, {}, has no finite value at t = {}.",
                                   quotedName(prior.text("phi")), t));
    }
  }

  double value(const Array<T>& x) override { return weigh(x, false); }

  // The gradient is ∇ᵀ(w∇x) with w = φ′(t)/(δt), and V is x times the sum of the w that touch it.
  double addGradient(const Array<T>& x, const GradientSum<T>& sum) override {
    const double total = weigh(x, true);
    const Index voxels = grid_.shape.voxels();
    forEachVoxel([&](Index voxel, const Steps& ahead, const Steps& back, int) {
      for (Index i = voxel; i < x.size(); i += voxels) {
        double gradient = 0;
        double touching = 0;
        const auto pull = [&](Index step, double weight) {
          if (step == 0) return;
          gradient += weight * (x[i] - x[i + step]);
          touching += std::max(weight, 0.0);
        };
        for (int axis = 0; axis < 3; ++axis) {
          const double scale = grid_.scale(axis) * grid_.scale(axis);
          pull(ahead[axis], scale * weights_[voxel]);
          pull(back[axis], scale * weights_[voxel + back[axis]]);
        }
        if (sum.positivePart != nullptr) {
          const double ofFit = (sum.base != nullptr ? sum.base[i] : sum.uniform) +
                               (sum.withGradient ? sum.gradient[i] : 0);
          sum.positivePart[i] = static_cast<T>(sum.split.fitShare * ofFit +
                                               weight_ * touching * (x[i] + sum.split.shift));
        }
        sum.gradient[i] += static_cast<T>(weight_ * gradient);
      }
      return 0.0;
    });
    return total;
  }

 private:
  using Steps = std::array<Index, 3>;  // To the neighbour along each axis; 0 where there is none.

  template <class Body>
  double forEachVoxel(const Body& body) const {
    const Shape& shape = grid_.shape;
    const Steps strides{1, shape.width, shape.width * shape.height};
    const auto sumRows = [&](Index begin, Index end, int worker) {
      double total = 0;
      for (Index row = begin; row < end; ++row) {
        for (Steps place{0, row % shape.height, row / shape.height}; place[0] < shape.width;
             ++place[0]) {
          Steps ahead;
          Steps back;
          for (int axis = 0; axis < 3; ++axis) {
            const Index last = shape.extent(axis) - 1;
            const Index across = grid_.periodic ? last * strides[axis] : 0;
            ahead[axis] = place[axis] < last ? strides[axis] : -across;
            back[axis] = place[axis] > 0 ? -strides[axis] : across;
          }
          total += body(row * shape.width + place[0], ahead, back, worker);
        }
      }
      return Sums{total};
    };
    return parallelSum(shape.height * shape.depth, shape.width, sumRows)[0];
  }

  double potential(double t, int worker) { return potentials_[worker]({&t, 1}); }

  // φ′(t)/t by a central difference, with φ continued as an even function.
  double slopeOver(double t, int worker) {
    t = std::max(t, 1e-6);
    const double step = 6e-6 * std::max(t, 1e-2);
    return (potential(t + step, worker) - potential(std::abs(t - step), worker)) / (2 * step * t);
  }

  double weigh(const Array<T>& x, bool withWeights) {
    const Index voxels = grid_.shape.voxels();
    return weight_ * delta_ *
           forEachVoxel([&](Index voxel, const Steps& ahead, const Steps&, int worker) {
             double squares = 0;
             for (Index i = voxel; i < x.size(); i += voxels) {
               for (int axis = 0; axis < 3; ++axis) {
                 const double difference = grid_.scale(axis) * (x[i + ahead[axis]] - x[i]);
                 squares += difference * difference;
               }
             }
             const double t = std::sqrt(squares) / delta_;
             if (withWeights) weights_[voxel] = static_cast<T>(slopeOver(t, worker) / delta_);
             return potential(t, worker);
           });
  }

  Grid grid_;
  double weight_;
  double delta_;
  Array<T> weights_;
  std::vector<Formula> potentials_;  // One for each worker.
};

}  // namespace

PriorKind typedPrior() {
  return {
      .entry = {"formula",
                "Your own formula",
                "ρ Σ δ φ(|∇x|/δ) with a φ that you type. It is slower than the priors that are "
                "built in.",
                {{.key = "phi",
                  .label = "Potential",
                  .kind = Parameter::Kind::formula,
                  .defaultValue = "sqrt(1+t^2)",
                  .words = potentialVariables,
                  .symbol = "φ(t)",
                  .help = "The cost of a gradient of size t. It should be smooth, and level at 0."},
                 weightParameter(),
                 levelParameter("delta", "Scale", "δ", "1", 1 / largestLevel,
                                "The size of the gradient at which t is 1."),
                 discrepancyTargetParameter()}},
      .formula =
          [](const Choice& choice) {
            return (choice.number("delta") == 1.0 ? "Σ φ(|∇x|)" : "Σ δ φ(|∇x|/δ)") +
                   (", φ(t) = " + choice.text("phi"));
          },
      .form = SmoothForm([]<class T>(const Prior& prior, const Grid& grid) {
        return std::make_unique<TypedPrior<T>>(prior, grid);
      }),
      .degree = 1,
      .derivativeOrder = [](const Prior&) { return 1; },
      .reach = 16,
      .arraysPerAxis = 1};
}

}  // namespace proxlens
