// Weeks 8 and 9 of the course, worked through the widgets. Each figure that a lesson gives is held
// against its run.
#include <QTest>

#include "core/solvers/catalogue.h"
#include "tests/support/suite.h"
#include "tests/ui/support/charts.h"
#include "tests/ui/support/exercise_steps.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

double overshootOf(const Walk& walk) {
  const auto along = [](const Footstep& footstep) { return footstep.place.x; };
  return along(std::ranges::max(walk.footsteps, {}, along)) - 4.5;
}

// Until the bound that the window would draw has fallen to 0.01, for L = 1 and R = 100.
double iterationsPromised(const char* method) {
  const ProblemConstants constants{
      .convex = true, .exactStep = true, .lipschitz = 1, .minimum = 0, .distance = 100};
  const std::vector<Record> records(510'000, {.steplength = 1});
  const std::vector<double> gaps =
      rateBound(constants, toMethod(Choice::parse(method, methodCatalogue())), records).gaps;
  return static_cast<double>(std::ranges::count_if(gaps, [](double gap) { return gap > 0.01; }));
}

}  // namespace

class Weeks8And9Test : public QObject {
  Q_OBJECT

 private slots:
  void everyLessonHasItsTestsHere() { QCOMPARE(lessonsWithoutTests(*metaObject(), 8, 9), ""); }

  void lesson15() {
    Student student("15-proximal");
    student.pressNext();
    const StepHalves halves = *student.walk(0).footsteps.at(4).halves;
    student.sees("leaves the feasible set", halves.forward.y < 0);
    student.sees("comes straight back", halves.proximal == Point2{halves.forward.x, 0});
    student.pressNext();
    // Magnified, so that only an exact zero reads as 0.
    student.reads("at exactly #", {1e30 * student.walk(0).footsteps.back().place.y});
    student.pressNext();
    student.sees("the count of inner iterations",
                 student.driver.text("inside-the-step/code").contains("inner<br>iteration"));
    student.pressNext();
    student.reads("a gap more than # times the others'",
                  {student.gap("Only one", 100) /
                   std::max(student.gap("Fifty a trial", 100), student.gap("As needed", 100))});
    const std::vector<double> inner = student.column("As needed", &Record::innerIterations);
    student.sees("lax at first and strict later", 3 * inner[2] < inner.back());
    student.sees("keeps pace",
                 student.gap("As needed", 30) < 1.5 * student.gap("Fifty a trial", 30));
    student.reads("about # inner iterations in all, against about #",
                  {student.total("As needed", &Record::innerIterations),
                   student.total("Fifty a trial", &Record::innerIterations)});
    const Record spike =
        std::ranges::max(student.run("Fifty a trial").trace, {}, [](const TraceRow& row) {
          return row.record.innerIterations;
        }).record;
    student.reads("the spike to #", {1.0 * spike.innerIterations});
    student.reads("made # trials", {spike.backtracks + 1.0});
    student.pressNext();
    student.reads("last value at iteration #",
                  {student.reaches("iSFBEM", student.objective("Chambolle–Pock"))});
    student.sees("its iterations are cheaper",
                 student.end("Chambolle–Pock").record.blurApplications <
                     student.end("iSFBEM").record.blurApplications);
    QCOMPARE(student.faults(), "");
  }

  void exercises15() {
    Student student("15-proximal", Student::Part::exercises);
    student.beginExercise();
    const auto onDiagonal = [&] {
      const Point2 end = student.walk(0).footsteps.back().place;
      return std::abs(end.x - end.y) < 1e-4;
    };
    student.sees("That is the diagonal", onDiagonal());
    double ratio = 2.05;
    while (onDiagonal()) student.set("Conditioning κ", ratio -= 0.1);
    student.reads("falls below #", {ratio});
    student.sees("stays on it", ratio > 1.6);

    student.beginExercise();
    student.sees("within a tenth of a decibel",
                 std::abs(student.psnr("Fixed count") - student.psnr("As needed")) < 0.1);
    double count = 1;
    while (student.gap("Fixed count", 60) > 1e-3) student.set("Inner iterations", ++count);
    student.reads("A count of # is the least", {count});
    student.beginExercise();
    const Point2 first = student.walk(0).footsteps.at(1).place;
    student.answers({first.x, first.y});
    QCOMPARE(student.faults(), "");
  }

  void lesson16() {
    Student student("16-inertia");
    student.pressNext();
    student.sees("under its own dashed bound",
                 staysUnderItsBound(student.upperChart(), "ISTA") &&
                     staysUnderItsBound(student.upperChart(), "FISTA"));
    student.reads(
        "From iteration # to #, ISTA's gap shrinks about # times and FISTA's about # times",
        {10, 100, student.gap("ISTA", 10) / student.gap("ISTA", 100),
         student.gap("FISTA", 10) / student.gap("FISTA", 100)});
    student.reads("last value at iteration #",
                  {student.reaches("FISTA", student.objective("ISTA"))});
    student.pressNext();
    student.sees(
        "F rises for a while",
        std::ranges::any_of(student.walk(0).footsteps,
                            [](const Footstep& footstep) { return footstep.place.x > 4.55; }) &&
            !std::ranges::is_sorted(student.walk(0).footsteps, std::greater(),
                                    [](const Footstep& at) { return at.record.objective; }));
    student.reads(
        "arrives at iteration #, while ISTA needs more than #",
        {student.arrival(0), student.arrival(1) + (student.outcome(1).startsWith('>') ? 1 : 0)});
    student.pressNext();
    const double first = student.step().row.record.inertia;
    student.stepOn(9);
    student.reads(
        "β is # at first and # at iteration #",
        {first, student.step().row.record.inertia, 1.0 * student.step().row.record.iteration});
    QCOMPARE(student.faults(), "");
  }

  void exercises16() {
    Student student("16-inertia", Student::Part::exercises);
    student.beginExercise();
    const double overshoot = overshootOf(student.walk(0));
    const double arrival = student.arrival(0);
    student.set("Damping a", 10);
    student.reads("more than # times less, and arrives at iteration # in place of #",
                  {overshoot / overshootOf(student.walk(0)), student.arrival(0), arrival});
    student.set("Damping a", 50);
    student.reads("with a = # it arrives at #", {50, student.arrival(0)});

    student.beginExercise();
    const auto shrinks = [&] { return student.gap("ISTA", 10) / student.gap("ISTA", 100); };
    const double before = shrinks();
    student.set("Weight ρ", 0.1);
    student.pressAgain();
    QCOMPARE(student.run("ISTA").settings.recipe.channels[0].prior.number("weight"), 0.1);
    student.sees("changes nothing in their shape", std::abs(shrinks() / before - 1) < 0.05);
    student.reads("still shrinks about # times", {shrinks()});
    student.set("Blur σ", 0.6);
    student.reads("now shrinks more than # times", {shrinks()});
    student.beginExercise();
    student.answers({iterationsPromised("ista"), iterationsPromised("fista:a=2")});
    QCOMPARE(student.faults(), "");
  }

  void lesson17() {
    Student student("17-restart");
    const auto firstRestart = [](const std::vector<double>& inertias) {
      const auto drops = [](double before, double after) { return before > 0 && after == 0; };
      return static_cast<double>(std::ranges::adjacent_find(inertias, drops) - inertias.begin() +
                                 2);
    };
    student.pressNext();
    std::vector<double> inertias;
    for (const Footstep& at : student.walk(0).footsteps) inertias.push_back(at.record.inertia);
    inertias.erase(inertias.begin());
    const double restart = firstRestart(inertias);
    student.sees("The two paths are one",
                 student.walk(0).footsteps.at(std::lround(restart) - 1).place ==
                     student.walk(1).footsteps.at(std::lround(restart) - 1).place);
    student.reads("at iteration #. That run then arrives at iteration #, and FISTA at #",
                  {restart, student.arrival(0), student.arrival(1)});

    student.pressNext();
    const QString restarted = "With restart";
    const double first = firstRestart(student.column(restarted, &Record::inertia));
    student.reads("after about # iterations", {first});
    student.reads("At iteration # it is more than # times lower",
                  {100, student.gap("FISTA", 100) / student.gap(restarted, 100)});
    for (const QString& name : {restarted, QString("FISTA")}) {
      student.reads("both end at # dB", {student.psnr(name)});
    }
    student.set("Weight ρ", 0.1);
    student.sees("the first restart comes sooner",
                 firstRestart(student.column(restarted, &Record::inertia)) < first);

    student.pressNext();
    student.sees("one curve hides the other", student.column("FISTA", &Record::objective) ==
                                                  student.column(restarted, &Record::objective));
    QCOMPARE(student.faults(), "");
  }

  void exercises17() {
    Student student("17-restart", Student::Part::exercises);
    student.beginExercise();
    const double restarted = student.arrival(0);
    const double plain = student.arrival(1);
    student.set("Conditioning κ", 20);
    student.reads("from # iterations to #", {plain, student.arrival(1)});
    student.reads("With restart, # become #", {restarted, student.arrival(0)});
    student.beginExercise();
    const Best best = soonest(student, "Damping a", {5, 10, 15, 20});
    student.reads("is about #, which takes about # iterations, while restart arrives at #",
                  {best.value, best.score, student.arrival(1)});
    student.beginExercise();
    student.driver.type("landscape/beta-k/formula", "(sqrt(100) - 1)/(sqrt(100) + 1)");
    student.reads("The run arrives at iteration #", {student.arrival(0)});
    student.sees("without ringing", risesOf(student.walk(0)) == 0);
    student.answers({student.walk(0).footsteps.at(5).record.inertia, student.arrival(0)});
    QCOMPARE(student.faults(), "");
  }

  void lesson18() {
    Student student("18-duality");
    student.pressNext();
    student.sees("rises at times", risesOf(student.walk(0)) > 0);
    student.sees("swings across the diagonal",
                 std::ranges::any_of(student.walk(0).footsteps, [](const Footstep& at) {
                   return at.place.y > at.place.x + 1e-3;
                 }));
    student.reads("after about # iterations", {student.arrival(0)});
    student.pressNext();
    student.reads("more than # times lower",
                  {std::min(student.gap("Small", 100), student.gap("Large", 100)) /
                   student.gap("Between", 100)});
    QCOMPARE(student.faults(), "");
  }

  void exercises18() {
    Student student("18-duality", Student::Part::exercises);
    student.beginExercise();
    // At the minimiser, ∇f = (w, −w).
    const Landscape& landscape = student.landscape();
    const Footstep end = minimisers(landscape).at(0);
    student.answers({(end.halves->origin.x - end.halves->forward.x) / end.record.steplength,
                     student.walk(0).footsteps.back().record.objective});
    QCOMPARE(student.faults(), "");
  }

  void lesson19() {
    Student student("19-admm");
    student.pressNext();
    student.reads("after about # iterations, and ISTA needs more than #",
                  {student.arrival(0), student.arrival(1)});
    student.pressNext();
    student.reads("more than # times lower",
                  {std::min(student.gap("Small", 30), student.gap("Large", 30)) /
                   student.gap("Between", 10)});
    student.reads("up to # steps",
                  {std::ranges::max(student.column("Between", &Record::innerIterations))});
    QCOMPARE(student.faults(), "");
  }

  void exercises19() {
    Student student("19-admm", Student::Part::exercises);
    student.beginExercise();
    const Point2 first = student.walk(0).footsteps.at(1).place;
    QCOMPARE_LT(std::hypot(first.x, first.y - 2.19), 1e-6);  // As the worked answer has it.
    student.answers({first.x, first.y});
    QCOMPARE(student.faults(), "");
  }
};

PROXLENS_SUITE(Weeks8And9Test)
#include "weeks_8_and_9_test.moc"
