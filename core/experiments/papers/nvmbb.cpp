// Guo, Xu, Zhu and Zhang, "Nonmonotone variable metric Barzilai-Borwein method for composite
// minimization problem", AIMS Mathematics 9 (2024). The published figures are from its Tables 1
// to 3.

#include <fmt/format.h>

#include <numeric>

#include "core/base/random.h"
#include "core/experiments/papers/papers.h"
#include "core/experiments/problems/blurred_image.h"
#include "core/experiments/problems/parallel_mri.h"
#include "core/experiments/problems/sampling_masks.h"
#include "core/experiments/problems/test_images.h"
#include "core/metrics/quality.h"
#include "core/psf/shapes.h"
#include "core/samples/generated.h"

namespace proxlens::papers {
namespace {

double scanNoise(const Laboratory& lab) {
  return lab.given("noise", 0.005);
}

struct NvmbbRow {
  Entrant entrant;
  std::optional<double> iterations;
  double seconds;
  double quality;
};

void race(Laboratory& lab, const Contest& contest, const std::vector<NvmbbRow>& rows) {
  for (const NvmbbRow& row : rows) {
    lab.run(contest, row.entrant);
    const MethodRun& run = lab.race().runs.back();
    lab.addFinal(run, Measure::iterations, row.iterations);
    lab.addFinal(run, Measure::seconds, row.seconds);
    lab.addFinal(run, lab.race().quality, row.quality);
    lab.addFinal(run, Measure::objective);
    lab.addFinal(run, Measure::innerIterations);
  }
}

// The Shepp–Logan head under a smooth phase, as real and imaginary channels.
Array<double> complexHead(Index size) {
  const Array<double> modulus = sheppLogan(size);
  Array<double> head(modulus.shape().withChannels(2));
  for (Index y = 0; y < size; ++y) {
    for (Index x = 0; x < size; ++x) {
      const double u = 2.0 * x / size - 1;
      const double v = 2.0 * y / size - 1;
      const std::complex<double> value = std::polar(modulus(x, y), 0.5 * u + u * u + v * v);
      head(x, y, 0, 0) = value.real();
      head(x, y, 0, 1) = value.imag();
    }
  }
  return head;
}

Array<double> modulusOf(const Array<double>& image) {
  Array<double> modulus(image.shape().withChannels(1));
  for (Index i = 0; i < modulus.size(); ++i) {
    const double imaginary = image[modulus.size() + i];
    modulus[i] = std::sqrt(image[i] * image[i] + imaginary * imaginary);
  }
  return modulus;
}

// The paper's SNR: 20 log₁₀(‖x − mean x‖ / ‖x − truth‖).
double centredSnr(const Array<double>& x, const Array<double>& truth) {
  const double mean = std::accumulate(x.begin(), x.end(), 0.0) / x.size();
  double spread = 0;
  for (const double value : x) spread += (value - mean) * (value - mean);
  return 10 * std::log10(spread / errorSums(x, truth).squaredError);
}

void reconstruct(Laboratory& lab, const char* name, const Array<double>& mask, double weight,
                 const std::vector<NvmbbRow>& rows) {
  const Index size = mask.shape().width;
  const Array<double> head = complexHead(size);
  const ComplexArray<double> coils = ringOfCoils(size, size, lab.given("coils", 8));
  ParallelMri scanner(coils, mask);
  Array<double> data(scanner.outputShape());
  scanner.apply(head, data);
  Random random(lab.settings().seed);
  const double noise = scanNoise(lab);
  for (double& value : data) value += noise * random.normal();

  const Model model{.prior = {priorNamed("tv"), lab.given("weight", weight)},
                    .constraint = {ConstraintKind::none},
                    .boundary = Boundary::periodic};
  const Array<double> truth = modulusOf(head);
  Contest contest{.start = head,
                  .iterations = lab.sized(300, 30),
                  .tolerance = lab.given("tolerance", 1e-4),
                  .picture = modulusOf};
  scanner.applyAdjoint(data, contest.start);
  contest.signedOperator = true;
  contest.problem = [=] {
    return makeProblem<double>(std::make_unique<ParallelMri>(coils, mask), data, model);
  };
  contest.quality = [&](const Point<double>& x) { return centredSnr(modulusOf(x.x), truth); };
  lab.open(name, Measure::snr,
           {{Measure::seconds, Measure::objective}, {Measure::iterations, Measure::snr}});
  lab.addPicture("truth", truth);
  lab.addPicture("mask", mask);
  lab.addPicture("data", modulusOf(contest.start));
  race(lab, contest, rows);
}

Entrant withFiveInner(const std::string& name, std::string_view more = {}) {
  return {name,
          fmt::format("{}:inner=5,inner-stop=count,inner-step=single,stop=move{}", name, more)};
}

const Entrant vmila{"vmila", "vmila:inner-step=single"};

Entrant nonvmila(double eta, int memory) {
  return {"nonvmila", fmt::format("nonvmila:eta={},memory={},inner-step=single", eta, memory)};
}

}  // namespace

void nvmbbMri(Laboratory& lab) {
  lab.plan(10);
  lab.note(fmt::format(
      "The paper's scans are not available. These are simulated: a Shepp–Logan head under a smooth "
      "phase, {} coils, and noise of σ = {}. Only the order of the methods can be compared.",
      lab.given("coils", 8), scanNoise(lab)));
  if (lab.wants("problem", "poisson-disc")) {
    reconstruct(lab, "poisson-disc",
                poissonDiscMask(lab.sized(256, 48), lab.given("rate", 0.243), lab.settings().seed),
                0.0005,
                {{withFiveInner("sparsa"), 61, 73.89, 19.3562},
                 {withFiveInner("nmbb"), 40, 38.79, 19.6495},
                 {withFiveInner("nmbba"), 30, 28.59, 19.4433},
                 {withFiveInner("nvmbb"), 22, 21.74, 19.4899},
                 {withFiveInner("nvmbba"), 22, 20.31, 19.4899}});
  }
  if (!lab.wants("problem", "radial")) return;
  reconstruct(lab, "radial", radialMask(lab.sized(512, 64), lab.given("rate", 0.424)), 0.00037,
              {{withFiveInner("sparsa"), 28, 139.93, 28.1334},
               {withFiveInner("nmbb"), 27, 132.86, 27.1879},
               {withFiveInner("nmbba"), 21, 98.20, 28.5226},
               {withFiveInner("nvmbb"), 22, 110.91, 27.9799},
               {withFiveInner("nvmbba", ",eta=0.9"), 22, 107.48, 27.9799}});
}

void nvmbbPoisson(Laboratory& lab) {
  lab.plan(6);
  lab.note("The paper does not give the peak of its PSNR. Here it is the truth's maximum.");
  const std::pair<const char*, std::vector<NvmbbRow>> problems[] = {
      {"micro", {{vmila, 400, 4.4280, 52.7215}, {nonvmila(1, 3), 400, 3.8330, 52.8909}}},
      {"phantom", {{vmila, 400, 10.2243, 24.6938}, {nonvmila(1, 9), 400, 9.7457, 25.9434}}}};
  for (const auto& [name, rows] : problems) {
    if (!lab.wants("problem", name)) continue;
    const BlurredImage image = totalVariationProblem(lab, name);
    const Contest contest = image.open(lab, name, Measure::psnr, gapPlots(), lab.sized(400, 60));
    findTotalVariationOptimum(lab, contest);
    race(lab, contest, rows);
    for (const MethodRun& run : lab.race().runs) {
      lab.addFinal(run, Measure::gap);
      for (const Measure measure :
           {Measure::iterations, Measure::seconds, Measure::innerIterations}) {
        lab.addAtGaps(run, measure, {1e-4});
      }
    }
  }
}

void nvmbbCauchy(Laboratory& lab) {
  lab.plan(6);
  lab.note("The paper gives neither weight nor boundary. Here they are 1/0.35 and reflective.");
  lab.note(
      "Nor does it give the metric's bounds, on which the times depend: compare bound=1e10 with "
      "the shrinking ones of vmila.");
  const auto stopping = [](Entrant entrant) {
    entrant.method += ",stop=change-over-ten";
    return entrant;
  };
  const Entrant monotone = stopping(vmila);
  const Entrant nonmonotone = stopping(nonvmila(0.9, 5));
  const std::pair<const char*, std::vector<NvmbbRow>> problems[] = {
      {"cameraman", {{monotone, {}, 105.2720, 26.2798}, {nonmonotone, {}, 48.6810, 26.2892}}},
      {"house", {{monotone, {}, 87.3230, 30.4242}, {nonmonotone, {}, 47.5650, 30.4463}}},
      {"bird", {{monotone, {}, 123.6920, 27.1690}, {nonmonotone, {}, 55.8790, 27.2572}}}};
  const Model model{.noise = {.kind = noiseNamed("cauchy"), .gamma = lab.given("gamma", 0.02)},
                    .prior = {priorNamed("tv"), lab.given("weight", 1 / 0.35)},
                    .boundary = Boundary::reflective};
  for (const auto& [name, rows] : problems) {
    if (!lab.wants("problem", name)) continue;
    BlurredImage image(lab, scaled(photograph(lab, name), 1.0 / 255),
                       gaussianPsf(lab.given("blur", 1.0), 9), model);
    image.peak = 1;
    Contest contest =
        image.open(lab, name, Measure::psnr,
                   {{Measure::seconds, Measure::objective}, {Measure::iterations, Measure::psnr}},
                   lab.sized(5000, 40));
    for (double& value : contest.start) value = std::clamp(value, 0.0, 1.0);
    contest.tolerance = lab.given("tolerance", 1e-6);
    race(lab, contest, rows);
  }
}

}  // namespace proxlens::papers
