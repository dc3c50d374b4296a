#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/output_check.h"
#include "app/cli/shared_options.h"
#include "core/base/messages.h"
#include "core/image/sample_type.h"
#include "core/workflow/files/input_files.h"

namespace proxlens::cli {
namespace {

ExitCode runConvert(const Arguments& arguments) {
  Console console(arguments);
  WriteOptions writing = writeOptionsFrom(arguments);
  if (writing.depth == Depth::automatic) writing.depth = Depth::original;
  const std::string output = arguments.text("output");
  checkOutputs(arguments);

  const std::string input = arguments.text("input");
  const std::unique_ptr<ImageSource> source = openInput(input, readOptionsFrom(arguments));
  const WriteReport written = convertImage(*source, input, output, writing);
  console.warn(source->header().warnings);
  console.warn(written.warnings);
  console.report(
      fmt::format("Saved {} as {}.", quotedPath(output), sampleTypeName(written.type)),
      {{"output", output}, {"type", sampleTypeName(written.type)}, {"clipped", written.clipped}});
  return exitDone;
}

}  // namespace

Command convertCommand() {
  return {"convert",
          "Change a picture's format and keep its values",
          "Saves a picture in another format with the same values, in its own type or the nearest "
          "that the format has. Values that do not suit that type are scaled, white to white. "
          "EXIF orientation is applied; a FITS frame is turned upright in "
          "PNG, JPEG and the like, and camera raw is developed.",
          joined({{inputArgument("A path or sample:NAME."),
                   requiredArgument("output", "OUTPUT", "The extension decides the format."),
                   seriesOption(), depthOption(), qualityOption(), stripMetadataOption(),
                   keepLocationOption(), forceOption()},
                  Console::options()}),
          {"convert stack.tif stack.npy", "convert sample:camera camera.png"},
          runConvert};
}

}  // namespace proxlens::cli
