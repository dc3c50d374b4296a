#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/output_check.h"
#include "app/cli/shared_options.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/simulate.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/files/psf_file.h"

namespace proxlens::cli {
namespace {

Simulation simulationFrom(const Arguments& arguments) {
  Simulation simulation;
  if (arguments.has("psf")) simulation.psfs.clear();
  for (const std::string& psf : arguments.all("psf")) simulation.psfs.push_back(parsePsf(psf));
  simulation.psfGrid = checkedGrid(arguments.text("psf-grid"));
  if (const std::string noise = arguments.text("noise", "none"); lowerCase(noise) != "none") {
    simulation.noise = Choice::parse(noise, noiseCatalogue());
  }
  simulation.boundary = Choice::parse(arguments.text("boundary", "open"), boundaryCatalogue());
  simulation.peak = arguments.number("peak", 1e-30, 1e30).value_or(0);
  simulation.seed = arguments.integer("seed", 0, 1e15).value_or(simulation.seed);
  return simulation;
}

ExitCode runSimulate(const Arguments& arguments) {
  Console console(arguments);
  const Simulation simulation = simulationFrom(arguments);
  const WriteOptions writing = writeOptionsFrom(arguments);
  WriteOptions exact = writing;
  exact.depth = Depth::original;
  const std::string output = arguments.text("output");
  Recipe blurs;
  blurs.channels.resize(simulation.psfs.size(), ChannelRecipe(blurs.channels[0]));
  for (std::size_t i = 0; i < blurs.channels.size(); ++i)
    blurs.channels[i].psf = simulation.psfs[i];
  checkOutputs(arguments, blurs, {"save-truth", "save-psf"});

  std::vector<std::string> warnings;
  Image sharp = loadInput(arguments.text("input"), &warnings);
  checkImageOutput(output, sharp, writing);
  if (arguments.has("save-truth")) checkImageOutput(arguments.text("save-truth"), sharp, exact);

  const SampleType type = sharp.type;
  if (writing.depth == Depth::float64) sharp.type = SampleType::float64;
  Simulated simulated = simulate(sharp, simulation, {}, diskFiles());
  if (arguments.has("save-psf")) {
    checkPsfOutput(arguments.text("save-psf"), psfWriteOptionsFrom(arguments), simulated.psf);
  }
  console.warn(warnings);
  console.warn(simulated.warnings);
  // A format without floats gets the input's depth, unless the peak has left that behind.
  const double top = integerRange(type).value_or(Range{0, HUGE_VAL}).high;
  if (simulation.peak == 0 || (simulation.peak > 1 && simulation.peak <= top))
    simulated.data.type = type;
  const WriteReport written = writeImage(output, simulated.data, writing);
  console.warn(written.warnings);
  if (arguments.has("save-truth")) {
    if (simulated.truth.pixels == sharp.pixels) simulated.truth.type = type;
    console.warn(writeImage(arguments.text("save-truth"), simulated.truth, exact).warnings);
  }
  if (arguments.has("save-psf")) {
    console.warn(writePsf(arguments.text("save-psf"), simulated.psf, sharp.metadata,
                          psfWriteOptionsFrom(arguments)));
  }
  console.report(fmt::format("Saved {}.", quotedPath(output)),
                 {{"output", output}, {"seed", simulation.seed}, {"clipped", written.clipped}});
  return exitDone;
}

}  // namespace

Command simulateCommand() {
  std::vector<std::string> noises = namesIn(noiseCatalogue());
  std::ranges::replace(noises, "auto", "none");
  return {
      "simulate",
      "Blur a sharp picture and add noise",
      "Blurs a sharp picture and adds noise, to test a method where the truth is known. A seed "
      "gives the same noise on every platform.",
      joined({{inputArgument("The sharp picture: a path or sample:NAME."),
               outputOption("Where to save the blurred picture."),
               {.name = "psf",
                .value = "PSF",
                .help = "The blur, as for deblur; none by default. Repeat it to give one for each "
                        "channel.",
                .words = namesIn(psfCatalogue()),
                .repeats = true},
               {"psf-grid", "GRID",
                "The PSF file holds a grid of kernels, such as 3x3, as for deblur."},
               {"noise", "NOISE", "none (the default), " + usageOf(noiseCatalogue()) + '.', noises},
               {"boundary", "BOUNDARY",
                "open (the default), which mirrors the picture, reflective, periodic or zero.",
                namesIn(boundaryCatalogue())},
               {"peak", "P", "First scale the picture so that its brightest pixel is this."},
               {"seed", "N", "The seed of the noise; 1 by default."},
               {"save-truth", "FILE", "Save the sharp picture as scaled, for compare and --truth."},
               {"save-psf", "FILE", "Save the PSF that was used."},
               depthOption(),
               stripMetadataOption(),
               keepLocationOption(),
               threadsOption(),
               forceOption()},
              Console::options()}),
      {"simulate sample:camera -o blurred.png --psf disk:radius=4 --noise gaussian:sigma=2",
       "simulate sample:cells -o counts.tif --psf airy --noise poisson --peak 200"},
      runSimulate};
}

}  // namespace proxlens::cli
