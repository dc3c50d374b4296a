#include "core/workflow/tiles/restore_file.h"

#include "core/base/platform.h"
#include "core/image/region_sources.h"
#include "core/recipe/origin.h"
#include "core/restore/choose/blur.h"
#include "core/restore/choose/choose.h"
#include "core/restore/region.h"
#include "core/workflow/files/input_files.h"
#include "core/workflow/tiles/memory_need.h"
#include "core/workflow/tiles/restore_tiles.h"

namespace proxlens {
namespace {

// Code, libraries, stacks and file buffers. It is a fixed figure where that is enough, so that one
// cap always gives the same tiles.
constexpr Index programBytes = Index{41} << 20;
// Where the program already uses more, this much is allowed on top of what is in use.
constexpr Index spareBytes = Index{10} << 20;
// What is in use differs by up to this much from one start to the next.
constexpr Index unsteadyBytes = Index{4} << 20;
// Before an estimate there is only a guess at the PSF's size.
constexpr Index guessedPsfSide = 33;

MemoryBudget budgetOf(const FileJob& job, ImageSource& source) {
  const double free = usableShare * platform::availableMemory();
  if (job.memory == 0) return {.bytes = free};
  platform::returnFreedMemory();
  platform::releaseReadOnlyPages();
  // Some decoders take much for even one pixel, as for a TIFF that is one compressed strip.
  const Index earlierPeak = platform::peakMemory();
  readLastPixel(source);
  const Index peak = platform::peakMemory();
  const Index used = peak > earlierPeak ? peak : platform::residentMemory();
  const double program = std::max(programBytes, used + spareBytes);
  if (job.memory - program > free) return {.bytes = free};
  const double atNextStart = std::max(programBytes, used + spareBytes + unsteadyBytes);
  return {.bytes = job.memory - program, .program = atNextStart, .capped = true};
}

// A PSF that needs no pixels; nothing for one that is estimated.
std::optional<ChosenBlur> knownBlur(ImageSource& source, const Recipe& recipe) {
  if (estimatesPsf(recipe)) return std::nullopt;
  const CroppedSource part(source, recipe.region.value_or(source.header().frame()));
  Observer nobody;
  return chooseBlur({.header = &part.header(),
                     .picture = pictureAround(recipe, source.header().shape),
                     .files = diskFiles()},
                    recipe, {}, nobody, {});
}

FileResult restoreWhole(ImageSource& source, const FileJob& job, const Recipe& recipe,
                        const ChosenBlur* blur, Observer& observer, const std::stop_token& stop) {
  Image data = readImage(source, job.input);
  Image truth = job.truth.empty() ? Image{} : loadInput(job.truth);
  if (!job.truth.empty() && truth.shape() != data.shape() &&
      truth.shape().size() == data.shape().size())
    truth = arranged(truth, {.axes = recipe.arrangement.axes});
  FileResult done{restore({.data = &data,
                           .truth = job.truth.empty() ? nullptr : &truth,
                           .files = diskFiles(),
                           .blur = blur},
                          recipe, observer, stop)};
  Image& image = done.result.image;
  for (Image* picture : {&image, &data, &truth}) {
    if (recipe.region && recipe.cropped && !picture->pixels.empty()) {
      *picture = cropped(*picture, *recipe.region);
    }
  }
  if (job.saves(done.result)) {
    done.written = writeImage(job.output, image, job.writing);
  }
  if (!job.truth.empty()) {
    done.quality = measureQuality(image, truth);
    done.dataPsnr = psnr(data.pixels, truth.pixels, done.quality->peak);
  }
  image.pixels = image.alpha = done.result.patch = {};
  return done;
}

}  // namespace

FileResult restoreFile(const FileJob& job, const Recipe& recipe, Observer& observer,
                       const std::stop_token& stop) {
  const std::unique_ptr<ImageSource> file = openInput(job.input, job.reading);
  const std::unique_ptr<ImageSource> source =
      arranged(*file, arrangementFor(recipe, file->header()));
  const ImageHeader& header = source->header();
  checkRecipe(recipe);
  if (recipe.region) requireInside(*recipe.region, header.shape);
  checkImageOutput(job.output, header, job.writing);
  const MemoryBudget budget = budgetOf(job, *source);

  // On another picture than its own, a recipe may search again.
  Recipe sized = hasSearchedBlur(recipe) ? reopened(recipe) : recipe;
  const std::optional<ChosenBlur> blur = knownBlur(*source, sized);
  if (blur) sized.psfGrid = blur->recipe.psfGrid;
  const Tiling tiling{
      budget, sized,
      blur ? blur->psf.shape()
           : Shape{guessedPsfSide, guessedPsfSide, std::min(guessedPsfSide, header.shape.depth)},
      blur ? &*blur : nullptr};
  // The truth, and a working copy to measure against.
  const double truthBytes =
      job.truth.empty() ? 0 : 2.0 * sizeof(double) * header.shape.size() * header.timePoints;
  FileResult done;
  if (bytesToRestore(header, tiling.psfShape, sized) + truthBytes <= budget.bytes) {
    done = restoreWhole(*source, job, recipe, tiling.blur, observer, stop);
  } else {
    if (job.memory == 0) readLastPixel(*source);
    done = restoreTiles(*source, job, recipe, tiling, observer, stop);
  }
  std::vector<std::string>& warnings = done.result.report.warnings;
  warnings.insert(warnings.begin(), header.warnings.begin(), header.warnings.end());
  return done;
}

}  // namespace proxlens
