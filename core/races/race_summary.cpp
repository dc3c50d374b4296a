#include "core/races/race_summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/csv.h"

namespace proxlens {
namespace {

double workIn(const Record& record, Work work) {
  if (work == Work::iterations) return record.iteration;
  if (work == Work::seconds) return record.seconds;
  return record.blurApplications < 0 ? NAN : static_cast<double>(record.blurApplications);
}

// Infinite where the run surely missed the target, and NaN where that or its work is not known.
double workTo(double gap, const GapScale& gaps, const RaceRun& run, Work work) {
  if (const std::optional<Record> reached = gaps.reaching(run.rows, gap))
    return workIn(*reached, work);
  return gaps.misses(run.rows, gap) ? HUGE_VAL : NAN;
}

struct Spread {
  double median = NAN;
  double least = NAN;
  double greatest = NAN;
};

// What is not known ranks after every number, and before a sure miss.
Spread spreadOf(std::vector<double> values) {
  std::ranges::sort(values, {}, [](double value) {
    return std::isnan(value) ? std::numeric_limits<double>::max() : value;
  });
  const std::size_t count = values.size();
  return {(values[(count - 1) / 2] + values[count / 2]) / 2, values.front(), values.back()};
}

constexpr std::array summaryMeasures{"iterations", "applications", "seconds", "last_gap"};

// One run on one problem, with a value for each seed.
struct Tally {
  std::string problem;
  std::string run;
  std::array<std::vector<double>, summaryMeasures.size()> values;
  int bounds = 0;  // Last gaps that are only bounds.

  Index seeds() const { return std::ssize(values[0]); }
  Index reached() const {
    return std::ranges::count_if(values[0], [](double value) { return std::isfinite(value); });
  }
};

std::vector<Tally> talliesOf(const RaceSet& races, double gap) {
  std::vector<Tally> tallies;
  for (const RacedProblem& problem : races) {
    const GapScale gaps = problem.gaps();
    for (const RaceRun& run : problem.runs) {
      auto tally = std::ranges::find_if(tallies, [&](const Tally& other) {
        return other.problem == problem.name && other.run == run.name;
      });
      if (tally == tallies.end()) tally = tallies.insert(tally, {problem.name, run.name});
      for (std::size_t work = 0; work < workNames.size(); ++work)
        tally->values[work].push_back(workTo(gap, gaps, run, static_cast<Work>(work)));
      const std::optional<GapScale::Gap> last = gaps.last(run.rows);
      tally->values.back().push_back(last ? last->size : NAN);
      if (last && last->bound) ++tally->bounds;
    }
  }
  return tallies;
}

std::string spreadCell(const std::vector<double>& values, std::string_view format) {
  const auto written = [&](double value) -> std::string {
    return std::isnan(value)   ? "?"
           : std::isinf(value) ? "–"
                               : fmt::format(fmt::runtime(format), value);
  };
  const auto [median, least, greatest] = spreadOf(values);
  if (written(least) == written(greatest)) return written(median);
  return fmt::format("{} [{}, {}]", written(median), written(least), written(greatest));
}

bool hasSeveralProblems(const RaceSet& races) {
  return std::ranges::any_of(races, [&](auto& problem) { return problem.name != races[0].name; });
}

std::string summaryCsv(const RaceSet& races, double gap) {
  std::string text = "problem,method,target_gap,seeds,reached";
  for (const char* measure : summaryMeasures)
    text += fmt::format(",{0},{0}_least,{0}_greatest", measure);
  for (const Tally& tally : talliesOf(races, gap)) {
    text += fmt::format("\n{},{},{},{},{}", csvField(tally.problem), csvField(tally.run), gap,
                        tally.seeds(), tally.reached());
    for (const std::vector<double>& values : tally.values) {
      const auto [median, least, greatest] = spreadOf(values);
      for (const double value : {median, least, greatest})
        text += ',' + csvNumber(std::isfinite(value) ? value : NAN);
    }
  }
  return text + '\n';
}

}  // namespace

Table summaryTable(const RaceSet& races, double gap) {
  constexpr std::array formats{"{:.10g}", "{:.10g}", "{:.3g}", "{:.1e}"};
  Table table{{"Problem", "Method", fmt::format("Iterations to {:g}", gap), "Applications",
               "Seconds", "Last gap"}};
  for (const Tally& tally : talliesOf(races, gap)) {
    auto& row = table.emplace_back(std::vector{tally.problem, tally.run});
    for (std::size_t i = 0; i < formats.size(); ++i)
      row.push_back(spreadCell(tally.values[i], formats[i]));
    if (2 * Index{tally.bounds} > tally.seeds()) row.back().insert(0, "< ");
  }
  if (!hasSeveralProblems(races)) {
    for (auto& row : table) row.erase(row.begin());
  }
  return table;
}

std::string summaryText(const RaceSet& races, double gap, std::string_view format) {
  if (format == "csv") return summaryCsv(races, gap);
  if (format == "markdown") return markdownTable(summaryTable(races, gap));
  if (format == "latex")
    return latexTable(summaryTable(races, gap), hasSeveralProblems(races) ? 2 : 1);
  throw InputError(fmt::format("There is no table format '{}'. {}", format,
                               suggestion(format, {"latex", "markdown", "csv"})));
}

std::vector<PerformanceProfile> performanceProfiles(const RaceSet& races, Work work, double gap) {
  std::vector<PerformanceProfile> profiles;
  for (const std::string& name : runNames(races)) profiles.push_back({name});
  std::vector<bool> tells(profiles.size());
  // A start that is on target costs nothing, and 0/0 must be a tie.
  const double leastWork = work == Work::seconds ? 1e-9 : 1;
  for (const RacedProblem& problem : races) {
    const GapScale gaps = problem.gaps();
    std::vector<double> costs(profiles.size(), HUGE_VAL);
    for (const RaceRun& run : problem.runs) {
      const auto index =
          std::ranges::find(profiles, run.name, &PerformanceProfile::name) - profiles.begin();
      if (!run.rows.empty() && !std::isnan(workIn(run.rows.back().record, work)))
        tells[index] = true;
      const double cost = workTo(gap, gaps, run, work);
      if (!std::isnan(cost)) costs[index] = std::max(cost, leastWork);
    }
    for (std::size_t i = 0; i < costs.size(); ++i)
      profiles[i].ratios.push_back(std::isinf(costs[i]) ? HUGE_VAL
                                                        : costs[i] / std::ranges::min(costs));
  }
  std::vector<PerformanceProfile> told;
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    std::ranges::sort(profiles[i].ratios);
    if (tells[i]) told.push_back(std::move(profiles[i]));
  }
  return told;
}

// NaN and infinity are written as null.
nlohmann::ordered_json gapFields(const GapScale& gaps, std::span<const TraceRow> trace) {
  using Json = nlohmann::ordered_json;
  const std::optional<GapScale::Gap> last = gaps.last(trace);
  Json fields{{"gap", last ? last->size : NAN}, {"gap_is_bound", last && last->bound}};
  for (const auto& [key, gap] : {std::pair{"1e-3", 1e-3}, {"1e-5", 1e-5}, {"1e-7", 1e-7}}) {
    const std::optional<Record> work = gaps.reaching(trace, gap);
    Json& field = fields["to_gap"][key];
    if (!work) continue;
    field = {
        {"iterations", work->iteration},
        {"blur_applications", work->blurApplications < 0 ? Json() : Json(work->blurApplications)},
        {"seconds", work->seconds}};
  }
  return fields;
}

nlohmann::ordered_json minimumFields(const GapScale& gaps) {
  using Json = nlohmann::ordered_json;
  return {{"minimum", gaps.minimum()},
          {"minimum_source", gaps.fromReference() ? "reference" : "best_seen"},
          {"finest_gap", gaps.finest()},
          {"why_no_gap", gaps.known() ? Json() : Json(gaps.whyUnknown())}};
}

nlohmann::ordered_json runFields(const RaceRun& run) {
  using Json = nlohmann::ordered_json;
  const Record last = run.rows.empty() ? Record{} : run.rows.back().record;
  return {{"name", run.name},
          {"method", run.method.empty() ? Json() : Json(run.method)},
          {"iterations", last.iteration},
          {"stop_reason", run.reason ? Json(name(*run.reason)) : Json()},
          {"objective", last.objective},
          {"seconds", last.seconds},
          {"blur_applications", last.blurApplications < 0 ? Json() : Json(last.blurApplications)}};
}

nlohmann::ordered_json raceFields(const RaceSet& races, double gap) {
  using Json = nlohmann::ordered_json;
  Json fields{{"problems", Json::array()}, {"target_gap", gap}, {"summary", Json::array()}};
  for (const RacedProblem& problem : races) {
    const GapScale gaps = problem.gaps();
    Json own{{"problem", problem.name}, {"seed", problem.seed ? Json(*problem.seed) : Json()}};
    own.update(minimumFields(gaps));
    for (const RaceRun& run : problem.runs) {
      own["runs"].push_back(runFields(run));
      own["runs"].back().update(gapFields(gaps, run.rows));
    }
    fields["problems"].push_back(std::move(own));
  }
  for (const Tally& tally : talliesOf(races, gap)) {
    Json row{{"problem", tally.problem},
             {"name", tally.run},
             {"seeds", tally.seeds()},
             {"reached", tally.reached()}};
    for (std::size_t i = 0; i < summaryMeasures.size(); ++i) {
      const auto [median, least, greatest] = spreadOf(tally.values[i]);
      row[summaryMeasures[i]] = {{"median", median}, {"least", least}, {"greatest", greatest}};
    }
    fields["summary"].push_back(std::move(row));
  }
  for (std::size_t work = 0; work < workNames.size(); ++work) {
    Json& profiles = fields["profiles"][workNames[work]] = Json::object();
    for (const auto& [name, ratios] : performanceProfiles(races, static_cast<Work>(work), gap))
      profiles[name] = ratios;
  }
  return fields;
}

}  // namespace proxlens
