#include "ui/session/blur_estimate.h"

namespace proxlens::ui {

std::optional<ChosenBlur> BlurEstimate::answer(const SharedImage& picture,
                                               const Recipe& recipe) const {
  if (!picture || data.lock() != picture) return std::nullopt;
  ChosenBlur chosen{resolved, psf, {.decisions = decisions, .stars = stars}};
  if (verdict) chosen.report.verdict = *verdict;
  return reusedBlur(chosen, asked, recipe);
}

}  // namespace proxlens::ui
