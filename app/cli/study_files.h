#pragma once

#include <filesystem>

#include "app/cli/console.h"
#include "app/cli/figure_options.h"
#include "app/cli/output_check.h"
#include "core/io/image_file.h"
#include "core/recipe/recipe.h"
#include "core/restore/inputs.h"
#include "core/workflow/files/input_files.h"

namespace proxlens::cli {

// What `sweep` and `race` read and write: the pictures, and the folder of -o, which is optional.
class StudyFiles {
 public:
  // Every file that is saved has a name that begins with `stem`. Throws InputError where one is
  // there already or the folder cannot be written, and makes nothing until the first save.
  StudyFiles(const Arguments& arguments, std::string stem, const Recipe& recipe, Console& console);

  void loadPictures(const Arguments& arguments, const Recipe& recipe);

  // The commands' shared options, apart from the input and the recipe's options.
  static std::vector<Option> options();

  Inputs inputs() const {
    return {
        .data = &data_, .truth = truth_.pixels.empty() ? nullptr : &truth_, .files = diskFiles()};
  }
  const std::optional<Region>& region() const { return region_; }

  bool saving() const { return !folder_.empty(); }
  void save(const std::string& ending, std::string_view bytes);
  // In each format, with these ranges. It needs a QApplication.
  void save(const std::string& ending, const ui::Chart& chart, const ui::AxisRange& x = {},
            const ui::AxisRange& y = {});
  // As STEM-1.tif for the index 0.
  void save(std::size_t index, const Image& picture);
  const std::vector<std::string>& saved() const { return saved_; }
  // "Saved 9 files in 'sweep'.", or nothing.
  std::string summary() const;

 private:
  void checkFolder() const;
  std::filesystem::path place(const std::string& ending);

  Console& console_;
  std::filesystem::path folder_;
  std::string stem_;
  WriteOptions writing_;
  FigureOptions figures_;
  OutputCheck check_;
  Image data_;
  Image truth_;
  std::optional<Region> region_;
  std::vector<std::string> saved_;
};

}  // namespace proxlens::cli
