#include "core/experiments/experiment.h"

#include "core/array/parallel.h"
#include "core/base/find_named.h"
#include "core/experiments/papers/papers.h"
#include "core/experiments/problems/test_images.h"

namespace proxlens {

const std::vector<Experiment>& experiments() {
  const std::string sgp = "Bonettini and Prato (2015), ";
  const std::string sfbem = "Bonettini, Porta and Ruggiero (2016), ";
  const std::string isfbem = "Bonettini, Rebegoldi and Ruggiero (2018), ";
  const std::string linesearch = "Hanjing, Jailoka and Suantai (2021), ";
  const std::string nvmbb = "Guo, Xu, Zhu and Zhang (2024), ";
  static const std::vector<Experiment> all{
      {"sgp-edges", "Scaling and steplength rules", sgp + "section 4.1.",
       "Gradient projection with and without scaling, with BB and Ritz steps, against PIDSplit+ "
       "and FISTA.",
       papers::sgpEdges},
      {"sgp-discrepancy", "The weight by the discrepancy principle", sgp + "section 4.2, Table 1.",
       "The work that four solvers need to find the weight for a satellite at three light levels.",
       papers::sgpDiscrepancy},
      {"sfbem-deblur", "Deblurring with Poisson noise", sfbem + "section 4.1, Tables 1 and 2.",
       "What a variable metric and extrapolation each bring, alone and together.",
       papers::sfbemDeblur},
      {"sfbem-sensing", "Compressed sensing with Poisson noise", sfbem + "section 4.2, Table 3.",
       "Twenty spikes among 5000 unknowns, from 1000 photon counts.", papers::sfbemSensing},
      {"sfbem-density", "Probability density estimation", sfbem + "section 4.3, Table 4.",
       "A mixture of Gaussians fitted to 1000 points: a quadratic on the simplex.",
       papers::sfbemDensity},
      {"isfbem-metric", "The metric in an inexact step", isfbem + "section 5.2, Figures 1 to 3.",
       "A freer metric saves outer iterations of total variation, and costs inner ones.",
       papers::isfbemMetric},
      {"isfbem-race", "Four methods for total variation", isfbem + "section 5.2, Figure 4.",
       "Inexact SFBEM with and without inertia, against VMILA and Chambolle–Pock.",
       papers::isfbemRace},
      {"linesearch-deblur", "Line searches in wavelet deblurring",
       linesearch + "section 4.1, Table 1 and Figures 1 to 4.",
       "Seven forward-backward methods under a Haar wavelet prior, and a sweep of Method 5.",
       papers::linesearchDeblur},
      {"linesearch-regression", "Line searches in regression", linesearch + "section 4.2, Table 4.",
       "An extreme learning machine learns the sine from ten points.",
       papers::linesearchRegression},
      {"nvmbb-mri", "Parallel MRI", nvmbb + "section 4, Table 1.",
       "Nonmonotone Barzilai–Borwein methods on undersampled data from eight coils.",
       papers::nvmbbMri},
      {"nvmbb-poisson", "Nonmonotone search with Poisson noise", nvmbb + "section 4, Table 2.",
       "VMILA with its own line search and with a nonmonotone one.", papers::nvmbbPoisson},
      {"nvmbb-cauchy", "Nonmonotone search with Cauchy noise", nvmbb + "section 4, Table 3.",
       "The same two searches on impulsive noise, where the objective is not convex.",
       papers::nvmbbCauchy},
  };
  return all;
}

const Experiment& findExperiment(std::string_view name) {
  return findNamed(experiments(), name, "experiment");
}

ExperimentReport runExperiment(const Experiment& experiment, const ExperimentSettings& settings,
                               const ExperimentProgress& progress, const std::stop_token& stop) {
  checkImageFolder(settings.images);
  ExperimentReport report{experiment.name, experiment.title, experiment.source};
  Laboratory lab(report, settings, progress, stop);
  if (settings.quick) {
    lab.note(
        "A quick run has smaller problems and fewer iterations than the paper, so its figures "
        "do not compare with the published ones.");
  }
  runOnOneThread([&] {
    try {
      experiment.conduct(lab);
    } catch (const Laboratory::Stopped&) {
      report.stopped = true;
      lab.note("The experiment was stopped before its end.");
    }
  });
  return report;
}

}  // namespace proxlens
