#include "core/restore/choose/search.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/blind/fusion/fusion.h"
#include "core/blind/fusion/tones.h"
#include "core/blind/judge/judge.h"
#include "core/blind/judge/local_candidate.h"
#include "core/blind/judge/verdict_text.h"
#include "core/blind/varying/variation.h"
#include "core/estimate/flaws/flaw_kind.h"
#include "core/estimate/plane.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/choose/fusion_choice.h"

namespace proxlens {
namespace {

constexpr Index leastSearchedSide = 32;
// Of the time that the search takes, where it goes on to blurs that vary.
constexpr double uniformShare = 0.8;

// The curve as a table, which is many times quicker than the power in it.
std::function<double(double)> tabulated(const LightCurve& curve) {
  constexpr int steps = 1020;
  std::vector<double> table(steps + 1);
  for (int i = 0; i <= steps; ++i) table[i] = curve.toLight(curve.white() * i / steps);
  return [curve, table](double value) {
    const double place = value / curve.white() * steps;
    if (!(place >= 0 && place < steps)) return curve.toLight(value);
    const auto below = static_cast<std::size_t>(place);
    return table[below] + (place - below) * (table[below + 1] - table[below]);
  };
}

void requireCandidate(const Choice& psf, const Rivals& rivals) {
  const std::optional<double> number = psf.number("candidate");
  const bool blind = isFreeKernel(psf);
  if (number && (*number > std::max<double>(rivals.all.size(), blind ? 0 : 1) ||
                 (blind && !isFreeKernel(rivals.all[*number - 1].psf)) ||
                 (*number > 1 && rivals.all[*number - 1].kernel.empty()))) {
    throw InputError(fmt::format(
        "This picture has no {} candidate {:g}: the numbers belong to the picture that they were "
        "found on. Choose auto, with no candidate.",
        psf.name(), *number));
  }
}

// Who asks for a fusion, or marks what to restore, means something to be restored.
bool takesLocal(const Verdict& verdict, const Recipe& request) {
  const auto convincing = [](const Candidate& one) {
    return !one.isLocal() && convinces(one.judgement);
  };
  const bool insists = request.fuses() || (!request.selection.empty() &&
                                           request.selection[0].kind != SelectionMark::Kind::leave);
  return wantsFusion(request) && localCandidateOf(verdict) != nullptr &&
         (localCandidateWins(verdict) ||
          (insists && std::ranges::none_of(verdict.candidates, convincing)));
}

bool sameSearch(const Recipe& first, const Recipe& second) {
  const auto alike = [&](const FlawKind* kind) {
    return kind->stage > FlawKind::Stage::estimate ||
           switchFor(first, *kind) == switchFor(second, *kind);
  };
  return first.mask == second.mask && first.psfGrid == second.psfGrid &&
         first.region == second.region && first.linearLight == second.linearLight &&
         first.kind == second.kind && first.ignoreSaturated == second.ignoreSaturated &&
         first.origin.get() == second.origin.get() && std::ranges::all_of(flawKinds(), alike);
}

const Rival& bestOf(const Rivals& rivals) {
  return *std::ranges::max_element(rivals.all, {},
                                   [](const Rival& rival) { return rival.judgement.gain; });
}

// Without the pixels that are marked; nothing where there are no marks.
std::optional<Scene> sceneWithout(Array<double> marks, Measurements piece, const Part& part,
                                  const Findings& findings, bool linearLight) {
  if (marks.empty()) return {};
  for (Index i = 0; piece.mask && i < piece.mask->size(); ++i)
    marks[i % marks.size()] += std::abs((*piece.mask)[i]);
  piece.mask = std::make_shared<const Array<double>>(std::move(marks));
  return sceneOf(piece, part, findings, linearLight);
}

}  // namespace

std::optional<Scene> sceneOf(const Measurements& piece, const Part& part, const Findings& findings,
                             bool linearLight) {
  const Shape& shape = piece.image->shape();
  if (std::min(shape.width, shape.height) < leastSearchedSide) return {};
  Values values = piece.of(part);
  if (shape.depth > 1) {
    values = std::make_shared<const Array<double>>(
        crop(*values, informativeRegion(greyOf(*values), std::max(shape.width, shape.height), 8)));
  }
  const double clipping = (findings.isPhotograph() ? photographClipping : 1) * findings.ceiling;
  Photograph photograph{*values, std::min(clipping, clippingLevel(*values))};
  // Channels that stand alone could not each have their own light.
  if (linearLight || (findings.isPhotograph() && part.count == shape.channels))
    photograph.toLight = tabulated(findings.curve);
  Scene scene(photograph);
  return scene.hasContrast() ? std::optional(std::move(scene)) : std::nullopt;
}

Verdict searchBlur(const Measurements& piece, const Part& part, const Evidence& evidence,
                   const Choice& psf, const Recipe& request, const Progress& progress) {
  const Findings& findings = *evidence.findings;
  const std::string& light = psf.text("light");
  if (request.linearLight && light == "stored") {
    throw InputError(fmt::format("The PSF '{}' contradicts linear light. Leave out one of the two.",
                                 psf.toString()));
  }
  const bool linear = request.linearLight || light == "linear";
  const std::optional<double> number = psf.number("candidate");
  const bool onlyVarying = nodesOf(request.psfGrid).value_or(Shape{1}).voxels() > 1;
  Rivals rivals;
  BlurMap map;
  if (std::optional<Scene> scene = sceneOf(piece, part, findings, linear)) {
    const bool unasked = isAutomatic(psf) && part.count == piece.image->channels();
    const bool asked = asksToVary(request.psfGrid);
    const bool varies = evidence.pixels->fitsWhole() && mayVary(request) && (unasked || asked);
    const double share = varies ? uniformShare : 1;
    const auto rivalsOn = [&](const Scene& seen) {
      Rivals found = gatherRivals(seen,
                                  {[&](double done) { progress.report(done * share); },
                                   progress.psfImproved, progress.stop},
                                  {psf.has("size") ? psf.number("size") : std::nullopt});
      judge(found, seen, progress.stop);
      return found;
    };
    rivals = rivalsOn(*scene);
    if (unasked && !onlyVarying && suitsFusion(evidence, request))
      map = mapOfBlur(tonesOf(*piece.of(part), findings.curve), {.stop = progress.stop});
    if (!convinces(bestOf(rivals).judgement) && wantsFusion(request)) {
      if (std::optional<Scene> rest = sceneWithout(sharpPartAmidShake(map, piece.image->shape()),
                                                   piece, part, findings, linear)) {
        if (Rivals others = rivalsOn(*rest); isLikely(bestOf(others).judgement)) {
          rivals = std::move(others);
          scene = std::move(rest);
        }
      }
    }
    const Rival& best = bestOf(rivals);
    const bool solved = map.empty() || !wantsFusion(request)
                            ? convinces(best.judgement)
                            : kernelSuits(best.psf, best.judgement, map);
    if (varies) {
      const bool worthwhile = solved || asked || number;
      addVaryingRivals(
          rivals, *scene,
          {nodesOf(request.psfGrid), number, worthwhile, worthwhile || softensOutwards(map)},
          {[&](double done) { progress.report(std::lerp(share, 1, done)); }, {}, progress.stop});
    }
  }
  // A search that was cut short has nothing to judge.
  if (progress.stop.stop_requested()) return verdictOn({});
  const int localNumber = static_cast<int>(rivals.all.size()) + 1;
  const bool namesLocal = !map.empty() && number == localNumber;
  if (!namesLocal) requireCandidate(psf, rivals);
  Verdict verdict = verdictOn(rivals, {.onlyFreeKernels = isFreeKernel(psf),
                                       .onlyVarying = onlyVarying,
                                       .stored = !linear,
                                       .linear = light != "stored",
                                       .number = namesLocal ? std::nullopt : number});
  if (map.empty()) return verdict;
  verdict.detail = mostBlurredPart(map, std::max(verdict.detail.width, verdict.detail.height),
                                   piece.image->shape());
  verdict.candidates.insert(verdict.candidates.begin() + 1, localCandidate(map, localNumber));
  verdict.map = std::move(map);
  if (namesLocal || (!number && takesLocal(verdict, request)))
    verdict = choosing(std::move(verdict), localNumber);
  if (namesLocal) verdict.finding = Verdict::Finding::given;
  return verdict;
}

void takeCandidate(const Candidate& candidate, const Reason& reason, const Recipe& request,
                   std::optional<Index> channel, ChosenBlur& chosen) {
  // The kernel stands for itself, so its number goes.
  const Choice psf = isFreeKernel(candidate.psf) ? Choice(candidate.psf.entry()) : candidate.psf;
  for (Index index = 0; index < std::ssize(chosen.recipe.channels); ++index) {
    if (channel.value_or(index) == index) chosen.recipe.channels[index].psf = psf;
  }
  chosen.report.decide({"psf", channel, psf.name(), reason});
  chosen.report.decide("psf", channel, Choice(psf.entry()), psf, reason);
  if (isNoBlur(psf) && candidate.isLocal() != chosen.recipe.fuses())
    chosen.recipe.fusion = candidate.isLocal() ? Fusion::learned : Fusion::none;
  if (candidate.light != Light::linear || request.linearLight) return;
  chosen.recipe.linearLight = true;
  chosen.report.decide(
      {"linear_light",
       {},
       "true",
       {reason.rule, "The blur that was taken acted on the light, before the tone curve."}});
}

std::optional<int> namedCandidate(const Recipe& request) {
  const Choice& psf = request.channels[0].psf;
  if (request.channels.size() > 1 || !isAutomatic(psf)) return std::nullopt;
  return psf.number("candidate");
}

ChosenBlur blurOfCandidate(const Candidate& candidate, const Recipe& request) {
  // A verdict speaks of the region alone.
  const Region region = request.region.value_or(Region{});
  ChosenBlur chosen{request, candidate.blur.within({-region.x, -region.y})};
  chosen.recipe.psfGrid = settledGrid(request.psfGrid, candidate.blur.grid());
  takeCandidate(candidate, {"given", describeChoice(candidate)}, request, {}, chosen);
  return chosen;
}

ChosenBlur blurOfVerdict(Verdict verdict, const Recipe& request, std::optional<Reason> reason) {
  ChosenBlur chosen = blurOfCandidate(verdict.chosen(), request);
  for (Decision& decision : chosen.report.decisions)
    decision.reason = reason.value_or(Reason{name(verdict.finding), describe(verdict)});
  chosen.report.verdict = std::move(verdict);
  return chosen;
}

std::optional<ChosenBlur> reusedBlur(const ChosenBlur& chosen, const Recipe& earlier,
                                     const Recipe& request) {
  if (!sameSearch(earlier, request)) return std::nullopt;
  if (psfsOf(earlier) == psfsOf(request)) {
    if (chosen.psf.varies() && !mayVary(request)) return std::nullopt;
    const std::optional<Verdict>& verdict = chosen.report.verdict;
    if (!verdict || namedCandidate(request) ||
        takesLocal(*verdict, earlier) == takesLocal(*verdict, request))
      return chosen;
    if (!takesLocal(*verdict, request)) return std::nullopt;
    return blurOfVerdict(choosing(*verdict, localCandidateOf(*verdict)->number), request);
  }
  const std::optional<int> number = namedCandidate(request);
  if (!chosen.report.verdict || !number || chosen.psf.shape().channels > 1) return std::nullopt;
  const std::vector<Candidate>& candidates = chosen.report.verdict->candidates;
  const auto candidate = std::ranges::find(candidates, *number, &Candidate::number);
  if (candidate == candidates.end()) return std::nullopt;
  return blurOfCandidate(*candidate, request);
}

}  // namespace proxlens
