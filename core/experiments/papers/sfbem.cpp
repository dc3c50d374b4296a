// Bonettini, Porta and Ruggiero, "A variable metric forward–backward method with extrapolation",
// SIAM J. Sci. Comput. 38 (2016). The published figures are from its Tables 1 to 4.

#include <numbers>
#include <numeric>

#include "core/base/random.h"
#include "core/experiments/papers/papers.h"
#include "core/experiments/problems/blurred_image.h"
#include "core/experiments/problems/quadratic_term.h"
#include "core/experiments/problems/test_images.h"
#include "core/metrics/quality.h"
#include "core/psf/shapes.h"

namespace proxlens::papers {
namespace {

// A method, with what the paper gives at the gaps 1e-3, 1e-5 and 1e-7.
struct SfbemRow {
  Entrant entrant;
  std::vector<double> iterations;
  std::vector<double> seconds;
  std::vector<double> distances;
};

// Runs each method down to the last gap and returns their last iterates.
std::vector<Array<double>> raceToGaps(Laboratory& lab, Contest contest,
                                      const std::vector<SfbemRow>& rows,
                                      std::optional<double> publishedError) {
  const std::vector<double> gaps{1e-3, 1e-5, 1e-7};
  contest.finished = lab.untilGap(gaps.back() / 2);
  std::vector<Array<double>> results;
  results.reserve(rows.size());
  for (const SfbemRow& row : rows) {
    results.push_back(lab.run(contest, row.entrant));
    const MethodRun& run = lab.race().runs.back();
    lab.addAtGaps(run, Measure::iterations, gaps, row.iterations);
    lab.addAtGaps(run, Measure::seconds, gaps, row.seconds);
    if (!row.distances.empty()) lab.addAtGaps(run, Measure::distance, gaps, row.distances);
    lab.addFinal(run, Measure::relativeError, publishedError);
  }
  return results;
}

void deblur(Laboratory& lab, const char* name, const Array<double>& truth, const Array<double>& psf,
            double weight, const std::vector<SfbemRow>& rows, double publishedError) {
  const BlurredImage image(
      lab, truth, psf,
      poissonModel(lab.given("background", 1.0),
                   {priorNamed("hs"), lab.given("weight", weight), lab.given("delta", 0.05)},
                   Boundary::periodic));
  const Contest contest =
      image.open(lab, name, Measure::relativeError, gapPlots(), lab.sized(7000, 200));
  findSmoothOptimum(lab, contest);
  raceToGaps(lab, contest, rows, publishedError);
}

double gaussianKernel(double distance, double variance) {
  return std::exp(-distance * distance / (2 * variance)) /
         std::sqrt(2 * std::numbers::pi * variance);
}

// The paper's five Gaussians of equal weight.
struct Mixture {
  static constexpr int components = 5;

  static double centre(int i) { return 14 * (std::pow(7.0 / 9, i) - 1); }
  static double variance(int i) { return std::pow(7.0 / 9, i / 4.0); }

  static double density(double at) {
    double total = 0;
    for (int i = 0; i < components; ++i) total += gaussianKernel(at - centre(i), variance(i));
    return total / components;
  }
  static double draw(Random& random) {
    const int i = random.integer(0, components - 1);
    return centre(i) + std::sqrt(variance(i)) * random.normal();
  }
};

// Entry (i, j) is the kernel between rows[i] and columns[j].
std::shared_ptr<const Array<double>> kernelMatrix(const std::vector<double>& rows,
                                                  const std::vector<double>& columns,
                                                  double variance) {
  auto matrix = std::make_shared<Array<double>>(Shape{std::ssize(columns), std::ssize(rows)});
  for (Index i = 0; i < std::ssize(rows); ++i) {
    for (Index j = 0; j < std::ssize(columns); ++j) {
      (*matrix)(j, i) = gaussianKernel(rows[i] - columns[j], variance);
    }
  }
  return matrix;
}

// The entries of a sparse vector that a plot can tell from 0.
Series spikes(std::string name, const Array<double>& x) {
  Series series{.name = std::move(name), .style = Series::Style::points};
  const double least = 1e-3 * finiteRange(x).high;
  for (Index i = 0; i < x.size(); ++i) {
    if (x[i] <= least) continue;
    series.x.push_back(i);
    series.y.push_back(x[i]);
  }
  return series;
}

}  // namespace

void sfbemDeblur(Laboratory& lab) {
  lab.plan(10);
  const Entrant gp{"gp", "gp"};
  const Entrant sgp{"sgp", "sgp:t1=1e13,t2=2.1"};
  const Entrant fista{"fista", "fista"};
  const Entrant sfbem{"sfbem", "sfbem"};
  if (lab.wants("problem", "micro")) {
    const ImageAndPsf cell = micro(lab);
    deblur(lab, "micro", cell.image, cell.psf, 0.09,
           {{gp, {585, 2100, 3459}, {5.69, 21.31, 34.70}, {0.0414, 0.0077, 0.0014}},
            {sgp, {75, 203, 336}, {0.72, 2.14, 4.48}, {0.0261, 0.0061, 0.0016}},
            {fista, {223, 888, 3298}, {4.12, 15.26, 56.05}, {0.0410, 0.0048, 0.0005}},
            {sfbem, {64, 188, 515}, {0.84, 2.17, 6.72}, {0.0202, 0.0038, 0.0004}}},
           0.088);
  }
  if (!lab.wants("problem", "cameraman")) return;
  lab.note(
      "The cameraman's weight is 0.0045. The paper prints 0.045, which does not give its relative "
      "error.");
  deblur(lab, "cameraman", withPeak(photograph(lab, "cameraman"), 1000),
         gaussianPsf(lab.given("blur", 1.3)), 0.0045,
         {{gp, {1730, 4046, 5637}, {76.76, 164.07, 229.16}, {0.0134, 0.0021, 0.0003}},
          {sgp, {241, 1178, 1671}, {9.37, 47.48, 76.24}, {0.0102, 0.0014, 0.0001}},
          {fista, {226, 858, 3332}, {13.13, 54.46, 220.71}, {0.0105, 0.0011, 0.0001}},
          {sfbem, {42, 163, 705}, {2.90, 10.31, 48.41}, {0.0103, 0.0012, 0.0001}}},
         0.087);
}

void sfbemSensing(Laboratory& lab) {
  lab.plan(4);
  const Index measurements = lab.given("measurements", lab.sized(1000, 100));
  const int unknowns = lab.sized(5000, 500);
  Random random(lab.settings().seed);
  const auto matrix = std::make_shared<Array<double>>(Shape{unknowns, measurements});
  for (double& entry : *matrix) entry = random.uniform() < 0.5 ? 0 : 1.0 / measurements;
  Array<double> truth(Shape{unknowns});
  for (int placed = 0; placed < lab.given("spikes", lab.sized(20, 5));) {
    double& entry = truth[random.integer(0, unknowns - 1)];
    if (entry == 0) ++placed;
    entry = random.uniform(0, 1e5);
  }
  const Model model =
      poissonModel(1e-10, {priorNamed("l1"), lab.given("weight", 1e-3)}, Boundary::zero);
  Array<double> data = DenseOperator(matrix).times(truth);
  for (double& count : data) count = random.poisson(count + model.noise.background);

  // Flat, at the level whose measurements have the data's flux.
  const double level = std::accumulate(data.begin(), data.end(), 0.0) /
                       std::accumulate(matrix->begin(), matrix->end(), 0.0);
  Contest contest{.start = Array<double>(truth.shape(), level), .iterations = lab.sized(3000, 600)};
  contest.problem = [=] {
    return makeProblem<double>(std::make_unique<DenseOperator>(matrix), data, model);
  };
  contest.quality = [&](const Point<double>& point) { return relativeError(point.x, truth); };
  lab.open("sensing", Measure::relativeError, gapPlots());
  lab.note(
      "The paper gives no start, no first steps and no scale for the metric. Here the start is "
      "flat, fista's first step is 1e6, and the metric's bounds are centred on the largest count, "
      "without which sfbem stalls.");
  lab.findOptimum(contest, "spiral", lab.sized(2500, 1500));
  const auto results = raceToGaps(
      lab, contest,
      {{{"fista", "fista:alpha=1e6,a=10"},
        {637, 933, 1412},
        {15.75, 23.62, 35.87},
        {0.0111, 0.0011, 0.0001}},
       {{"sfbem", "sfbem:t1=1e6,scale=data,a=10"},
        {369, 568, 806},
        {8.77, 14.37, 20.04},
        {0.0096, 0.0011, 0.0001}},
       {{"spiral", "spiral"}, {1180, 1309, 1379}, {15.87, 17.33, 18.10}, {0.0120, 0.0013, 0.0001}}},
      0.075);
  Series line{"truth",
              std::vector<double>(unknowns),
              {truth.begin(), truth.end()},
              Series::Style::reference};
  std::iota(line.x.begin(), line.x.end(), 0.0);
  lab.race().fits.push_back(
      {"signal", "Index", "Value", false, {spikes("sfbem", results[1]), line}});
}

void sfbemDensity(Laboratory& lab) {
  lab.plan(5);
  Random random(lab.settings().seed);
  std::vector<double> points(lab.given("points", lab.sized(1000, 100)));
  for (double& point : points) point = Mixture::draw(random);
  const Array<double> uniform(Shape{std::ssize(points)}, 1.0 / points.size());
  const auto gram = kernelMatrix(points, points, 2);
  const Array<double> linear = DenseOperator(kernelMatrix(points, points, 1)).times(uniform);

  std::vector<double> grid;
  Array<double> truth(Shape{91});
  for (Index i = 0; i < truth.size(); ++i)
    truth[i] = Mixture::density(grid.emplace_back(i / 5.0 - 13));
  DenseOperator estimator(kernelMatrix(grid, points, 1));

  Contest contest{.start = uniform, .iterations = lab.sized(25000, 1000)};
  contest.problem = [=] {
    const Model model{.constraint = {.kind = ConstraintKind::flux, .total = 1}};
    return Problem<double>{std::make_unique<QuadraticTerm>(gram, linear),
                           makeProximalTerm<double>(uniform.shape(), model), model};
  };
  contest.quality = [&](const Point<double>& point) {
    return relativeError(estimator.times(point.x), truth);
  };
  lab.open("density", Measure::relativeError, gapPlots());
  lab.note("The relative error is that of the fitted density, on a grid from −13 to 5.");
  const std::string sfbem = "sfbem:t1=1e10,project=no";
  lab.findOptimum(contest, sfbem, lab.sized(30000, 4000));
  const auto results =
      raceToGaps(lab, contest,
                 {{{"gp", "gp"}, {111, 20479, NAN}, {0.51, 114.62, NAN}},
                  {{"sgp", "sgp:t2=2.1"}, {90, 4305, NAN}, {0.98, 26.01, NAN}},
                  {{"fista", "fista:project=no"}, {54, 2141, 21885}, {0.94, 16.54, 165}},
                  {{"sfbem", sfbem}, {53, 810, 3883}, {0.67, 6.46, 28.88}}},
                 std::nullopt);
  Figure figure{"density", "τ", "Density"};
  for (std::size_t i = 0; i < results.size(); ++i) {
    const Array<double> fitted = estimator.times(results[i]);
    figure.series.push_back({lab.race().runs[i].label, grid, {fitted.begin(), fitted.end()}});
  }
  figure.series.push_back({"truth", grid, {truth.begin(), truth.end()}, Series::Style::reference});
  lab.race().fits.push_back(std::move(figure));
}

}  // namespace proxlens::papers
