#include "core/experiments/test_problems.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/experiments/laboratory.h"
#include "core/experiments/problems/test_images.h"

namespace proxlens {
namespace {

// It searches for its weight, and so has no one objective.
constexpr std::string_view withoutObjective = "sgp-discrepancy";
// Its problems are those of isfbem-race.
constexpr std::string_view repeatedExperiment = "isfbem-metric";

// "sfbem-deblur micro (weight=0.1, quick)".
std::string titleOf(const Choice& problem, bool quick) {
  std::string title = problem.name();
  std::string changes;
  for (const Parameter& parameter : problem.entry().parameters) {
    const std::string& value = problem.text(parameter.key);
    if (parameter.key == "problem") {
      title += ' ' + value;
    } else if (value != parameter.defaultValue) {
      changes += fmt::format(", {}={}", parameter.key, value);
    }
  }
  if (quick) changes += ", quick";
  return changes.empty() ? title : fmt::format("{} ({})", title, changes.substr(2));
}

}  // namespace

std::vector<std::string> testProblemNames() {
  std::vector<std::string> names;
  for (const Experiment& experiment : experiments()) {
    if (experiment.name == withoutObjective || experiment.name == repeatedExperiment) continue;
    for (const Choice& problem : testProblemsNamed(experiment.name))
      names.push_back(problem.toString());
  }
  return names;
}

std::vector<Choice> testProblemsNamed(std::string_view text) {
  const Choice choice = Choice::parse(text, experimentCatalogue());
  if (choice.name() == withoutObjective) {
    throw InputError(fmt::format(
        "{} searches for its weight, so it has no one objective to race on.", choice.name()));
  }
  if (!choice.has("problem") || choice.text("problem") != "all") return {choice};
  std::vector<Choice> problems;
  for (const std::string& word : choice.entry().find("problem")->words) {
    // The sweeps are made on one of the other problems.
    if (word != "all" && word != "sweeps") problems.push_back(Choice(choice).set("problem", word));
  }
  return problems;
}

PosedProblem poseTestProblem(const Choice& problem, ExperimentSettings settings) {
  checkImageFolder(settings.images);
  PosedProblem posed{.name = titleOf(problem, settings.quick), .seed = settings.seed};
  ExperimentReport unwanted;
  Laboratory lab(unwanted, std::move(settings), problem, {}, [](const std::string&) {}, {});
  Laboratory::FirstContest first = lab.firstContestOf(findExperiment(problem.name()));
  for (const Parameter& parameter : problem.entry().parameters) {
    if (problem.text(parameter.key) == parameter.defaultValue || lab.wasRead(parameter.key))
      continue;
    throw InputError(fmt::format("{}: {} is a setting of the paper's runs, and not of its problem.",
                                 problem.name(), parameter.key));
  }
  posed.make = std::move(first.contest.problem);
  posed.start = std::move(first.contest.start);
  posed.referenceMethod = first.referenceMethod;
  posed.referenceIterations = first.referenceIterations;
  return completed(std::move(posed), !first.contest.signedOperator);
}

}  // namespace proxlens
