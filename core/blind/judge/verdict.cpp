#include "core/blind/judge/verdict.h"

#include "core/blind/judge/rivals.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// A candidate must promise this many decibels, with this chance of being better than none.
constexpr double leastGain = 0.3;
constexpr double leastChance = 0.6;

Candidate noBlur() {
  return {1, choiceOf(noPsf), Light::stored, Array<double>(pointKernel())};
}

bool isEligible(const Rival& rival, const Eligibility& eligible) {
  return !isNoBlur(rival.psf) && !rival.kernel.empty() &&
         (!rival.varying.empty() || !eligible.onlyVarying) &&
         (isFreeKernel(rival.psf) || !eligible.onlyFreeKernels) &&
         (rival.light == Light::linear ? eligible.linear : eligible.stored);
}

// The eligible rivals and no blur, from the greatest expected gain down.
std::vector<Candidate> ranking(const Rivals& rivals, const Eligibility& eligible) {
  std::vector<Candidate> all{noBlur()};
  for (std::size_t index = 0; index < rivals.all.size(); ++index) {
    if (isEligible(rivals.all[index], eligible)) all.push_back(candidateFrom(rivals, index));
  }
  std::ranges::stable_sort(all, {}, [](const Candidate& one) { return -one.judgement.gain; });
  std::vector<Candidate> distinct;
  for (Candidate& candidate : all) {
    // A candidate that only repeats a better one is of no use to the reader.
    const auto repeated = [&](const Candidate& better) {
      return candidate.psf.name() == better.psf.name() &&
             candidate.variation.kind == better.variation.kind && candidate.light == better.light &&
             likeness(rivals.all[candidate.number - 1].kernel,
                      rivals.all[better.number - 1].kernel) > 0.97;
    };
    if (std::ranges::none_of(distinct, repeated)) distinct.push_back(std::move(candidate));
  }
  return distinct;
}

void moveToFront(std::vector<Candidate>& candidates, Candidate first) {
  std::erase_if(candidates, [&](const Candidate& other) { return other.number == first.number; });
  candidates.insert(candidates.begin(), std::move(first));
}

}  // namespace

bool convinces(const Judgement& judgement) {
  return judgement.gain >= leastGain && judgement.chance >= leastChance;
}

Verdict choosing(Verdict verdict, int number) {
  const auto chosen = std::ranges::find(verdict.candidates, number, &Candidate::number);
  std::rotate(verdict.candidates.begin(), chosen, chosen + 1);
  verdict.confidence = verdict.chosen().judgement.chance;
  verdict.finding = number == 1 ? Verdict::Finding::unsure : Verdict::Finding::blurred;
  return verdict;
}

Candidate candidateFrom(const Rivals& rivals, std::size_t index) {
  const Rival& rival = rivals.all[index];
  if (isNoBlur(rival.psf)) return noBlur();
  Candidate candidate{static_cast<int>(index) + 1,
                      rival.psf,
                      rival.light,
                      rival.varying,
                      rival.judgement,
                      rival.variation};
  if (!isFreeKernel(rival.psf)) {
    candidate.blur = makePsf(rival.psf);
    return candidate;
  }
  candidate.psf.set("candidate", candidate.number);
  if (rivals.limit.side) candidate.psf.set("size", *rivals.limit.side);
  if (!rival.varying.empty()) return candidate;
  candidate.blur = normalised(Array<double>(
      confined(centredOnMass(zoomed(rival.kernel, 1 / rivals.scale)), rivals.limit.on(1))));
  return candidate;
}

Verdict verdictOn(const Rivals& rivals, const Eligibility& eligible) {
  Verdict verdict{.candidates = ranking(rivals, eligible), .detail = rivals.detail};
  std::vector<Candidate>& candidates = verdict.candidates;
  if (eligible.number) {
    moveToFront(candidates,
                *eligible.number == 1 ? noBlur() : candidateFrom(rivals, *eligible.number - 1));
    verdict.finding = Verdict::Finding::given;
    verdict.confidence = verdict.chosen().judgement.chance;
    return verdict;
  }
  if (candidates.size() == 1) return verdict;
  const Candidate& best = candidates[candidates[0].number == 1 ? 1 : 0];
  if (convinces(best.judgement)) {
    verdict.finding = Verdict::Finding::blurred;
    verdict.confidence = best.judgement.chance;
    return verdict;
  }
  const bool looksSharp = rivals.all[0].cues.doubt < sharpDoubt;
  verdict.finding = looksSharp ? Verdict::Finding::sharp : Verdict::Finding::unsure;
  verdict.confidence = 1 - best.judgement.chance;
  moveToFront(candidates, noBlur());
  return verdict;
}

}  // namespace proxlens
