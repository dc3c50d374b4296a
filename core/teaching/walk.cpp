#include "core/teaching/walk.h"

#include <algorithm>
#include <cmath>

#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"

namespace proxlens {
namespace {

Point2 toPoint(const Array<double>& values) {
  return {values[0], values[1]};
}

double distance(Point2 from, Point2 to) {
  return std::hypot(to.x - from.x, to.y - from.y);
}

Array<double> toArray(Point2 place) {
  Array<double> values(Shape{2});
  values[0] = place.x;
  values[1] = place.y;
  return values;
}

// A solver keeps neither half of its step, but both follow from what it does keep. `proximal` is a
// term of our own, because an inexact one remembers its last call.
std::optional<StepHalves> halvesOf(const Solver<double>& solver, Loop loop,
                                   ProximalTerm<double>& proximal) {
  const StepArrays<double> arrays = solver.arrays();
  if (!isForwardBackward(loop) || !arrays.origin || !arrays.gradient) return std::nullopt;

  const Record record = solver.record();
  const Point2 origin = toPoint(*arrays.origin);
  const Point2 gradient = toPoint(*arrays.gradient);
  const Point2 metric = arrays.metric ? toPoint(*arrays.metric) : Point2{1, 1};
  const Point2 forward{origin.x - record.steplength * metric.x * gradient.x,
                       origin.y - record.steplength * metric.y * gradient.y};
  Point2 result = toPoint(solver.current().x);
  if (loop == Loop::direction && record.fraction > 0) {
    result = {origin.x + (result.x - origin.x) / record.fraction,
              origin.y + (result.y - origin.y) / record.fraction};
  } else if (loop == Loop::lipschitz) {  // The iterate may lie a second step further on.
    Array<double> first(Shape{2});
    proximal.step({*arrays.origin,
                   *arrays.gradient,
                   arrays.metric,
                   record.steplength,
                   InnerAccuracy{.gap = 1e-12},
                   {}},
                  first);
    result = toPoint(first);
  }
  return StepHalves{origin, metric, forward, result};
}

// Whether a walk has ended in a hollow, and not on a saddle or on its way to infinity.
bool liesLowest(const Landscape& landscape, const Footstep& end) {
  const auto [x, y] = end.place;
  if (!(std::hypot(x, y) < 1e4) || !std::isfinite(end.record.objective)) return false;
  constexpr double near = 1e-3;
  const Array<double> around =
      sampleObjective(landscape, {x - near, y - near}, {x + near, y + near}, Shape{5, 5});
  const double centre = around(2, 2);
  const double slack = 1e-12 * std::abs(centre);
  return std::ranges::none_of(around, [&](double value) { return value < centre - slack; }) &&
         std::ranges::any_of(around, [&](double value) { return value > centre + slack; });
}

}  // namespace

double Walk::goal(const std::vector<Footstep>& minimisers) const {
  if (minimisers.empty()) return NAN;
  const auto nearest = std::ranges::min_element(minimisers, {}, [&](const Footstep& minimiser) {
    return distance(minimiser.place, footsteps.back().place);
  });
  return nearest->record.objective;
}

std::optional<int> Walk::arrival(const std::vector<Footstep>& minimisers) const {
  const double best = goal(minimisers);
  const double gap = 1e-6 * std::fabs(footsteps.front().record.objective - best);
  std::optional<int> first;
  for (const Footstep& footstep : footsteps) {
    if (!(footstep.record.objective - best <= gap)) {
      first.reset();
    } else if (!first) {
      first = footstep.record.iteration;
    }
  }
  return first;
}

RateBound Walk::bound(const ProblemConstants& constants, const Method& method) const {
  std::vector<Record> records;
  records.reserve(footsteps.size());
  for (const Footstep& footstep : footsteps) records.push_back(footstep.record);
  return rateBound(constants, method, records);
}

Walk walk(const Landscape& landscape, const Method& method, Point2 start, int iterations,
          double seconds) {
  Problem<double> problem = makeProblem(landscape);
  const auto proximal = makeProximalTerm<double>(Shape{2}, landscape.model);
  const auto solver = makeSolver(problem, method, toArray(start));
  solver->recordTrials(true);

  Walk result;
  const auto keep = [&](const Record& record) {
    Footstep footstep{toPoint(solver->current().x), record};
    if (record.iteration > 0) {
      footstep.trials = solver->trials();
      footstep.halves = halvesOf(*solver, method.loop, *proximal);
    }
    result.footsteps.push_back(std::move(footstep));
    return true;
  };
  result.reason = drive(*solver, Limits{.iterations = iterations, .seconds = seconds}, keep).reason;
  return result;
}

std::vector<Footstep> minimisers(const Landscape& landscape) {
  constexpr int startsPerSide = 4;
  const Method method = toMethod(Choice::parse("fista:alpha=1", methodCatalogue()));
  // Inertia finds the right basin, but rings on in a narrow one, where Barzilai–Borwein steps do
  // not.
  const Method polish =
      toMethod(Choice::parse("sparsa:inner=100,inner-stop=count", methodCatalogue()));
  const Point2 span{landscape.high.x - landscape.low.x, landscape.high.y - landscape.low.y};
  // A convex landscape has one minimiser.
  const bool typed = !landscape.function.empty();
  const int starts = !typed && landscape.model.noise.offers(Capability::convex) ? 1 : startsPerSide;

  std::vector<Footstep> found;
  for (int row = 0; row < starts; ++row) {
    for (int column = 0; column < starts; ++column) {
      const Point2 start{landscape.low.x + span.x * (column + 0.5) / starts,
                         landscape.low.y + span.y * (row + 0.5) / starts};
      const Point2 near = walk(landscape, method, start, 300).footsteps.back().place;
      const Footstep end =
          std::ranges::min(walk(landscape, polish, near, 200).footsteps, {},
                           [](const Footstep& footstep) { return footstep.record.objective; });
      const bool known = std::ranges::any_of(found, [&](const Footstep& other) {
        return distance(other.place, end.place) < 0.01 * span.x;
      });
      if (!known && (!typed || liesLowest(landscape, end))) found.push_back(end);
    }
  }
  std::ranges::sort(found, {}, [](const Footstep& footstep) { return footstep.record.objective; });
  return found;
}

ProblemConstants constantsOf(const Landscape& landscape, const std::vector<Footstep>& minimisers,
                             Point2 start) {
  Problem<double> problem = makeProblem(landscape);
  Array<double> first = toArray(start);
  problem.proximal->project(first);
  ProblemConstants constants = constantsOf(problem, first);
  if (constants.convex) {
    constants.minimum = minimisers.at(0).record.objective;
    constants.distance = distance(toPoint(first), minimisers[0].place);
  }
  return constants;
}

}  // namespace proxlens
