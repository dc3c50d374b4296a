#include "core/races/posed_problem.h"

#include <fmt/format.h>

#include <mutex>
#include <numeric>

#include "core/array/vector_math.h"
#include "core/base/error.h"
#include "core/base/random.h"
#include "core/model/catalogue.h"
#include "core/model/deblurring.h"
#include "core/recipe/autos.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/rules/curvature.h"
#include "core/workflow/study/gap.h"
#include "core/workflow/study/study.h"

namespace proxlens {
namespace {

// An operator of doubles, for a solver in single precision.
class NarrowedOperator final : public LinearOperator<float> {
 public:
  explicit NarrowedOperator(std::unique_ptr<LinearOperator<double>> wide)
      : wide_(std::move(wide)), unknown_(wide_->inputShape()), image_(wide_->outputShape()) {}

  Shape inputShape() const override { return unknown_.shape(); }
  Shape outputShape() const override { return image_.shape(); }
  void apply(const Array<float>& input, Array<float>& output) override {
    std::ranges::copy(input, unknown_.begin());
    wide_->apply(unknown_, image_);
    std::ranges::copy(image_, output.begin());
  }
  void applyAdjoint(const Array<float>& input, Array<float>& output) override {
    std::ranges::copy(input, image_.begin());
    wide_->applyAdjoint(image_, unknown_);
    std::ranges::copy(unknown_, output.begin());
  }

 private:
  std::unique_ptr<LinearOperator<double>> wide_;
  Array<double> unknown_;
  Array<double> image_;
};

void requireFinite(std::span<const double> values, std::string_view what) {
  if (std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return;
  throw InputError(fmt::format("{} has values that are NaN or infinite.", what));
}

// ⟨Ax, y⟩ = ⟨x, Aᵀy⟩. For a standard normal y the left is about ‖Ax‖ in size.
void requireAdjoint(LinearOperator<double>& forward) {
  Random random(1);
  Array<double> x(forward.inputShape());
  Array<double> y(forward.outputShape());
  Array<double> image = y;
  Array<double> back = x;
  for (int trial = 0; trial < 3; ++trial) {
    for (Array<double>* vector : {&x, &y}) {
      for (double& value : *vector) value = random.normal();
    }
    forward.apply(x, image);
    forward.applyAdjoint(y, back);
    requireFinite(image, "Ax");
    requireFinite(back, "Aᵀy");
    const double size = std::sqrt(dot(image, image)) + std::sqrt(dot(back, back));
    if (std::abs(dot(image, y) - dot(x, back)) <= 1e-4 * size) continue;
    throw InputError(fmt::format(
        "The adjoint of A is wrong: for random x and y, ⟨Ax, y⟩ is {:.6g}, but ⟨x, Aᵀy⟩ is {:.6g}.",
        dot(image, y), dot(x, back)));
  }
}

void requireNumbers(const Choice& choice, std::string_view family) {
  if (choice.name() == "auto")
    throw InputError(fmt::format("Name the {}: auto chooses only for a picture.", family));
  for (const Parameter& parameter : choice.entry().parameters) {
    const std::string& value = choice.text(parameter.key);
    // σ only guides the choice of a weight.
    if ((value != "auto" && value != "discrepancy") || parameter.key == "sigma") continue;
    throw InputError(
        fmt::format("{0}: give a number, as in {0}:{1}=0.1. Only a picture has {1}={2}.",
                    choice.name(), parameter.key, value));
  }
}

double totalOf(const Array<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// The flat x whose image has the sum of the counts.
Array<double> flatStart(LinearOperator<double>& forward, const Array<double>& counts) {
  Array<double> flat(forward.inputShape(), 1);
  Array<double> image(forward.outputShape());
  forward.apply(flat, image);
  flat.fill(totalOf(image) > 0 ? totalOf(counts) / totalOf(image) : 1);
  return flat;
}

}  // namespace

PosedProblem completed(PosedProblem problem, bool nonnegativeOperator) {
  const Problem<double> made = problem.make();
  made.proximal->project(problem.start);
  problem.offers = capabilitiesOf(made.model);
  if (made.blur) return problem;
  problem.offers.remove({Capability::blur, Capability::uniformBlur});
  if (!nonnegativeOperator) problem.offers.remove({Capability::nonnegativeOperator});

  struct Found {
    std::once_flag once;
    double value = 0;
  };
  const auto lipschitz = [found = std::make_shared<Found>(), make = problem.make,
                          start = problem.start] {
    std::call_once(found->once, [&] {
      Problem<double> own = make();
      found->value = own.lipschitz ? own.lipschitz() : greatestCurvature(own, start);
    });
    return found->value;
  };
  const auto amend = [&](auto& make) {
    if (!make) return;
    make = [=, plain = make] {
      auto amended = plain();
      amended.splits = nonnegativeOperator;
      amended.lipschitz = lipschitz;
      return amended;
    };
  };
  amend(problem.make);
  amend(problem.makeSingle);
  return problem;
}

Model linearModel(const std::vector<Setting>& settings) {
  Recipe recipe =
      withSettings({}, {{"noise", "gaussian"}, {"prior", "none"}, {"boundary", "zero"}});
  for (const Setting& setting : settings) {
    if (setting.option != "noise" && setting.option != "prior" && setting.option != "constraint" &&
        setting.option != "boundary")
      throw InputError(
          fmt::format("{} is a setting for pictures, not for A and b.", setting.option));
    recipe = withSettings(recipe, {setting});
  }
  const ChannelRecipe& terms = recipe.channels[0];
  if (terms.noise.name() != "auto" && (toNoise(terms.noise).offers(Capability::roughPsf) ||
                                       toNoise(terms.noise).offers(Capability::correlated)))
    throw InputError(fmt::format("The noise {} is only for pictures.", terms.noise.name()));
  if (toPrior(terms.prior).inRounds())
    throw InputError(fmt::format("The prior {} is only for pictures.", terms.prior.name()));
  requireNumbers(terms.noise, "noise");
  requireNumbers(terms.prior, "prior");
  requireNumbers(recipe.constraint, "constraint");
  Model model{toNoise(terms.noise), toPrior(terms.prior), toConstraint(recipe.constraint),
              toBoundary(recipe.boundary)};
  if (model.constraint.kind == ConstraintKind::sky)
    throw InputError("The constraint sky is only for pictures.");
  if (model.noise.gain != 1 || model.noise.offset != 0)
    throw InputError("Give b in counts: gain and offset are only for pictures.");
  const bool constrained = std::ranges::count(settings, "constraint", &Setting::option) > 0;
  if (!constrained && !model.noise.countsPhotons()) model.constraint = {ConstraintKind::none};
  requireSolvable(model);
  return model;
}

PosedProblem poseLinear(const OperatorMaker& maker, Array<double> data, const Model& model,
                        bool nonnegativeOperator) {
  const std::unique_ptr<LinearOperator<double>> forward = maker();
  const Index rows = forward->outputShape().size();
  if (rows == 0 || forward->inputShape().size() == 0) throw InputError("A is empty.");
  if (data.size() != rows)
    throw InputError(fmt::format("A has {} rows, but b has {} values.", rows, data.size()));
  data.reshape(forward->outputShape());
  requireFinite(data, "b");
  requireAdjoint(*forward);
  const bool negativeData = std::ranges::min(data) < 0;
  if (model.noise.countsPhotons() &&
      (!nonnegativeOperator || (negativeData && model.noise.read == 0)))
    throw InputError("Poisson noise needs an A and a b that have no negative entry.");

  PosedProblem problem{.start = model.noise.countsPhotons() ? flatStart(*forward, data)
                                                            : Array<double>(forward->inputShape())};
  const auto shared = std::make_shared<const Array<double>>(std::move(data));
  problem.make = [=] { return makeProblem<double>(maker(), *shared, model); };
  problem.makeSingle = [=] {
    return makeProblem<float>(std::make_unique<NarrowedOperator>(maker()), Array<float>(*shared),
                              model);
  };
  return completed(std::move(problem), nonnegativeOperator);
}

PosedProblem poseMatrix(const Matrix& matrix, const Shape& unknown, Array<double> data,
                        const Model& model) {
  const std::span entries(matrix.entries.get(), matrix.rows * matrix.columns);
  requireFinite(entries, "A");
  if (unknown.size() != matrix.columns) {
    throw InputError(
        fmt::format("A has {} columns, but x has {} values.", matrix.columns, unknown.size()));
  }
  return poseLinear([=] { return std::make_unique<DenseOperator>(matrix, unknown); },
                    std::move(data), model,
                    std::ranges::all_of(entries, [](double entry) { return entry >= 0; }));
}

PosedProblem poseDeblurring(Inputs inputs, const Recipe& request, Observer& observer,
                            const std::stop_token& stop) {
  const Image picture = arranged(*inputs.data, arrangementFor(request, headerOf(*inputs.data)));
  inputs.data = &picture;
  if (partsOf(picture).size() != 1) {
    throw InputError(
        "Channels that stand alone and time points are each a problem of their own. Give one.");
  }
  if (!hasOneObjective(request))
    throw InputError("This prior changes from round to round, so it gives no single objective.");
  const Study study(inputs, withOneObjective(request), {}, observer, stop);
  const Plan& plan = study.plan();
  const Inputs& cut = study.inputs();
  const Part part = partsOf(*cut.data)[0];
  const Measurements measurements{borrowed(cut.data), cut.maskFor(plan.recipe), plan.marks};
  const auto data = std::make_shared<const Array<double>>(*measurements.of(part, plan.curve));
  const Model model = plan.model(part);
  const Blur psf = plan.psf.onChannels(part.channel, part.count);
  const auto deblurring = std::make_shared<const Deblurring<double>>(*data, psf, model);

  PosedProblem problem{.warnings = study.report().warnings};
  problem.make = [=] { return std::move(Deblurring<double>(*data, psf, model).problem()); };
  problem.makeSingle = [=] { return std::move(Deblurring<float>(*data, psf, model).problem()); };
  problem.picture = [deblurring, curve = plan.curve](const Array<double>& x) {
    Array<double> pixels = deblurring->pictureFrom(x);
    curve.toValue(pixels);
    return pixels;
  };
  if (cut.start != nullptr) {
    Array<double> start = *cut.start;
    plan.curve.toLight(start);
    problem.start = deblurring->unknownFrom(start);
  } else {
    problem.start =
        plan.recipe.start == "flat" ? deblurring->flatUnknown() : deblurring->unknownFrom(*data);
  }
  return completed(std::move(problem), true);
}

}  // namespace proxlens
