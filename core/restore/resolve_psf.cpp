#include <fmt/core.h>

#include <algorithm>
#include <complex>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/blind/rivals.h"
#include "core/blind/verdict_text.h"
#include "core/estimate/psf/full_width.h"
#include "core/estimate/psf/psf_estimate.h"
#include "core/psf/catalogue.h"
#include "core/psf/width_limit.h"
#include "core/recipe/flaws.h"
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

// One array with a channel for each kernel, their centres ⌊size/2⌋ in one place.
Array<double> stacked(const std::vector<Array<double>>& kernels) {
  Shape common{1, 1, 1, std::ssize(kernels)};
  for (const Array<double>& kernel : kernels) {
    for (int axis = 0; axis < 3; ++axis) {
      common.extent(axis) = std::max(common.extent(axis), kernel.shape().extent(axis));
    }
  }
  Array<double> stack(common);
  for (Index channel = 0; channel < common.channels; ++channel) {
    const Array<double>& kernel = kernels[channel];
    const Shape& own = kernel.shape();
    const auto shift = [&](int axis) { return common.extent(axis) / 2 - own.extent(axis) / 2; };
    for (Index z = 0; z < own.depth; ++z) {
      for (Index y = 0; y < own.height; ++y) {
        std::copy_n(kernel.row(y, z, own.channels == 1 ? 0 : channel), own.width,
                    stack.row(y + shift(1), z + shift(2), channel) + shift(0));
      }
    }
  }
  return stack;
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

class PsfMaker {
 public:
  PsfMaker(const Inputs& inputs, Resolved& resolved, Observer& observer, std::stop_token stop)
      : inputs_(inputs),
        asked_(resolved.recipe),
        resolved_(resolved),
        observer_(observer),
        stop_(std::move(stop)) {}

  // Also spells out the choice. `channel` is given where each has a PSF of its own.
  Array<double> make(Choice& choice, const Part& part, std::optional<Index> channel) {
    channel_ = channel;
    if (choice.name() == "auto" && inputs_.data != nullptr) {
      const Reason stack{"optics", "The file is a stack, and gives the optics of its microscope."};
      const Reason sky{"sky-frame",
                       "The file is a FITS frame, whose stars are pictures of the PSF."};
      settle(choice, instrumentPsf(*inputs_.data, part.channel).value_or(choice),
             isSkyFrame(*inputs_.data) ? sky : stack);
    }
    const PsfSource source = sourceOf(choice);
    if (source == PsfSource::picture) return fromPicture(choice, part);
    Array<double> psf = source == PsfSource::file
                            ? psfFromFile(choice.text("path"), inputs_, asked_, resolved_)
                            : fromFormula(choice);
    if (inputs_.data != nullptr) requireRestorableWidth(psf, inputs_.data->shape());
    return psf;
  }

 private:
  Metadata metadata() const { return withVoxel(inputs_.data->metadata, asked_.arrangement); }

  void settle(Choice& choice, const Choice& became, const Reason& reason) {
    resolved_.report.decide("psf", channel_, choice, became, reason);
    choice = became;
  }

  Array<double> fromFormula(Choice& choice) {
    const Image* data = inputs_.data;
    if (data != nullptr) {
      settle(choice, withCalibration(choice, data->shape(), metadata()),
             {"calibration", "It follows from the voxel size and the shape of the picture."});
    }
    Array<double> psf =
        data != nullptr ? makePsf(choice, data->shape(), metadata()) : makePsf(choice);
    settle(choice, withSize(choice, psf.shape()),
           {"formula", "The kernel is as large as its formula needs on this picture."});
    return psf;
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

  Array<double> fromPicture(Choice& choice, const Part& part) {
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
    if (part.first == 0) {
      for (const auto& centre : estimate.stars) resolved_.report.stars.push_back({centre});
    }
    return std::move(coloursDiffer(estimate.colours) ? estimate.colours : estimate.psf);
  }

  Array<double> fromVerdict(Choice& choice, const Part& part, const Progress& progress) {
    Recipe& recipe = resolved_.recipe;
    const Recipe asked = recipe;
    if (choice.text("light") == "linear") recipe.linearLight = true;
    const Rivals rivals = rivalsOf(inputs_, recipe, part, progress);
    // A search that was cut short has nothing to judge.
    const Verdict verdict =
        stop_.stop_requested() ? noVerdict() : verdictFor(choice, rivals, recipe.linearLight);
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
    return verdict.chosen().kernel;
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
  if (inputs.psf != nullptr) {
    resolved.psf = *inputs.psf;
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
      std::vector<Array<double>> kernels;
      for (Index index = 0; index < std::ssize(channels); ++index) {
        kernels.push_back(maker.make(channels[index].psf, {index, 1, index},
                                     channels.size() > 1 ? std::optional(index) : std::nullopt));
        const Index own = kernels.back().shape().channels;
        if (own != 1 && own != std::ssize(channels)) {
          throw InputError(fmt::format("One of {} PSFs has {} channels.", channels.size(), own));
        }
      }
      resolved.psf = stacked(kernels);
    }
  }
  if (data != nullptr) {
    requireFit(resolved.psf.shape(), *data);
    resolved.recipe = allowingForPsf(recipe, resolved.recipe, *data, resolved.report);
  }
  observer.psfChanged(resolved.psf);
  return resolved;
}

}  // namespace proxlens
