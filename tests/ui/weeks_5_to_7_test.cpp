// Weeks 5 to 7 of the course, worked through the widgets. Each figure that a lesson gives is held
// against its run.
#include <QTest>

#include "core/model/deblurring.h"
#include "core/solvers/solver.h"
#include "tests/support/suite.h"
#include "tests/ui/support/charts.h"
#include "tests/ui/support/exercise_steps.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

// With the weight 1.
double costOfRow(const char* prior, const std::vector<double>& values) {
  Model model{.prior = {.kind = priorNamed(prior), .weight = 1}, .boundary = Boundary::reflective};
  Array<double> row(Shape{std::ssize(values)});
  std::ranges::copy(values, row.begin());
  Deblurring<double> exact(row, Array<double>(Shape{1}, 1), model);
  return makeSolver(exact.problem(), {}, row)->record().objective;
}

}  // namespace

class Weeks5To7Test : public QObject {
  Q_OBJECT

 private slots:
  void everyLessonHasItsTestsHere() { QCOMPARE(lessonsWithoutTests(*metaObject(), 5, 7), ""); }

  void lesson8() {
    Student student("8-filters");
    student.pressNext();
    const auto picard = [&](const char* name) {
      return curveNamed(student.filterChart("picard"), name).y;
    };
    const auto turn = [&] {
      const std::vector<double> quotients = picard("|uᵢᵀz|/σᵢ");
      return std::ranges::min_element(quotients) - quotients.begin();
    };
    QCOMPARE_LT(picard("σᵢ").back(), 1e-5);  // The prediction.
    student.reads("level off at about #", {picard("|uᵢᵀz|").rbegin()[5]});
    const auto noisy = turn();
    student.set("Noise", 0.05);
    student.sees("the turn moves to the right", turn() > noisy);
    student.pressNext();
    const Chart& factors = student.filterChart("factors");
    for (const QString name : {"Truncated SVD", "Tikhonov", "Landweber"}) {
      student.sees(
          "lie on the lines",
          std::ranges::equal(curveNamed(factors, name).y,
                             curveNamed(factors, name + ", by its formula").y,
                             [](double dot, double line) { return std::abs(dot - line) < 1e-3; }));
    }
    student.reads("Tikhonov has # and Landweber #",
                  {valueAt(curveNamed(factors, "Tikhonov"), 0.1),
                   valueAt(curveNamed(factors, "Landweber"), 0.1)});
    student.pressNext();
    student.sees("the swings",
                 std::ranges::max(curveNamed(student.filterChart("factors"), "CGLS").y) > 1.05);
    QCOMPARE(student.faults(), "");
  }

  void exercises8() {
    Student student("8-filters", Student::Part::exercises);
    student.beginExercise();
    const std::vector<double> psnrs =
        student.psnrsOver("Threshold τ", {0.1, 0.02}, "Truncated SVD");
    student.sees("so PSNR falls", psnrs[1] < psnrs[0]);
    student.answers({std::ceil(std::log(0.5) / std::log(1 - 0.05 * 0.05)), psnrs[1]});
    QCOMPARE(student.faults(), "");
  }

  void lesson9() {
    Student student("9-stopping");
    student.pressNext();
    const TraceRow best = student.run("Landweber").trace.at(*student.run("Landweber").bestRow);
    student.sees("the residual falls all the way", student.rises("Landweber") == 0);
    student.reads("peaks at # dB near iteration # and sinks to # dB",
                  {best.psnr, 1.0 * best.record.iteration, student.psnr("Landweber")});
    student.sees("below the blurred picture's own",
                 student.psnr("Landweber") < student.blurredPsnr());
    student.pressNext();
    student.reads("keeps the noise (# dB)", {student.psnr("Too light")});
    student.reads("texture (# dB)", {student.psnr("Too heavy")});
    student.reads("reaches # dB", {student.psnr("About right")});
    student.sees("better than any iterate", student.psnr("About right") > best.psnr);
    student.pressNext();
    const double sigma = *student.run("About right").settings.simulation->noise.number("sigma");
    student.sees("threw signal away", student.end("Far too heavy").residual > 1.5 * sigma);
    student.reads("Its level, #, is just under the noise's own σ = #",
                  {student.end("About right").residual, sigma});
    QCOMPARE(student.faults(), "");
  }

  void exercises9() {
    Student student("9-stopping", Student::Part::exercises);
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
    student.beginExercise();
    const Marker best = student.driver.workbench().plots()[1]->chart().markers.at(0);
    student.answers({std::sqrt(100.0), best.x, best.y});
    QCOMPARE(student.faults(), "");
  }

  void lesson10() {
    Student student("10-noise-models");
    student.pressNext();
    student.pressNext();
    student.reads("reaches # dB at best, and Poisson # dB",
                  {student.psnr("Gaussian"), student.psnr("Poisson")});
    student.sees("now shows KL", student.driver.text("formula").contains("KL("));
    for (const double factor : {0.7, 1.4}) {
      Settings settings = student.run("Gaussian").settings;
      Choice& prior = settings.recipe.channels[0].prior;
      prior.set("weight", factor * *prior.number("weight"));
      const Inputs inputs = student.run("Gaussian").subject.inputs(settings.recipe);
      Observer quiet;
      student.sees("at best", restore(inputs, settings.recipe, quiet).trace.back().psnr <
                                  student.psnr("Gaussian"));
    }
    student.pressNext();
    student.reads("stays below # dB", {student.psnr("Gaussian")});
    student.reads("lets them go, and reaches # dB", {student.psnr("Cauchy")});
    student.pressNext();
    student.reads("the # stars", {1.0 * minimisers(landscapeNamed("cauchy")).size()});
    QCOMPARE(student.faults(), "");
  }

  void exercises10() {
    Student student("10-noise-models", Student::Part::exercises);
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
    student.beginExercise();
    const StepHalves halves = *student.walk(0).footsteps.at(1).halves;
    student.answers(
        {(halves.origin.x - halves.forward.x) / 0.1, landscapeNamed("cauchy").model.noise.gamma});
    QCOMPARE(student.faults(), "");
  }

  void lesson11() {
    Student student("11-priors");
    student.pressNext();
    student.reads("flats, at # dB", {student.psnr("Tikhonov")});
    student.reads("and reaches # dB", {student.psnr("TV")});
    student.sees(
        "Their residuals are alike",
        std::abs(student.end("TV").residual / student.end("Tikhonov").residual - 1) < 0.05);
    student.pressNext();
    student.reads("with # dB against # dB", {student.psnr("TV"), student.psnr("Hessian")});
    student.pressNext();
    student.reads("lifts # dB to # dB", {student.psnr("Any sign"), student.psnr("Nonnegative")});
    QCOMPARE(student.faults(), "");
  }

  void exercises11() {
    Student student("11-priors", Student::Part::exercises);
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
    student.beginExercise();
    student.answers({costOfRow("tikhonov", {0, 3, 6, 9, 12}),
                     costOfRow("tikhonov", {0, 0, 12, 12, 12}),
                     costOfRow("tv", {0, 1, 2, 11, 12})});
    QCOMPARE(student.faults(), "");
  }

  void lesson12() {
    Student student("12-boundaries");
    student.pressNext();
    student.reads("Periodic ends at # dB, much worse than the blurred picture's # dB",
                  {student.psnr("Periodic"), student.blurredPsnr()});
    student.reads("right, and reaches # dB", {student.psnr("Reflective")});
    student.reads("too, and reaches # dB", {student.psnr("Open")});
    student.pressNext();
    student.reads("falls to # dB, while open keeps # dB",
                  {student.psnr("Reflective"), student.psnr("Open")});
    student.sees("open is the default", Recipe().boundary.name() == "open");
    student.pressNext();
    student.reads("too long (# dB) is worse than three too short (# dB)",
                  {student.psnr("Too long"), student.psnr("Too short")});
    for (const char* wrong : {"Too short", "Too long"}) {
      student.sees("end below the blurred picture", student.psnr(wrong) < student.blurredPsnr());
      student.sees("the least residual",
                   student.end("Right").residual < student.end(wrong).residual);
    }
    student.pressNext();
    student.reads("# dB becomes # dB", {student.psnr("Light"), student.psnr("Heavy")});
    QCOMPARE(student.faults(), "");
  }

  void exercises12() {
    Student student("12-boundaries", Student::Part::exercises);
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
    student.beginExercise();
    Best worst;
    for (int step = 1; step <= 1000; ++step) {
      const double value = step / 1000.0;
      if (const double gain = value / (value * value + 0.01); gain > worst.score)
        worst = {value, gain};
    }
    student.answers({worst.score, worst.value});
    QCOMPARE(student.faults(), "");
  }

  void lesson13() {
    Student student("13-kkt");
    student.pressNext();
    const Footstep last = student.walk(0).footsteps.back();
    student.reads("= #, where a contour", {last.place.x});
    student.sees("at a right angle", last.halves->forward.y < -0.1 &&
                                         std::abs(last.halves->forward.x - last.place.x) < 1e-6);
    student.set("Conditioning κ", 1);
    student.sees("is clipping enough",
                 std::abs(student.walk(0).footsteps.back().place.x - 5) < 1e-9);
    student.pressNext();
    student.driver.trigger("run");
    student.driver.waitUntilIdle();
    const StepDetail& detail = student.step().detail;
    std::array<double, 2> sums{};  // Over the free pixels, and over the active ones.
    for (Index i = 0; i < detail.active.size(); ++i) {
      const bool active = detail.active[i] == 1;
      sums.at(active ? 1 : 0) += active ? detail.gradient[i] : std::abs(detail.gradient[i]);
    }
    student.sees("red just where the constraints are active", sums[1] > 100 * sums[0]);
    QCOMPARE(student.faults(), "");
  }

  void exercises13() {
    Student student("13-kkt", Student::Part::exercises);
    student.beginExercise();
    const Footstep last = student.walk(0).footsteps.back();
    student.answers({-last.halves->forward.y, last.record.objective});
    QCOMPARE(student.faults(), "");
  }

  void lesson14() {
    Student student("14-subgradients");
    student.pressNext();
    student.reads("in more than # of the # steps",
                  {1.0 * risesOf(student.walk(0)), student.walk(0).footsteps.size() - 1.0});
    const Curve& bound = curveNamed(student.landscapeChart(), "Bound on the best of Subgradient");
    student.sees("levels off too", valueAt(bound, 200) > 0.75 * valueAt(bound, 100));
    student.pressNext();
    student.sees("is not zero", student.outcome(0).startsWith('>') &&
                                    student.walk(0).footsteps.back().place.y != 0);
    student.reads("not arrived after # iterations", {student.arrival(0)});
    student.reads("ISTA arrives at iteration #", {student.arrival(1)});
    student.sees("an exact zero", student.walk(1).footsteps.back().place.y == 0);
    QCOMPARE(student.faults(), "");
  }

  void exercises14() {
    Student student("14-subgradients", Student::Part::exercises);
    student.beginExercise();
    const Footstep last = student.walk(0).footsteps.back();
    Landscape heavier = student.landscape();
    while (minimisers(heavier).at(0).place != Point2{}) heavier.model.prior.weight += 0.005;
    student.answers({last.place.x, last.halves->forward.y / 0.6, heavier.model.prior.weight});
    student.beginExercise();
    student.answers({std::pow(5 * 2 / 0.01, 2)});
    QCOMPARE(student.faults(), "");
  }
};

PROXLENS_SUITE(Weeks5To7Test)
#include "weeks_5_to_7_test.moc"
