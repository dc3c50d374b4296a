#pragma once

#include <optional>
#include <vector>

#include "core/blind/fusion/blur_map.h"
#include "core/blind/scene/light.h"
#include "core/model/blur.h"
#include "core/parameters/choice.h"

namespace proxlens {

struct Rivals;

struct Judgement {
  double gain = 0;    // The expected rise in PSNR, in decibels.
  double chance = 0;  // That the restoration is better than the picture as it is.
};

// A picture counts as sharp where the network doubts "no blur" less than this.
constexpr double sharpDoubt = -1;

// Whether a blur that is judged so is taken rather than none.
bool convinces(const Judgement& judgement);

// How a blur changes across the frame.
struct Variation {
  // The last two have no kernel: the fusion finds their blur at each place.
  enum class Kind { none, roll, corners, focus, movement };

  Kind kind = Kind::none;
  // The range of the roll in degrees, the corners' further FWHM in pixels, or the share of the
  // picture's edges that are blurred.
  double size = 0;
};

// One explanation of a photograph, ready to restore it with.
struct Candidate {
  int number = 1;  // As in `auto:candidate=3`. No blur is 1.
  Choice psf;      // Gives `blur` again on the same picture.
  Light light = Light::stored;
  Blur blur;
  Judgement judgement;  // All zero for no blur.
  Variation variation;

  bool isLocal() const { return variation.kind >= Variation::Kind::focus; }
};

// Which of the rivals may be chosen.
struct Eligibility {
  bool onlyFreeKernels = false;
  bool onlyVarying = false;
  bool stored = true;
  bool linear = true;
  std::optional<int> number;  // This one is taken, whatever the judge thinks of it.
};

struct Verdict {
  enum class Finding { blurred, sharp, unsure, given };

  Finding finding = Finding::unsure;
  std::vector<Candidate> candidates;  // The chosen one, and then the others from the best down.
  // From 0 to 1: that the chosen blur improves the picture or, where none is chosen, that the best
  // of the others would not.
  double confidence = 0;
  Region detail;  // A part of the picture on which the candidates differ plainly.
  BlurMap map;    // Empty unless the picture can be fused.

  const Candidate& chosen() const { return candidates.front(); }
  bool gaveUp() const { return finding == Finding::sharp || finding == Finding::unsure; }
};

// The verdict with this one of its candidates chosen.
Verdict choosing(Verdict verdict, int number);

// The rival at the picture's own scale, not yet judged.
Candidate candidateFrom(const Rivals& rivals, std::size_t index);

// Picks the most promising of the rivals, or no blur where none convinces or there are none.
Verdict verdictOn(const Rivals& rivals, const Eligibility& eligible = {});

}  // namespace proxlens
