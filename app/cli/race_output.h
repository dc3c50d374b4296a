#pragma once

#include "app/cli/study_files.h"
#include "core/races/race_set.h"

namespace proxlens::cli {

// What every kind of race shares: the traces from elsewhere, the names, the plots and the tables.
class RaceOutput {
 public:
  // Reads the files of --with. `methods` of ours will race. Throws InputError.
  RaceOutput(const Arguments& arguments, std::size_t methods, Console& console);

  static std::vector<Option> options();

  double gap() const { return gap_; }
  bool hasOthers() const { return !others_.empty(); }
  // Our runs with the others, under the user's names.
  RaceSet completed(RaceSet ours) const;
  bool renames(std::size_t run) const { return run < names_.size(); }
  // The race for the window, its tables and its plots, but not its traces.
  void save(const RaceSet& races, StudyFiles& files) const;

 private:
  Console& console_;
  std::vector<RaceSet> others_;
  std::vector<std::string> names_;
  double gap_;
  ui::AxisRange iterations_;
  ui::AxisRange gaps_;
};

}  // namespace proxlens::cli
