#include "app/cli/study_files.h"

#include <fmt/format.h>

#include "app/cli/input_picture.h"
#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/atomic_file.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/choose/choose.h"

namespace proxlens::cli {
namespace {

namespace fs = std::filesystem;

}  // namespace

StudyFiles::StudyFiles(const Arguments& arguments, std::string stem, const Recipe& recipe,
                       Console& console)
    : console_(console),
      folder_(arguments.text("output")),
      stem_(std::move(stem)),
      writing_(writeOptionsFrom(arguments, recipe.precision)),
      figures_(figureOptionsFrom(arguments)),
      check_(arguments, recipe) {
  if (saving()) checkFolder();
}

void StudyFiles::loadPictures(const Arguments& arguments, const Recipe& recipe) {
  std::vector<std::string> warnings;
  data_ = loadSeries(arguments, "input", warnings);
  if (arguments.has("truth")) truth_ = loadInput(arguments.text("truth"), &warnings);
  data_ = arranged(data_, arrangementFor(recipe, headerOf(data_)));
  if (!truth_.pixels.empty()) truth_ = arranged(truth_, {.axes = recipe.arrangement.axes});
  if (arguments.has("region")) region_ = parseRegion(arguments.text("region"));
  console_.warn(warnings);
}

std::vector<Option> StudyFiles::options() {
  return joined(
      {{{.name = "output",
         .value = "DIR",
         .help = "Save the figures, the plots and the pictures in this folder.",
         .letter = 'o'},
        {"truth", "FILE", "The sharp picture, to measure the quality of each result."},
        {"region", "X,Y,W,H", "Work on this part alone. The autos are still chosen on the whole."},
        seriesOption(),
        depthOption(),
        stripMetadataOption(),
        keepLocationOption(),
        threadsOption(),
        forceOption()},
       figureOptions(),
       Console::options()});
}

void StudyFiles::checkFolder() const {
  std::error_code error;
  if (!fs::exists(folder_, error)) {
    fs::path firstMissing = fs::absolute(folder_).lexically_normal();
    while (!fs::exists(firstMissing.parent_path(), error) && firstMissing.has_relative_path()) {
      firstMissing = firstMissing.parent_path();
    }
    // Below a folder that is missing, the system would not say that a name is too long.
    for (const fs::path& name : folder_.relative_path()) {
      if (!fs::exists(firstMissing.parent_path() / name, error) &&
          error == std::errc::filename_too_long) {
        cannotWrite(folder_.string(), error.message() + ".");
      }
    }
    return checkOutput(firstMissing, false);
  }
  if (!fs::is_directory(folder_)) {
    throw InputError(fmt::format("{} is a file, and -o needs a folder.", quotedPath(folder_)));
  }
  // `place` claims each file as it is saved. Those that are sure to come are refused at once.
  OutputCheck early = check_;
  early.claim(folder_ / (stem_ + ".csv"), "output");
  checkOutput(folder_ / (stem_ + ".csv"), writing_.force);
  for (const fs::path& path : fs::directory_iterator(folder_)) {
    const std::string name = path.stem().string();
    const bool plot =
        std::ranges::count(figures_.formats, path.extension().string(), ui::suffixOf) > 0;
    const bool picture = plot || path.extension() == ".tif" || name == stem_ + "-sheet";
    if (name == stem_ + "-table" || path.filename() == stem_ + ".proxlens") {
      early.claim(path, "output");
      checkOutput(path, writing_.force);
    }
    if (!picture || !name.starts_with(stem_ + '-')) continue;
    const bool numbered = name.find_first_not_of("0123456789", stem_.size() + 1) == name.npos;
    if (numbered && path.extension() == ".tif") early.claim(path, "output");
    checkOutput(path, writing_.force);
  }
}

fs::path StudyFiles::place(const std::string& ending) {
  check_.claim(folder_ / (stem_ + ending), "output");
  makeFolder(folder_);
  return saved_.emplace_back((folder_ / (stem_ + ending)).string());
}

void StudyFiles::save(const std::string& ending, std::string_view bytes) {
  writeFile(place(ending), bytes, writing_.force);
}

void StudyFiles::save(const std::string& ending, const ui::Chart& chart, const ui::AxisRange& x,
                      const ui::AxisRange& y) {
  ui::FigureStyle style = figures_.style;
  style.x = x;
  style.y = y;
  console_.warn(fontWarnings(style));
  for (const ui::FigureFormat format : figures_.formats)
    save(ending + ui::suffixOf(format), ui::figureBytes(chart, style, format));
}

void StudyFiles::save(std::size_t index, const Image& picture) {
  console_.warn(writeImage(place(fmt::format("-{}.tif", index + 1)), picture, writing_).warnings);
}

std::string StudyFiles::summary() const {
  if (saved_.empty()) return {};
  return fmt::format("Saved {} files in {}.\n", saved_.size(), quotedPath(folder_));
}

}  // namespace proxlens::cli
