#include "core/restore/choose/fusion_choice.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/blind/fusion/fusion.h"
#include "core/blind/fusion/tones.h"
#include "core/model/catalogue.h"
#include "core/restore/choose/trained_prior.h"

namespace proxlens {
namespace {

bool isOneLargePlane(const ImageHeader& header) {
  const Shape& shape = header.shape;
  return shape.depth == 1 && shape.channels == (header.colour ? 3 : 1) &&
         std::min(shape.width, shape.height) >= leastFusedSide;
}

void requireOneLargePlane(const ImageHeader& header, const char* what, const char* remedy) {
  if (isOneLargePlane(header)) return;
  throw InputError(fmt::format(
      "{} needs a flat grey or colour picture of at least {} pixels a side, and this is {}. {}",
      what, leastFusedSide, describe(header.shape), remedy));
}

}  // namespace

bool suitsFusion(const Evidence& evidence, const Recipe& request) {
  return isOneLargePlane(*evidence.header) &&
         (request.fuses() ||
          (evidence.findings->isPhotograph() && evidence.header->timePoints == 1));
}

void requireFusable(const ImageHeader& header, const Recipe& request) {
  if (request.fuses()) requireOneLargePlane(header, "The fusion", "Use `--fusion none`.");
}

Reasoned<Fusion> automaticFusion(const OpenPart& part, const Choice& askedPrior) {
  Plan plan = part.plan;
  plan.recipe.channels[0].prior = askedPrior;
  const OpenPart asked{part.evidence, plan, part.part, part.time, part.which, part.trials};
  const std::string competition = "Other blurs compete at each place, so what is sharp stays so.";
  if (const auto against = toPrior(askedPrior).inRounds()
                               ? std::nullopt
                               : againstTrainedPrior(asked, plan.model(part.part))) {
    return {Fusion::linear,
            {"photograph", competition + " The network adds no detail, since " + *against + '.'}};
  }
  return {Fusion::learned, {"photograph", competition + " The network can invent fine detail."}};
}

SelectionMap chooseSelection(const Evidence& evidence, const Recipe& request,
                             const std::stop_token& stop) {
  if (request.selection.empty()) return {};
  const ImageHeader& header = *evidence.header;
  BlurMap map;
  if (std::ranges::count(request.selection, SelectionMark::Kind::subject, &SelectionMark::kind) >
      0) {
    const char* const remedy = "Paint it with `--select restore:R,X,Y`.";
    requireOneLargePlane(header, "Finding a subject", remedy);
    if (!evidence.pixels->fitsWhole()) {
      throw InputError(fmt::format(
          "A subject is found in the whole picture, which does not fit in the memory. {}", remedy));
    }
    const Measurements whole = evidence.pixels->read(header.frame(), evidence.referenceTime(0, {}));
    map = mapOfBlur(tonesOf(*whole.all(), evidence.findings->curve), {.stop = stop});
  }
  return {request.selection, request.region.value_or(header.frame()), map};
}

}  // namespace proxlens
