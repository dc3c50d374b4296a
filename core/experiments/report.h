#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/array/array.h"
#include "core/solvers/record.h"
#include "core/workflow/study/gap.h"

namespace proxlens {

// What can be plotted or tabulated.
enum class Measure {
  iterations,
  seconds,
  objective,
  gap,       // (F − F*)/|F*|.
  distance,  // ‖x − x*‖/‖x*‖, the papers' RME.
  innerIterations,
  relativeError,
  psnr,
  ssim,
  unitSsim,  // With the constants of a range of 1, whatever the picture's.
  snr,
  testError,
  discrepancy,
  discrepancyError,  // Its distance from the target η.
  weight,
  weightSteps,
  seedsReached,
};

// Smaller gaps are of no interest, even where they are known.
constexpr double leastGap = 1e-10;

struct MeasureName {
  std::string_view key;  // In files.
  std::string_view label;
  std::string_view format;  // For fmt.
  bool logarithmic = false;
};

const MeasureName& nameOf(Measure measure);

struct TracePoint {
  Record record;
  double distance = NAN;
  double quality = NAN;  // In the race's own measure.
  double ssim = NAN;
};

// One method on one problem.
struct MethodRun {
  std::string label;
  std::string method;  // The choice, as `--method` takes it.
  std::vector<TracePoint> trace;
  StopReason reason = StopReason::iterations;
};

// One cell of a paper's table. NaN stands for a target that was not reached.
struct Finding {
  struct Span {
    double least = NAN;
    double greatest = NAN;
  };

  std::string row;
  Measure measure = Measure::iterations;
  double tolerance = 0;  // Where positive, taken when the gap first fell below this.
  double measured = NAN;
  std::optional<double> published;
  int seeds = 1;  // With several, `measured` is their median.
  std::optional<Span> range;
};

struct Series {
  enum class Style { line, reference, points };

  std::string name;
  std::vector<double> x;
  std::vector<double> y;
  Style style = Style::line;
};

struct Figure {
  std::string name;  // Part of a file name.
  std::string xLabel;
  std::string yLabel;
  bool logarithmicY = false;
  std::vector<Series> series;
};

struct NamedPicture {
  std::string name;
  Array<float> pixels;  // From 0 for black to 1 for white.

  bool operator==(const NamedPicture&) const = default;
};

struct Axes {
  Measure x;
  Measure y;
};

// Several methods on one problem.
struct Race {
  std::string name;
  Measure quality = Measure::relativeError;
  std::vector<Axes> plots;
  std::optional<double> optimum;  // F*: the least objective of a long run and of the methods.
  MinimumEstimates reference;     // What the long run alone told of it.
  double targetDiscrepancy = 1;
  std::vector<MethodRun> runs;
  std::vector<Finding> findings;
  std::vector<Figure> fits;  // Fitted curves, where the unknown is not a picture.
  std::vector<NamedPicture> pictures;

  // A measure that the trace holds; NaN for the others.
  double value(const TracePoint& point, Measure measure) const;
};

// What an experiment has found so far.
struct ExperimentReport {
  std::string experiment;
  std::string title;
  std::string source;
  std::vector<std::string> notes;
  std::vector<Race> races;
  bool stopped = false;
};

// The records as rows of one part.
std::vector<TraceRow> rowsOf(const MethodRun& run);

// The race's plots, one series for each method, and then its fits. Long traces are thinned,
// and gaps that are not known are left out.
std::vector<Figure> figuresOf(const Race& race);

}  // namespace proxlens
