#pragma once

#include <cstdint>

#include "core/workflow/study/gap.h"

// The traces of races, wherever they were run.

namespace proxlens {

struct RaceRun {
  std::string name;
  std::string method;  // As `--method` takes it; empty for one that is not ours.
  // A trace from elsewhere may lack the seconds, which are then NaN, or the count of applications,
  // which is then negative.
  std::vector<TraceRow> rows;
  std::optional<StopReason> reason;
};

// Several methods on one objective.
struct RacedProblem {
  std::string name;
  std::optional<std::uint64_t> seed;
  Precision precision = Precision::float64;  // The lowest of the runs.
  MinimumEstimates reference;                // Empty without a reference run.
  std::vector<RaceRun> runs;

  GapScale gaps() const;
  std::string title() const;  // "sfbem-sensing, seed 2".
};

using RaceSet = std::vector<RacedProblem>;

// A row that knows nothing but its record.
TraceRow plainRow(const Record& record);

// Of the runs, in the order in which they first come.
std::vector<std::string> runNames(const RaceSet& races);

// The name, with a number after it where it is taken.
std::string freeName(const std::string& name, const std::vector<std::string>& taken);

struct Joining {
  std::optional<std::size_t> inView;  // The problem that a nameless trace is meant for.
  bool replaces = false;  // A run takes the place of one of its name, and otherwise gets a number.
};

// Puts each of their problems with the one of ours that has its name, its seed and its first value
// of F. A nameless or only problem needs just that value. Others are appended. Returns warnings.
std::vector<std::string> join(RaceSet& ours, RaceSet theirs, const Joining& how = {});

// Whether both have a row for iteration 0, with the same F.
bool startAlike(const RacedProblem& first, const RacedProblem& second);

// Every run in one table, with the columns gap and run, and for several problems problem and seed.
std::string traceCsv(const RaceSet& races);

}  // namespace proxlens
