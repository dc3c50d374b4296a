#include "core/experiments/experiment.h"

#include <fmt/format.h>

#include "core/array/parallel.h"
#include "core/base/find_named.h"
#include "core/experiments/papers/papers.h"
#include "core/experiments/parameters.h"
#include "core/experiments/problems/test_images.h"
#include "core/experiments/seeds.h"

namespace proxlens {
namespace {

// What is changed from the paper, as in "weight=0.1, blur=2".
std::string changesIn(const Choice& parameters) {
  std::string changes;
  for (const Parameter& parameter : parameters.entry().parameters) {
    const std::string& value = parameters.text(parameter.key);
    if (parameter.defaultValue != "paper" || value == "paper") continue;
    changes += fmt::format("{}{}={}", changes.empty() ? "" : ", ", parameter.key, value);
  }
  return changes;
}

// The first seed fills the report. Each later one adds only to its tables, and its warnings.
void conductSeeds(const Experiment& experiment, ExperimentSettings settings, int seeds,
                  ExperimentReport& report, const ExperimentProgress& progress,
                  const std::stop_token& stop) {
  const Choice parameters = parametersFrom(experiment, settings);
  const std::uint64_t first = settings.seed;
  SeedTally tally;
  for (int index = 0; index < seeds; ++index, ++settings.seed) {
    const std::string prefix = seeds > 1 ? fmt::format("Seed {}, ", settings.seed) : "";
    const auto tell = [&](const ExperimentReport&, std::string_view stage, double fraction) {
      if (progress) progress(report, prefix + std::string(stage), (index + fraction) / seeds);
    };
    const auto warn = [&](const std::string& text) { report.notes.push_back(prefix + text); };
    ExperimentReport later;
    ExperimentReport& filled = index == 0 ? report : later;
    Laboratory lab(filled, settings, parameters, tell, warn, stop);
    experiment.conduct(lab);
    tally.add(filled.races);
    tally.summarise(report.races);
    if (index == 0) continue;
    constexpr std::string_view opening = "The tables hold medians";
    std::erase_if(report.notes, [&](const std::string& note) { return note.starts_with(opening); });
    report.notes.push_back(fmt::format(
        "{} over the seeds {} to {}, with [least, greatest]. The traces, plots and pictures are of "
        "the first.",
        opening, first, settings.seed));
  }
}

}  // namespace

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
       papers::sgpEdges, 3},
      {"sgp-discrepancy", "The weight by the discrepancy principle", sgp + "section 4.2, Table 1.",
       "The work that four solvers need to find the weight for a satellite at three light levels.",
       papers::sgpDiscrepancy, 3},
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
       "An extreme learning machine learns the sine from ten points.", papers::linesearchRegression,
       9},
      {"nvmbb-mri", "Parallel MRI", nvmbb + "section 4, Table 1.",
       "Nonmonotone Barzilai–Borwein methods on undersampled data from eight coils.",
       papers::nvmbbMri},
      {"nvmbb-poisson", "Nonmonotone search with Poisson noise", nvmbb + "section 4, Table 2.",
       "VMILA with its own line search and with a nonmonotone one.", papers::nvmbbPoisson, 3},
      {"nvmbb-cauchy", "Nonmonotone search with Cauchy noise", nvmbb + "section 4, Table 3.",
       "The same two searches on impulsive noise, where the objective is not convex.",
       papers::nvmbbCauchy, 5},
  };
  return all;
}

const Experiment& findExperiment(std::string_view name) {
  return findNamed(experiments(), name, "experiment");
}

const Catalogue& experimentCatalogue() {
  static const Catalogue catalogue = [] {
    Catalogue all{"experiment"};
    for (const Experiment& one : experiments()) {
      all.entries.push_back(
          {one.name, one.title, one.summary, parametersOfExperiment(one.name), one.source});
    }
    return all;
  }();
  return catalogue;
}

Choice parametersFrom(const Experiment& experiment, const ExperimentSettings& settings) {
  return Choice::parse(experiment.name + ':' + settings.parameters, experimentCatalogue());
}

ExperimentReport runExperiment(const Experiment& experiment, const ExperimentSettings& settings,
                               const ExperimentProgress& progress, const std::stop_token& stop) {
  checkImageFolder(settings.images);
  const Choice parameters = parametersFrom(experiment, settings);
  ExperimentReport report{experiment.name, experiment.title, experiment.source};
  if (settings.quick) {
    report.notes.emplace_back(
        "A quick run has smaller problems and fewer iterations than the paper, so its figures "
        "do not compare with the published ones.");
  }
  if (const std::string changes = changesIn(parameters); !changes.empty()) {
    report.notes.push_back(
        fmt::format("Changed: {}. The published figures are for the paper's own values.", changes));
  }
  const int usual = settings.quick ? std::min(experiment.seeds, 3) : experiment.seeds;
  const auto seeds = static_cast<int>(parameters.number("seeds").value_or(usual));
  runOnOneThread([&] {
    try {
      conductSeeds(experiment, settings, seeds, report, progress, stop);
    } catch (const Laboratory::Stopped&) {
      report.stopped = true;
      report.notes.emplace_back("The experiment was stopped before its end.");
    }
  });
  return report;
}

}  // namespace proxlens
