#include "core/experiments/report_files.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/experiments/tables.h"
#include "core/io/atomic_file.h"
#include "core/io/image_file.h"

namespace proxlens {
namespace {

// "sgp, t1=1e5" becomes "sgp-t1-1e5".
std::string fileWord(std::string_view label) {
  std::string word;
  for (const char character : lowerCase(label)) {
    const bool plain = (character >= 'a' && character <= 'z') ||
                       (character >= '0' && character <= '9') || character == '.' ||
                       character == '_';
    if (plain) {
      word += character;
    } else if (!word.empty() && word.back() != '-') {
      word += '-';
    }
  }
  if (word.ends_with('-')) word.pop_back();
  return word;
}

std::string pngOf(const NamedPicture& picture) {
  Image image{.pixels = Array<double>(picture.pixels), .type = SampleType::uint8};
  for (double& value : image.pixels) value *= 255;
  return encodeImage(image, ".png");
}

}  // namespace

std::vector<std::filesystem::path> earlierReportFiles(const std::filesystem::path& folder,
                                                      std::string_view experiment) {
  const std::string name(experiment);
  std::vector<std::filesystem::path> paths;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
    const std::string file = entry.path().filename().string();
    if (file == name + ".md" || file == name + ".csv" || file == name + ".tex" ||
        file.starts_with(name + "-"))
      paths.push_back(entry.path());
  }
  return paths;
}

void prepareReportFolder(const std::filesystem::path& folder, std::string_view experiment,
                         bool force) {
  makeFolder(folder);
  checkOutput(folder / (std::string(experiment) + ".md"), force);
  for (const auto& path : earlierReportFiles(folder, experiment)) checkOutput(path, force);
}

std::vector<std::filesystem::path> writeReport(const ExperimentReport& report,
                                               const std::filesystem::path& folder, bool force,
                                               const FigureRenderer& render) {
  std::vector<std::filesystem::path> paths;
  const auto write = [&](const std::string& ending, std::string_view bytes) {
    writeFile(paths.emplace_back(folder / (report.experiment + ending)), bytes, force);
  };
  write(".md", reportMarkdown(report));
  write(".csv", findingsCsv(report));
  write(".tex", reportLatex(report));
  for (const Race& race : report.races) {
    const std::string stem = "-" + fileWord(race.name);
    for (const MethodRun& run : race.runs) {
      write(fmt::format("{}-trace-{}.csv", stem, fileWord(run.label)), traceCsv(race, run));
    }
    for (const NamedPicture& picture : race.pictures) {
      write(fmt::format("{}-image-{}.png", stem, fileWord(picture.name)), pngOf(picture));
    }
    if (race.runs.empty()) continue;
    for (const Figure& figure : figuresOf(race)) {
      for (const auto& [suffix, bytes] : render(figure))
        write(fmt::format("{}-plot-{}{}", stem, figure.name, suffix), bytes);
    }
  }
  return paths;
}

}  // namespace proxlens
