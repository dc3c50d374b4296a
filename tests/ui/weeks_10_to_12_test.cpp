// Weeks 10 to 12 of the course, worked through the widgets. Each figure that a lesson gives is held
// against its run.
#include <QLineEdit>
#include <QTest>
#include <numeric>

#include "core/operators/fourier.h"
#include "tests/support/suite.h"
#include "tests/ui/support/charts.h"
#include "tests/ui/support/exercise_steps.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

template <class First, class Second>
double correlation(const Array<First>& first, const Array<Second>& second) {
  const auto covariance = [](const auto& a, const auto& b) {
    const auto count = static_cast<double>(a.size());
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / count -
           std::accumulate(a.begin(), a.end(), 0.0) * std::accumulate(b.begin(), b.end(), 0.0) /
               (count * count);
  };
  return covariance(first, second) /
         std::sqrt(covariance(first, first) * covariance(second, second));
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

class Weeks10To12Test : public QObject {
  Q_OBJECT

 private slots:
  void everyLessonHasItsTestsHere() { QCOMPARE(lessonsWithoutTests(*metaObject(), 10, 12), ""); }

  void lesson20() {
    Student student("20-scaling");
    student.pressNext();
    const Point2 metric = student.walk(0).footsteps.at(5).halves->metric;
    student.sees("stretches along the bright pixel", metric.x > 4 * metric.y);
    student.reads("arrives in # iterations, and ISTA in #",
                  {student.arrival(0), student.arrival(1)});
    student.pressNext();
    const QString lucy = "Richardson–Lucy";
    student.reads("needs about # iterations to get where ISTA ends, and SGP about #",
                  {student.reaches(lucy, student.objective("ISTA")),
                   student.reaches("SGP", student.objective(lucy))});
    student.sees("passes its best PSNR sooner",
                 student.run("SGP").bestRow < student.run(lucy).bestRow);
    student.pressNext();
    student.sees("the metric looks like the picture",
                 correlation(student.step().detail.metric, student.step().detail.origin) > 0.8);
    student.pressNext();
    const double near = 1.01 * student.leastObjective();
    student.reads(
        "GP needs about # iterations and SGP about #; FISTA needs about # and SFBEM about #",
        {student.reaches("GP", near), student.reaches("SGP", near), student.reaches("FISTA", near),
         student.reaches("SFBEM", near)});
    student.pressNext();
    student.driver.choose("build-a-method/metric", "Split gradient");
    student.sees("the name change to SFBEM",
                 student.driver.text("build-a-method/name") == "This is SFBEM");
    QCOMPARE(student.faults(), "");
  }

  void exercises20() {
    Student student("20-scaling", Student::Part::exercises);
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
    student.beginExercise();
    const Point2 first = student.walk(0).footsteps.at(1).place;
    student.reads("pixel becomes #", {first.x});
    student.answers({first.x, first.x + first.y});
    QCOMPARE(student.faults(), "");
  }

  void lesson21() {
    Student student("21-sfbem");
    student.pressNext();
    student.reads("more than # times lower", {student.gap("FISTA", 60) / student.gap("Much", 60)});
    student.sees("a little ends higher",
                 student.objective("A little") > student.objective("FISTA"));
    student.sees("leave a short step", student.end("A little").record.steplength <
                                           0.5 * student.end("FISTA").record.steplength);
    student.pressNext();
    student.sees("only FISTA gets a bound",
                 staysUnderItsBound(student.upperChart(), "FISTA") &&
                     student.driver.text("upperPlot/theorem").contains("variable metric"));
    QCOMPARE(student.faults(), "");
  }

  void exercises21() {
    Student student("21-sfbem", Student::Part::exercises);
    student.beginExercise();
    student.answers({1, student.walk(0).footsteps.at(10).halves->metric.x});
    QCOMPARE(student.faults(), "");
  }

  void lesson22() {
    Student student("22-inexact");
    student.pressNext();
    student.reads("at iteration # is more than # times that at iteration #",
                  {60, student.gap("Constant", 60) / student.gap("Constant", 15), 15});
    student.pressNext();
    for (const char* name : {"Enough", "More"})
      student.reads("both need about # iterations",
                    {student.reaches(name, 1.001 * student.leastObjective())});
    student.reads("more than # times as many inner",
                  {student.total("More", &Record::innerIterations) /
                   student.total("Enough", &Record::innerIterations)});
    QCOMPARE(student.faults(), "");
  }

  void exercises22() {
    Student student("22-inexact", Student::Part::exercises);
    student.beginExercise();
    const double decay = *student.run("iSFBEM").resolved->method.number("inner-decay");
    student.answers({std::pow(10, decay), valueAt(curveNamed(student.upperChart(), "iSFBEM"), 20)});
    QCOMPARE(student.faults(), "");
  }

  void lesson23() {
    Student student("23-nonmonotone");
    student.pressNext();
    student.reads("refuses more than # trials, and the other fewer than #",
                  {student.total("Monotone", &Record::backtracks),
                   student.total("Nonmonotone", &Record::backtracks)});
    student.reads("rises in more than # of its steps", {1.0 * student.rises("Nonmonotone")});
    const double near = 1.01 * student.leastObjective();
    student.sees("Neither is far ahead",
                 std::abs(std::log(student.reaches("Monotone", near) /
                                   student.reaches("Nonmonotone", near))) < std::log(2));
    student.pressNext();
    student.stepOn(1);
    const Chart& chart = student.driver.find<CurvePlot>("inside-the-step/search")->chart();
    student.sees("begins above the curve",
                 curveNamed(chart, "Nonmonotone line").y.at(0) > chart.curves[0].y.at(0));
    while (student.step().row.record.iteration < 30 &&
           !student.driver.text("inside-the-step/code").contains("up "))
      student.stepOn(1);
    student.sees("and still pass",
                 student.step().row.record.objective > student.step().previous.record.objective);
    QCOMPARE(student.faults(), "");
  }

  void exercises23() {
    Student student("23-nonmonotone", Student::Part::exercises);
    student.beginExercise();
    const auto second = [&] { return student.walk(0).footsteps.at(2).record.steplength; };
    const double longer = second();
    student.sees("the exact step of the iteration before",
                 std::abs(longer - firstExactStep()) < 1e-9);
    student.driver.type("landscape/alpha-k/formula", "sy/yy");
    student.reads("The first gives #", {longer});
    student.reads("`sy/yy`, gives #", {second()});
    student.answers({longer, second()});
    QCOMPARE(student.faults(), "");
  }

  void lesson24() {
    Student student("24-local-lipschitz");
    student.pressNext();
    const Record first = student.step().row.record;
    student.reads("α = #, after # refused", {first.steplength, 1.0 * first.backtracks});
    student.stepOn(1);
    student.sees("begins again", student.step().detail.trials.at(0).step == 10);
    student.pressNext();
    const double level = student.gap("Method 5", 20) / student.gap("FISTA", 20);
    QVERIFY(level > 1 && level < 1.5);  // The prediction.
    student.sees("Method 6 stays under the bound",
                 staysUnderItsBound(student.upperChart(), "Method 6"));
    student.sees("takes Method 5 lower",
                 student.objective("Method 5") < student.objective("Method 6"));
    student.reads("Method 5 has spent about #, and FISTA about #",
                  {1.0 * student.end("Method 5").record.blurApplications,
                   1.0 * student.end("FISTA").record.blurApplications});
    QCOMPARE(student.faults(), "");
  }

  void exercises24() {
    Student student("24-local-lipschitz", Student::Part::exercises);
    student.beginExercise();
    const double refused = student.walk(0).footsteps.at(1).record.backtracks;
    student.reads("On the map # are", {refused});
    // With κ = 1, the curvature is L in every direction.
    student.driver.type("landscape/conditioning/number", "1");
    const Record worst = student.walk(0).footsteps.at(1).record;
    QVERIFY(worst.steplength >= 0.09 && worst.steplength <= 0.1);
    student.answers({0.9 * 0.1, 1.0 * worst.backtracks, refused});
    QCOMPARE(student.faults(), "");
  }

  void lesson25() {
    Student student("25-build");
    student.pressNext();
    for (const int at : {10, 30, 60}) {
      student.sees("each part lowers the curve",
                   student.gap("ISTA", at) > student.gap("+ inertia", at) &&
                       student.gap("+ inertia", at) > student.gap("+ metric", at));
    }
    const double rebuilt = student.objective("+ metric");
    student.pressNext("diverged");
    student.sees("and then the scaled forward-backward", rebuilt == student.objective("SFBEM"));
    student.reads("blows up in fewer than # iterations",
                  {1.0 * student.end("Reckless").record.iteration});
    student.sees("falls back on its best iterate",
                 student.objective("Reckless") ==
                     std::ranges::min(student.column("Reckless", &Record::objective)));
    student.sees("hardly sharper than the data",
                 std::abs(student.psnr("Reckless") - student.blurredPsnr()) <
                     0.5 * (student.psnr("SFBEM") - student.blurredPsnr()));
    student.pressNext();
    student.sees("It names SGP at first",
                 student.driver.text("build-a-method/name") == "This is SGP");
    student.driver.choose("build-a-method/inertia", "nesterov");
    student.sees("no published guarantee",
                 student.driver.text("build-a-method/name") == "No published guarantee");
    QCOMPARE(student.faults(), "");
  }

  void exercises25() {
    Student student("25-build", Student::Part::exercises);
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
    student.beginExercise();
    student.driver.type("landscape/alpha-k/formula", "sqrt(ss/yy)");
    const double second = student.walk(0).footsteps.at(2).record.steplength;
    student.reads("The second step is #", {second});
    student.sees("stays under its bound",
                 staysUnderItsBound(student.landscapeChart(), "Your rule"));
    student.answers({second});
    QCOMPARE(student.faults(), "");
  }

  void lesson26() {
    Student student("26-unknown-blur");
    student.pressNext();
    student.reads("an F more than # times lower",
                  {student.objective("True PSF") / student.objective("No blur")});
    student.reads("stays at # dB, where the true PSF gives # dB",
                  {student.psnr("No blur"), student.psnr("True PSF")});
    student.pressNext();
    student.pressNext();
    const Choice streak = student.run("Fitted").resolved->channels[0].psf;
    const double fitted = student.psnr("Fitted");
    QVERIFY(std::abs(*streak.number("length") - 11) < 0.5);  // The prediction.
    student.reads("about # pixels, at an angle of about #°. The picture reaches more than # dB",
                  {*streak.number("length"), *streak.number("angle"), fitted});
    student.pressNext();
    student.reads("gains more than # dB", {student.psnr("Any shape") - student.blurredPsnr()});
    student.sees("less than with the fit", student.psnr("Any shape") < fitted);
    QCOMPARE(student.faults(), "");
  }

  void exercises26() {
    Student student("26-unknown-blur", Student::Part::exercises);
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
    student.beginExercise();
    const ComplexArray<double> transfer =
        RealFourier<double>({192}).transfer(Array<double>(Shape{12}, 1));
    const auto zero =
        std::ranges::find_if(transfer, [](auto value) { return std::abs(value) < 1e-9; });
    student.answers({static_cast<double>(zero - transfer.begin())});
    QCOMPARE(student.faults(), "");
  }

  void lesson27() {
    Student student("27-learned");
    student.pressNext();
    student.reads("leads by more than # dB",
                  {student.psnr("Learned") - student.psnr("Total variation")});
    student.sees("an objective of its own", student.end("Learned").record.round == 7);
    student.pressNext();
    student.sees("twigs and scratches",
                 student.psnr("Misled") < student.psnr("Told the truth") - 10);
    QCOMPARE(student.faults(), "");
  }

  void exercises27() {
    Student student("27-learned", Student::Part::exercises);
    student.beginExercise();
    const std::vector<double> weights{0.25, 1, 4};
    const std::vector<double> scores = student.psnrsOver("Weight", weights, "Learned");
    student.reads("The best is near #", {bestOf(weights, scores, true).value});
    student.sees("only smooths", scores.back() > student.blurredPsnr() + 3);
    student.beginExercise();
    // With z = 0 and the anchor at 1, the result is the anchor's share.
    const Landscape round =
        withFunction(landscapeNamed("formula"), "(0.1*x1)^2/2 + 0.09*(x1 - 1)^2/2 + x2^2");
    student.answers({minimisers(round).at(0).place.x});
    QCOMPARE(student.faults(), "");
  }
};

PROXLENS_SUITE(Weeks10To12Test)
#include "weeks_10_to_12_test.moc"
