#pragma once

#include <span>
#include <string>

#include "core/workflow/study/gap.h"

namespace proxlens {

// One of the numbers of a row, under its name in files and in Python.
struct TraceColumn {
  std::string_view key;
  double (*get)(const TraceRow&);  // NaN where the row lacks it.
  void (*set)(TraceRow&, double);
  bool whole = false;
};

std::span<const TraceColumn> traceColumns();

struct NamedRows {
  std::string name;
  std::span<const TraceRow> rows;
  const GapScale* gaps = nullptr;  // For a column `gap`.
  std::string problem;             // Where given, there are the columns `problem` and `seed`.
  std::string seed;
};

// Those from iteration to part, and the others where a row has them.
std::vector<const TraceColumn*> columnsOf(const std::vector<NamedRows>& traces);

// A header that begins iteration,seconds,objective, and a line for each row.
std::string traceCsv(std::span<const TraceRow> rows);
// Several traces, one below another, with a last column `run` for their names.
std::string traceCsv(const std::vector<NamedRows>& traces, bool named = true);

}  // namespace proxlens
