#include "core/races/race_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/text_table.h"
#include "core/workflow/files/trace_csv.h"

namespace proxlens {
namespace {

using RaceJson = nlohmann::ordered_json;

constexpr std::string_view raceFormat = "proxlens-race";
constexpr std::size_t mostRuns = 10000;

// What other programs call our columns.
constexpr std::pair<std::string_view, std::string_view> columnAliases[] = {
    {"k", "iteration"},
    {"iter", "iteration"},
    {"iterations", "iteration"},
    {"f", "objective"},
    {"fun", "objective"},
    {"cost", "objective"},
    {"loss", "objective"},
    {"obj", "objective"},
    {"time", "seconds"},
    {"method", "run"},
    {"applications", "blur_applications"}};

TraceRow emptyRow(std::size_t iteration) {
  return plainRow({.iteration = static_cast<int>(iteration),
                   .seconds = NAN,
                   .objective = NAN,
                   .fit = NAN,
                   .blurApplications = -1});
}

const TraceColumn* columnNamed(std::string_view key) {
  const auto found = std::ranges::find(traceColumns(), key, &TraceColumn::key);
  return found != traceColumns().end() ? &*found : nullptr;
}

// Numbers that are not finite have no place in JSON, nor one spelling in CSV.
std::optional<double> specialNumber(std::string_view text) {
  const std::string word = lowerCase(text);
  if (word.empty() || word == "nan" || word == "na") return NAN;
  if (word == "inf") return HUGE_VAL;
  if (word == "-inf") return -HUGE_VAL;
  return std::nullopt;
}

RaceJson stored(double value) {
  return std::isfinite(value) ? RaceJson(value)
                              : RaceJson(std::isnan(value) ? "nan" : fmt::format("{}", value));
}

double numberIn(const RaceJson& value) {
  if (!value.is_string()) return value.get<double>();
  if (const auto number = specialNumber(value.get<std::string>())) return *number;
  throw InputError("it has a text in place of a number.");
}

void requireOrder(const RaceRun& run, std::size_t index) {
  const TraceRow& row = run.rows[index];
  const TraceRow& before = run.rows[index > 0 ? index - 1 : 0];
  if (row.record.iteration >= 0 && row.part >= before.part && row.part >= 0 &&
      (index == 0 || row.part > before.part || row.record.iteration > before.record.iteration))
    return;
  throw InputError(fmt::format(
      "the iterations of {} are not whole numbers that rise, at its row {}. Several traces in one "
      "file need a column 'run'.",
      quotedName(run.name), index + 1));
}

RaceRun runFromJson(const RaceJson& object) {
  RaceRun run{object.at("name"), object.value("method", "")};
  for (int reason = 0; reason <= static_cast<int>(StopReason::diverged); ++reason) {
    if (name(static_cast<StopReason>(reason)) == object.value("stop_reason", ""))
      run.reason = static_cast<StopReason>(reason);
  }
  const RaceJson& trace = object.at("trace");
  while (run.rows.size() < trace.at("objective").size())
    run.rows.push_back(emptyRow(run.rows.size()));
  for (const TraceColumn& column : traceColumns()) {
    const auto values = trace.find(column.key);
    for (std::size_t i = 0; values != trace.end() && i < run.rows.size(); ++i)
      column.set(run.rows[i], numberIn(values->at(i)));
  }
  return run;
}

RaceSet racesFromJson(std::string_view text) {
  const RaceJson whole = RaceJson::parse(text, [](int depth, auto, const auto&) {
    return depth <= 8 ? true : throw InputError("it is nested too deeply to be a race.");
  });
  if (whole.value("format", "") != raceFormat) throw InputError("it holds no race.");
  if (const double version = whole.at("version"); version > raceVersion) {
    throw InputError(fmt::format(
        "it is a race of version {:g}, and this ProxLens reads up to {}. Use a newer ProxLens.",
        version, raceVersion));
  }
  RaceSet races;
  for (const RaceJson& object : whole.at("problems")) {
    RacedProblem& problem = races.emplace_back(RacedProblem{object.at("name")});
    if (object.contains("seed")) problem.seed = object["seed"].get<std::uint64_t>();
    if (object.value("precision", "double") == "single") problem.precision = Precision::float32;
    for (const RaceJson& part : object.value("reference", RaceJson::array())) {
      const MinimumEstimate minimum{numberIn(part.at("minimum")), numberIn(part.at("doubt"))};
      if (!std::isfinite(minimum.value) || !(minimum.doubt >= 0))
        throw InputError("its minimum is no number, or its doubt is negative.");
      problem.reference[part.at("part")] = minimum;
    }
    for (const RaceJson& run : object.at("runs")) problem.runs.push_back(runFromJson(run));
  }
  return races;
}

// Takes the header off the rows. Without one, the columns are the objective, or the iteration and
// it.
std::vector<std::string> takeKeys(std::vector<TableRow>& rows) {
  const auto keysOf = [](const TableRow& row) {
    std::vector<std::string> keys;
    keys.reserve(row.cells.size());
    for (const TableCell& cell : row.cells) keys.push_back(lowerCase(cell.text));
    for (const auto& [alias, key] : columnAliases) {
      const auto found = std::ranges::find(keys, alias);
      if (found != keys.end() && std::ranges::count(keys, key) == 0) *found = key;
    }
    return keys;
  };
  const auto header = std::ranges::find_if(
      rows, [&](const TableRow& row) { return std::ranges::count(keysOf(row), "objective") > 0; });
  if (header != rows.end()) {
    std::vector<std::string> keys = keysOf(*header);
    rows.erase(rows.begin(), header + 1);
    return keys;
  }
  if (rows.empty() || rows[0].cells.size() > 2 || !rows[0].cells.back().number)
    throw InputError("it has no column 'objective'. A trace needs that, and may have 'iteration'.");
  return rows[0].cells.size() == 1 ? std::vector<std::string>{"objective"}
                                   : std::vector<std::string>{"iteration", "objective"};
}

RaceRun& runFor(RaceSet& races, const std::map<std::string, std::string>& labels) {
  const std::optional<double> number = parseNumber(labels.at("seed"));
  std::optional<std::uint64_t> seed;
  if (number && *number >= 0 && *number <= 1e15) seed = static_cast<std::uint64_t>(*number);
  auto problem = std::ranges::find_if(races, [&](const RacedProblem& other) {
    return other.name == labels.at("problem") && other.seed == seed;
  });
  if (problem == races.end()) problem = races.insert(problem, {labels.at("problem"), seed});
  std::vector<RaceRun>& runs = problem->runs;
  if (std::max(races.size(), runs.size()) > mostRuns) throw InputError("it has too many runs.");
  const auto run = std::ranges::find(runs, labels.at("run"), &RaceRun::name);
  return run != runs.end() ? *run : runs.emplace_back(RaceRun{labels.at("run")});
}

RaceSet racesFromCsv(std::string_view text, const std::string& runName) {
  // numpy.savetxt writes its header as a comment.
  if (text.starts_with('#')) text.remove_prefix(1);
  std::vector<TableRow> rows = splitTable(text);
  const std::vector<std::string> keys = takeKeys(rows);
  RaceSet races;
  for (const TableRow& line : rows) {
    std::map<std::string, std::string> labels{{"run", runName}, {"problem", ""}, {"seed", ""}};
    TraceRow row = emptyRow(0);
    for (std::size_t i = 0; i < std::min(keys.size(), line.cells.size()); ++i) {
      const auto& [cell, number] = line.cells[i];
      if (labels.contains(keys[i]) && !cell.empty()) {
        const bool guarded = cell.starts_with('\'') && cell.find_first_of("=+-@") == 1;
        labels[keys[i]] = cell.substr(guarded ? 1 : 0);
      } else if (const TraceColumn* column = columnNamed(keys[i])) {
        const std::optional<double> value = number ? number : specialNumber(cell);
        if (!value || (column->whole && std::isfinite(*value) && *value != std::floor(*value))) {
          throw InputError(
              fmt::format("line {} has {} for its {}.", line.line, quotedName(cell), keys[i]));
        }
        column->set(row, *value);
      }
    }
    RaceRun& run = runFor(races, labels);
    if (std::ranges::count(keys, "iteration") == 0)
      row.record.iteration = static_cast<int>(run.rows.size());
    run.rows.push_back(row);
  }
  return races;
}

}  // namespace

std::string toJson(const RaceSet& races) {
  RaceJson whole{{"format", raceFormat}, {"version", raceVersion}, {"problems", RaceJson::array()}};
  for (const RacedProblem& problem : races) {
    RaceJson object{{"name", problem.name},
                    {"precision", problem.precision == Precision::float32 ? "single" : "double"}};
    if (problem.seed) object["seed"] = *problem.seed;
    for (const auto& [part, minimum] : problem.reference) {
      object["reference"].push_back(
          {{"part", part}, {"minimum", stored(minimum.value)}, {"doubt", stored(minimum.doubt)}});
    }
    for (const RaceRun& run : problem.runs) {
      if (run.rows.empty()) continue;  // A stop kept it from starting.
      RaceJson own{{"name", run.name}, {"method", run.method}};
      if (run.reason) own["stop_reason"] = name(*run.reason);
      for (const TraceColumn* column : columnsOf({{"", run.rows}})) {
        RaceJson& values = own["trace"][std::string(column->key)] = RaceJson::array();
        for (const TraceRow& row : run.rows) values.push_back(stored(column->get(row)));
      }
      object["runs"].push_back(std::move(own));
    }
    whole["problems"].push_back(std::move(object));
  }
  return whole.dump(-1, ' ', false, RaceJson::error_handler_t::replace) + '\n';
}

bool beginsRace(std::string_view start) {
  return start.find('{') < start.find(raceFormat) && start.find(raceFormat) != start.npos &&
         !start.starts_with("PK");
}

RaceSet parseRaces(std::string_view text, const std::string& runName) {
  RaceSet races;
  try {
    races = trimmed(text).starts_with('{') ? racesFromJson(text) : racesFromCsv(text, runName);
  } catch (const RaceJson::exception& error) {
    const std::string_view message = error.what();
    throw InputError(
        fmt::format("it is damaged: {}.", message.substr(message.find("] ") + 2, 200)));
  }
  const auto lacksRuns = [](const RacedProblem& problem) { return problem.runs.empty(); };
  if (races.empty() || std::ranges::any_of(races, lacksRuns)) throw InputError("it has no trace.");
  for (const RacedProblem& problem : races) {
    for (const RaceRun& run : problem.runs) {
      if (estimateMinima(run.rows).empty())
        throw InputError(fmt::format("{} has no finite objective.", quotedName(run.name)));
      for (std::size_t i = 0; i < run.rows.size(); ++i) requireOrder(run, i);
    }
  }
  return races;
}

}  // namespace proxlens
