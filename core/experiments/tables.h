#pragma once

#include "core/experiments/report.h"
#include "core/races/table_text.h"

namespace proxlens {

// A race's findings as the paper lays them out: a header row, then a row for each method. A cell
// reads "measured [least, greatest] (published)", the range being over seeds, and "–" is a target
// that was not reached.
Table tableOf(const Race& race);

// The title, the tables and the notes, aligned so that they also read well as plain text.
std::string reportMarkdown(const ExperimentReport& report);

// The tables alone, each under a comment that names its problem.
std::string reportLatex(const ExperimentReport& report);

// One finding a row: problem,method,measure,tolerance,measured,published,seeds,least,greatest.
std::string findingsCsv(const ExperimentReport& report);

// One iteration a row, beginning iteration,seconds,objective.
std::string traceCsv(const Race& race, const MethodRun& run);

}  // namespace proxlens
