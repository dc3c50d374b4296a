// Each exercise of the course is done through the widgets, as it is written, and its worked answer
// is held against what comes out.
#include <QLineEdit>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/ui/support/student.h"
#include "ui/classwork/course.h"
#include "ui/plots/curve_plot.h"

using namespace proxlens;
using namespace proxlens::ui;
using test::Student;

namespace {

constexpr Student::Part exercises = Student::Part::exercises;

struct Best {
  double value = 0;
  double score = 0;
};

// The best of the values, which must be at neither end of them.
Best bestOf(const std::vector<double>& values, const std::vector<double>& scores, bool highest) {
  const auto best = highest ? std::ranges::max_element(scores) : std::ranges::min_element(scores);
  test::require(best != scores.begin() && best != scores.end() - 1, "The best lies at an end");
  return {values[best - scores.begin()], *best};
}

Best sharpest(Student& student, const QString& slider, const std::vector<double>& values,
              const QString& run) {
  return bestOf(values, student.psnrsOver(slider, values, run), true);
}

// For the first method on the landscape.
Best soonest(Student& student, const QString& slider, const std::vector<double>& values) {
  std::vector<double> arrivals;
  for (const double value : values) {
    student.set(slider, value);
    arrivals.push_back(student.arrival(0));
  }
  return bestOf(values, arrivals, false);
}

double overshootOf(const Walk& walk) {
  const auto along = [](const Footstep& footstep) { return footstep.place.x; };
  return along(std::ranges::max(walk.footsteps, {}, along)) - 4.5;
}

// What the Settings tab shows in grey for a parameter of the blur that was left on auto.
double fittedNumber(Student& student, const QString& key) {
  student.driver.workbench().showPage("settings");
  const auto* number = student.driver.find<QLineEdit>("psf/" + key + "/number");
  test::require(number->isVisible(), key + " is not shown");
  student.driver.trigger("showLessons");
  return number->placeholderText().toDouble();
}

}  // namespace

class ExercisesTest : public QObject {
  Q_OBJECT

 private slots:
  void everyLessonHasItsTestHere() {
    for (std::size_t number = 1; number <= builtInCourse().size(); ++number) {
      QVERIFY(metaObject()->indexOfSlot(qPrintable(QString("lesson%1()").arg(number))) >= 0);
    }
  }

  void lesson1() {
    Student student("1-noise", exercises);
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
    QCOMPARE(student.faults(), "");
  }

  void lesson2() {
    Student student("2-stopping", exercises);
    student.beginExercise();
    student.reads(
        "From # dB, a tenth of the weight falls to # dB, and ten times the weight only to # dB",
        student.psnrsOver("Weight ρ", {0.5, 0.05, 5}, "Restored"));
    student.beginExercise();
    const Best noisy = sharpest(student, "Weight ρ", {0.25, 0.5, 1}, "Restored");
    student.set("Noise σ", 1);
    const Best clean = sharpest(student, "Weight ρ", {0.01, 0.03, 0.1}, "Restored");
    student.reads("from # to about #, where the picture reaches # dB",
                  {noisy.value, clean.value, clean.score});
    QCOMPARE(student.faults(), "");
  }

  void lesson3() {
    Student student("3-noise-models", exercises);
    student.beginExercise();
    const Best gaussian = sharpest(student, "Weight of Gaussian", {2, 3, 4}, "Gaussian");
    const Best poisson = sharpest(student, "Weight of Poisson", {0.02, 0.03, 0.04}, "Poisson");
    student.reads("reaches # dB at a weight of about #, and Poisson # dB at about #",
                  {gaussian.score, gaussian.value, poisson.score, poisson.value});
    student.beginExercise();
    student.reads("Cauchy reaches # dB and Gaussian # dB",
                  {student.psnr("Cauchy"), student.psnr("Gaussian")});
    student.set("Scale γ", 0.5);
    student.sees("it falls", student.psnr("Cauchy") < student.psnr("Gaussian") - 2);
    student.reads("to about # dB", {student.psnr("Cauchy")});
    QCOMPARE(student.faults(), "");
  }

  void lesson4() {
    Student student("4-steplengths", exercises);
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
    QCOMPARE(student.faults(), "");
  }

  void lesson5() {
    Student student("5-inertia", exercises);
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
    QCOMPARE(student.faults(), "");
  }

  void lesson6() {
    Student student("6-scaling", exercises);
    const auto near = [&] { return 1.01 * student.leastObjective(); };
    student.beginExercise();
    student.driver.choose("upperPlot/abscissa", "by blurs");
    student.reads(
        "By iterations it needs about # and SGP about #. By blurs it needs about # and SGP about #",
        {student.reaches("SFBEM", near()), student.reaches("SGP", near()),
         student.blursToReach("SFBEM", near()), student.blursToReach("SGP", near())});
    student.beginExercise();
    student.reads("At first FISTA needs about # iterations and SFBEM about #",
                  {student.reaches("FISTA", near()), student.reaches("SFBEM", near())});
    student.set("Background", 100);
    student.reads("background FISTA needs about # and SFBEM about #",
                  {student.reaches("FISTA", near()), student.reaches("SFBEM", near())});
    QCOMPARE(student.faults(), "");
  }

  void lesson7() {
    Student student("7-proximal", exercises);
    student.beginExercise();
    const auto onCrease = [&] {
      const Point2 end = student.walk(0).footsteps.back().place;
      return std::abs(end.x - end.y) < 1e-4;
    };
    student.sees("The crease is the diagonal", onCrease());
    double ratio = 2.05;
    while (onCrease()) student.set("Conditioning κ", ratio -= 0.1);
    student.reads("falls below #", {ratio});
    student.sees("stays on it", ratio > 1.6);

    student.beginExercise();
    student.sees("within a tenth of a decibel",
                 std::abs(student.psnr("Fixed count") - student.psnr("As needed")) < 0.1);
    double count = 1;
    while (student.gap("Fixed count", 60) > 1e-3) student.set("Inner iterations", ++count);
    student.reads("A count of # is the least", {count});
    QCOMPARE(student.faults(), "");
  }

  void lesson8() {
    Student student("8-boundaries", exercises);
    student.beginExercise();
    const double right = student.psnr("Restored");
    double error = 6;
    while (student.psnr("Restored") > student.blurredPsnr())
      student.set("Angle", 30 + (error += 0.8));
    student.reads(
        "off by about #°. There the picture has fallen from # dB to that of the data, # dB",
        {error, right, student.blurredPsnr()});
    student.beginExercise();
    const Best best = sharpest(student, "Weight of Periodic", {3, 10, 30}, "Periodic");
    student.reads("is about # and gives # dB", {best.value, best.score});
    student.sees("no better than the blurred picture", best.score < student.blurredPsnr());
    student.reads("boundary reaches # dB", {student.psnr("Open")});
    QCOMPARE(student.faults(), "");
  }

  void lesson9() {
    Student student("9-priors", exercises);
    student.beginExercise();
    student.driver.choose("view", "Line profile");
    QCOMPARE(student.driver.find<CurvePlot>("profile")->chart().curves.at(0).name, "TV");
    student.reads("off the rim, at # dB", {student.psnr("Tikhonov")});
    const std::vector<double> lighter =
        student.psnrsOver("Weight of Tikhonov", {1e-3, 1e-4}, "Tikhonov");
    student.reads("ripples, at # dB. The best between them reaches # dB, and TV # dB",
                  {lighter[1], lighter[0], student.psnr("TV")});
    student.beginExercise();
    student.selectRun("Wavelets");
    student.set("Weight ρ", 2);
    QCOMPARE(student.driver.session().runs().selected()->name, "Wavelets");
    student.reads("wavelet, and end at # dB", {student.psnr("Wavelets")});
    student.selectRun("Points");
    student.reads("specks, and end at # dB", {student.psnr("Points")});
    QCOMPARE(student.faults(), "");
  }

  void lesson10() {
    Student student("10-build", exercises);
    student.beginExercise();
    student.driver.choose("build-a-method/steplength", "abb");
    student.driver.click("build-a-method/run");
    student.driver.waitUntilIdle();
    const QString mix = student.driver.session().runs().selected()->name;
    const double near = 1.01 * student.leastObjective();
    student.reads("about # blurs, where SFBEM needs about #",
                  {student.blursToReach(mix, near), student.blursToReach("SFBEM", near)});
    student.driver.trigger("showLessons");
    student.beginExercise();
    student.driver.choose("landscape/inertia/words", "none");
    student.sees("without inertia it still fails", student.outcome(0).toInt() == 0);
    student.driver.choose("landscape/inertia/words", "nesterov");
    student.driver.choose("landscape/search/words", "majorisation");
    student.reads("arrives in about # iterations", {student.arrival(0)});
    QCOMPARE(student.faults(), "");
  }

  void lesson11() {
    Student student("11-restart", exercises);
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
    QCOMPARE(student.faults(), "");
  }

  void lesson12() {
    Student student("12-unknown-blur", exercises);
    student.beginExercise();
    const std::vector<double> lengths{14, 18, 22};
    std::vector<double> residuals;
    for (const double length : lengths) {
      student.set("Length", length);
      residuals.push_back(student.end("By eye").residual);
    }
    student.pressNext();
    const double fitted = fittedNumber(student, "length");
    student.reads("finds about # pixels", {fitted});
    student.sees("The residual agrees",
                 std::abs(bestOf(lengths, residuals, false).value - fitted) < 1);
    student.beginExercise();
    student.set("Noise σ", 30);
    student.reads("off by more than #°", {std::abs(fittedNumber(student, "angle") - 30)});
    student.sees("within a pixel and a half", std::abs(fittedNumber(student, "length") - 11) < 1.5);
    QCOMPARE(student.faults(), "");
  }

  void lesson13() {
    Student student("13-learned", exercises);
    student.beginExercise();
    const std::vector<double> weights{0.25, 1, 4};
    const std::vector<double> scores = student.psnrsOver("Weight", weights, "Learned");
    student.reads("The best is near #", {bestOf(weights, scores, true).value});
    student.sees("only smooths", scores.back() > student.blurredPsnr() + 3);
    QCOMPARE(student.faults(), "");
  }
};

PROXLENS_SUITE(ExercisesTest)
#include "exercises_test.moc"
