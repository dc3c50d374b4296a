#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/output_check.h"
#include "app/cli/progress_bar.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "core/base/messages.h"
#include "core/base/platform.h"
#include "core/io/atomic_file.h"
#include "core/workflow/files/psf_file.h"
#include "core/workflow/files/recipe_file.h"
#include "core/workflow/files/trace_csv.h"
#include "core/workflow/tiles/restore_file.h"

namespace proxlens::cli {
namespace {

// Checks that the --save-psf format can hold the PSF as soon as its shape is known, which is before
// the solve.
class PsfCheckingBar final : public ProgressBar {
 public:
  PsfCheckingBar(Console& console, const Arguments& arguments)
      : ProgressBar(console), arguments_(arguments) {}

  void psfChanged(const Blur& psf) override {
    if (!arguments_.has("save-psf") ||
        (psf.shape().depth * psf.shape().channels == 1 && !psf.varies()))
      return;
    checkPsfOutput(arguments_.text("save-psf"), psfWriteOptionsFrom(arguments_), psf);
  }
  bool wantsSsim(int) const override { return arguments_.has("trace"); }

 private:
  const Arguments& arguments_;
};

// Saves every output but the picture, which is saved first because it matters most.
void saveExtras(const Arguments& arguments, const Result& result, Console& console) {
  const bool force = arguments.has("force");
  if (arguments.has("trace")) writeFile(arguments.text("trace"), traceCsv(result.trace), force);
  if (arguments.has("save-recipe"))
    console.warn(writeRecipe(arguments.text("save-recipe"), result.recipe));
  if (arguments.has("save-psf")) {
    console.warn(writePsf(arguments.text("save-psf"), result.psf, result.image.metadata,
                          psfWriteOptionsFrom(arguments)));
    console.warn(warningsOnSaving(result.psf, result.recipe));
  }
}

ExitCode runDeblur(const Arguments& arguments) {
  Console console(arguments);
  const Recipe recipe = recipeFrom(arguments);
  const WriteOptions writing = writeOptionsFrom(arguments, recipe.precision);
  const std::string output = arguments.text("output");
  checkOutputs(arguments, recipe, {"trace", "save-recipe", "save-psf"});
  if (arguments.has("save-psf")) {
    checkPsfOutput(arguments.text("save-psf"), psfWriteOptionsFrom(arguments));
  }

  PsfCheckingBar bar(console, arguments);
  const FileJob job{.input = arguments.text("input"),
                    .output = output,
                    .writing = writing,
                    .memory = memoryFrom(arguments),
                    .truth = arguments.text("truth"),
                    .keepsTrace = arguments.has("trace"),
                    .reading = readOptionsFrom(arguments)};
  const auto [result, written, tiles, quality, dataPsnr] =
      restoreFile(job, recipe, bar, stopOnInterrupt());
  if (stoppedAtStart(result)) {
    nlohmann::ordered_json fields = runFields(result);
    fields["output"] = nullptr;
    return console.stoppedWithNothing(std::move(fields));
  }
  console.warn(result.report.warnings);
  console.warn(written.warnings);
  saveExtras(arguments, result, console);

  std::string text = describeRun(result);
  nlohmann::ordered_json fields = runFields(result);
  if (tiles > 1) text += fmt::format("Solved in {} tiles.\n", tiles);
  if (quality) {
    text += fmt::format("PSNR {:.2f} dB, from {:.2f} dB. SSIM {:.4f}.\n", quality->psnr, dataPsnr,
                        quality->ssim);
    fields.update(qualityFields(*quality));
  }
  fields["tiles"] = tiles;
  fields["peak_memory"] = platform::peakMemory();
  fields["output"] = output;
  fields["clipped"] = written.clipped;
  console.report(text + fmt::format("Saved {}.", quotedPath(output)), std::move(fields));
  return result.reason == StopReason::stopped ? exitInterrupted : exitDone;
}

}  // namespace

Command deblurCommand() {
  return {
      "deblur",
      "Restore a blurred picture or stack",
      "Restores a blurred picture or stack. The blur, the noise, the prior, its "
      "weight and the method are chosen from the picture unless given. Values stay in the file's "
      "units. Ctrl-C saves the last iterate, and nothing before the first.",
      joined(
          {{inputArgument("The blurred picture: a path or sample:NAME."),
            outputOption("Where to save the result. The extension decides the format. TIFF, "
                         "FITS and NPY get floats; the others, and a colour photograph in TIFF, "
                         "the input's depth.")},
           recipeOptions(),
           regionOptions(),
           {{"save-recipe", "FILE", "Save the settings as JSON, with every auto resolved."},
            {"save-psf", "FILE", "Save the PSF that was used; a grid as one page for each kernel."},
            {"truth", "FILE", "The sharp picture, to measure the quality of each iterate."},
            {"trace", "FILE", "Save a CSV with a row for the start and for each iteration."},
            seriesOption(),
            depthOption(),
            qualityOption(),
            stripMetadataOption(),
            keepLocationOption(),
            threadsOption(),
            memoryOption(),
            forceOption()},
           Console::options()}),
      {"deblur photo.jpg -o sharp.png", "deblur car.jpg -o plate.png --region 20,40,100,60 --crop",
       "deblur photo.jpg -o sharp.png --psf motion:length=15,angle=30",
       "deblur m51.fits -o sharp.fits --psf stars --save-recipe m51.json",
       "deblur wide.fits -o sharp.fits --psf stars --psf-grid auto",
       "deblur stack.tif -o out.tif --psf psf.tif --method richardson-lucy"},
      runDeblur};
}

}  // namespace proxlens::cli
