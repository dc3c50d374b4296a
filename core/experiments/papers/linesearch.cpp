// Hanjing, Jailoka and Suantai, "An accelerated forward-backward algorithm with a new linesearch
// for convex minimization problems and its applications", AIMS Mathematics 6 (2021). The published
// figures are from its Tables 1 and 4.

#include <fmt/format.h>

#include <algorithm>

#include "core/base/random.h"
#include "core/experiments/papers/papers.h"
#include "core/experiments/problems/blurred_image.h"
#include "core/experiments/problems/test_images.h"
#include "core/metrics/quality.h"
#include "core/psf/shapes.h"
#include "core/races/dense_operator.h"

namespace proxlens::papers {
namespace {

double lineSearchWeight(const Laboratory& lab) {
  return lab.given("weight", 1e-5);
}

constexpr std::array methodNames{
    "fb",        "fb-cruz-nghia", "fista-cruz-nghia", "double-fb-kankam", "inertial-double-fb",
    "double-fb", "fista-classic"};
constexpr int methodCount = std::ssize(methodNames);

// The paper's Method `number`, from 1 to 7.
Entrant method(int number, const std::string& parameters = {}) {
  const std::string name = methodNames.at(number - 1);
  return {fmt::format("{} {}", number, name), parameters.empty() ? name : name + ":" + parameters};
}

BlurredImage blurredPhotograph(Laboratory& lab, std::string_view name) {
  BlurredImage image(lab, photograph(lab, name), gaussianPsf(lab.given("blur", 4.0), 9),
                     {.noise = {.sigma = lab.given("noise", 1e-5)},
                      .prior = {priorNamed("wavelet"), lineSearchWeight(lab)},
                      .constraint = {ConstraintKind::none},
                      .boundary = Boundary::periodic});
  image.peak = 255;
  return image;
}

void restore(Laboratory& lab, const BlurredImage& image, const Contest& contest,
             const Entrant& entrant, std::optional<double> psnr = {},
             std::optional<double> similarity = {}) {
  const Array<double> result = lab.run(contest, entrant);
  const MethodRun& run = lab.race().runs.back();
  lab.addFinal(run, Measure::psnr, psnr);
  lab.addFinding(run.label, Measure::ssim, ssim(result, image.truth, image.peak), similarity);
  if (similarity) lab.addFinding(run.label, Measure::unitSsim, ssim(result, image.truth, 1));
  lab.addFinal(run, Measure::seconds);
}

// Table 1: Method 5 from two starts under four settings of its search.
void sweep(Laboratory& lab, const BlurredImage& image) {
  struct Row {
    const char* parameters;
    std::array<double, 2> psnr;
    std::array<double, 2> ssim;
  };
  const Row rows[] = {{"sigma=5,theta=0.1,mu=0.1,delta=0.02", {31.554, 30.554}, {0.6193, 0.6043}},
                      {"sigma=1,theta=0.5,mu=0.1,delta=0.02", {31.096, 29.660}, {0.6081, 0.5934}},
                      {"sigma=0.1,theta=0.9,mu=0.5,delta=0.12", {28.721, 28.694}, {0.5717, 0.5640}},
                      {"sigma=10,theta=0.9,mu=0.5,delta=0.12", {33.051, 32.798}, {0.6708, 0.6554}}};
  lab.note("The paper does not describe its random start. Here it is uniform on [0, 1].");
  lab.note(
      "The published SSIM lies near one taken with the constants for a range of 1 on values that "
      "run to 255, so the sweeps show both.");
  for (const int start : {0, 1}) {
    Contest contest =
        image.open(lab, start == 0 ? "sweep from the data" : "sweep from noise", Measure::psnr,
                   {{Measure::iterations, Measure::psnr}}, lab.sized(300, 10));
    if (start == 1) {
      Random random(lab.settings().seed + 1);
      for (double& value : contest.start) value = random.uniform();
    }
    for (const Row& row : rows) {
      restore(lab, image, contest, {row.parameters, method(5, row.parameters).method, true},
              row.psnr.at(start), row.ssim.at(start));
    }
  }
}

// An extreme learning machine: 100 sigmoids with random weights, of which only the mix is learnt.
struct SineFit {
  explicit SineFit(const Laboratory& lab)
      : weight(lineSearchWeight(lab)), target(lab.given("target", 1e-3)) {
    Random random(lab.settings().seed);
    for (int i = 0; i < lab.given("points", 10); ++i) inputs.push_back(random.uniform(-4, 4));
    for (int i = 0; i <= 800; ++i) grid.push_back(i / 100.0 - 4);
    for (int i = 0; i < lab.given("nodes", 100); ++i) {
      nodes.push_back({random.uniform(-1, 1), random.uniform(-1, 1)});
    }
    training = hiddenLayer(inputs);
    testing = hiddenLayer(grid);
    truth = sines(grid);
  }

  static Array<double> sines(const std::vector<double>& at) {
    Array<double> values(Shape{std::ssize(at)});
    std::ranges::transform(at, values.begin(), [](double x) { return std::sin(x); });
    return values;
  }

  std::shared_ptr<const Array<double>> hiddenLayer(const std::vector<double>& at) const {
    auto matrix = std::make_shared<Array<double>>(Shape{std::ssize(nodes), std::ssize(at)});
    double* entry = matrix->data();
    for (const double x : at) {
      for (const auto& [slope, bias] : nodes) *entry++ = 1 / (1 + std::exp(-slope * x - bias));
    }
    return matrix;
  }

  Array<double> predict(const Array<double>& mix) const {
    return DenseOperator(testing).times(mix);
  }

  Contest contest(int iterations) const {
    Contest contest{.start = Array<double>(Shape{std::ssize(nodes)}), .iterations = iterations};
    contest.problem = [training = training, targets = sines(inputs), weight = weight] {
      return makeProblem<double>(
          std::make_unique<DenseOperator>(training), targets,
          {.prior = {priorNamed("l1"), weight}, .constraint = {ConstraintKind::none}});
    };
    contest.quality = [this](const Point<double>& point) {
      return errorSums(predict(point.x), truth).meanSquaredError();
    };
    return contest;
  }

  bool onTarget(const MethodRun& run) const { return run.trace.back().quality <= target; }

  double weight;
  double target;
  std::vector<double> inputs;
  std::vector<double> grid;
  std::vector<std::array<double, 2>> nodes;
  std::shared_ptr<const Array<double>> training;
  std::shared_ptr<const Array<double>> testing;
  Array<double> truth;
};

// Table 3.
Entrant regressionMethod(int number) {
  if (number == 1) return method(1);
  if (number == 7) return method(7, "sigma=1e-5,theta=0.49");
  return method(number, number == 5 ? "sigma=0.1,theta=0.49,cutoff=10000" : "sigma=0.1,theta=0.49");
}

// The curves, and the fits at the 500th iteration, as in Figures 5 and 6.
void showFits(Laboratory& lab, const SineFit& fit, int iterations) {
  Array<double> early;
  Contest contest = fit.contest(iterations);
  contest.finished = [&](const MethodRun& run, const Array<double>& x) {
    if (run.trace.back().record.iteration <= 500) early = x;
    return fit.onTarget(run);
  };
  Figure figure{"fit", "Input", "Prediction after 500 iterations"};
  for (int number = 1; number <= methodCount; ++number) {
    const Entrant entrant = regressionMethod(number);
    lab.run(contest, entrant);
    const Array<double> predicted = fit.predict(early);
    figure.series.push_back({entrant.label, fit.grid, {predicted.begin(), predicted.end()}});
  }
  const Array<double> targets = SineFit::sines(fit.inputs);
  figure.series.push_back(
      {"sine", fit.grid, {fit.truth.begin(), fit.truth.end()}, Series::Style::reference});
  figure.series.push_back(
      {"training points", fit.inputs, {targets.begin(), targets.end()}, Series::Style::points});
  lab.race().fits.push_back(std::move(figure));
}

}  // namespace

void linesearchDeblur(Laboratory& lab) {
  lab.plan(22);
  const std::vector<Axes> plots{{Measure::iterations, Measure::psnr},
                                {Measure::seconds, Measure::psnr},
                                {Measure::iterations, Measure::ssim}};
  for (const std::string name : {"cameraman", "boy"}) {
    if (!lab.wants("problem", name)) continue;
    const BlurredImage image = blurredPhotograph(lab, name);
    Contest contest = image.open(lab, name, Measure::psnr, plots, lab.sized(500, 15));
    contest.ssim = [&](const Point<double>& point) {
      return ssim(point.x, image.truth, image.peak);
    };
    for (int number = 1; number <= methodCount; ++number)
      restore(lab, image, contest, method(number));
  }
  if (lab.wants("problem", "sweeps")) sweep(lab, blurredPhotograph(lab, "cameraman"));
}

void linesearchRegression(Laboratory& lab) {
  lab.plan(methodCount);
  lab.open("sine", Measure::testError, {{Measure::iterations, Measure::testError}});
  const SineFit fit(lab);
  showFits(lab, fit, lab.sized(10000, 500));

  const std::array<double, 3> published[] = {{10000, 0.7986, 0.0408},   {10000, 12.1314, 0.0032},
                                             {3999, 1.3463, 9.9995e-4}, {10000, 17.7834, 0.0014},
                                             {338, 0.6531, 9.9239e-4},  {10000, 18.3197, 0.0014},
                                             {10000, 3.0340, 0.0067}};
  const std::array measures{Measure::iterations, Measure::seconds, Measure::testError};
  for (int number = 1; number <= methodCount; ++number) {
    const MethodRun& run = lab.race().runs[number - 1];
    for (std::size_t column = 0; column < measures.size(); ++column) {
      lab.addFinal(run, measures.at(column), published[number - 1].at(column));
    }
    lab.addFinding(run.label, Measure::seedsReached, fit.onTarget(run) ? 1 : 0);
  }
}

}  // namespace proxlens::papers
