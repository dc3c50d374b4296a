#include "core/restore/inspection.h"

#include <fmt/format.h>

#include "core/base/advice.h"
#include "core/base/text.h"
#include "core/estimate/flaws/crowding.h"
#include "core/estimate/flaws/levels.h"
#include "core/estimate/flaws/missing.h"
#include "core/estimate/flaws/outliers.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/restore/measurements.h"
#include "core/restore/photograph.h"

namespace proxlens {
namespace {

// These are set by judgement, and not fitted.
constexpr double leastNegativeBackground = 0.02;
// The constraint `sky` hugs the noise, so there it is enough that the noise dips below zero.
constexpr double leastNegativePixels = 0.2;
constexpr double leastFading = 0.7;  // The contrast of the dimmest time point over the brightest.

std::string pixelsText(Index count) {
  return fmt::format("{} pixel{}", count, count == 1 ? "" : "s");
}

void record(Report& report, Flaw flaw) {
  report.warn({flaw.text});
  report.flaws.push_back(std::move(flaw));
}

std::string unhandled(const std::string& found, const std::string& option,
                      const std::string& control) {
  return found +
         " The noise and the weight are given in full, so nothing was done about it. To handle "
         "it, " +
         advice("add " + option, control) + '.';
}

bool blurs(const Resolved& resolved) {
  return resolved.psf.shape().voxels() > 1;
}

class Inspector {
 public:
  Inspector(Resolved& resolved, const Inputs& inputs, const Recipe& asked)
      : resolved_(resolved),
        report_(resolved.report),
        inputs_(inputs),
        image_(*inputs.data),
        asked_(asked) {
    inputs_.flaws = &borders_;
  }

  void borders(FlawMap found) {
    if (found.missing.empty() || !blurs(resolved_)) return;
    borders_ = std::move(found);
    const double share = 100.0 * countOf(borders_.missing) / image_.shape().size();
    const std::string text = fmt::format(
        "{:.2g} % of the picture holds no data: it is transparent, or a border of one value.",
        share);
    if (note("missing", text, "That part was left out of the fit, and kept as it is."))
      report_.marks = borders_;
  }

  void saturation() {
    if (!asked_.ignoreSaturated || asked_.saturation || inputs_.piece) return;
    // Floats that look like a clipped 8-bit or 16-bit picture are taken as one.
    const std::optional<Range> range = integerRange(apparentType(image_));
    if (range && finiteRange(image_.pixels).high >=
                     (isPhotograph(image_) ? photographClipping : 1) * range->high) {
      if (!isLeftOpen(asked_)) return;
      // The noise `camera` allows for this by itself.
      if (image_.metadata.lossy &&
          !toNoise(resolved_.recipe.channels[0].noise).offers(Capability::roughPsf) &&
          blurs(resolved_)) {
        return saturateAt(
            std::ceil(photographClipping * range->high),
            {"lossy-clipping", "Compression scatters clipped values down to about this level."});
      }
      if (integerRange(image_.type)) return;
      return saturateAt(
          range->high, {"whole-values",
                        "The values are whole and end near this level, as in a file of integers."});
    }
    if (asked_.flaws.name() == "ignore" || image_.metadata.lossy) return;
    const std::optional<Plateau> plateau = findPlateau(*stored().of({0, image_.shape().channels}));
    if (!plateau || plateau->level >= clippingLevelOf(image_.type, image_.metadata)) return;
    const std::string level = formatNumber(plateau->level);
    const std::string found =
        fmt::format("{} are clipped at {:.6g}.", pixelsText(plateau->pixels), plateau->level);
    if (!isLeftOpen(asked_)) {
      return record(report_, {"saturation", false,
                              unhandled(found, "--saturation " + level,
                                        "enter that level under Saturated from")});
    }
    saturateAt(plateau->level, {"plateau", found});
    record(report_, {"saturation", true, found + " They were taken to be at least that bright."});
  }

  void outliers() {
    // A model with heavy tails copes by itself, and compression spreads a hot pixel out.
    const auto forgives = [](const ChannelRecipe& channel) {
      const Noise noise = toNoise(channel.noise);
      return noise.offers(Capability::heavyTails) || noise.offers(Capability::roughPsf);
    };
    if (!looksFor(inputs_, asked_, "outliers") || !blurs(resolved_)) return;
    if (switchFor(asked_, "outliers") == "auto" &&
        (image_.metadata.lossy || switchFor(resolved_.recipe, "crowding") == "yes" ||
         std::ranges::any_of(resolved_.recipe.channels, forgives)))
      return;
    const Measurements measurements = stored();
    const OutlierSearch search{
        resolved_.recipe.saturation.value_or(clippingLevelOf(image_.type, image_.metadata)),
        image_.colour && isPhotograph(image_) && !isSkyFrame(image_)};
    Marks found;
    for (const Part& part : partsOf(image_)) {
      const Values values = measurements.of(part);
      for (Index own = 0; own < part.count; ++own) {
        const Index kernel = std::min(part.channel + own, resolved_.psf.shape().channels - 1);
        for (Span span : findOutliers(*values, own, resolved_.psf.sharpest(), kernel, search)) {
          span.channel += part.first;
          found.push_back(span);
        }
      }
    }
    if (found.empty()) return;
    const std::string text =
        fmt::format("{} sharper than the PSF allows, as hot or dead pixels and cosmic rays are.",
                    pixelsText(countOf(found)) + (found.size() == 1 ? " is" : " are"));
    if (!note("outliers", text, "The result fills in from the neighbours.")) return;
    report_.marks.outliers.insert(report_.marks.outliers.end(), found.begin(), found.end());
  }

  void crowding() {
    if (inputs_.piece || !isLeftOpen(asked_) || !blurs(resolved_)) return;
    if (isSkyFrame(image_) || resolved_.recipe.channels[0].psf.name() == "stars")
      noteCrowding(resolved_, asked_, *stored().of(partsOf(image_)[0]));
  }

  void negativeSky() {
    if (switchFor(asked_, "negative") != "auto" || inputs_.piece) return;
    const Measurements measurements = stored();
    const Model model = measurements.model(resolved_.recipe, {});
    const ConstraintKind kind = model.constraint.kind;
    if ((kind != ConstraintKind::sky && kind != ConstraintKind::nonnegative) ||
        model.noise.countsPhotons())
      return;
    const Negatives negatives = negativesOf(*measurements.of({0, image_.shape().channels}));
    if (negatives.background < leastNegativeBackground &&
        (kind != ConstraintKind::sky || negatives.pixels < leastNegativePixels))
      return;
    note("negative",
         fmt::format("The background reaches below zero, with {:.0f} % of the pixels negative.",
                     100 * negatives.pixels),
         "The result follows it there, and so is not nonnegative.");
  }

  void fading() {
    if (switchFor(asked_, "fading") != "auto" || inputs_.piece || image_.timePoints == 1) return;
    const Measurements measurements = stored();
    double least = 1;
    for (Index channel = 0; channel < image_.channels(); ++channel) {
      if (resolved_.recipe.channel(channel).prior.name() == "none") continue;
      Range contrasts{HUGE_VAL, 0};
      for (const Part& part : partsOf(image_)) {
        const double contrast = part.channel == channel ? contrastOf(*measurements.of(part)) : 0;
        if (contrast > 0)
          contrasts = {std::min(contrasts.low, contrast), std::max(contrasts.high, contrast)};
      }
      if (contrasts.high > 0) least = std::min(least, contrasts.low / contrasts.high);
    }
    if (least > leastFading) return;
    note("fading",
         fmt::format("The dimmest time point has {:.2g} % of the contrast of the brightest, as "
                     "after bleaching.",
                     100 * least),
         "The weight of each follows its brightness.");
  }

  void mosaic() {
    if (inputs_.piece || asked_.arrangement.mosaic != "auto") return;
    if (const std::string& pattern = image_.metadata.mosaic; !pattern.empty()) {
      const std::string found = "The frame is a Bayer mosaic, " + pattern + ".";
      resolved_.recipe.arrangement.mosaic = pattern;
      report_.decide({"mosaic", {}, pattern, {"header", "The FITS header names this pattern."}});
      record(report_,
             {"mosaic", true,
              found + " It was interpolated to red, green and blue, and restored in colour."});
    } else if (const std::string named = mosaicInHeader(headerOf(image_)); !named.empty()) {
      record(report_,
             {"mosaic", false,
              unhandled("The frame is a Bayer mosaic, whose colour a grey restoration wipes out.",
                        "--mosaic " + named, "choose " + named + " under Bayer mosaic")});
    }
  }

  // A PSF that was made or measured in depth shows what the user takes the pages for.
  void axes() {
    const Index pages = image_.shape().depth;
    if (inputs_.piece || pages == 1 || image_.timePoints > 1 || !image_.metadata.axes.empty() ||
        withVoxel(image_.metadata, asked_.arrangement).spacingZ > 0)
      return;
    const std::string found = fmt::format(
        "The file gives no distance between its {} pages, so they could be time points. They were "
        "taken for slices.",
        pages);
    report_.decide({"axes", {}, "ZYX", {"plain-pages", found}});
    const Choice& psf = asked_.channels[0].psf;
    const bool inDepth =
        resolved_.psf.shape().depth > 1 && (!psf.has("sigma-z") || psf.number("sigma-z"));
    if (inDepth || asked_.flaws.name() == "ignore") return;
    record(report_, {"axes", false,
                     found + advice(" Say which with --axes ZYX or --axes TYX.",
                                    " Say which under Pages.")});
  }

 private:
  Measurements stored() const { return storedValues(inputs_, resolved_.recipe); }

  bool note(const std::string& kind, const std::string& found, const std::string& remedy) {
    return inputs_.piece || noteFlaw(resolved_, asked_, kind, found, remedy);
  }

  void saturateAt(double level, Reason reason) {
    resolved_.recipe.saturation = level;
    report_.decide({"saturation", {}, formatNumber(level), std::move(reason)});
  }

  Resolved& resolved_;
  Report& report_;
  Inputs inputs_;
  FlawMap borders_;  // Handled or not, they are no evidence of other flaws.
  const Image& image_;
  const Recipe& asked_;
};

}  // namespace

Arrangement arrangementFor(const Recipe& recipe, const ImageHeader& header) {
  Arrangement arrangement = recipe.arrangement;
  if (arrangement.mosaic != "auto" || !isLeftOpen(recipe) || recipe.flaws.name() == "ignore")
    return arrangement;
  if (std::string pattern = mosaicInHeader(header); !pattern.empty())
    arrangement.mosaic = std::move(pattern);
  return arrangement;
}

Metadata calibrated(Metadata metadata, const Recipe& recipe) {
  if (const Choice& psf = recipe.channels[0].psf; isMicroscope(psf))
    metadata = withVoxel(metadata, {.pixel = psf.number("xy").value_or(0),
                                    .sliceSpacing = psf.number("z").value_or(0)});
  return withVoxel(metadata, recipe.arrangement);
}

bool looksFor(const Inputs& inputs, const Recipe& asked, std::string_view kind) {
  return inputs.piece ? switchFor(asked, kind) == "yes" : switchFor(asked, kind) != "no";
}

bool handles(const Recipe& asked, std::string_view kind) {
  return switchFor(asked, kind) == "yes" || (switchFor(asked, kind) == "auto" && isLeftOpen(asked));
}

bool noteFlaw(Resolved& resolved, const Recipe& asked, const std::string& kind,
              const std::string& found, const std::string& remedy) {
  if (switchFor(asked, kind) == "no") return false;
  if (!handles(asked, kind)) {
    const std::string& label = asked.flaws.entry().find(kind)->label;
    record(resolved.report, {kind, false,
                             unhandled(found, "--flaws inspect:" + kind + "=yes",
                                       "set “" + label + "” to yes, under Frame")});
    return false;
  }
  const Flaw flaw{kind, true, found + ' ' + remedy};
  if (switchFor(asked, kind) == "yes") {
    resolved.report.flaws.push_back(flaw);
    return true;
  }
  resolved.recipe.flaws.set(kind, "yes");
  resolved.report.decide({"flaws." + kind, {}, "yes", {"inspection", found}});
  record(resolved.report, flaw);
  return true;
}

bool noteCrowding(Resolved& resolved, const Recipe& asked, const Array<double>& values) {
  const std::vector<Flaw>& flaws = resolved.report.flaws;
  if (switchFor(resolved.recipe, "crowding") == "auto" &&
      std::ranges::count(flaws, "crowding", &Flaw::kind) == 0 && values.shape().depth == 1 &&
      isCrowded(values)) {
    noteFlaw(resolved, asked, "crowding",
             "The field is so crowded with stars that no sky is plain.",
             "The noise was measured in the darkest pixels between them.");
  }
  return switchFor(resolved.recipe, "crowding") == "yes";
}

FlawMap findBorders(const Inputs& inputs, const Recipe& asked) {
  return looksFor(inputs, asked, "missing") ? findMissing(*inputs.data) : FlawMap();
}

void inspect(Resolved& resolved, const Inputs& inputs, const Recipe& asked, FlawMap borders) {
  Inspector inspector(resolved, inputs, asked);
  inspector.mosaic();
  inspector.axes();
  inspector.borders(std::move(borders));
  inspector.saturation();
  inspector.crowding();
  inspector.outliers();
  inspector.negativeSky();
  inspector.fading();
}

FlawMap marksOfPiece(const Inputs& piece, const Recipe& recipe) {
  Resolved resolved{recipe, piece.psf};
  inspect(resolved, piece, recipe, findBorders(piece, recipe));
  return std::move(resolved.report.marks);
}

}  // namespace proxlens
