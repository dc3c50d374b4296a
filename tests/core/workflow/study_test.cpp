#include <QTest>
#include <atomic>
#include <cmath>
#include <thread>

#include "core/base/error.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/study/race.h"
#include "core/workflow/study/sweep.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using test::recipeOf;

RaceRequest between(std::initializer_list<const char*> methods) {
  RaceRequest request;
  for (const char* text : methods)
    request.methods.push_back(Choice::parse(text, methodCatalogue()));
  return request;
}

// F = 1 + (k + 1)^−power.
std::vector<TraceRow> falling(int iterations, double power) {
  std::vector<TraceRow> trace;
  for (int k = 0; k <= iterations; ++k)
    trace.push_back({{.iteration = k, .objective = 1 + std::pow(k + 1, -power)}});
  return trace;
}

// Lingers in each call, so that turns end, and notes whether two runs were ever going at once.
class Steward final : public StudyObserver {
 public:
  void iterated(const TraceRow&, const Iterate&) override {
    if (++inside_ > 1) overlapped = true;
    if (order.empty() || order.back() != currentRun) order.push_back(currentRun);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    --inside_;
  }

  std::atomic<bool> overlapped = false;
  std::vector<int> order;

 private:
  std::atomic<int> inside_ = 0;
};

class Collector final : public SweepObserver {
 public:
  void preparing(std::string_view, double) override { prepared = true; }
  void advanced(const Sweep&, const Image& picture) override {
    pictures.push_back(picture);
    if (pictures.size() == stopAfter) stop.request_stop();
  }

  bool prepared = false;
  std::vector<Image> pictures;
  std::size_t stopAfter = 0;
  std::stop_source stop;
};

}  // namespace

class StudyTest : public QObject {
  Q_OBJECT

  const Simulated scene_ = test::blurredBlocks({48, 40}, "gaussian:sigma=1.5", "gaussian:sigma=3");
  const Inputs inputs_{&scene_.data, &scene_.truth};
  const std::string model_ =
      "--psf gaussian:sigma=1.5 --noise gaussian:sigma=3 --prior hs:weight=0.5,delta=1 ";

 private slots:
  void racersTakeTurnsAndMatchRunsOfTheirOwn() {
    Steward steward;
    const Standings standings =
        MethodRace(inputs_, recipeOf(model_ + "--iterations 12"),
                   between({"sgp", "fista", "ista", "gp", "sfbem"}), steward)
            .run(steward);
    QVERIFY(!steward.overlapped);
    QCOMPARE_GT(steward.order.size(), 5U);
    for (const auto& result : standings.results) {
      QCOMPARE(result->total.iteration, 12);
      QCOMPARE(result->trace[0].record.objective, standings.results[0]->trace[0].record.objective);
      QVERIFY(restore(scene_.data, result->recipe).image == result->image);
      QCOMPARE_LE(standings.gaps().minimum(), result->total.objective);
    }
  }

  void aReferenceRunLowersTheMinimum() {
    StudyObserver nobody;
    const MethodRace race(inputs_, recipeOf(model_ + "--iterations 60"), between({"ista", "fista"}),
                          nobody);
    Standings standings = race.run(nobody);
    const GapScale seen = standings.gaps();
    QVERIFY(!seen.fromReference());
    QVERIFY(seen.misses(standings.results[0]->trace, 1e-3));
    standings.reference = race.reference(nobody);
    const GapScale referred = standings.gaps();
    QVERIFY(referred.fromReference());
    QCOMPARE_LT(referred.minimum(), seen.minimum());
    const auto& trace = standings.results[1]->trace;
    const Record reached = referred.reaching(trace, 1e-2).value();
    QCOMPARE_LE(trace[reached.iteration].record.objective, 1.01 * referred.minimum());
    QCOMPARE_GT(trace[reached.iteration - 1].record.objective, 1.01 * referred.minimum());
  }

  // The leader holds the best value seen, yet has not converged.
  void noGapIsClaimedFinerThanItIs() {
    StudyObserver nobody;
    const double least =
        restore(scene_.data,
                recipeOf(model_ + "--precision double --tolerance 0 --iterations 5000"))
            .total.objective;
    for (const char* iterations : {"20", "60", "150"}) {
      const MethodRace race(inputs_, recipeOf(model_ + "--iterations " + iterations),
                            between({"ista", "fista", "sgp"}), nobody);
      Standings standings = race.run(nobody);
      for (const MinimumEstimates& reference : {MinimumEstimates(), race.reference(nobody)}) {
        standings.reference = reference;
        const GapScale gaps = standings.gaps();
        for (const auto& result : standings.results) {
          const double truly = relativeGap(result->total.objective, least);
          const GapScale::Gap claimed = gaps.last(result->trace).value();
          QCOMPARE_GT(claimed.size, 0.95 * truly);
          if (!claimed.bound) QCOMPARE_LT(claimed.size, 1.15 * truly);
          for (const double gap : {1e-2, 1e-3, 1e-5, 1e-7}) {
            if (const std::optional<Record> work = gaps.reaching(result->trace, gap)) {
              QCOMPARE_LT(relativeGap(result->trace[work->iteration].record.objective, least),
                          1.05 * gap);
            }
          }
        }
      }
    }
  }

  void theDoubtCoversTheRestOfAFall() {
    for (const double power : {0.5, 1.0, 2.0}) {
      const MinimumEstimate minimum = estimateMinima(falling(90, power)).at(0);
      const double rest = minimum.value - 1;
      QCOMPARE_GE(minimum.doubt, rest);
      QCOMPARE_LT(minimum.doubt, 3 * rest);
    }
  }

  void gapsAreUnknownOrBoundedWhereTheyMustBe() {
    const GapScale early(Recipe(), {falling(3, 1)});
    QVERIFY(early.whyUnknown().find("too few iterations") != std::string::npos);
    QVERIFY(!early.last(falling(3, 1)) && !early.reaching(falling(3, 1), 10));

    // A gap that the doubt hides is neither reached nor missed.
    const std::vector<TraceRow> trace = falling(100, 2);
    const GapScale seen(Recipe(), {trace});
    QVERIFY(seen.last(trace).value().bound);
    QVERIFY(!seen.reaching(trace, 1e-5) && !seen.misses(trace, 1e-5));
    QVERIFY(GapScale(Recipe(), {trace}, {{0, {1, 0}}}).misses(trace, 1e-5));

    // Single precision shows no gap of 1e-7, however well F* is known.
    const std::vector<TraceRow> quick = falling(100, 5);
    QVERIFY(!GapScale(Recipe(), {quick}, {{0, {1, 0}}}).reaching(quick, 1e-7));
    QVERIFY(GapScale(recipeOf("--precision double"), {quick}, {{0, {1, 0}}}).reaching(quick, 1e-7));

    // A reference that settled above a racer vouches for nothing.
    const GapScale beaten(Recipe(), {quick}, {{0, {1.01, 0}}});
    QVERIFY(!beaten.fromReference());
    QCOMPARE_GT(beaten.finest(), 0.009);
  }

  void eachPartHasItsOwnMinimum() {
    std::vector<TraceRow> whole = falling(100, 2);
    const std::vector<TraceRow> stopped = whole;
    for (TraceRow row : stopped) {
      row.part = 2;
      row.record.objective *= 10;
      whole.push_back(row);
    }
    const GapScale gaps(Recipe(), {whole, stopped}, {{0, {1, 0}}, {2, {10, 0}}});
    QCOMPARE(gaps.minimum(), 11.0);
    QCOMPARE(gaps.reaching(whole, 0.011).value().iteration, 2 * 9);
    QVERIFY(!gaps.last(stopped) && gaps.misses(stopped, 0.011));
  }

  void autosNarrowToWhatAllRacersTake() {
    StudyObserver nobody;
    const Recipe recipe = recipeOf("--psf gaussian:sigma=1.5 --iterations 3");
    const Standings standings =
        MethodRace(inputs_, recipe, between({"sgp", "richardson-lucy"}), nobody).run(nobody);
    QCOMPARE(standings.results[0]->recipe.channels[0].noise.name(), "poisson");
    QCOMPARE(standings.results[0]->recipe.channels[0].prior.name(), "none");
    QVERIFY_THROWS_EXCEPTION(
        InputError,
        MethodRace(inputs_, recipe, between({"chambolle-pock", "richardson-lucy"}), nobody));
  }

  void readsAxes() {
    using Numbers = std::vector<double>;
    QCOMPARE(parseSweepAxis("prior.weight=0.01:1:3").values, Numbers({0.01, 0.1, 1}));
    QCOMPARE(parseSweepAxis("PSF.sigma=1:2:3").values, Numbers({1, 1.5, 2}));
    QCOMPARE(parseSweepAxis("iterations=5,1").values, Numbers({5, 1}));
    QCOMPARE(parseSweepAxis("a=1000:1000.2:3").values, Numbers({1000, 1000.1, 1000.2}));
    for (const char* bad : {"a=", "a=1,x", "a=2:1:3", "a=1:2", "a=1:2:1e9", "a=nan"}) {
      QVERIFY_THROWS_EXCEPTION(InputError, parseSweepAxis(bad));
    }
  }

  void aBadAxisIsRefusedBeforeTheAutosAreSettled() {
    const Recipe recipe = recipeOf("--psf gaussian:sigma=1.5 --iterations 2");
    Collector collector;
    const auto tryAxis = [&](const char* axis) {
      return sweep(inputs_, recipe, {parseSweepAxis(axis)}, {}, collector);
    };
    VERIFY_REFUSED(tryAxis("prior.wieght"), "Did you mean 'prior.weight'");
    VERIFY_REFUSED(tryAxis("prior.weight=1,-1"), "weight must be");
    VERIFY_REFUSED(tryAxis("psf.sigma=1,1e9"), "sigma must be");
    QVERIFY(!collector.prepared);
    QCOMPARE(tryAxis("prior.delta=1,2").cells.size(), 2U);
    QVERIFY(collector.prepared);
  }

  void aWeightSweepTradesFitForSmoothness() {
    Collector collector;
    const Sweep result = sweep(inputs_, recipeOf(model_),
                               {parseSweepAxis("prior.weight=0.01:100:5")}, {}, collector);
    QCOMPARE(result.cells.size(), 5U);
    for (std::size_t i = 1; i < 5; ++i) {
      QCOMPARE_GT(result.cells[i].total.fit, result.cells[i - 1].total.fit);
      QCOMPARE_LT(result.cells[i].penalty, result.cells[i - 1].penalty);
    }
    QVERIFY(result.cells[0].discrepancy < 1 && result.cells[4].discrepancy > 1);
    QCOMPARE(result.best().value(), 2U);
    QVERIFY(restore(scene_.data, result.cells[3].recipe).image == collector.pictures[3]);
  }

  void twoAxesFindTheTrueBlur() {
    Collector collector;
    const Sweep result =
        sweep(inputs_, recipeOf(model_),
              {parseSweepAxis("psf.sigma=0.5,1.5,3"), parseSweepAxis("prior.weight=0.5,20")}, {},
              collector);
    QCOMPARE(result.cells[result.best().value()].values, std::vector({1.5, 0.5}));
    QCOMPARE(result.cells[2].recipe.channels[0].psf.text("size"), "25");
    QVERIFY(sweepCsv(result).starts_with("psf.sigma,prior.weight,iterations,"));
  }

  void aSweepOfIterationsStopsAtEachAndKeepsItsColumnsApart() {
    Collector collector;
    const Sweep result =
        sweep(inputs_, recipeOf(model_), {parseSweepAxis("iterations=2,5")}, {}, collector);
    QCOMPARE(result.cells[1].total.iteration, 5);
    QVERIFY(sweepCsv(result).starts_with("iteration_limit,iterations,"));
  }

  void aStoppedSweepOfARegionKeepsItsCells() {
    Collector collector;
    collector.stopAfter = 2;
    const Sweep result = sweep(inputs_, recipeOf(model_), {{"prior.weight"}},
                               Region{4, 6, 0, 30, 20}, collector, collector.stop.get_token());
    QCOMPARE(result.plannedCells(), 9U);
    QCOMPARE(result.axes[0].values[4], 0.5);
    QCOMPARE(result.cells.size(), 2U);
    QVERIFY(collector.pictures[0].shape() == Shape({30, 20}));
  }
};

PROXLENS_SUITE(StudyTest)

}  // namespace proxlens

#include "study_test.moc"
