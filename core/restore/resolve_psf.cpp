#include <fmt/format.h>

#include <algorithm>
#include <complex>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/blind/judge/rivals.h"
#include "core/blind/judge/verdict_text.h"
#include "core/estimate/psf/full_width.h"
#include "core/estimate/psf/psf_estimate.h"
#include "core/estimate/psf/star_field.h"
#include "core/psf/catalogue.h"
#include "core/psf/depth_kernels.h"
#include "core/psf/width_limit.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/inspection.h"
#include "core/restore/measurements.h"
#include "core/restore/photograph.h"
#include "core/restore/psf_from_file.h"
#include "core/restore/region.h"
#include "core/restore/resolve.h"

namespace proxlens {
namespace {

// The choice with the size that its kernel turned out to have.
Choice withSize(Choice choice, const Shape& kernel) {
  const auto spell = [&](const char* key, Index value) {
    if (choice.has(key) && !choice.number(key) && value <= choice.entry().find(key)->maximum) {
      choice.set(key, static_cast<double>(value));
    }
  };
  if (kernel.width == kernel.height) spell("size", kernel.width);
  spell("slices", kernel.depth);
  if (kernel.depth == 1) spell("sigma-z", 0);
  return choice;
}

// The distance between the centres of red and blue, as dispersion in the air makes it.
double colourShiftOf(const Array<double>& kernels) {
  const Shape& shape = kernels.shape();
  std::array<std::complex<double>, 3> centres;
  for (Index colour = 0; colour < 3; ++colour) {
    // Squares weigh the core, where noise counts least.
    double total = 0;
    for (Index i = 0; i < shape.voxels(); ++i) {
      const double weight = std::pow(kernels.row(0, 0, colour)[i], 2);
      const Index x = i % shape.width, y = i / shape.width % shape.height;
      centres[colour] += weight * std::complex<double>(x, y);
      total += weight;
    }
    centres[colour] /= total;
  }
  return std::abs(centres[0] - centres[2]);
}

// Those of the file's optics that a microscope's PSF contradicts, spelt as its parameters.
std::string otherOptics(const Choice& psf, const Optics& optics, Index channel) {
  const double wavelength =
      channel < std::ssize(optics.wavelengths) ? optics.wavelengths[channel] : 0;
  std::string other;
  for (const auto& [key, stated] : {std::pair{"na", optics.aperture},
                                    {"wavelength", wavelength},
                                    {"index", optics.immersionIndex}}) {
    if (stated > 0 && std::abs(*psf.number(key) / stated - 1) > 0.03)
      other += fmt::format("{}{}={:g}", other.empty() ? "" : ",", key, stated);
  }
  return other;
}

// Throws InputError unless this kind of PSF can have such a grid.
void requireGridSuits(const Choice& psf, const std::string& grid, const Inputs& inputs) {
  if (!asksToVary(grid) || sourceOf(psf) == PsfSource::file) return;
  const Shape nodes = nodesOf(grid).value_or(Shape{1});
  const Region span = inputs.data != nullptr ? inputs.wholePicture() : wholeRegion(nodes);
  requireGridFits(nodes, {span.width, span.height, span.depth});
  if (psf.name() == "stars" && !psf.number("x")) return;
  if (needsRivals(psf) && span.depth == 1) return;
  if (isMicroscope(psf) && psf.has("specimen")) {
    if (inputs.data != nullptr && nodes.width * nodes.height == 1) return;
    throw InputError(fmt::format(
        "The PSF {} changes only along the depth of a stack, as with the grid 1x1x5.", psf.name()));
  }
  throw InputError(fmt::format(
      "The PSF '{}' is one kernel, so it takes no grid. A grid comes from a file, from all the "
      "stars, from auto or blind on a flat picture, or from gibson-lanni or confocal.",
      psf.toString()));
}

// Channels share one grid, so each is made again on the finest that any has asked for.
Resolved onOneGrid(const Inputs& inputs, Recipe recipe, const Resolved& first, Observer& observer,
                   const std::stop_token& stop) {
  recipe.psfGrid = gridText(first.psf.grid());
  Resolved resolved = resolvePsf(inputs, recipe, observer, stop);
  resolved.report.decide({"psf_grid",
                          {},
                          recipe.psfGrid,
                          {"channels", "It is the finest grid that any channel needs."}});
  return resolved;
}

class PsfMaker {
 public:
  PsfMaker(const Inputs& inputs, Resolved& resolved, Observer& observer, std::stop_token stop)
      : inputs_(inputs),
        asked_(resolved.recipe),
        resolved_(resolved),
        observer_(observer),
        stop_(std::move(stop)) {}

  // Also spells out the choice. `channel` is given where each has a PSF of its own.
  Blur make(Choice& choice, const Part& part, std::optional<Index> channel) {
    channel_ = channel;
    if (choice.name() == "auto" && inputs_.data != nullptr) {
      const Reason stack{"optics", "The file is a stack, and gives the optics of its microscope."};
      const Reason sky{"sky-frame",
                       "The file is a FITS frame, whose stars are pictures of the PSF."};
      settle(choice, instrumentPsf(*inputs_.data, part.channel).value_or(choice),
             isSkyFrame(*inputs_.data) ? sky : stack);
    }
    if (inputs_.data != nullptr && isMicroscope(choice)) {
      const std::string other = otherOptics(choice, inputs_.data->metadata.optics, part.channel);
      if (!other.empty()) {
        resolved_.report.warn({fmt::format(
            "The file gives other optics than this PSF has: {}. The PSF auto takes the file's.",
            other)});
      }
    }
    const PsfSource source = sourceOf(choice);
    // Where channels differ in kind, the grid is for those that can vary.
    const auto sameKind = [&](const ChannelRecipe& other) {
      return other.psf.name() == asked_.channels[0].psf.name();
    };
    if (std::ranges::all_of(asked_.channels, sameKind))
      requireGridSuits(choice, asked_.psfGrid, inputs_);
    if (source == PsfSource::picture) return fromPicture(choice, part);
    Blur psf = source == PsfSource::file
                   ? psfFromFile(choice.text("path"), inputs_, asked_, resolved_)
                   : fromFormula(choice);
    if (inputs_.data != nullptr) requireRestorableWidth(psf.widest(), inputs_.data->shape());
    return psf;
  }

 private:
  Metadata metadata() const { return withVoxel(inputs_.data->metadata, asked_.arrangement); }

  void settle(Choice& choice, const Choice& became, const Reason& reason) {
    resolved_.report.decide("psf", channel_, choice, became, reason);
    choice = became;
  }

  Blur fromFormula(Choice& choice) {
    const Image* data = inputs_.data;
    if (data != nullptr) {
      settle(choice, withCalibration(choice, data->shape(), metadata()),
             {"calibration", "It follows from the voxel size and the shape of the picture."});
    }
    Blur psf = byDepth(choice);
    if (psf.empty())
      psf = data != nullptr ? makePsf(choice, data->shape(), metadata()) : makePsf(choice);
    settle(choice, withSize(choice, psf.shape()),
           {"formula", "The kernel is as large as its formula needs on this picture."});
    return psf;
  }

  // Empty where one kernel will do.
  Blur byDepth(const Choice& choice) {
    if (inputs_.data == nullptr || !changesWithDepth(choice) || !mayVary(asked_)) return {};
    const Region span = inputs_.wholePicture();
    if (span.depth == 1) return {};
    Shape stack = inputs_.data->shape();
    stack.depth = span.depth;
    const std::optional<Shape> given = nodesOf(asked_.psfGrid);
    if (given && given->depth == 1) return {};
    std::vector<Array<double>> kernels = kernelsByDepth(
        choice, stack, metadata(), given ? std::optional(given->depth) : std::nullopt);
    const Shape grid{1, 1, std::max<Index>(std::ssize(kernels), 1)};
    if (resolved_.recipe.psfGrid.empty()) resolved_.recipe.psfGrid = gridText(grid);
    decideGrid(grid, {"depth", kernels.empty()
                                   ? "The blur hardly changes over the depth of this stack."
                                   : "The blur changes with the depth in the specimen, and so many "
                                     "kernels describe it to a twentieth."});
    return kernels.empty() ? Blur() : Blur(grid, std::move(kernels), span);
  }

  void decideGrid(const Shape& grid, const Reason& reason) {
    if (!nodesOf(asked_.psfGrid)) resolved_.report.decide({"psf_grid", {}, gridText(grid), reason});
  }

  // Whether the colours are to have their own kernels.
  bool coloursDiffer(const Array<double>& kernels) {
    if (kernels.empty() || !looksFor(inputs_, asked_, "seeing")) return false;
    const std::array widths{fullWidthOf(kernels, 0), fullWidthOf(kernels, 1),
                            fullWidthOf(kernels, 2)};
    const double shift = colourShiftOf(kernels);
    const bool differ = std::ranges::max(widths) > 1.06 * std::ranges::min(widths) || shift > 0.2;
    return (differ || switchFor(asked_, "seeing") == "yes") &&
           noteFlaw(resolved_, asked_, "seeing",
                    fmt::format("The stars are {:.1f}, {:.1f} and {:.1f} pixels wide in red, green "
                                "and blue, and lie {:.1f} apart.",
                                widths[0], widths[1], widths[2], shift),
                    "Each colour got its own PSF.");
  }

  Blur fromPicture(Choice& choice, const Part& part) {
    if (inputs_.data == nullptr) {
      throw InputError(fmt::format("The PSF '{}' is estimated from a picture, and none is given.",
                                   choice.toString()));
    }
    if (choice.name() == "motion" && choice.number("length")) {
      requireRestorableWidth(*choice.number("length"), inputs_.data->shape());
    }
    const auto report = [&](double done) { observer_.preparing("Estimating the blur", done); };
    const Progress progress{report, [&](const Array<double>& psf) { observer_.psfChanged(psf); },
                            stop_};
    report(0);
    if (inputs_.flaws == nullptr && handles(asked_, "missing"))
      inputs_.flaws = &(borders_ = findBorders(inputs_, asked_));
    if (needsRivals(choice)) return fromVerdict(choice, part, progress);
    const Measurements measurements(inputs_, resolved_.recipe);
    const Values values = measurements.of(part);
    const bool crowded = choice.name() == "stars" && noteCrowding(resolved_, asked_, *values);
    PsfEstimate estimate = estimatePsf(choice, *values, progress, {crowded, isLeftOpen(asked_)});
    settle(choice, estimate.choice, estimate.reason);
    resolved_.report.warn(estimate.warnings);
    if (part.first == 0) useStars(estimate.stars);
    const bool apart = coloursDiffer(estimate.colours);
    if (choice.name() == "stars" && asksToVary(asked_.psfGrid)) {
      StarField field =
          fitStarField(choice, *values, {crowded, apart, nodesOf(asked_.psfGrid)}, progress);
      decideGrid(field.blur.grid(), field.reason);
      if (field.blur.varies()) {
        if (part.first == 0) useStars(field.stars);
        return field.blur;
      }
      if (nodesOf(asked_.psfGrid)) resolved_.report.warn({field.reason.text});
    }
    return std::move(apart ? estimate.colours : estimate.psf);
  }

  void useStars(const std::vector<std::array<double, 3>>& centres) {
    resolved_.report.stars.clear();
    for (const auto& centre : centres) resolved_.report.stars.push_back({centre});
  }

  Blur fromVerdict(Choice& choice, const Part& part, const Progress& progress) {
    Recipe& recipe = resolved_.recipe;
    const Recipe asked = recipe;
    if (choice.text("light") == "linear") recipe.linearLight = true;
    const Rivals rivals = rivalsOf(inputs_, recipe, part, progress);
    // A search that was cut short has nothing to judge.
    const Verdict verdict =
        stop_.stop_requested() ? noVerdict() : verdictFor(choice, rivals, recipe);
    if (verdict.gaveUp() && !stop_.stop_requested()) {
      resolved_.report.warn({describe(verdict)});
    }
    if (verdict.chosen().light == Light::linear) recipe.linearLight = true;
    reportCandidate(asked, channel_, verdict.chosen(), {name(verdict.finding), describe(verdict)},
                    resolved_.report);
    choice = verdict.chosen().psf;
    if (!resolved_.report.verdict && !stop_.stop_requested()) {
      resolved_.report.verdict = verdict;
      observer_.judged(verdict);
    }
    const Blur& blur = verdict.chosen().blur;
    if (blur.varies() || asksToVary(asked_.psfGrid)) {
      decideGrid(blur.grid(),
                 {"judged",
                  blur.varies()
                      ? "A blur that varies explains the picture better than one kernel does."
                      : "No blur that varies explains the picture better than one kernel does."});
    }
    return blur;
  }

  Inputs inputs_;
  Recipe asked_;
  FlawMap borders_;
  Resolved& resolved_;
  Observer& observer_;
  std::stop_token stop_;
  std::optional<Index> channel_;
};

void requireFit(const Shape& psf, const Image& data) {
  if ((psf.channels == 1 || psf.channels == data.channels()) &&
      (psf.depth == 1 || data.shape().depth > 1)) {
    return;
  }
  throw InputError(fmt::format("A PSF of {} does not fit a picture of {}.", describe(psf),
                               describe(data.shape().withChannels(data.channels()))));
}

}  // namespace

Resolved resolvePsf(const Inputs& inputs, const Recipe& recipe, Observer& observer,
                    const std::stop_token& stop) {
  const Image* data = inputs.data;
  if (data != nullptr && recipe.region) {
    const CutInputs cut(inputs, recipe, *recipe.region);
    return withRegionOf(recipe, resolvePsf(cut.inputs(), withoutRegion(recipe), observer, stop));
  }
  Resolved resolved{recipe};
  if (data != nullptr) requireChannels(recipe, *data);
  if (!inputs.psf.empty()) {
    resolved.psf = inputs.psf;
  } else {
    std::vector<ChannelRecipe>& channels = resolved.recipe.channels;
    const Choice& first = recipe.channels[0].psf;
    const bool alike = std::ranges::all_of(
        channels, [&](const ChannelRecipe& channel) { return channel.psf == first; });
    // Channels that stand alone are often of different wavelengths, so each gets its own estimate.
    const bool apart = data != nullptr && !data->colour && sourceOf(first) == PsfSource::picture;
    PsfMaker maker(inputs, resolved, observer, stop);
    if (alike && !apart) {
      Choice choice = first;
      resolved.psf = maker.make(choice, data != nullptr ? partsOf(*data)[0] : Part{}, {});
      for (ChannelRecipe& channel : channels) channel.psf = choice;
    } else {
      if (data != nullptr) channels.resize(data->channels(), recipe.channels[0]);
      std::vector<Blur> kernels;
      for (Index index = 0; index < std::ssize(channels); ++index) {
        kernels.push_back(maker.make(channels[index].psf, {index, 1, index},
                                     channels.size() > 1 ? std::optional(index) : std::nullopt));
        const Index own = kernels.back().shape().channels;
        if (own != 1 && own != std::ssize(channels)) {
          throw InputError(fmt::format("One of {} PSFs has {} channels.", channels.size(), own));
        }
      }
      resolved.psf = joinedChannels(kernels);
      const auto coarser = [&](const Blur& own) { return own.grid() != resolved.psf.grid(); };
      if (!nodesOf(recipe.psfGrid) && std::ranges::any_of(kernels, coarser))
        return onOneGrid(inputs, recipe, resolved, observer, stop);
    }
  }
  resolved.recipe.psfGrid = settledGrid(resolved.recipe.psfGrid, resolved.psf.grid());
  if (data != nullptr) {
    requireFit(resolved.psf.shape(), *data);
    resolved.recipe = allowingForPsf(recipe, resolved.recipe, *data, resolved.report);
  }
  observer.psfChanged(resolved.psf);
  return resolved;
}

}  // namespace proxlens
