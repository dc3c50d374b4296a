#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "core/experiments/report.h"

namespace proxlens {

// Every file of a report is named after its experiment, so several may share a folder.

// The files in the folder that a report of this experiment may replace.
std::vector<std::filesystem::path> earlierReportFiles(const std::filesystem::path& folder,
                                                      std::string_view experiment);

// Creates the folder. Throws InputError where it cannot be written or, without `force`, where it
// already holds files of this experiment.
void prepareReportFolder(const std::filesystem::path& folder, std::string_view experiment,
                         bool force);

// The bytes of the files that show the figure, by their suffixes, such as ".png".
using FigureRenderer = std::function<std::map<std::string, std::string>(const Figure&)>;

// Writes the tables, traces, plots and pictures, and returns their paths.
std::vector<std::filesystem::path> writeReport(const ExperimentReport& report,
                                               const std::filesystem::path& folder, bool force,
                                               const FigureRenderer& render);

}  // namespace proxlens
