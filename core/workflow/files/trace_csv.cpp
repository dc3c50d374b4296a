#include "core/workflow/files/trace_csv.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/io/csv.h"

namespace proxlens {
namespace {

template <class Value>
Value& fieldOf(TraceRow& row, Value TraceRow::*member) {
  return row.*member;
}

template <class Value>
Value& fieldOf(TraceRow& row, Value Record::*member) {
  return row.record.*member;
}

// A count that is not known is negative.
template <auto member>
constexpr TraceColumn columnFor(std::string_view key) {
  using Value = std::remove_reference_t<decltype(fieldOf(std::declval<TraceRow&>(), member))>;
  constexpr bool whole = std::is_integral_v<Value>;
  return {key,
          [](const TraceRow& row) {
            TraceRow copy = row;
            const auto value = static_cast<double>(fieldOf(copy, member));
            return whole && value < 0 ? NAN : value;
          },
          [](TraceRow& row, double value) {
            const bool fits =
                value >= 0 && value < static_cast<double>(std::numeric_limits<Value>::max());
            fieldOf(row, member) = static_cast<Value>(whole && !fits ? -1 : value);
          },
          whole};
}

constexpr TraceColumn allTraceColumns[] = {
    columnFor<&Record::iteration>("iteration"),
    columnFor<&Record::seconds>("seconds"),
    columnFor<&Record::objective>("objective"),
    columnFor<&Record::fit>("fit"),
    columnFor<&Record::blurApplications>("blur_applications"),
    columnFor<&Record::steplength>("steplength"),
    columnFor<&Record::fraction>("fraction"),
    columnFor<&Record::inertia>("inertia"),
    columnFor<&Record::backtracks>("backtracks"),
    columnFor<&Record::innerIterations>("inner_iterations"),
    columnFor<&TraceRow::part>("part"),
    columnFor<&TraceRow::psnr>("psnr"),
    columnFor<&TraceRow::relativeError>("relative_error"),
    columnFor<&TraceRow::residual>("residual"),
    columnFor<&TraceRow::distance>("distance"),
    columnFor<&TraceRow::gradientMapping>("gradient_mapping"),
    columnFor<&TraceRow::ssim>("ssim"),
    columnFor<&Record::round>("round")};

bool followsRun(const TraceColumn* column) {
  return column->key == "ssim" || column->key == "round";
}

}  // namespace

std::span<const TraceColumn> traceColumns() {
  return allTraceColumns;
}

std::vector<const TraceColumn*> columnsOf(const std::vector<NamedRows>& traces) {
  std::vector<const TraceColumn*> columns;
  bool optional = false;
  for (const TraceColumn& column : allTraceColumns) {
    const auto has = [&](const TraceRow& row) {
      if (column.key == "round") return row.record.round > 0;
      return !std::isnan(column.key == "relative_error" ? row.psnr : column.get(row));
    };
    const auto hasAny = [&](const NamedRows& trace) {
      return std::ranges::any_of(trace.rows, has);
    };
    if (!optional || std::ranges::any_of(traces, hasAny)) columns.push_back(&column);
    optional = optional || column.key == "part";
  }
  return columns;
}

std::string traceCsv(const std::vector<NamedRows>& traces, bool named) {
  const std::vector<const TraceColumn*> columns = columnsOf(traces);
  const auto beforeRun = std::ranges::find_if(columns, followsRun) - columns.begin();
  const bool gaps = std::ranges::any_of(traces, [](auto& trace) { return trace.gaps != nullptr; });
  const bool problems =
      std::ranges::any_of(traces, [](auto& trace) { return !trace.problem.empty(); });
  std::string text;
  std::vector<std::string> cells;
  const auto endLine = [&](const std::string& gap, const NamedRows& trace) {
    std::vector<std::string> more;
    if (gaps) more.push_back(gap);
    if (problems) more.insert(more.end(), {csvField(trace.problem), trace.seed});
    if (named) more.push_back(csvField(trace.name));
    cells.insert(cells.begin() + beforeRun, more.begin(), more.end());
    text += fmt::format("{}\n", fmt::join(cells, ","));
    cells.clear();
  };
  for (const TraceColumn* column : columns) cells.emplace_back(column->key);
  endLine("gap", {.name = "run", .problem = "problem", .seed = "seed"});
  for (const NamedRows& trace : traces) {
    for (const TraceRow& row : trace.rows) {
      for (const TraceColumn* column : columns) {
        const double value = column->get(row);
        const bool time = column->key == "seconds" && !std::isnan(value);
        cells.push_back(time ? fmt::format("{:.6g}", value) : csvNumber(value));
      }
      const auto gap = trace.gaps != nullptr ? trace.gaps->at(row) : std::nullopt;
      endLine(csvNumber(gap ? gap->size : NAN), trace);
    }
  }
  return text;
}

std::string traceCsv(std::span<const TraceRow> rows) {
  return traceCsv({{"", rows}}, false);
}

}  // namespace proxlens
