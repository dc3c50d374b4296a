#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/input_picture.h"
#include "app/cli/output_check.h"
#include "app/cli/progress_bar.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/psf/catalogue.h"
#include "core/recipe/psf_grid.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/choose/choose.h"
#include "core/restore/region.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/files/psf_file.h"

namespace proxlens::cli {
namespace {

ExitCode runPsf(const Arguments& arguments) {
  Console console(arguments);
  Recipe recipe;
  const Choice& asked = recipe.channels[0].psf = parsePsf(arguments.text("spec"));
  recipe.psfGrid = checkedGrid(arguments.text("psf-grid"));
  recipe.mask = arguments.text("mask");
  if (arguments.has("region")) recipe.region = parseRegion(arguments.text("region"));
  recipe.linearLight = arguments.has("linear-light");
  const WriteOptions writing = writeOptionsFrom(arguments);
  const std::string output = arguments.text("output");
  OutputCheck(arguments, recipe).claim(output, "output");
  checkPsfOutput(output, writing);
  if (sourceOf(asked) == PsfSource::picture && !arguments.has("image")) {
    throw InputError(fmt::format(
        "The PSF '{}' is estimated from a picture. Name it with --image, or give the PSF's size.",
        asked.toString()));
  }
  if (arguments.has("series") && !arguments.has("image")) {
    throw InputError("--series chooses a picture in the file of --image, which is not given.");
  }

  std::vector<std::string> warnings;
  Image image;
  if (arguments.has("image")) {
    image = loadSeries(arguments, "image", warnings);
    image = arranged(image, arrangementFor(recipe, headerOf(image)));
  }
  ProgressBar bar(console);
  const std::stop_token stop = stopOnInterrupt();
  const ChosenBlur resolved = chooseBlur(
      {.data = image.pixels.empty() ? nullptr : &image, .files = diskFiles()}, recipe, bar, stop);
  // A search that was cut short has only a first guess, often a single pixel.
  if (stop.stop_requested()) return console.stoppedWithNothing({{"output", nullptr}});
  console.warn(warnings);
  console.warn(resolved.report.warnings);
  console.warn(writePsf(output, resolved.psf, image.metadata, writing));
  console.warn(warningsOnSaving(resolved.psf, resolved.recipe));

  const Choice& found = resolved.recipe.channels[0].psf;
  const Shape& shape = resolved.psf.shape();
  const std::string grid = gridText(resolved.psf.grid());
  nlohmann::ordered_json parameters = nlohmann::ordered_json::object();
  for (const Parameter& parameter : found.entry().parameters) {
    if (const auto number = found.number(parameter.key)) parameters[parameter.key] = *number;
  }
  if (isFreeKernel(found) && !found.number("size"))
    parameters["size"] = static_cast<double>(shape.width);
  nlohmann::ordered_json fields{
      {"psf", found.toString()}, {"parameters", parameters},
      {"width", shape.width},    {"height", shape.height},
      {"depth", shape.depth},    {"channels", shape.channels},
      {"psf_grid", grid},        {"linear_light", resolved.recipe.linearLight},
      {"output", output}};
  fields.update(reportFields(resolved.report));
  std::string options = resolved.psf.varies() ? " --psf-grid " + grid : "";
  if (resolved.recipe.linearLight && !recipe.linearLight) options += " --linear-light";
  console.report(
      fmt::format("Saved {} ({}) as {}.{}", printable(briefly(found)), describe(shape),
                  quotedPath(output), options.empty() ? "" : " Use it with" + options + '.'),
      std::move(fields));
  return exitDone;
}

}  // namespace

Command psfCommand() {
  return {
      "psf",
      "Make or estimate a PSF and save it",
      "Saves a PSF, from a formula or estimated from a picture. It sums to 1 and its centre is "
      "the pixel size/2, rounded down. In a format without floats its peak is the top of the "
      "range instead.",
      joined(
          {{requiredArgument("spec", "SPEC",
                             "As for --psf of deblur; 'proxlens-cli list psfs' has them all.",
                             namesIn(psfCatalogue())),
            outputOption("Where to save it: any picture format, or .csv."),
            {"image", "INPUT", "The picture to estimate from, or to take the voxel size of."},
            seriesOption(),
            {"psf-grid", "GRID", "How the blur varies across the frame, as for deblur.", {"auto"}},
            {"mask", "FILE", "Leave out the pixels that are not zero in this picture."},
            {"region", "X,Y,W,H", "Estimate from this rectangle alone."},
            {"linear-light", "", "Undo the sRGB curve before estimating."},
            depthOption(),
            threadsOption(),
            forceOption()},
           Console::options()}),
      {"psf airy:radius=4 -o airy.tif", "psf auto --image shaken.png -o kernel.png"},
      runPsf};
}

}  // namespace proxlens::cli
