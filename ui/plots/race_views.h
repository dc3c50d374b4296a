#pragma once

#include "core/workflow/study/race.h"
#include "ui/plots/trace_chart.h"

// A race as charts, for the window and for the command line's files.

namespace proxlens::ui {

// The method's title, with any parameters that differ from its defaults.
QString racerName(const Choice& method);

// "F* = 6386.21, the best value seen".
QString describeMinimum(const Standings& standings);

// The traces overlaid. The gap's axis names its F*; without standings, that is the best so far.
Chart raceChart(const std::vector<NamedTrace>& traces, const Standings* standings,
                TraceOptions options);

}  // namespace proxlens::ui
