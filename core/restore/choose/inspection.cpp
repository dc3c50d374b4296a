#include "core/restore/choose/inspection.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/estimate/flaws/plateau.h"
#include "core/model/catalogue.h"
#include "core/recipe/flaws.h"

namespace proxlens {
namespace {

void record(Report& report, Flaw flaw) {
  report.warn({flaw.text});
  report.flaws.push_back(std::move(flaw));
}

std::string unhandled(const std::string& found, const std::string& setting) {
  return fmt::format(
      "{} The noise and the weight are given in full, so nothing was done about it. To handle it, "
      "use `{}`.",
      found, setting);
}

// A PSF that was made or measured in depth shows what the user takes the pages for.
void notePages(const ImageHeader& header, const Recipe& request, const Blur& blur, Report& report) {
  if (header.shape.depth == 1 || header.timePoints > 1 || !header.metadata.axes.empty() ||
      withVoxel(header.metadata, request.arrangement).spacingZ > 0)
    return;
  const std::string found = fmt::format(
      "The file gives no distance between its {} pages, so they could be time points. They were "
      "taken for slices.",
      header.shape.depth);
  report.decide({"axes", {}, "ZYX", {"plain-pages", found}});
  const Choice& psf = request.channels[0].psf;
  const bool inDepth = blur.shape().depth > 1 && (!psf.has("sigma-z") || psf.number("sigma-z"));
  if (!inDepth && inspects(request))
    record(report, {"axes", false, found + " Say which with `--axes ZYX` or `--axes TYX`."});
}

}  // namespace

std::vector<FlawFinding> inspect(FlawKind::Stage stage, Inspection frame, const Recipe& request,
                                 bool onlyNamed) {
  std::vector<FlawFinding> all;
  for (const FlawKind* kind : flawKinds()) {
    const Switch set = switchFor(request, *kind);
    frame.demanded = set == Switch::yes;
    const bool looks = frame.demanded ? kind->marksPixels : set == Switch::automatic && !onlyNamed;
    if (kind->stage != stage || !looks) continue;
    std::optional<FoundFlaw> found = kind->find(frame);
    if (!found) continue;
    if (stage == FlawKind::Stage::beforeBlur) frame.borders.add(found->marks);
    all.push_back({kind, *std::move(found)});
  }
  return all;
}

bool noteFlaw(const FlawKind& kind, const std::string& found, const Recipe& request, Choice& flaws,
              Report& report) {
  if (switchFor(request, kind) == Switch::no) return false;
  if (!handles(request, kind)) {
    record(report,
           {kind.key, false, unhandled(found, fmt::format("--flaws inspect:{}=yes", kind.key))});
    return false;
  }
  const Flaw flaw{kind.key, true, found + ' ' + kind.remedy};
  if (isOn(request, kind)) {
    report.flaws.push_back(flaw);
    return true;
  }
  record(report, flaw);
  if (!inspects(request)) return true;
  flaws.set(kind.key, "yes");
  report.decide({fmt::format("flaws.{}", kind.key), {}, "yes", {"inspection", found}});
  return true;
}

std::optional<double> findSaturation(const Evidence& evidence, const Recipe& request,
                                     const Plan& plan, const FlawMap& borders, Report& report) {
  if (!request.ignoreSaturated || request.saturation) return request.saturation;
  const Findings& findings = *evidence.findings;
  const bool lossy = evidence.header->metadata.lossy;
  const auto take = [&](double level, Reason reason) {
    report.decide({"saturation", {}, formatNumber(level), std::move(reason)});
    return level;
  };
  const double top = findings.range.high;
  const bool scattered =
      lossy && findings.isPhotograph() && top >= photographClipping * findings.ceiling;
  if (scattered || top >= findings.ceiling) {
    if (!isLeftOpen(request)) return std::nullopt;
    // The noise `camera` allows for this by itself.
    if (lossy && !toNoise(plan.recipe.channels[0].noise).offers(Capability::roughPsf) &&
        plan.psf.shape().voxels() > 1) {
      return take(
          std::ceil(photographClipping * 255) / 255 * findings.ceiling,
          {"lossy-clipping", "Compression scatters clipped values down to about this level."});
    }
    if (integerRange(evidence.header->type)) return std::nullopt;
    return take(findings.ceiling,
                {"whole-values", "The values end near this level, as in a file of integers."});
  }
  if (!inspects(request) || lossy) return std::nullopt;
  const std::optional<Plateau> plateau = findPlateau(*evidence.pixels, borders);
  if (!plateau || plateau->level >= plan.layout.clipping) return std::nullopt;
  const std::string found =
      fmt::format("{} are clipped at {:.6g}.", pixelsText(plateau->pixels), plateau->level);
  if (!isLeftOpen(request)) {
    record(report,
           {"saturation", false, unhandled(found, "--saturation " + formatNumber(plateau->level))});
    return std::nullopt;
  }
  record(report, {"saturation", true, found + " They were taken to be at least that bright."});
  return take(plateau->level, {"plateau", found});
}

std::string noteArrangement(const ImageHeader& header, const Recipe& request, const Blur& psf,
                            Report& report) {
  notePages(header, request, psf, report);
  if (request.arrangement.mosaic != "auto") return request.arrangement.mosaic;
  if (const std::string& pattern = header.metadata.mosaic; !pattern.empty()) {
    report.decide({"mosaic", {}, pattern, {"header", "The FITS header names this pattern."}});
    record(report, {"mosaic", true,
                    "The frame is a Bayer mosaic, " + pattern +
                        ". It was interpolated to red, green and blue, and restored in colour."});
    return pattern;
  }
  if (const std::string named = mosaicInHeader(header); !named.empty()) {
    record(report,
           {"mosaic", false,
            unhandled("The frame is a Bayer mosaic, whose colour a grey restoration wipes out.",
                      "--mosaic " + named)});
  }
  return request.arrangement.mosaic;
}

}  // namespace proxlens
