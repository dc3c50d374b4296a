#pragma once

#include "core/races/race_summary.h"
#include "ui/plots/trace_chart.h"

// Races on several problems as charts. A run has one colour in all of them.

namespace proxlens::ui {

// Of the problems, each once, however many seeds it has.
std::vector<std::string> problemNames(const RaceSet& races);

// The runs on the problem of this name. Those of its later seeds are faint.
Chart problemChart(const RaceSet& races, const std::string& name, const TraceOptions& options);

// The share of problems on which each run reached the gap within τ times the least work.
Chart profileChart(const RaceSet& races, Work work, double gap);

}  // namespace proxlens::ui
