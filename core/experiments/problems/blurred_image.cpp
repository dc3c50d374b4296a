#include "core/experiments/problems/blurred_image.h"

#include "core/experiments/problems/test_images.h"
#include "core/metrics/quality.h"
#include "core/model/catalogue.h"
#include "core/model/deblurring.h"
#include "core/psf/shapes.h"
#include "core/restore/simulate.h"

namespace proxlens {

BlurredImage::BlurredImage(const Laboratory& lab, Array<double> truth, Array<double> psf,
                           const Model& model)
    : truth(std::move(truth)),
      psf(std::move(psf)),
      model(model),
      peak(finiteRange(this->truth).high) {
  Simulation simulation;
  simulation.noise = toChoice(model.noise);
  simulation.boundary = toChoice(model.boundary);
  simulation.seed = lab.settings().seed;
  data = simulate({.pixels = this->truth}, simulation, this->psf).data.pixels;
}

std::function<Problem<double>()> BlurredImage::problem() const {
  return [data = data, psf = psf, model = model] {
    return std::move(Deblurring<double>(data, psf, model).problem());
  };
}

Contest BlurredImage::open(Laboratory& lab, std::string name, Measure quality,
                           std::vector<Axes> plots, int iterations) const {
  Contest contest{.start = data, .iterations = iterations};
  contest.problem = problem();
  contest.quality = [this, quality](const Point<double>& point) {
    const ErrorSums sums = errorSums(point.x, truth);
    return quality == Measure::psnr ? sums.psnr(peak) : sums.relativeError();
  };
  contest.picture = [this](const Array<double>& x) { return scaled(x, 1 / peak); };
  lab.open(std::move(name), quality, std::move(plots));
  lab.addPicture("truth", contest.picture(truth));
  lab.addPicture("data", contest.picture(data));
  return contest;
}

Model poissonModel(double background, const Prior& prior, Boundary boundary) {
  return {.noise = {.kind = noiseNamed("poisson"), .background = background},
          .prior = prior,
          .boundary = boundary};
}

BlurredImage totalVariationProblem(Laboratory& lab, std::string_view name) {
  const auto problem = [&](Array<double> truth, double sigma, double background, double weight) {
    return BlurredImage(
        lab, std::move(truth), gaussianPsf(lab.given("blur", sigma)),
        poissonModel(lab.given("background", background),
                     {priorNamed("tv"), lab.given("weight", weight)}, Boundary::reflective));
  };
  if (name == "phantom") return problem(scaled(phantom(lab), 1000), 1.4, 10, 0.004);
  if (name == "micro") return problem(micro(lab).image, lab.sized(3.2, 0.8), 0.5, 0.09);
  return problem(withPeak(photograph(lab, "cameraman"), 1000), 1.4, 5, 0.0091);
}

void findSmoothOptimum(Laboratory& lab, const Contest& contest) {
  lab.findOptimum(contest, "scaled-lbfgs", lab.sized(4000, 400));
}

void findTotalVariationOptimum(Laboratory& lab, const Contest& contest) {
  // With few inner iterations the errors add up under inertia, and the gap stalls near 1e-4.
  lab.findOptimum(contest, "isfbem:inner=200", lab.sized(700, 100));
}

std::vector<Axes> gapPlots() {
  return {{Measure::iterations, Measure::gap}, {Measure::seconds, Measure::gap}};
}

}  // namespace proxlens
