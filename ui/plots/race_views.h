#pragma once

#include <QStringList>

#include "core/workflow/study/race.h"
#include "ui/plots/trace_chart.h"

// A race as charts, for the window and for the command line's files.

namespace proxlens::ui {

// The method's title, with any parameters that differ from its defaults.
QString racerName(const Choice& method);
// The same for each. A method that comes several times is named by the parameters in which its
// entries differ, as in "SFBEM (a=2.1)" and "SFBEM (a=5)". No two names are equal.
QStringList racerNames(const std::vector<Choice>& methods);

// "F* = 6386.21, from a long reference run. Gaps are known down to 1e-6.", or why none is known.
QString describeMinimum(const GapScale& gaps);
// "3.2e-4", "< 1e-6" or "unknown".
QString describeGap(const std::optional<GapScale::Gap>& gap);

// The traces of one objective overlaid. The gap's axis names its F*.
Chart raceChart(const std::vector<NamedTrace>& traces, const TraceOptions& options);

}  // namespace proxlens::ui
