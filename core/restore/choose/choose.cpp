#include "core/restore/choose/choose.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/blind/judge/local_candidate.h"
#include "core/estimate/flaws/dimming.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/recipe/origin.h"
#include "core/restore/choose/binning_choice.h"
#include "core/restore/choose/blur.h"
#include "core/restore/choose/fusion_choice.h"
#include "core/restore/choose/method.h"
#include "core/restore/choose/terms.h"
#include "core/restore/star_width.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

// Builds one plan, step by step. Until the last step it is in the coordinates of the evidence.
class Planner {
 public:
  Planner(Evidence evidence, const Recipe& request, bool guesses, Observer& observer,
          std::stop_token stop)
      : evidence_(std::move(evidence)),
        header_(*evidence_.header),
        findings_(*evidence_.findings),
        // A caller that holds the kernel has matched it to the picture.
        transferred_(evidence_.psf.empty() ? transferred(request, findings_)
                                           : Transferred{request}),
        request_(transferred_.recipe),
        region_(request.region.value_or(Region{})),
        guesses_(guesses),
        observer_(observer),
        stop_(std::move(stop)),
        plan_{.recipe = request_, .layout = layoutOf(header_, request_)} {}

  Planned run() && {
    checkRecipe(request_);
    requireFusable(header_, request_);
    requireBinnable(header_.shape, request_);
    if (!guesses_) plan_.selection = chooseSelection(evidence_, request_, stop_);
    report_.warn(transferred_.warnings);
    if (!request_.kind && (isLeftOpen(request_) || estimatesPsf(request_)))
      report_.decide({"kind", {}, name(findings_.kind), findings_.whyKind});
    const EarlyFlaws early = findEarlyFlaws(evidence_, request_, guesses_);
    takeBlur(early);
    allowForBlur();
    inspectFrame(early);
    for (const Part& part : groupsOf(header_)) chooseTerms(part, early.found);
    shareAmongColours();
    chooseFusion();
    chooseBinning(plan_, request_, header_.shape, report_);
    chooseMethod(plan_, header_, report_);
    measureBrightness();
    return finish();
  }

 private:
  bool isSearchedChannel(Index channel) const {
    return transferred_.replays || isSearched(request_.channel(channel).psf);
  }

  void takeBlur(const EarlyFlaws& early) {
    if (transferred_.replays)
      evidence_.psf = request_.origin->kernels.within({-region_.x, -region_.y});
    const ChosenBlur& chosen = blur_ = chooseBlur(evidence_, request_, early, observer_, stop_);
    Recipe& recipe = plan_.recipe = withFlawsOf(chosen.recipe, request_);
    recipe.channels.resize(header_.shape.channels, request_.channels[0]);
    for (std::size_t i = 0; i < recipe.channels.size(); ++i)
      recipe.channels[i].psf = chosen.recipe.channel(i).psf;
    recipe.psfGrid = chosen.recipe.psfGrid;
    recipe.linearLight = chosen.recipe.linearLight;
    plan_.psf = chosen.psf.within(region_);
    if (recipe.linearLight) plan_.curve = findings_.curve;
    report_.append(chosen.report);
  }

  // Whether there is no kernel, and the fusion finds the blur at each place.
  bool isLocal() const {
    return isNoBlur(plan_.recipe.channels[0].psf) && blur_.recipe.fuses() &&
           request_.fusion != Fusion::none;
  }

  void chooseFusion() {
    Recipe& recipe = plan_.recipe;
    const bool wanted = isLocal() || (!isNoBlur(recipe.channels[0].psf) && wantsFusion(request_) &&
                                      suitsFusion(evidence_, request_));
    if (wanted && !recipe.fuses() && report_.verdict && kernelSuffices(*report_.verdict)) {
      recipe.fusion = Fusion::none;
      report_.decide(
          {"fusion",
           {},
           name(recipe.fusion),
           {"one-blur", "The kernel is a sure one, and no part of the picture is sharp."}});
    } else if (wanted && !recipe.fuses()) {
      const OpenPart open{evidence_, plan_, groupsOf(header_)[0], references_[0], {}, !guesses_};
      const auto [fusion, reason] = automaticFusion(open, request_.channels[0].prior);
      recipe.fusion = fusion;
      report_.decide({"fusion", {}, name(fusion), reason});
    }
    if (!wanted && recipe.fuses()) recipe.fusion = Fusion::none;
    if (wanted) plan_.tones = findings_.curve;
  }

  // How well the PSF is known bears on the noise and the prior, where those are left open.
  void allowForBlur() {
    for (Index index = 0; index < header_.shape.channels; ++index) {
      ChannelRecipe& channel = plan_.recipe.channels[index];
      const bool gaveUp =
          isNoBlur(channel.psf) && !isLocal() &&
          (transferred_.replays || sourceOf(request_.channel(index).psf) == PsfSource::picture);
      if (isLocal() && request_.mask.empty() && hasAuto(channel.prior)) {
        channel.prior = toChoice(Prior{});
        report_.decide(
            {"prior",
             {},
             channel.prior.name(),
             {"fusion", "There is no kernel to solve with, so the fusion does it all."}});
      }
      if (gaveUp && (channel.prior.name() == "auto" || !toPrior(channel.prior).absent())) {
        channel.prior = toChoice(Prior{});
        report_.decide({"prior",
                        whichOf(index),
                        channel.prior.name(),
                        {"no-blur", "No blur is undone, so the picture is not smoothed either."}});
      }
      plan_.untouched.push_back(gaveUp);
      const Decision* why = findDecision(report_.decisions, "psf", index);
      if (gaveUp && why != nullptr && why->reason.rule == checkFailed)
        report_.warn({why->reason.text});
      const std::optional<Choice> forgiving = forgivingNoise(plan_.recipe, channel);
      if (!forgiving || !isRoughlyKnown(request_.channel(index).psf, isSearchedChannel(index),
                                        channel.psf, findings_))
        continue;
      channel.noise = *forgiving;
      report_.decide(
          {"noise",
           whichOf(index),
           channel.noise.name(),
           {"rough-psf",
            "The PSF is only roughly known, and this model keeps its errors from ringing."}});
    }
  }

  std::optional<Index> whichOf(Index channel) const {
    return header_.colour || header_.shape.channels == 1 ? std::nullopt : std::optional(channel);
  }

  void note(const std::vector<FlawFinding>& flaws) {
    for (const auto& [kind, found] : flaws) {
      if (noteFlaw(*kind, found.text, request_, plan_.recipe.flaws, report_))
        plan_.marks.add(found.marks);
    }
  }

  void takeWhiteAsItIs() {
    if (!request_.ignoreSaturated || request_.saturation || !isLeftOpen(request_)) return;
    plan_.recipe.saturation = 2 * findings_.range.magnitude();
    clipping_ = {};
    clipping_.decide(
        {"saturation",
         {},
         formatNumber(*plan_.recipe.saturation),
         {"stretched", "A stretch reaches white gradually, so no pixel counts as clipped."}});
  }

  void inspectFrame(const EarlyFlaws& early) {
    if (isLocal() || std::ranges::all_of(plan_.untouched, std::identity())) return;
    Recipe& recipe = plan_.recipe;
    if (plan_.psf.shape().voxels() > 1) note(early.all);
    if (!guesses_) {
      recipe.arrangement.mosaic = noteArrangement(header_, request_, plan_.psf, report_);
      recipe.saturation = findSaturation(evidence_, request_, plan_, early.found, clipping_);
      if (isStretched(recipe.channels[0].psf)) takeWhiteAsItIs();
    }
    Inspection frame{.picture = *evidence_.pixels,
                     .findings = findings_,
                     .borders = early.found,
                     .psf = plan_.psf,
                     .saturation = recipe.saturation.value_or(plan_.layout.clipping),
                     .crowded = early.crowded};
    for (const Part& part : groupsOf(header_)) frame.models.push_back(plan_.model(part));
    // A prior that is on auto is not absent.
    for (std::size_t i = 0; i < frame.models.size(); ++i) {
      if (recipe.channels[i].prior.name() == "auto")
        frame.models[i].prior.kind =
            priorsToTry(recipe, recipe.channels[i], frame.models[i].noise).front();
    }
    note(inspect(FlawKind::Stage::afterBlur, std::move(frame), request_, guesses_));
    if (const auto width = roundStarWidth(request_, recipe, plan_.psf);
        width && plan_.layout.plane) {
      recipe.starWidth = width->value;
      report_.decide({"star_width", {}, formatNumber(width->value), width->reason});
    }
  }

  // The plan with the part's noise and prior settled.
  struct Terms {
    Plan plan;
    Report report;
    bool misfits = false;
  };

  Terms termsUnder(Plan plan, const Part& part, Index time, Report report = {}) const {
    const double groups = std::ssize(groupsOf(header_));
    const auto advanced = [&](double done) {
      observer_.preparing("Choosing the weight", (part.channel + done) / groups);
    };
    const OpenPart open{evidence_,
                        plan,
                        part,
                        time,
                        whichOf(part.channel),
                        !guesses_,
                        isSearchedChannel(part.channel)};
    ChannelRecipe& channel = plan.recipe.channels[part.channel];
    const auto [noise, spectrum] = chooseNoise(open, report);
    channel.noise = noise;
    const auto [prior, misfits] =
        choosePrior(open, spectrum, {.advanced = advanced, .stop = stop_}, report);
    channel.prior = prior;
    return {std::move(plan), std::move(report), misfits};
  }

  void chooseTerms(const Part& part, const FlawMap& borders) {
    const Index time = references_.emplace_back(evidence_.referenceTime(part.channel, plan_.marks));
    Terms terms = termsUnder(plan_, part, time);
    // In a photograph, lamps and captions would ring. The noise for a rough PSF lets go of them.
    const std::optional<Choice> forgiving = forgivingNoise(plan_.recipe, plan_.recipe.channels[0]);
    if (terms.misfits && forgiving && findings_.isPhotograph() && plan_.layout.plane &&
        !whichOf(0) && !kindOf(plan_.recipe.channels[0].psf).ofInstrument) {
      Plan other = plan_;
      other.recipe.channels[0].noise = *forgiving;
      other.recipe.saturation = findSaturation(evidence_, request_, other, borders, clipping_ = {});
      const Reason why{"misfits",
                       "Some pixels, such as the edges of lamps, fit no picture under this blur. "
                       "This model keeps them from ringing."};
      terms = termsUnder(std::move(other), part, time,
                         {.decisions = {{"noise", {}, forgiving->name(), why}}});
    }
    plan_ = std::move(terms.plan);
    report_.append(std::exchange(clipping_, {}));
    report_.append(terms.report);
    keepDimObjects(part);
    const Constraint constraint = plan_.model(part).constraint;
    if (constraint.kind != toConstraint(request_.constraint).kind && constraint.highestSky > 0) {
      report_.decide({"constraint",
                      whichOf(part.channel),
                      toChoice(constraint).name(),
                      {"stars",
                       "Under the PSF's sky=yes no pixel may fall below the sky around it, so "
                       "stars get no dark rings."}});
    }
  }

  void keepDimObjects(const Part& part) {
    const Choice& asked = request_.channel(part.channel).prior;
    const bool weighed = asked.name() == "auto" || (asked.has("weight") && !asked.number("weight"));
    if (!weighed || findings_.isPhotograph() ||
        switchFor(plan_.recipe, dimmedObjects) != Switch::automatic ||
        !dimsSmallObjects(plan_.model(part)))
      return;
    plan_.recipe.flaws.set(dimmedObjects.key, "yes");
    report_.decide(
        {std::string("flaws.") + dimmedObjects.key,
         {},
         "yes",
         {"few-photons", std::string("With so few photons the prior dims small objects. ") +
                             dimmedObjects.remedy}});
  }

  void shareAmongColours() {
    std::vector<ChannelRecipe>& channels = plan_.recipe.channels;
    for (Index colour = 1; header_.colour && colour < header_.shape.channels; ++colour) {
      const ChannelRecipe& asked = request_.channel(colour);
      if (asked.noise != request_.channels[0].noise || asked.prior != request_.channels[0].prior) {
        throw InputError(
            "Red, green and blue are restored together, so they share one noise and one prior. "
            "Give each once.");
      }
      channels[colour].noise = channels[0].noise;
      channels[colour].prior = channels[0].prior;
    }
    mergeEqualChannels(plan_.recipe);
  }

  void measureBrightness() {
    const auto needs = [&](const FlawKind* kind) {
      return kind->needsBrightness && isOn(plan_.recipe, *kind);
    };
    if (header_.timePoints == 1 || std::ranges::none_of(flawKinds(), needs)) return;
    const Index channels = header_.shape.channels;
    std::vector<BrightnessChange> all(header_.timePoints * channels);
    for (Index time = 0; time < header_.timePoints; ++time) {
      const Measurements sample = evidence_.pixels->sample(time, plan_.marks);
      for (const Part& part : groupsOf(header_))
        all[time * channels + part.first].own =
            brightnessOf(*sample.of(part, plan_.curve), plan_.model(part).noise);
    }
    for (Index index = 0; index < std::ssize(all); index += partShape(header_).channels)
      all[index].reference = all[references_[index % channels] * channels + index % channels].own;
    plan_.brightness = std::move(all);
  }

  Planned finish() {
    Origin origin{pictureKey(findings_.fingerprint, request_),
                  findings_.curve.white(),
                  automaticIn(request_, plan_.recipe),
                  {},
                  findings_.isPhotograph()};
    if (std::ranges::any_of(plan_.recipe.channels, isFreeKernel, &ChannelRecipe::psf))
      origin.kernels = plan_.psf;
    plan_.recipe.origin = {std::make_shared<const Origin>(std::move(origin))};
    plan_.psf = plan_.psf.within({-region_.x, -region_.y});
    report_.marks.add(plan_.marks, {region_.x, region_.y});
    plan_.marks = report_.marks;
    return {std::move(plan_), std::move(report_), request_, std::move(blur_),
            leewayOf(request_, !evidence_.psf.empty())};
  }

  Evidence evidence_;
  const ImageHeader& header_;
  const Findings& findings_;
  const Transferred transferred_;
  const Recipe& request_;
  const Region region_;
  const bool guesses_;
  Observer& observer_;
  std::stop_token stop_;
  ChosenBlur blur_;
  Plan plan_;
  Report report_;
  Report clipping_;                // It depends on the noise, so it joins the report after that.
  std::vector<Index> references_;  // The reference time point of each part.
};

}  // namespace

Planned choose(const Evidence& evidence, const Recipe& request, Observer& observer,
               const std::stop_token& stop) {
  return Planner(evidence, request, false, observer, stop).run();
}

Planned choose(const Inputs& inputs, const Recipe& request, Observer& observer,
               const std::stop_token& stop) {
  checkRecipe(request);
  Planned planned = choose(HeldEvidence(inputs, request, true).evidence(), request, observer, stop);
  Plan& plan = planned.plan;
  const auto handled = [&](const FlawKind* kind) { return isOn(plan.recipe, *kind); };
  if (!request.region || std::ranges::none_of(flawKinds(), handled)) return planned;
  // The solve takes in a margin around the region, so the remedies must cover that too.
  const Region solved = widened(*request.region, plan.psf.shape(), inputs.data->shape());
  Inputs known = inputs;
  known.psf = plan.psf;
  const Plan wider =
      guessPlan(CutInputs(known, request, solved).inputs(), withoutRegion(plan.recipe));
  plan.brightness = wider.brightness;
  plan.marks = {};
  plan.marks.add(wider.marks, solved);
  return planned;
}

Plan guessPlan(const Inputs& inputs, const Recipe& request) {
  Observer nobody;
  const HeldEvidence held(inputs, request, true);
  return Planner(held.evidence(), request, true, nobody, {}).run().plan;
}

ChosenBlur chooseBlur(const Inputs& inputs, const Recipe& request, Observer& observer,
                      const std::stop_token& stop) {
  const bool estimates = inputs.data != nullptr && inputs.psf.empty() && inputs.blur == nullptr &&
                         estimatesPsf(request);
  const HeldEvidence held(inputs, request, estimates);
  const EarlyFlaws early = estimates ? findEarlyFlaws(held.evidence(), request) : EarlyFlaws{};
  return chooseBlur(held.evidence(), request, early, observer, stop);
}

Plan withAutomaticMethod(Plan plan, const ImageHeader& header) {
  Report unwanted;
  plan.recipe.method = Recipe().method;
  chooseMethod(plan, header, unwanted);
  return plan;
}

}  // namespace proxlens
