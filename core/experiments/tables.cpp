#include "core/experiments/tables.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/io/csv.h"

namespace proxlens {
namespace {

std::string headingOf(const Finding& finding) {
  const std::string_view label = nameOf(finding.measure).label;
  if (finding.tolerance <= 0) return std::string(label);
  return fmt::format("{} at 1e{:.0f}", finding.measure == Measure::distance ? "Distance" : label,
                     std::log10(finding.tolerance));
}

std::string cellOf(const Finding& finding) {
  const auto written = [&](double value) -> std::string {
    if (std::isnan(value)) return "–";
    return fmt::format(fmt::runtime(nameOf(finding.measure).format), value);
  };
  std::string cell = written(finding.measured);
  if (const auto& range = finding.range;
      range && written(range->least) != written(range->greatest)) {
    cell += fmt::format(" [{}, {}]", written(range->least), written(range->greatest));
  }
  return finding.published ? fmt::format("{} ({})", cell, written(*finding.published)) : cell;
}

std::string finiteCell(double value) {
  return std::isfinite(value) ? formatNumber(value) : std::string();
}

}  // namespace

Table tableOf(const Race& race) {
  Table table{{"Method"}};
  for (const Finding& finding : race.findings) {
    const std::string heading = headingOf(finding);
    const std::size_t column = std::ranges::find(table.front(), heading) - table.front().begin();
    if (column == table.front().size()) table.front().push_back(heading);
    auto row = std::find_if(table.begin() + 1, table.end(),
                            [&](const auto& cells) { return cells.front() == finding.row; });
    if (row == table.end()) row = table.insert(row, {finding.row});
    for (auto& cells : table) cells.resize(table.front().size());
    (*row)[column] = cellOf(finding);
  }
  return table;
}

std::string reportMarkdown(const ExperimentReport& report) {
  std::string text = fmt::format(
      "# {}\n\n{}\nPublished figures are in brackets; – is a target that was not reached.\n",
      report.title, report.source);
  for (const Race& race : report.races) {
    if (race.findings.empty()) continue;
    text += fmt::format("\n## {}\n\n{}", race.name, markdownTable(tableOf(race)));
  }
  if (!report.notes.empty()) text += "\n## Notes\n\n";
  for (const std::string& note : report.notes) text += "- " + note + "\n";
  return text;
}

std::string reportLatex(const ExperimentReport& report) {
  std::string text;
  for (const Race& race : report.races) {
    if (!race.findings.empty())
      text += fmt::format("% {}\n{}\n", race.name, latexTable(tableOf(race)));
  }
  return text;
}

std::string findingsCsv(const ExperimentReport& report) {
  std::string text = "problem,method,measure,tolerance,measured,published,seeds,least,greatest\n";
  for (const Race& race : report.races) {
    for (const Finding& finding : race.findings) {
      const Finding::Span range = finding.range.value_or(Finding::Span{});
      text += fmt::format("{},{},{},{},{},{},{},{},{}\n", csvField(race.name),
                          csvField(finding.row), nameOf(finding.measure).key,
                          finiteCell(finding.tolerance > 0 ? finding.tolerance : NAN),
                          finiteCell(finding.measured), finiteCell(finding.published.value_or(NAN)),
                          finding.seeds, finiteCell(range.least), finiteCell(range.greatest));
    }
  }
  return text;
}

std::string traceCsv(const Race& race, const MethodRun& run) {
  std::string text = fmt::format(
      "iteration,seconds,objective,gap,distance,{},blur_applications,steplength,backtracks,"
      "inner_iterations,ssim\n",
      nameOf(race.quality).key);
  for (const TracePoint& point : run.trace) {
    const Record& record = point.record;
    text += fmt::format("{},{:.6f},{},{},{},{},{},{},{},{},{}\n", record.iteration, record.seconds,
                        finiteCell(record.objective), finiteCell(race.value(point, Measure::gap)),
                        finiteCell(point.distance), finiteCell(point.quality),
                        record.blurApplications, finiteCell(record.steplength), record.backtracks,
                        record.innerIterations, finiteCell(point.ssim));
  }
  return text;
}

}  // namespace proxlens
