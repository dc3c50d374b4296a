#include "core/workflow/study/gap.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/model/catalogue.h"

namespace proxlens {
namespace {

constexpr std::size_t fewestIterations = 5;
// A gap is a figure from this many times the doubt upwards, and otherwise only a bound.
constexpr double doubtsInAFigure = 10;

// Relative to F. Differences below it are noise.
double roundOffIn(Precision precision) {
  return precision == Precision::float64 ? 1e-13 : 1e-6;
}

// A difference from F*, as a share of it.
double shareOf(double difference, const MinimumEstimate& minimum) {
  return difference / (minimum.value == 0 ? 1 : std::abs(minimum.value));
}

// `lowest` has the lowest F up to each iteration. Where the gap shrinks as a power of the count,
// the falls over stretches that each grow by half form a geometric series, whose rest is the gap.
double doubtAfter(const std::vector<double>& lowest) {
  const std::size_t last = lowest.size() - 1;
  if (last < fewestIterations) return HUGE_VAL;
  const double earlier = lowest[last * 4 / 9] - lowest[last * 2 / 3];
  const double later = lowest[last * 2 / 3] - lowest[last];
  // A quick start often hides a slow end, and a fall that does not slow down has no sum.
  const double ratio = earlier > 0 ? std::clamp(later / earlier, 0.5, 0.9) : 0.9;
  constexpr double margin = 2;
  return margin * later * ratio / (1 - ratio);
}

std::string whyNoGap(const MinimumEstimates& minima) {
  const auto told = [](const auto& part) { return std::isfinite(part.second.doubt); };
  if (std::ranges::any_of(minima, told)) return {};
  return "No gap is known: there are too few iterations to tell where the minimum lies.";
}

}  // namespace

MinimumEstimates estimateMinima(std::span<const TraceRow> trace) {
  std::map<int, std::vector<double>> parts;
  for (const TraceRow& row : trace) {
    const double objective = row.record.objective;
    if (!std::isfinite(objective)) continue;
    std::vector<double>& lowest = parts[row.part];
    lowest.push_back(lowest.empty() ? objective : std::min(objective, lowest.back()));
  }
  MinimumEstimates minima;
  for (const auto& [part, lowest] : parts) minima[part] = {lowest.back(), doubtAfter(lowest)};
  return minima;
}

bool hasOneObjective(const Recipe& recipe) {
  return std::ranges::none_of(recipe.channels, [](const ChannelRecipe& channel) {
    return toPrior(channel.prior).inRounds();
  });
}

bool sameObjective(const Recipe& first, const Recipe& second) {
  const auto objective = [](const Recipe& recipe) {
    return std::tie(recipe.channels, recipe.psfGrid, recipe.constraint, recipe.boundary,
                    recipe.flaws, recipe.mask, recipe.region, recipe.linearLight,
                    recipe.ignoreSaturated, recipe.saturation, recipe.arrangement);
  };
  return objective(first) == objective(second);
}

GapScale::GapScale(const Recipe& recipe, const std::vector<std::span<const TraceRow>>& traces,
                   const MinimumEstimates& reference)
    : GapScale(recipe.precision, traces, reference) {
  if (!hasOneObjective(recipe)) dropForRounds();
}

void GapScale::dropForRounds() {
  minima_.clear();
  fromReference_ = false;
  whyUnknown_ =
      "No gap is known: the learned prior gives each round an objective of its own, so there is no "
      "minimum to compare with.";
}

GapScale::GapScale(const MinimumEstimate& minimum)
    : minima_{{0, minimum}},
      roundOff_(roundOffIn(Precision::float64)),
      fromReference_(true),
      whyUnknown_(whyNoGap(minima_)) {}

GapScale::GapScale(Precision precision, const std::vector<std::span<const TraceRow>>& traces,
                   const MinimumEstimates& reference)
    : roundOff_(roundOffIn(precision)) {
  // Only the leader's course counts: a run that stalls above the minimum looks settled too.
  for (const std::span<const TraceRow> trace : traces) {
    for (const auto& [part, own] : estimateMinima(trace)) {
      MinimumEstimate& leader = minima_.try_emplace(part, own).first->second;
      if (std::tie(own.value, own.doubt) < std::tie(leader.value, leader.doubt)) leader = own;
    }
  }
  // Its course is shorter and less even than a reference's, so it gets a wider margin.
  for (auto& [part, leader] : minima_) leader.doubt *= 2;
  leaders_ = minima_;
  std::size_t referred = 0;
  for (auto& [part, minimum] : minima_) {
    const auto found = reference.find(part);
    if (found == reference.end()) continue;
    const MinimumEstimate& longer = found->second;
    const double lead = longer.value - minimum.value;
    if (shareOf(lead, minimum) <= roundOff_) {
      minimum = {std::min(minimum.value, longer.value), longer.doubt};
      ++referred;
    } else if (lead > longer.doubt) {
      // A run went lower than the reference allows: there are several minima, or more round-off.
      minimum.doubt = std::max(minimum.doubt, lead);
    }
  }
  fromReference_ = referred > 0 && referred == minima_.size();
  whyUnknown_ = whyNoGap(minima_);
}

MinimumEstimate GapScale::total() const {
  MinimumEstimate sum;
  for (const auto& [part, minimum] : minima_) {
    sum.value += minimum.value;
    sum.doubt += minimum.doubt;
  }
  return sum;
}

double GapScale::minimum() const {
  return minima_.empty() ? NAN : total().value;
}

double GapScale::finestOf(const MinimumEstimate& minimum) const {
  return known() ? std::max(doubtsInAFigure * shareOf(minimum.doubt, minimum), roundOff_)
                 : HUGE_VAL;
}

double GapScale::finest() const {
  return finestOf(total());
}

double GapScale::finest(int part) const {
  return minima_.contains(part) ? finestOf(minima_.at(part)) : HUGE_VAL;
}

bool GapScale::complete() const {
  return known() && std::ranges::all_of(leaders_, [this](const auto& entry) {
           const MinimumEstimate& minimum = minima_.at(entry.first);
           return finestOf(minimum) <=
                  std::max(shareOf(entry.second.value - minimum.value, minimum), roundOff_);
         });
}

double GapScale::of(const TraceRow& row) const {
  const double gap = measured(row);
  return gap >= finest(row.part) ? gap : NAN;
}

double GapScale::measured(const TraceRow& row) const {
  const auto found = minima_.find(row.part);
  if (!known() || found == minima_.end()) return NAN;
  return shareOf(row.record.objective - found->second.value, found->second);
}

std::optional<GapScale::Gap> GapScale::at(const TraceRow& row) const {
  const double gap = measured(row);
  if (std::isnan(gap)) return std::nullopt;
  const MinimumEstimate& minimum = minima_.at(row.part);
  if (!std::isfinite(minimum.doubt)) return std::nullopt;
  const double size = gap + shareOf(minimum.doubt, minimum);
  return Gap{std::max(size, roundOff_), size <= finestOf(minimum)};
}

std::optional<GapScale::Gap> GapScale::last(std::span<const TraceRow> trace) const {
  std::map<int, double> ends;
  for (const TraceRow& row : trace) ends[row.part] = row.record.objective;
  if (!known() || ends.size() != minima_.size()) return std::nullopt;
  double objective = 0;
  for (const auto& [part, end] : ends) objective += end;
  const MinimumEstimate sum = total();
  const double size = shareOf(objective - sum.value + sum.doubt, sum);
  if (!std::isfinite(size)) return std::nullopt;
  return Gap{std::max(size, roundOff_), size <= finestOf(sum)};
}

std::optional<Record> GapScale::reaching(std::span<const TraceRow> trace, double gap) const {
  if (!known() || gap < roundOff_) return std::nullopt;
  Record work;
  auto next = minima_.begin();
  for (const TraceRow& row : trace) {
    const auto& [part, minimum] = *next;
    if (row.part != part || !(measured(row) + shareOf(minimum.doubt, minimum) <= gap)) continue;
    work.iteration += row.record.iteration;
    work.seconds += row.record.seconds;
    work.blurApplications += row.record.blurApplications;
    if (++next == minima_.end()) return work;
  }
  return std::nullopt;
}

bool GapScale::misses(std::span<const TraceRow> trace, double gap) const {
  if (!known()) return false;
  const MinimumEstimates own = estimateMinima(trace);
  return std::ranges::any_of(minima_, [&](const auto& entry) {
    const auto& [part, minimum] = entry;
    return !own.contains(part) ||
           shareOf(own.at(part).value - minimum.value, minimum) > std::max(gap, roundOff_);
  });
}

}  // namespace proxlens
