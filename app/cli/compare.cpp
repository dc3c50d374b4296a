#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/input_picture.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "core/metrics/quality.h"

namespace proxlens::cli {
namespace {

ExitCode runCompare(const Arguments& arguments) {
  Console console(arguments);
  const QualityOptions options{arguments.number("peak", 1e-300, 1e300),
                               arguments.integer("border", 0, 1e9).value_or(0)};
  std::vector<std::string> warnings;
  const Image image = loadSeries(arguments, "image", warnings);
  const Image truth = loadSeries(arguments, "truth", warnings, "truth-series");
  const Quality quality = measureQuality(image, truth, options);
  console.warn(warnings);
  console.result(
      fmt::format("psnr            {:.3f} dB (peak {:g})\n"
                  "ssim            {:.5f}\n"
                  "relative_error  {:.5g}\n"
                  "snr             {:.3f} dB",
                  quality.psnr, quality.peak, quality.ssim, quality.relativeError, quality.snr),
      qualityFields(quality));
  return exitDone;
}

}  // namespace

Command compareCommand() {
  return {"compare",
          "Measure how near a picture is to the truth",
          "Prints PSNR, SSIM, the relative error and SNR of a picture against the truth. For equal "
          "pictures PSNR and SNR are infinite, which JSON gives as null.",
          joined({{requiredArgument("image", "IMAGE", "The picture to judge."),
                   requiredArgument("truth", "TRUTH", "The sharp picture."),
                   {"peak", "P",
                    "The peak for PSNR and SSIM. By default the range of the truth's integer "
                    "type, or the maximum of a floating truth."},
                   {"border", "N", "Leave out this many pixels on each side."},
                   seriesOption(),
                   {"truth-series", "SERIES", "The same for TRUTH; --series is for IMAGE alone."},
                   threadsOption()},
                  Console::options()}),
          {"compare restored.tif sample:camera --border 16"},
          runCompare};
}

}  // namespace proxlens::cli
