#include "core/races/race_files.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/bytes.h"
#include "core/io/image_file.h"
#include "core/io/matrix_file.h"
#include "core/io/text_file.h"
#include "core/races/race_text.h"

namespace proxlens {

RaceSet readRaces(const std::filesystem::path& path) {
  const std::string text = decodeText(readFile(path, Index{1} << 30));
  try {
    return parseRaces(text, path.stem().string());
  } catch (const InputError& error) {
    cannotRead(path.string(), error.what());
  }
}

bool isRaceFile(const std::filesystem::path& path) {
  if (lowerCase(path.extension().string()) == ".csv") return true;
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) &&
         beginsRace(openBytes(path)->text(0, 100));
}

PosedProblem poseFiles(const std::filesystem::path& matrix, const std::filesystem::path& data,
                       const Model& model) {
  if (data.empty() && lowerCase(matrix.extension().string()) != ".mat") {
    throw InputError(fmt::format("{} has only A. Give a file with b too.", quotedPath(matrix)));
  }
  std::vector<std::string> warnings;
  const auto read = [&](const std::filesystem::path& path, const char* variable) {
    return data.empty()
               ? readImage(*openImage(matrix, {.series = variable}), matrix.string()).pixels
               : readImageOrMatrix(path, &warnings).pixels;
  };
  const auto entries = std::make_shared<const Array<double>>(read(matrix, "A"));
  const Shape& shape = entries->shape();
  if (shape.depth * shape.channels > 1) {
    throw InputError(
        fmt::format("{} is {}, and A must have two axes.", quotedPath(matrix), describe(shape)));
  }
  PosedProblem problem = poseMatrix(matrixOf(entries), {shape.width}, read(data, "b"), model);
  problem.name = matrix.stem().string();
  problem.warnings = std::move(warnings);
  return problem;
}

}  // namespace proxlens
