#include <QTest>

#include "core/io/text_file.h"
#include "core/races/race_summary.h"
#include "core/races/race_text.h"
#include "tests/support/paths.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

using namespace proxlens;

namespace {

RaceSet parsed(std::string_view text) {
  return parseRaces(text, "mine");
}

// F falls from 11 to 1 + 10⁻ᵏ at iteration k · pace, and F* is 1.
RaceRun falling(const char* name, int pace, int digits) {
  RaceRun run{name};
  for (int k = -1; k <= digits; ++k)
    run.rows.push_back(
        plainRow({.iteration = (k + 1) * pace, .objective = 1 + std::pow(10.0, -k)}));
  return run;
}

RacedProblem problemOf(const char* name, std::vector<RaceRun> runs) {
  return {.name = name, .reference = {{0, {1, 0}}}, .runs = std::move(runs)};
}

}  // namespace

class RaceFilesTest : public QObject {
  Q_OBJECT

 private slots:
  void tracesAreReadAsPeopleSaveThem() {
    for (const char* text :
         {"iteration,objective\n0,8.5\n1,2.25\n", "8.5\n2.25\n", "0 8.5\n1 2.25\n",
          "# k f\n0.0e+00 8.5e+00\n1.0e+00 2.25e+00\n", "Iter;Loss\n0;8,5\n1;2,25\n",
          ",objective,note\n0,8.5,first\n1,2.25,\n", "My run\n\"cost\"\tk\n8.5\t0\n2.25\t1\n"}) {
      const RaceRun run = parsed(text).at(0).runs.at(0);
      QVERIFY2(run.name == "mine" && run.rows.size() == 2, text);
      QVERIFY2(run.rows[1].record.iteration == 1 && run.rows[1].record.objective == 2.25, text);
      QVERIFY2(std::isnan(run.rows[1].record.seconds) && run.rows[1].record.blurApplications < 0,
               text);
    }
  }

  void aFileThatIsNoTraceNamesTheCause() {
    VERIFY_REFUSED(parsed(""), "no column 'objective'");
    VERIFY_REFUSED(parsed("1 2 3\n4 5 6\n"), "no column 'objective'");
    VERIFY_REFUSED(parsed("iteration,objective\n"), "no trace");
    VERIFY_REFUSED(parsed("iteration,objective\n0,1.5\n1,oops\n"), "line 3 has 'oops'");
    VERIFY_REFUSED(parsed("iteration,objective\n0,1.5\n1,1.2\n0,1.5\n"), "column 'run'");
    VERIFY_REFUSED(parsed("0.5 1.5\n0.7 1.2\n"), "for its iteration");
    VERIFY_REFUSED(parsed("objective\nnan\n"), "no finite objective");
    VERIFY_REFUSED(parsed(R"({"format": "proxlens-race", "version": 2})"), "newer");
    VERIFY_REFUSED(parsed(R"({"format": "proxlens-race", "version": 1, "problems": [7]})"),
                   "damaged");
    VERIFY_REFUSED(parsed(R"({"format": "proxlens-race", "version")"), "damaged");
  }

  void theRaceOfVersion1OpensWhole() {
    const std::string text = readText(test::sourcePath("tests/data/races/version-1.proxlens"));
    QVERIFY(beginsRace(text.substr(0, 100)));
    const RaceSet races = parsed(text);
    QCOMPARE(races.size(), 2U);
    QCOMPARE(races[1].title(), "lasso, seed 2");
    QCOMPARE(runNames(races), (std::vector<std::string>{"FISTA", "Mine"}));
    QVERIFY(races[1].gaps().fromReference() && races[1].runs[1].rows.back().distance > 0);
    QCOMPARE(traceCsv(parsed(toJson(races))), traceCsv(races));
    QCOMPARE(parsed(traceCsv(races))[1].runs[1].rows.back().record.objective,
             races[1].runs[1].rows.back().record.objective);
  }

  void aTraceJoinsTheProblemThatStartsAlike() {
    RaceSet ours{problemOf("first", {falling("a", 1, 3)}),
                 problemOf("second", {falling("mine", 1, 3)})};
    ours[0].runs[0].rows[0].record.objective = 20;
    QVERIFY(join(ours, parsed("11\n5\n")).empty());
    QCOMPARE(ours[1].runs.back().name, "mine 2");
    QCOMPARE(join(ours, parsed("30\n5\n"), {.inView = 0}).size(), 1U);
    QCOMPARE(ours[0].runs.size(), 2U);
    join(ours, {problemOf("first", {falling("b", 1, 3)})});
    QCOMPARE(ours.back().name, "first 2");
    join(ours, {problemOf("second", {falling("mine", 1, 7)})}, {.replaces = true});
    QVERIFY(ours[1].runs.size() == 2 && ours[1].runs[0].rows.size() == 9);
  }

  void profilesAreThoseOfDolanAndMore() {
    const RaceSet races{problemOf("p", {falling("a", 1, 9), falling("b", 3, 9)}),
                        problemOf("q", {falling("a", 4, 9), falling("b", 2, 9)}),
                        problemOf("r", {falling("a", 1, 2), falling("b", 5, 9)})};
    const std::vector<PerformanceProfile> profiles =
        performanceProfiles(races, Work::iterations, 2e-5);
    QCOMPARE(profiles[0].ratios, (std::vector{1.0, 2.0, HUGE_VAL}));
    QCOMPARE(profiles[1].ratios, (std::vector{1.0, 1.0, 3.0}));
    QCOMPARE(summaryTable(races, 2e-5)[5],
             (std::vector<std::string>{"r", "a", "–", "–", "–", "1.0e-02"}));
    QVERIFY(summaryText(races, 2e-5, "latex")
                .find("r & a & -- & -- & -- & 1.0${}\\times10^{-2}$ \\\\") != std::string::npos);
  }
};

PROXLENS_SUITE(RaceFilesTest)
#include "race_files_test.moc"
