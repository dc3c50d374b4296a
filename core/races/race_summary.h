#pragma once

#include <array>
#include <nlohmann/json_fwd.hpp>

#include "core/races/race_set.h"
#include "core/races/table_text.h"

// What races come to: the work until the gap has fallen to a target, over seeds and over problems.

namespace proxlens {

constexpr double usualTargetGap = 1e-5;

enum class Work { iterations, applications, seconds };
inline constexpr std::array workNames{"iterations", "applications", "seconds"};

// A row for each problem and run: the work to the target, and the last gap. With several seeds a
// cell reads "median [least, greatest]". "–" is a target that was not reached, and "?" is unknown.
Table summaryTable(const RaceSet& races, double gap);
// The format is latex, markdown or csv, which has a column for each number. Throws InputError.
std::string summaryText(const RaceSet& races, double gap, std::string_view format);

// Dolan and Moré (2002): for each problem and seed, a run's work over the least of any run. It is
// infinite where the run is not known to have reached the target.
struct PerformanceProfile {
  std::string name;
  std::vector<double> ratios;  // Ascending, so ρ(τ) steps up by one over their number at each.
};
// A run that never tells this kind of work has none.
std::vector<PerformanceProfile> performanceProfiles(const RaceSet& races, Work work, double gap);

// The fields of --json: of a run's gaps, of a problem's minimum, and of whole races.
nlohmann::ordered_json gapFields(const GapScale& gaps, std::span<const TraceRow> trace);
nlohmann::ordered_json minimumFields(const GapScale& gaps);
nlohmann::ordered_json runFields(const RaceRun& run);
nlohmann::ordered_json raceFields(const RaceSet& races, double gap);

}  // namespace proxlens
