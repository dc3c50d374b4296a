#include "core/workflow/files/trace_csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/csv.h"

namespace proxlens {

std::string traceCsv(const std::vector<NamedRows>& traces, bool named) {
  const auto known = [&](double TraceRow::*column) {
    return std::ranges::any_of(traces, [&](const NamedRows& trace) {
      return !trace.rows.empty() && !std::isnan(trace.rows.back().*column);
    });
  };
  const bool quality = known(&TraceRow::psnr);
  const bool residual = known(&TraceRow::residual);
  const bool similarity = known(&TraceRow::ssim);
  const bool rounds = std::ranges::any_of(traces, [](const NamedRows& trace) {
    return std::ranges::any_of(trace.rows, [](const auto& row) { return row.record.round > 0; });
  });
  std::string text = fmt::format(
      "iteration,seconds,objective,fit,blur_applications,steplength,fraction,inertia,backtracks,"
      "inner_iterations,part{}{}{}{}{}\n",
      quality ? ",psnr,relative_error" : "", residual ? ",residual" : "", named ? ",run" : "",
      similarity ? ",ssim" : "", rounds ? ",round" : "");
  for (const NamedRows& trace : traces) {
    const std::string ending = named ? "," + csvField(trace.name) : "";
    for (const TraceRow& row : trace.rows) {
      const Record& record = row.record;
      text += fmt::format("{},{:.6g},{},{},{},{},{},{},{},{},{}", record.iteration, record.seconds,
                          record.objective, record.fit, record.blurApplications, record.steplength,
                          record.fraction, record.inertia, record.backtracks,
                          record.innerIterations, row.part);
      if (quality) text += ',' + csvNumber(row.psnr) + ',' + csvNumber(row.relativeError);
      if (residual) text += ',' + csvNumber(row.residual);
      text += ending;
      if (similarity) text += ',' + csvNumber(row.ssim);
      text += rounds ? fmt::format(",{}\n", record.round) : "\n";
    }
  }
  return text;
}

std::string traceCsv(std::span<const TraceRow> rows) {
  return traceCsv({{"", rows}}, false);
}

}  // namespace proxlens
