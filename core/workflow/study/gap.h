#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/restore/observer.h"

// Whether the gap (F − F*)/|F*| of a run is known, and how finely. Every plot, table and JSON field
// that gives a gap asks here.

namespace proxlens {

// What a run tells of the least value F* of its objective.
struct MinimumEstimate {
  double value = 0;  // The lowest F reached.
  double doubt = 0;  // How much lower F* may lie; infinite after too few iterations to tell.

  bool operator==(const MinimumEstimate&) const = default;
};
using MinimumEstimates = std::map<int, MinimumEstimate>;  // By part.

// The doubt is extrapolated from how the fall of F slows down. It is an estimate, not a proof.
MinimumEstimates estimateMinima(std::span<const TraceRow> trace);

// It has none where a prior works in rounds.
bool hasOneObjective(const Recipe& recipe);

// Whether two resolved recipes minimise the same F on the same data.
bool sameObjective(const Recipe& first, const Recipe& second);

// F* for some runs of one objective, and the gaps that may be claimed against it.
class GapScale {
 public:
  struct Gap {
    double size = 0;     // With the doubt added, so it errs upwards.
    bool bound = false;  // The true gap may be far smaller.
  };

  // The recipe is resolved, and has the lowest precision of the runs. `reference` is from a longer
  // run, where there was one.
  GapScale(const Recipe& recipe, const std::vector<std::span<const TraceRow>>& traces,
           const MinimumEstimates& reference = {});
  // The same for an objective that no recipe describes.
  GapScale(Precision precision, const std::vector<std::span<const TraceRow>>& traces,
           const MinimumEstimates& reference);
  // For one part in double precision, whose minimum was found apart from any run.
  explicit GapScale(const MinimumEstimate& minimum);

  // A prior that works in rounds has no F*.
  void dropForRounds();

  bool known() const { return whyUnknown_.empty(); }
  const std::string& whyUnknown() const { return whyUnknown_; }  // A sentence for the user.
  // Otherwise F* is the best value that one of the runs reached.
  bool fromReference() const { return fromReference_; }
  double minimum() const;  // Summed over the parts; NaN where there is none.
  // The least gap that is known, over all parts or in one: ten times the doubt, or round-off.
  double finest() const;
  double finest(int part) const;
  // Whether every gap of the traces is known, or round-off.
  bool complete() const;

  // The rest take one of the traces above. They give NaN, nothing or false where no gap is known.

  // What a plot may draw: NaN where the gap is finer than is known.
  double of(const TraceRow& row) const;
  std::optional<Gap> at(const TraceRow& row) const;
  std::optional<Gap> last(std::span<const TraceRow> trace) const;
  // The work until the gap had surely fallen to `gap`, summed over the parts.
  std::optional<Record> reaching(std::span<const TraceRow> trace, double gap) const;
  // Whether it surely never did. Where neither holds, F* is not known well enough to say.
  bool misses(std::span<const TraceRow> trace, double gap) const;

 private:
  MinimumEstimate total() const;
  double measured(const TraceRow& row) const;  // Against the lowest value of the row's part.
  double finestOf(const MinimumEstimate& minimum) const;

  MinimumEstimates minima_;
  MinimumEstimates leaders_;  // The lowest of the traces, without the reference.
  double roundOff_;
  bool fromReference_ = false;
  std::string whyUnknown_;
};

}  // namespace proxlens
