#include "core/teaching/lesson_measure.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/restore/restore.h"
#include "core/solvers/catalogue.h"
#include "core/teaching/walk.h"
#include "core/workflow/files/input_files.h"

namespace proxlens {
namespace {

struct ResidualObserver : Observer {
  bool wantsResidual() const override { return true; }
};

double quantityOf(const Record& record, const std::string& quantity) {
  if (quantity == "objective") return record.objective;
  if (quantity == "steplength") return record.steplength;
  if (quantity == "backtracks") return record.backtracks;
  if (quantity == "inner-iterations") return record.innerIterations;
  if (quantity == "blur-applications") return static_cast<double>(record.blurApplications);
  return record.iteration;
}

// Of a trace or a walk.
template <class Row>
const Row& rowAt(const std::vector<Row>& rows, const LessonMeasurement& measured) {
  if (measured.moment != LessonMeasurement::Moment::iteration) return rows.back();
  for (const Row& row : rows) {
    if (row.record.iteration == measured.iteration) return row;
  }
  throw InputError(fmt::format("The run ends at iteration {}, before iteration {}.",
                               rows.back().record.iteration, measured.iteration));
}

double measureWalk(const LessonButton& button, const LessonMeasurement& measured) {
  Landscape landscape = *button.landscape;
  if (!button.function.empty()) landscape = withFunction(landscape, button.function);
  if (button.conditioning) landscape = withConditioning(landscape, *button.conditioning);
  const Walk path = walk(landscape, toMethod(button.runs[measured.run].recipe.method),
                         landscape.start, walkIterations);
  if (measured.quantity == "arrival") {
    if (const std::optional<int> arrival = path.arrival(minimisers(landscape))) return *arrival;
    throw InputError(fmt::format("The method does not arrive in {} iterations.", walkIterations));
  }
  const Footstep& step = rowAt(path.footsteps, measured);
  if (measured.quantity == "x1") return step.place.x;
  return measured.quantity == "x2" ? step.place.y : quantityOf(step.record, measured.quantity);
}

double measureRun(const LessonButton& button, const LessonMeasurement& measured,
                  const std::stop_token& stop) {
  const std::vector<TraceRow> trace = runOfButton(button, measured.run, stop).trace;
  if (trace.empty()) throw InputError("The run has no iterations.");
  if (trace.back().part > 0) {
    throw InputError("The run solves its channels one by one. Give the button a grey picture.");
  }
  const TraceRow& row = measured.moment == LessonMeasurement::Moment::bestPsnr
                            ? *std::ranges::max_element(trace, {}, &TraceRow::psnr)
                            : rowAt(trace, measured);
  if (measured.quantity == "psnr") return row.psnr;
  if (measured.quantity == "relative-error") return row.relativeError;
  return measured.quantity == "residual" ? row.residual : quantityOf(row.record, measured.quantity);
}

}  // namespace

bool usesStudentSeed(const LessonButton& button) {
  return button.studentSeed && button.show != LessonButton::Show::landscape;
}

LessonButton withStudentSeed(LessonButton button, std::uint64_t seed) {
  if (button.studentSeed) button.simulation->seed = seed;
  return button;
}

Result runOfButton(const LessonButton& button, int run, const std::stop_token& stop) {
  const Image picture = loadPicture(*button.picture);
  std::optional<Simulated> made;
  if (button.simulation) made = simulate(picture, *button.simulation, {}, diskFiles());
  ResidualObserver observer;
  return restore({.data = made ? &made->data : &picture,
                  .truth = made ? &made->truth : nullptr,
                  .files = diskFiles()},
                 button.runs[run].recipe, observer, stop);
}

bool dependsOnSeed(const Lesson& lesson, const LessonNumber& number) {
  if (!number.measurement) return false;
  return usesStudentSeed(lesson.all<LessonButton>()[number.measurement->button]);
}

double rightNumber(const Lesson& lesson, const LessonNumber& number, std::uint64_t seed,
                   const std::stop_token& stop) {
  if (number.value) return *number.value;
  const LessonMeasurement& measured = *number.measurement;
  const LessonButton button = withSliders(
      withStudentSeed(lesson.all<LessonButton>()[measured.button], seed), measured.sliders);
  const double value = button.show == LessonButton::Show::landscape
                           ? measureWalk(button, measured)
                           : measureRun(button, measured, stop);
  if (!std::isfinite(value)) throw InputError("The run gives no finite number for it.");
  return value;
}

}  // namespace proxlens
