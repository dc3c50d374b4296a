// `solve`, `race`, and what a race comes to.
#include <nlohmann/json.hpp>

#include "core/races/race_summary.h"
#include "core/races/race_text.h"
#include "core/races/racing.h"
#include "core/solvers/catalogue.h"
#include "python/native/bindings.h"
#include "python/native/workspace.h"

namespace proxlens::python {
namespace {

// Each method is a choice, or a function that begins a user's method. That returns a function which
// gives the next iterate, or None.
using Methods = std::vector<std::pair<std::string, nb::object>>;

struct Races {
  RaceSet set;
};

ForeignMethod beginForeign(const Held& begin, Workspace& workspace) {
  const nb::gil_scoped_acquire gil;
  return {[next = hold((*begin)())](Array<double>& x) {
            const nb::gil_scoped_acquire again;
            const nb::object iterate = (*next)();
            if (!iterate.is_none()) copyInto(x, nb::cast<Numbers>(iterate));
            return !iterate.is_none();
          },
          [&workspace](Record& record) {
            const std::scoped_lock lock(workspace.mutex);
            record.blurApplications = workspace.applications();
            record.seconds = std::max(record.seconds - workspace.secondsForLipschitz(), 0.0);
          }};
}

std::vector<Competitor> competitorsOf(const Methods& methods, Workspace& workspace) {
  std::vector<Competitor> competitors;
  for (const auto& [name, method] : methods) {
    Competitor& competitor = competitors.emplace_back(Competitor{name});
    if (nb::isinstance<nb::str>(method)) {
      competitor.method = Choice::parse(nb::cast<std::string>(method), methodCatalogue());
    } else {
      competitor.foreign = [begin = hold(method), &workspace] {
        return beginForeign(begin, workspace);
      };
    }
  }
  return competitors;
}

// The settings are iterations, tolerance, seconds and precision.
RunSettings runSettingsOf(const Settings& settings, const PosedProblem& problem, Watch& watch) {
  const Recipe recipe = withSettings({}, settingsOf(settings));
  const Limits limits{recipe.iterations.value_or(1000), recipe.tolerance.value_or(0),
                      recipe.seconds};
  const auto follow = [&watch, limits, longest = referenceIterations(problem, limits)](
                          std::string_view run, const TraceRow& row,
                          FunctionRef<Array<double>()> iterate) {
    const bool reference = run == referenceRunName;
    watch.show(run,
               row.record.iteration / std::max<double>(reference ? longest : limits.iterations, 1));
    if (!reference) watch.iterated(run, row, iterate);
    return true;
  };
  return {limits, recipe.precision, follow, watch.stop.get_token()};
}

std::string dumped(const nlohmann::ordered_json& fields) {
  return fields.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

nb::tuple solveProblem(Workspace& workspace, const Methods& method, const Settings& settings,
                       Watch& watch) {
  const std::vector<Competitor> competitors = competitorsOf(method, workspace);
  const RunSettings running = runSettingsOf(settings, workspace.posed, watch);
  FinishedRun finished;
  {
    const nb::gil_scoped_release release;
    finished = solvePosed(workspace.posed, competitors.at(0), running);
  }
  return nb::make_tuple(toNumpy(std::move(finished.x)), traceOf(finished.run.rows),
                        dumped(runFields(finished.run)));
}

// Adds the race, unless it was stopped before any run. Returns x*, or None, and each last iterate.
nb::tuple addRace(Races& races, Workspace& workspace, const std::string& name,
                  std::optional<std::uint64_t> seed, const Methods& methods,
                  const Settings& settings, bool withReference, Watch& watch) {
  const std::vector<Competitor> competitors = competitorsOf(methods, workspace);
  const RunSettings running = runSettingsOf(settings, workspace.posed, watch);
  FinishedRace race;
  {
    const nb::gil_scoped_release release;
    race = raceOn(workspace.posed, competitors, running, withReference);
  }
  race.problem.name = name;
  race.problem.seed = seed;
  if (!race.problem.runs.empty()) races.set.push_back(std::move(race.problem));
  nb::list iterates;
  for (Array<double>& x : race.iterates) iterates.append(toNumpy(std::move(x)));
  return nb::make_tuple(race.minimiser.empty() ? nb::none() : toNumpy(std::move(race.minimiser)),
                        iterates);
}

nb::list tracesOf(const Races& races, std::size_t index) {
  const RacedProblem& problem = races.set.at(index);
  const GapScale gaps = problem.gaps();
  nb::list traces;
  for (const RaceRun& run : problem.runs) traces.append(traceOf(run.rows, &gaps));
  return traces;
}

}  // namespace

void bindRaces(nb::module_& module) {
  module.def("solve", solveProblem);
  module.def("check_methods", [](Workspace& workspace, const Methods& methods) {
    return checkCompetitors(workspace.posed, competitorsOf(methods, workspace));
  });
  nb::class_<Races>(module, "Races")
      .def(nb::init<>())
      .def("add", addRace, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
           nb::arg())
      .def("read",
           [](Races& races, std::string_view text, const std::string& runName) {
             return join(races.set, parseRaces(text, runName));
           })
      .def("traces", tracesOf)
      .def("fields",
           [](const Races& races, double gap) { return dumped(raceFields(races.set, gap)); })
      .def("table", [](const Races& races, double gap,
                       std::string_view format) { return summaryText(races.set, gap, format); })
      .def("json", [](const Races& races) { return toJson(races.set); })
      .def("csv", [](const Races& races) { return traceCsv(races.set); });
}

}  // namespace proxlens::python
