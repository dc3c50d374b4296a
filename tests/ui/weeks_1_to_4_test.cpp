// Weeks 1 to 4 of the course, worked through the widgets. Each figure that a lesson gives is held
// against its run.
#include <QLineEdit>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/ui/support/charts.h"
#include "tests/ui/support/exercise_steps.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

class Weeks1To4Test : public QObject {
  Q_OBJECT

 private slots:
  void everyLessonHasItsTestsHere() { QCOMPARE(lessonsWithoutTests(*metaObject(), 1, 4), ""); }

  void lesson1() {
    Student student("1-noise");
    student.pressNext();
    student.reads("from # dB to more than # dB", {student.blurredPsnr(), student.psnr("No noise")});
    student.pressNext();
    const double error = 255 * std::pow(10, -student.psnr("Faint noise") / 20);
    student.reads("has grown about # times", {error / 0.01});
    const double perfectFit = student.end("Faint noise").residual;
    student.sees("as good as zero", perfectFit < 1e-6);
    student.pressNext();
    student.pressNext();
    student.sees("the long contours", student.outcome(0).startsWith('>'));
    student.pressNext();
    student.sees("a slightly worse fit", student.end("Wiener filter").residual > perfectFit);
    student.reads("better picture: # dB", {student.psnr("Wiener filter")});
    QCOMPARE(student.faults(), "");
  }

  void exercises1() {
    Student student("1-noise", Student::Part::exercises);
    const QString run = "Wiener filter";
    student.beginExercise();
    student.reads("sinks below # dB", student.psnrsOver("Weight ρ", {1e-7}, run));
    student.reads("the lens did: # dB", student.psnrsOver("Weight ρ", {10}, run));
    const Best narrow = sharpest(student, "Weight ρ", {1e-4, 1e-3, 1e-2}, run);
    student.reads("ten is #, with # dB", {narrow.value, narrow.score});
    student.beginExercise();
    student.set("Blur σ", 3);
    const Best wide = sharpest(student, "Weight ρ", {1e-4, 1e-3, 1e-2}, run);
    student.reads("still #, but it reaches only # dB, against # dB",
                  {wide.value, wide.score, narrow.score});
    student.beginExercise();
    const double ratio =
        student.driver.find<QLineEdit>("landscape/conditioning/number")->text().toDouble();
    student.answers({std::sqrt(ratio), ratio});
    QCOMPARE(student.faults(), "");
  }

  void lesson2() {
    Student student("2-convexity");
    student.pressNext();
    student.reads("the # stars", {1.0 * minimisers(student.landscape()).size()});
    student.pressNext();
    student.reads("it arrives at iteration #", {student.arrival(0)});
    student.pressNext();
    student.sees("has not arrived", student.outcome(0).startsWith('>'));
    student.reads("after # iterations", {student.arrival(0)});
    QCOMPARE(student.faults(), "");
  }

  void exercises2() {
    Student student("2-convexity", Student::Part::exercises);
    student.beginExercise();
    student.driver.click("landscape/bounds");
    student.answers({student.constant("μ"), student.walk(0).footsteps.back().place.x});
    student.beginExercise();
    student.driver.type("landscape/function/formula", "x1^2 + x2^2 + 1.99*x1*x2");
    student.sees("long ellipses", student.landscapeChart().message.isEmpty());
    student.driver.type("landscape/function/formula", "x1^2 + x2^2 + 2.01*x1*x2");
    student.sees("there is no minimiser",
                 student.landscapeChart().message.contains("No minimiser"));
    student.answers({2});
    QCOMPARE(student.faults(), "");
  }

  void lesson3() {
    Student student("3-gradient-descent");
    const QString run = "Gradient descent";
    student.pressNext();
    student.sees("never crosses its bound", staysUnderItsBound(student.upperChart(), run));
    const Curve& bound = curveNamed(student.upperChart(), "Bound on " + run);
    student.sees("a straight line",
                 student.upperChart().x.logarithmic &&
                     std::abs(valueAt(bound, 10) / valueAt(bound, 100) - 10) < 0.01);
    student.reads("At iteration # the bound is about # times",
                  {100, valueAt(bound, 100) / student.gap(run, 100)});
    student.pressNext();
    const auto excess = [&](double k) {
      return valueAt(curveNamed(student.landscapeChart(), "Bound on " + run), k) /
             valueAt(curveNamed(student.landscapeChart(), run), k);
    };
    student.sees("parallel to its bound", std::abs(excess(10) / excess(40) - 1) < 1e-3);
    student.reads("It arrives at iteration #", {student.arrival(0)});
    student.set("Conditioning κ", 18);
    student.reads("it arrives at #.", {student.arrival(0)});
    QCOMPARE(student.faults(), "");
  }

  void exercises3() {
    Student student("3-gradient-descent", Student::Part::exercises);
    student.beginExercise();
    student.answers({std::ceil(std::log(1e-6) / (2 * std::log(8.0 / 9))),
                     valueAt(curveNamed(student.upperChart(), "Gradient descent"), 10)});
    student.beginExercise();
    student.driver.type("landscape/alpha-k/formula", "k == 1 ? 9 : 1");
    student.reads("It arrives at iteration #", {student.arrival(0)});
    student.sees("neither theorem covers it",
                 student.driver.text("landscape/theorem").startsWith("No bound"));
    student.answers({student.walk(0).footsteps.at(2).record.steplength});
    QCOMPARE(student.faults(), "");
  }

  void lesson4() {
    Student student("4-line-search");
    student.pressNext();
    const std::vector<Trial> trials = student.step().detail.trials;
    const SearchRay& ray = student.step().detail.ray;
    student.reads("that # trials lie above", {trials.size() - 1.0});
    student.sees("beyond the lowest point",
                 trials.back().step >
                     1.1 * ray.steps[std::ranges::min_element(ray.smooth) - ray.smooth.begin()]);
    student.set("Armijo's c", 0.9);
    student.sees("the accepted step shrinks",
                 student.step().detail.trials.back().step < trials.back().step);
    student.pressNext();
    const std::vector<Trial>& doubled = student.step().detail.trials;
    student.reads("that # trials are refused", {doubled.size() - 1.0});
    student.sees(
        "they lie under the Armijo line",
        std::ranges::all_of(doubled, [](const Trial& trial) { return trial.left < trial.right; }));
    student.sees("the search doubles", doubled.at(1).step == 2 * doubled[0].step);
    student.pressNext();
    const auto move = [&](int k) {
      const std::vector<Footstep>& path = student.walk(0).footsteps;
      return QPointF(path.at(k + 1).place.x - path[k].place.x,
                     path[k + 1].place.y - path[k].place.y);
    };
    student.sees("the right angles", std::abs(QPointF::dotProduct(move(0), move(1))) < 1e-9);
    student.reads("It arrives at iteration #", {student.arrival(0)});
    student.sees("hardly sooner than the bound",
                 student.arrival(0) > 0.9 * std::log(1e-6) / std::log(0.64));
    QCOMPARE(student.faults(), "");
  }

  void exercises4() {
    Student student("4-line-search", Student::Part::exercises);
    student.beginExercise();
    student.set("Armijo's c", 0.5);
    const Record first = student.walk(0).footsteps.at(1).record;
    student.reads("so # trials are refused", {1.0 * first.backtracks});
    student.answers({firstExactStep(), 1.0 * first.backtracks});
    QCOMPARE(student.faults(), "");
  }

  void lesson5() {
    Student student("5-steplengths");
    student.pressNext();
    student.sees("has not arrived", student.outcome(1).startsWith('>'));
    student.reads("after # iterations, the long one zigzags there in #",
                  {student.arrival(1), student.arrival(0)});
    student.sees("never settles", student.outcome(2) == "diverges");
    student.pressNext();
    student.reads("# trials are refused", {student.step().detail.trials.size() - 1.0});
    student.stepOn(1);
    student.sees("needs only one trial", student.step().detail.trials.size() == 1);

    student.pressNext();
    const QString ista = "ISTA, short steps";
    const QString gp = "GP, alternated BB";
    const auto [least, most] = std::ranges::minmax(student.column(ista, &Record::steplength));
    student.sees("ISTA stays", least == most);
    student.reads("at α = #", {most});
    student.reads("more than # times as long",
                  {std::ranges::max(student.column(gp, &Record::steplength)) / most});
    student.reads("GP needs about # iterations", {student.reaches(gp, student.objective(ista))});
    const double lead = student.gap("NMBB, plain BB", 100) / student.gap(gp, 100);
    student.sees("within a factor of four", lead > 0.25 && lead < 4);
    student.sees("NMBB lets F rise at times",
                 student.rises("NMBB, plain BB") > 0 && student.rises(gp) == 0);
    student.sees("it refuses more trials than GP",
                 student.total("NMBB, plain BB", &Record::backtracks) >
                     student.total(gp, &Record::backtracks));

    student.pressNext();
    const Record& afresh = student.end("Starts afresh").record;
    const Record& keeps = student.end("Keeps its step").record;
    student.reads(
        "about # blurs on # iterations. ISTA spends #",
        {1.0 * afresh.blurApplications, 1.0 * afresh.iteration, 1.0 * keeps.blurApplications});
    student.sees("and gets lower", keeps.objective < afresh.objective);
    QCOMPARE(student.faults(), "");
  }

  void exercises5() {
    Student student("5-steplengths", Student::Part::exercises);
    student.beginExercise();
    std::vector<double> steps;
    while (std::ssize(steps) < std::lround(student.arrival(0))) {
      steps.push_back(student.driver.text("landscape/numbers")
                          .section("α = ", 1)
                          .section(' ', 0, 0)
                          .toDouble());
      student.driver.click("landscape/next");
    }
    student.reads("The longest is about #", {std::ranges::max(steps)});
    student.reads("The short ones, of about #", {std::ranges::min(steps)});
    student.reads("GP arrives at iteration #", {student.arrival(0)});
    student.beginExercise();
    const Best narrow = soonest(student, "Step α", {1.7, 1.8, 1.85, 1.9, 1.95});
    student.reads("is about #, which takes about # iterations. The formula gives #",
                  {narrow.value, narrow.score, 2 / (1 + 1 / 20.0)});
    student.set("Conditioning κ", 4);
    const Best wide = soonest(student, "Step α", {1.4, 1.5, 1.6, 1.7});
    student.reads("the best is about #, as the formula says, and takes about #",
                  {wide.value, wide.score});
    student.beginExercise();
    const Best best = soonest(student, "Step α", {1.7, 1.75, 1.8, 1.85});
    student.set("Step α", 1.8);
    const std::vector<double>& gaps = student.landscapeChart().curves.at(0).y;
    student.sees(
        "the run lies on its bound",
        std::abs(gaps.at(20) /
                     valueAt(curveNamed(student.landscapeChart(), "Bound on Fixed step"), 20) -
                 1) < 1e-6);
    student.reads("and arrives at iteration #", {student.arrival(0)});
    student.answers({best.value, std::sqrt(gaps[11] / gaps[10]), student.arrival(0)});
    QCOMPARE(student.faults(), "");
  }

  void lesson6() {
    Student student("6-conjugate-gradients");
    student.pressNext();
    const auto first = [&](int row) { return student.walk(row).footsteps.at(1).place.x; };
    student.sees("the same first step", std::abs(first(0) - first(1)) < 1e-9);
    for (const double ratio : {9, 900}) {
      student.set("Conditioning κ", ratio);
      student.reads("arrives at iteration #", {student.arrival(0)});
    }
    student.pressNext();
    const QString steepest = "Steepest descent";
    student.reads("CG needs about # iterations",
                  {student.reaches("CG", student.objective(steepest))});
    student.sees("under its own bound", staysUnderItsBound(student.upperChart(), "CG") &&
                                            staysUnderItsBound(student.upperChart(), steepest));
    const double before = student.gap(steepest, 20);
    student.set("Weight ρ", 0.02);
    student.sees("speed up", student.gap(steepest, 20) < before);
    QCOMPARE(student.faults(), "");
  }

  void exercises6() {
    Student student("6-conjugate-gradients", Student::Part::exercises);
    student.beginExercise();
    student.answers({student.walk(0).footsteps.at(2).record.inertia});
    student.beginExercise();
    const double ratio = student.constant("L") / student.constant("μ");
    const auto iterations = [](double factor, double root) {
      return std::ceil(std::log(factor) / (2 * std::log((root + 1) / (root - 1))));
    };
    student.answers({iterations(4e6, std::sqrt(ratio)), iterations(1e6, ratio)});
    QCOMPARE(student.faults(), "");
  }

  void lesson7() {
    Student student("7-newton");
    student.pressNext();
    student.reads("in fewer than # iterations, and steepest descent needs more than #",
                  {student.arrival(0), student.arrival(1)});
    const auto gap = [&](int back) {
      return student.walk(0).footsteps.at(std::lround(student.arrival(0)) - back).record.objective;
    };
    student.sees("plunges at the end", gap(0) / gap(1) < 0.1 * gap(3) / gap(4));
    student.pressNext();
    const double near = 1.01 * student.leastObjective();
    student.reads("needs about # iterations for that, and L-BFGS about #",
                  {student.reaches("Newton–CG", near), student.reaches("L-BFGS", near)});
    student.reads("spends about # blurs, and L-BFGS about #",
                  {student.blursToReach("Newton–CG", near), student.blursToReach("L-BFGS", near)});
    QCOMPARE(student.faults(), "");
  }

  void exercises7() {
    Student student("7-newton", Student::Part::exercises);
    student.beginExercise();
    const std::vector<Footstep>& path = student.walk(0).footsteps;
    student.reads("at iteration #", {student.arrival(0)});
    student.answers({path.at(3).place.x / path[2].place.x, student.arrival(0)});
    QCOMPARE(student.faults(), "");
  }
};

PROXLENS_SUITE(Weeks1To4Test)
#include "weeks_1_to_4_test.moc"
