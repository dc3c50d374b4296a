#pragma once

#include <QTest>

#include "core/io/atomic_file.h"
#include "core/io/image_file.h"
#include "tests/support/made_files.h"
#include "tests/support/refusal.h"
#include "tests/support/scratch_folder.h"

namespace proxlens::test {

// A picture with what was said when it was read.
struct Opened : Image {
  QString warnings;
};

inline QString sentences(const std::vector<std::string>& warnings) {
  QString all;
  for (const std::string& warning : warnings) all += QString::fromStdString(warning) + ' ';
  return all;
}

inline Opened openedFile(const std::filesystem::path& path, const std::string& series = {}) {
  const std::unique_ptr<ImageSource> source = openImage(path, {series});
  return {readImage(*source, path.string()), sentences(source->header().warnings)};
}

inline Opened opened(const std::string& bytes, const std::string& series = {}) {
  const ScratchFolder folder;
  writeFile(folder / "file", bytes, false);
  return openedFile(folder / "file", series);
}

// The picture as it reads back, with what was said when it was written.
inline Opened rewritten(const Image& image, const std::string& extension,
                        const WriteOptions& options = {}) {
  const ScratchFolder folder;
  const WriteReport report = writeImage(folder / ("file" + extension), image, options);
  return {readImage(folder / ("file" + extension)), sentences(report.warnings)};
}

// Counts up from `first` in the order of its values.
inline Image counting(const Shape& shape, SampleType type, double first = 0) {
  Image image{.pixels = Array<double>(shape), .colour = shape.channels == 3, .type = type};
  for (Index i = 0; i < shape.size(); ++i) image.pixels[i] = first + i;
  return image;
}

inline std::vector<double> pixelOf(const Image& image, Index x = 0, Index y = 0, Index z = 0) {
  std::vector<double> values(image.shape().channels);
  for (Index channel = 0; channel < std::ssize(values); ++channel)
    values[channel] = image.pixels(x, y, z, channel);
  return values;
}

inline bool isNear(const std::vector<double>& values, const std::vector<double>& wanted,
                   double tolerance) {
  return std::ranges::equal(
      values, wanted, [&](double one, double other) { return std::abs(one - other) <= tolerance; });
}

inline bool isRead(std::string_view format) {
  return std::ranges::count(readableFormats(), format, &FormatName::name) > 0;
}

}  // namespace proxlens::test
