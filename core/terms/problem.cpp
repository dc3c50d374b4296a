#include "core/terms/problem.h"

#include "core/terms/data_fit.h"
#include "core/terms/proximal_terms.h"

namespace proxlens {
namespace {

template <class T>
std::unique_ptr<SmoothPrior<T>> makeSmoothPrior(const Grid& grid, const Prior& prior) {
  if (!prior.smooth() || prior.kind == PriorKind::none || prior.weight == 0) {
    return makePointwisePrior<T>(0);
  }
  const int order = prior.kind == PriorKind::tikhonov ? prior.order
                    : prior.kind == PriorKind::hs     ? 1
                                                      : 2;
  if (order == 0) return makePointwisePrior<T>(prior.weight);
  return order == 1 ? makeFirstOrderPrior<T>(grid, prior) : makeSecondOrderPrior<T>(grid, prior);
}

// f as a data term plus a smooth prior.
template <class T>
class RegularisedFit final : public SmoothTerm<T> {
 public:
  RegularisedFit(std::unique_ptr<LinearOperator<T>> forward, Array<T> data, const Model& model,
                 Array<T> weights)
      : fit_(std::move(forward), std::move(data), model, std::move(weights)),
        prior_(makeSmoothPrior<T>(gridOf(fit_.inputShape(), model), model.prior)) {}

  DataFit<T>& fit() { return fit_; }

  Shape shape() const override { return fit_.inputShape(); }
  Shape imageShape() const override { return fit_.outputShape(); }
  void transform(Point<T>& point) override { fit_.apply(point.x, point.image); }

  void evaluate(Point<T>& point) override {
    point.fit = fit_.value(point.image);
    point.smoothPrior = prior_->value(point.x);
  }

  void gradient(const Point<T>& point, Array<T>& result, Array<T>* positivePart) override {
    prior_->addGradient(point.x, fit_.gradient(point.image, result, positivePart, nullptr));
  }

  void evaluateWithGradient(Point<T>& point, Array<T>& result, Array<T>* positivePart) override {
    point.smoothPrior =
        prior_->addGradient(point.x, fit_.gradient(point.image, result, positivePart, &point.fit));
  }

  void gradientWithSplit(const Point<T>& point, const Split& split, Array<T>& result,
                         Array<T>& positivePart) override {
    prior_->addGradient(point.x, fit_.gradient(point.image, result, &positivePart, nullptr, split));
  }

  double roundOff(const Point<T>& point) const override {
    return 2 * (fit_.roundOff(point.fit) + std::numeric_limits<T>::epsilon() * point.smoothPrior);
  }

  // The methods that ask have Gaussian noise and no smooth prior.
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
                       const Model& model, Array<T> weights) {
  auto smooth = std::make_unique<RegularisedFit<T>>(std::move(forward), std::move(data), model,
                                                    std::move(weights));
  Problem<T> problem;
  problem.proximal = makeProximalTerm<T>(smooth->shape(), model);
  problem.model = model;
  problem.fit = &smooth->fit();
  problem.dataScale = problem.fit->dataScale();
  problem.smooth = std::move(smooth);
  return problem;
}

template <class T>
std::unique_ptr<ProximalTerm<T>> makeProximalTerm(const Shape& shape, const Model& model) {
  const Prior& prior = model.prior;
  const Bounds bounds{model.constraint.least(), model.constraint.greatest()};
  // A weight that T cannot tell from 0 would divide 0 by 0.
  const bool weighted = prior.weight > 1e6 * std::numeric_limits<T>::min();
  if (prior.kind == PriorKind::tv && weighted) {
    return makeTotalVariationTerm<T>(gridOf(shape, model), bounds, prior.weight);
  }
  if (prior.kind == PriorKind::wavelet && weighted) return makeWaveletTerm<T>(shape, bounds, prior);
  const double weight = prior.kind == PriorKind::l1 ? prior.weight : 0;
  if (model.constraint.kind == ConstraintKind::flux) {
    return makeFluxTerm<T>(shape, model.constraint, weight);
  }
  return makeSeparableTerm<T>(bounds, weight);
}

template Problem<float> makeProblem(std::unique_ptr<LinearOperator<float>>, Array<float>,
                                    const Model&, Array<float>);
template Problem<double> makeProblem(std::unique_ptr<LinearOperator<double>>, Array<double>,
                                     const Model&, Array<double>);
template std::unique_ptr<ProximalTerm<float>> makeProximalTerm(const Shape&, const Model&);
template std::unique_ptr<ProximalTerm<double>> makeProximalTerm(const Shape&, const Model&);

}  // namespace proxlens
