#pragma once

#include <array>
#include <map>
#include <optional>

#include "core/base/reason.h"
#include "core/blind/judge/verdict.h"
#include "core/check/check.h"
#include "core/estimate/flaws/marks.h"

namespace proxlens {

// One value that was chosen for the user.
struct Decision {
  std::string setting;  // "prior", or a parameter as in "prior.weight", or a recipe's own key.
  std::optional<Index> channel;  // From 0; nothing where it holds for all.
  std::string value;
  Reason reason;

  bool operator==(const Decision&) const = default;
};

// Something that is wrong with the frame or with its PSF file.
struct Flaw {
  std::string kind;  // As --json names it: FlawKind::key, "saturation", "mosaic" or "axes".
  bool handled = false;
  std::string text;

  bool operator==(const Flaw&) const = default;
};

// A star or bead that the PSF was taken from.
struct UsedStar {
  std::array<double, 3> centre{};
  double widthBefore = NAN;  // FWHM in pixels.
  double widthAfter = NAN;
  Index time = 0;
};

// All that was found and chosen on the way from a picture to its result. The window, --json and
// the HTML report all show this.
struct Report {
  std::vector<Decision> decisions;
  std::vector<std::string> warnings;
  std::optional<Verdict> verdict;  // Where `auto` or `blind` chose the PSF; the first channel's.
  std::vector<Flaw> flaws;
  FlawMap marks;  // The pixels that were left out for a flaw.
  std::vector<UsedStar> stars;
  std::vector<Check> checks;    // Of the result. A picture that is left as it was has none.
  std::vector<Check> rejected;  // Those that earlier plans failed.

  // It replaces an earlier decision on the same setting.
  void decide(Decision decision);
  // A decision for the entry, if that is another, and one for each parameter that was filled in.
  // A parameter has the reason under its key, or else the common one.
  void decide(const std::string& setting, std::optional<Index> channel, const Choice& asked,
              const Choice& became, const Reason& common,
              const std::map<std::string, Reason>& byKey = {});
  void warn(const std::vector<std::string>& more);
  // Takes in what a later step has found.
  void append(const Report& later);
};

// The decision on that setting for that channel; null where there is none.
const Decision* findDecision(const std::vector<Decision>& decisions, std::string_view setting,
                             Index channel = 0);

// Appends those that are not there yet.
void addWarnings(std::vector<std::string>& warnings, const std::vector<std::string>& more);

}  // namespace proxlens
