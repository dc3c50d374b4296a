// Bonettini and Prato, "New convergence results for the scaled gradient projection method",
// Inverse Problems 31 (2015). The published figures are from its Table 1.

#include <fmt/format.h>

#include "core/estimate/weight/discrepancy_root.h"
#include "core/experiments/papers/papers.h"
#include "core/experiments/problems/blurred_image.h"
#include "core/experiments/problems/test_images.h"
#include "core/metrics/quality.h"
#include "core/psf/shapes.h"

namespace proxlens::papers {
namespace {

// SGP* is the paper's name for SGP with fixed bounds on its metric.
std::string fixedSgp(const Laboratory& lab) {
  return fmt::format("sgp:bound={}", lab.given("fixed-bound", 1e5));
}

constexpr auto fixedNote = "\"sgp fixed\" is the paper's SGP*, with fixed bounds on the metric.";

void restoreEdges(Laboratory& lab, const char* name, const ImageAndPsf& scene, double background,
                  double weight, double penalty) {
  weight = lab.given("weight", weight);
  const BlurredImage image(
      lab, scene.image, scene.psf,
      poissonModel(lab.given("background", background),
                   {priorNamed("hs"), weight, lab.given("delta", 1.0)}, Boundary::periodic));
  Contest contest = image.open(lab, name, Measure::relativeError, gapPlots(), lab.sized(1500, 100));
  findSmoothOptimum(lab, contest);
  contest.finished = lab.untilGap(1e-9);
  const Entrant entrants[] = {{"gp abb", "gp"},
                              {"gp ritz", "gp:steplength=ritz"},
                              {"sgp fixed abb", fixedSgp(lab)},
                              {"sgp fixed ritz", fixedSgp(lab) + ",steplength=ritz"},
                              {"sgp abb", "sgp"},
                              {"sgp ritz", "sgp:steplength=ritz"},
                              {"pidsplit", fmt::format("pidsplit:gamma={}", penalty / weight)},
                              {"fista", "fista"}};
  for (const Entrant& entrant : entrants) {
    lab.run(contest, entrant);
    const MethodRun& run = lab.race().runs.back();
    lab.addAtGaps(run, Measure::iterations, {1e-3, 1e-5, 1e-7});
    lab.addAtGaps(run, Measure::seconds, {1e-3, 1e-5, 1e-7});
    lab.addFinal(run, Measure::relativeError);
  }
}

struct SgpRival {
  const char* key;  // As the parameter `method` names it.
  Entrant entrant;
};

// A row of Table 1.
struct SgpRow {
  SgpRival rival;
  double steps;
  double iterations;
  double weight;
  double error;
  double seconds;
};

void findWeight(Laboratory& lab, BlurredImage& image, Contest contest, const SgpRow& row) {
  int solves = 0;
  const auto discrepancyAt = [&](double weight) {
    image.model.prior.weight = weight;
    contest.problem = image.problem();
    contest.start = solves++ == 0 ? lab.run(contest, row.rival.entrant) : lab.resume(contest);
    return lab.race().runs.back().trace.back().quality;
  };
  const double target = lab.race().targetDiscrepancy;
  const DiscrepancyRoot root = findDiscrepancyRoot(discrepancyAt, 1e-2, target);
  if (!root.found) {
    lab.warn(fmt::format("{}: {} found no weight with a discrepancy of {}; its last one is taken.",
                         lab.race().name, row.rival.entrant.label, target));
  }
  const MethodRun& run = lab.race().runs.back();
  lab.addFinding(run.label, Measure::weightSteps, root.steps, row.steps);
  lab.addFinal(run, Measure::iterations, row.iterations);
  lab.addFinding(run.label, Measure::weight, root.weight, row.weight);
  lab.addFinding(run.label, Measure::relativeError, relativeError(contest.start, image.truth),
                 row.error);
  lab.addFinal(run, Measure::seconds, row.seconds);
  lab.addFinding(run.label, Measure::discrepancy, root.discrepancy);
  lab.addFinding(run.label, Measure::seedsReached, root.found ? 1 : 0);
}

void weighSatellite(Laboratory& lab, int light, const std::vector<SgpRow>& rows) {
  const std::string name = fmt::format("S{}", 2550 * light);
  if (!lab.wants("problem", name)) return;
  const ImageAndPsf scene = satellite(lab);
  BlurredImage image(lab, scaled(scene.image, 2550.0 * light), scene.psf,
                     poissonModel(10.0 * light, {priorNamed("hs")}, Boundary::periodic));
  image.model.prior.delta = 1e-4 * finiteRange(image.data).high;
  Contest contest = image.open(lab, name, Measure::discrepancy,
                               {{Measure::iterations, Measure::discrepancyError},
                                {Measure::seconds, Measure::discrepancyError}},
                               lab.sized(5000, 60));
  contest.quality = [](const Point<double>& point) { return 2 * point.fit / point.x.size(); };
  contest.tolerance = lab.given("tolerance", 5e-8);
  lab.race().targetDiscrepancy = lab.given("eta", 1.0);
  for (const SgpRow& row : rows) {
    if (lab.wants("method", row.rival.key)) findWeight(lab, image, contest, row);
  }
}

}  // namespace

void sgpEdges(Laboratory& lab) {
  lab.plan(18);
  lab.note(fixedNote);
  if (lab.wants("problem", "phantom")) {
    const Array<double> psf = gaussianPsf(lab.given("blur", lab.sized(3.0, 1.0)));
    restoreEdges(lab, "phantom", {scaled(phantom(lab), 500), psf}, 10, 0.0415, 50);
  }
  if (!lab.wants("problem", "micro")) return;
  ImageAndPsf cell = micro(lab);
  cell.image = stretched(std::move(cell.image), 0, 68);
  restoreEdges(lab, "micro", cell, 1, 0.06, 1);
}

void sgpDiscrepancy(Laboratory& lab) {
  lab.plan(12);
  lab.note(fixedNote);
  lab.note(
      "The paper only cites its root finder and its adaptive γ for pidsplit. Here the root is "
      "bracketed and then found by secant steps in the logarithm of the weight, and γ balances the "
      "primal and dual residuals.");
  // Each solve ends by the paper's rule (39).
  const std::string ritz = "steplength=ritz,stop=change";
  const SgpRival pidsplit{"pidsplit", {"pidsplit", "pidsplit:adaptive=yes,stop=change"}};
  const SgpRival gpRitz{"gp", {"gp ritz", "gp:" + ritz}};
  const SgpRival fixedRitz{"sgp-fixed", {"sgp fixed ritz", fixedSgp(lab) + ',' + ritz}};
  const SgpRival sgpRitz{"sgp", {"sgp ritz", "sgp:" + ritz}};
  weighSatellite(lab, 1,
                 {{pidsplit, 8, 1801, 5.42e-5, 0.322, 67.84},
                  {gpRitz, 16, 3297, 2.39e-4, 0.308, 56.55},
                  {fixedRitz, 13, 3091, 6.29e-4, 0.301, 51.36},
                  {sgpRitz, 7, 2223, 5.68e-4, 0.305, 36.52}});
  weighSatellite(lab, 10,
                 {{pidsplit, 17, 3486, 1e-6, 0.280, 131.8},
                  {gpRitz, 41, 10388, 1e-41, 0.433, 193.0},
                  {fixedRitz, 15, 7753, 8.27e-5, 0.257, 130.3},
                  {sgpRitz, 13, 6189, 9.91e-5, 0.260, 113.9}});
  weighSatellite(lab, 100,
                 {{pidsplit, 13, 4108, 7.97e-7, 0.238, 145.6},
                  {gpRitz, 40, 31150, 1e-11, 0.777, 602.5},
                  {fixedRitz, 16, 10851, 8.09e-6, 0.230, 189.7},
                  {sgpRitz, 7, 5341, 1e-5, 0.237, 105.6}});
}

}  // namespace proxlens::papers
