#include "core/model/problem.h"

#include "core/model/data_fit.h"
#include "core/model/kernels/proximal_terms.h"
#include "core/model/kernels/smooth_priors.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {
namespace {

template <class T>
std::unique_ptr<SmoothPrior<T>> makeSmoothPrior(const Grid& grid, const Model& model) {
  const Prior& prior = model.prior;
  if (const auto* inRounds = std::get_if<RoundsForm>(&prior.kind->form))
    return inRounds->template make<T>(model, grid);
  const auto* form = std::get_if<SmoothForm>(&prior.kind->form);
  return form != nullptr && prior.weight != 0 ? form->template make<T>(prior, grid)
                                              : makePointwisePrior<T>(0);
}

// f as a data term plus a smooth prior.
template <class T>
class RegularisedFit final : public SmoothTerm<T> {
 public:
  RegularisedFit(std::unique_ptr<LinearOperator<T>> forward, Array<T> data, const Model& model,
                 const Blur* blur)
      : fit_(std::move(forward), std::move(data), model, blur),
        prior_(makeSmoothPrior<T>(gridOf(fit_.inputShape(), model), model)) {}

  DataFit<T>& fit() { return fit_; }
  SmoothPrior<T>& prior() { return *prior_; }

  Shape shape() const override { return fit_.inputShape(); }
  Shape blurredShape() const override { return fit_.outputShape(); }
  void transform(Point<T>& point) override { fit_.apply(point.x, point.blurred); }

  void evaluate(Point<T>& point) override {
    point.fit = fit_.value(point.blurred);
    point.smoothPrior = prior_->value(point.x);
  }

  void gradient(const Point<T>& point, Array<T>& result, Array<T>* positivePart) override {
    prior_->addGradient(point.x, fit_.gradient(point.blurred, result, positivePart, nullptr));
  }

  void evaluateWithGradient(Point<T>& point, Array<T>& result, Array<T>* positivePart) override {
    point.smoothPrior = prior_->addGradient(
        point.x, fit_.gradient(point.blurred, result, positivePart, &point.fit));
  }

  void gradientWithSplit(const Point<T>& point, const Split& split, Array<T>& result,
                         Array<T>& positivePart) override {
    prior_->addGradient(point.x,
                        fit_.gradient(point.blurred, result, &positivePart, nullptr, split));
  }

  double roundOff(const Point<T>& point) const override {
    return 2 * (fit_.roundOff(point.fit) +
                std::numeric_limits<T>::epsilon() * std::abs(point.smoothPrior));
  }

  // Only methods limited to Gaussian noise and no smooth prior call this, so L = ‖H‖².
  double lipschitzConstant() override { return fit_.squaredNorm(); }
  std::int64_t applications() const override { return fit_.applications(); }

 private:
  DataFit<T> fit_;
  std::unique_ptr<SmoothPrior<T>> prior_;
};

}  // namespace

Grid gridOf(const Shape& shape, const Model& model) {
  return {shape, model.boundary == Boundary::periodic, model.depthScale};
}

template <class T>
Problem<T> makeProblem(std::unique_ptr<LinearOperator<T>> forward, Array<T> data,
                       const Model& model, const Blur* blur) {
  auto smooth =
      std::make_unique<RegularisedFit<T>>(std::move(forward), std::move(data), model, blur);
  Problem<T> problem;
  problem.proximal = makeProximalTerm<T>(smooth->shape(), model);
  problem.model = model;
  problem.fit = &smooth->fit();
  problem.rounds = dynamic_cast<PriorInRounds<T>*>(&smooth->prior());
  problem.dataScale = problem.fit->observation().scale;
  if (blur != nullptr) problem.blur = *blur;
  problem.smooth = std::move(smooth);
  return problem;
}

template <class T>
std::unique_ptr<ProximalTerm<T>> makeProximalTerm(const Shape& shape, const Model& model) {
  const Prior& prior = model.prior;
  const auto* form = std::get_if<ProximalForm>(&prior.kind->form);
  // A weight that T cannot tell from 0 would divide 0 by 0.
  if (form != nullptr && prior.weight > 1e6 * std::numeric_limits<T>::min()) {
    return form->template make<T>(prior, gridOf(shape, model), model.constraint);
  }
  return makeAbsoluteSumTerm<T>(shape, model.constraint, 0);
}

template Problem<float> makeProblem(std::unique_ptr<LinearOperator<float>>, Array<float>,
                                    const Model&, const Blur*);
template Problem<double> makeProblem(std::unique_ptr<LinearOperator<double>>, Array<double>,
                                     const Model&, const Blur*);
template std::unique_ptr<ProximalTerm<float>> makeProximalTerm(const Shape&, const Model&);
template std::unique_ptr<ProximalTerm<double>> makeProximalTerm(const Shape&, const Model&);

}  // namespace proxlens
