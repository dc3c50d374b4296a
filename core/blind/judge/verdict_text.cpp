#include "core/blind/judge/verdict_text.h"

#include <fmt/format.h>

#include <array>

#include "core/blind/judge/local_candidate.h"
#include "core/blind/kernel/kernel.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

// In pixels.
constexpr double slightSpread = 1.3;

constexpr double mostOfPicture = 0.8;

struct Words {
  const char* title;
  std::string description;
};

Words wordsFor(const Candidate& candidate) {
  const Choice& psf = candidate.psf;
  const auto [kind, size] = candidate.variation;
  if (candidate.isLocal()) {
    return {"By place", std::string(kind == Variation::Kind::focus ? "soft focus" : "movement") +
                            (size > mostOfPicture ? " that may differ from place to place"
                                                  : " in a part of the picture")};
  }
  if (isNoBlur(psf)) return {"As it is", "no blur"};
  if (kind == Variation::Kind::roll)
    return {"Roll", fmt::format("shake with a roll of about {:.1f}°", std::max(size, 0.1))};
  if (kind == Variation::Kind::corners)
    return {"Corners", "softness that grows towards the corners"};
  if (is(psf, gaussianKind)) return {"Gaussian", "mild softness"};
  if (is(psf, diskKind)) {
    return {"Disk", fmt::format("missed focus, {:.0f} pixels across", 2 * *psf.number("radius"))};
  }
  if (is(psf, motionKind)) {
    return {"Motion", fmt::format("a straight streak, {:.0f} pixels long", *psf.number("length"))};
  }
  // A line is √12 standard deviations long, and a disc 4 across.
  const Spread spread = spreadOf(kernelFrom(candidate.blur.kernels()));
  if (spread.longest < slightSpread) return {"Slight", "slight blur"};
  if (spread.shortest > 0.8 * spread.longest) {
    return {"Round", fmt::format("a round blur of about {:.0f} pixels", 4 * spread.longest)};
  }
  return {"Shake", fmt::format("shake of about {:.0f} pixels", 3.5 * spread.longest)};
}

}  // namespace

std::string describe(const Candidate& candidate) {
  return wordsFor(candidate).description;
}

std::string title(const Candidate& candidate) {
  return wordsFor(candidate).title;
}

std::string describeChoice(const Candidate& candidate) {
  return fmt::format("You chose {}.", describe(candidate));
}

std::string describe(const Verdict& verdict) {
  if (verdict.finding == Verdict::Finding::given) return describeChoice(verdict.chosen());
  if (verdict.gaveUp() && localBlurIn(verdict.map) == LocalBlur::meant) {
    return fmt::format(
        "The middle of the picture is sharp, so the soft parts were taken to be meant, and it was "
        "left as it is. To sharpen them, take the candidate {}, \"By place\".",
        localCandidateOf(verdict)->number);
  }
  if (verdict.finding == Verdict::Finding::sharp) {
    return "No blur was found: the picture looks sharp already, so it was left as it is. If only "
           "a part is blurred, give that as the region.";
  }
  if (verdict.candidates.size() == 1) {
    return "The picture is too small, flat or noisy to show its blur, so it was left as it is. "
           "Name the blur.";
  }
  if (verdict.finding == Verdict::Finding::unsure) {
    return "No convincing blur was found, so the picture was left as it is. If only a part is "
           "blurred, give that as the region; otherwise try another candidate, or name the blur.";
  }
  const char* sureness = verdict.confidence >= 0.95  ? "very sure"
                         : verdict.confidence >= 0.8 ? "fairly sure"
                                                     : "not certain";
  return fmt::format("ProxLens found {}, and is {} that undoing it helps.",
                     describe(verdict.chosen()), sureness);
}

const char* name(Variation::Kind kind) {
  return std::array{"none", "roll", "corners", "focus", "movement"}[static_cast<int>(kind)];
}

const char* name(Verdict::Finding finding) {
  return std::array{"blurred", "sharp", "unsure", "given"}[static_cast<int>(finding)];
}

}  // namespace proxlens
