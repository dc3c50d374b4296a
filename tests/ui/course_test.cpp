#include <QAbstractButton>
#include <QComboBox>
#include <QLabel>
#include <QRegularExpression>
#include <QTest>
#include <QTextDocumentFragment>
#include <QTreeWidget>
#include <numeric>

#include "tests/ui/support/window_driver.h"
#include "ui/plots/curve_plot.h"
#include "ui/teaching/course.h"
#include "ui/teaching/landscape_view.h"

using namespace proxlens;
using namespace proxlens::ui;

namespace {

void require(bool condition, const QString& complaint) {
  if (!condition) throw std::runtime_error(complaint.toStdString());
}

// Goes through a lesson as a student would, and holds its words against what the window computes.
class Student {
 public:
  explicit Student(const QString& lesson) {
    driver.trigger("showLessons");
    driver.choose("lessons/titles", lesson);
    QString page;
    for (const QLabel* label : driver.find("lessons")->findChildren<QLabel*>("text")) {
      page += QTextDocumentFragment::fromHtml(label->text()).toPlainText() + '\n';
    }
    require(page.section('\n', 0, 0).endsWith('?'), "The lesson does not open with a question");
    require(page.contains("Try: ") && page.contains("On your own"), "There is nothing to try");
    unchecked_ = page.split('\n').filter(QRegularExpression("^Notice")).join('\n');
    notices_ = unchecked_;
  }

  void pressNext(const QString& warning = {}) {
    driver.click(QStringLiteral("lessons/button%1").arg(++pressed_));
    driver.waitUntilIdle();
    require(warning.isEmpty() ? driver.warning().isEmpty() : driver.warning().contains(warning),
            "The warning bar says: " + driver.warning());
  }

  // Each # in the words stands for a number, which must be the measured one to its last digit.
  // Rounding differs between processors, and long steps magnify that, so such a number follows
  // "about", which allows a fifth. It may also follow a word that makes it a bound.
  void reads(const QString& words, const std::vector<double>& measured) {
    const QRegularExpression pattern(
        QRegularExpression::escape(words).replace("\\#", "([0-9]+(?:\\.[0-9]+)?)"));
    const QRegularExpressionMatch match = pattern.match(notices_);
    require(match.hasMatch(), "The lesson does not say: " + words);
    require(match.lastCapturedIndex() == std::ssize(measured), "A number is missing: " + words);
    for (int index = 1; index <= match.lastCapturedIndex(); ++index) {
      const QString before = notices_.left(match.capturedStart(index));
      const double said = match.captured(index).toDouble();
      const double value = measured[index - 1];
      const double digit = std::pow(0.1, match.captured(index).section('.', 1).size());
      const bool right = before.endsWith("about ")       ? std::abs(value / said - 1) <= 0.2
                         : before.endsWith("more than ") ? value > said
                         : before.endsWith("fewer than ") || before.endsWith("below ")
                             ? value < said
                             : std::abs(value - said) <= 0.9 * digit;
      if (!right) faults_ << QStringLiteral("\"%1\": %2 is %3").arg(words).arg(said).arg(value);
    }
    unchecked_.replace(match.capturedStart(), match.capturedLength(),
                       QString(match.capturedLength(), '_'));
  }

  void sees(const QString& words, bool holds) {
    reads(words, {});
    if (!holds) faults_ << QStringLiteral("\"%1\" is not so").arg(words);
  }

  // What is untrue, each number that nothing checked, and any button that was never pressed.
  QString faults() {
    QStringList all = faults_;
    for (const auto& match :
         QRegularExpression("(?<![\\wℓ])[0-9].{0,20}").globalMatch(unchecked_)) {
      all << "unchecked: " + match.captured();
    }
    const QString next = QStringLiteral("button%1").arg(pressed_ + 1);
    if (driver.find("lessons")->findChild<QWidget*>(next) != nullptr) all << next + " is unpressed";
    if (!all.isEmpty()) qWarning("%s", qPrintable(all.join('\n')));
    return all.join("; ");
  }

  const Run& run(const QString& name) {
    const std::vector<Run>& runs = driver.session().runs();
    const auto found = std::ranges::find(runs, name, &Run::name);
    require(found != runs.end() && found->result, "There is no finished run " + name);
    return *found;
  }
  const TraceRow& end(const QString& name) { return run(name).trace.back(); }
  double psnr(const QString& name) { return end(name).psnr; }
  double objective(const QString& name) { return end(name).record.objective; }
  double blurredPsnr() { return driver.session().runs().front().trace.front().psnr; }

  std::vector<double> column(const QString& name, auto Record::*field) {
    std::vector<double> values;
    for (const TraceRow& row : run(name).trace) values.push_back(row.record.*field);
    values.erase(values.begin());
    return values;
  }
  int rises(const QString& name) {
    const std::vector<double> values = column(name, &Record::objective);
    return std::inner_product(values.begin() + 1, values.end(), values.begin(), 0, std::plus(),
                              std::greater());
  }
  double leastObjective() {
    double least = HUGE_VAL;
    for (const Run& one : driver.session().runs()) {
      least = std::min(least, std::ranges::min(column(one.name, &Record::objective)));
    }
    return least;
  }
  double gap(const QString& name, int iteration) {
    return run(name).trace.at(iteration).record.objective / leastObjective() - 1;
  }
  // The first iteration at or below this objective.
  double reaches(const QString& name, double target) {
    for (const TraceRow& row : run(name).trace) {
      if (row.record.objective <= target) return row.record.iteration;
    }
    return HUGE_VAL;
  }

  const Walk& walk(int row) { return driver.find<LandscapeView>("map")->trails().at(row).walk; }
  QString outcome(int row) {
    return driver.find<QTreeWidget>("landscape/methods")->topLevelItem(row)->text(1);
  }
  double arrival(int row) { return outcome(row).remove("> ").toDouble(); }
  const StepSnapshot& step() { return *driver.session().stepSnapshot(); }
  void stepOn(int count) {
    for (int index = 0; index < count; ++index) {
      driver.click("inside-the-step/next");
      driver.waitUntilIdle();
    }
  }

  test::WindowDriver driver;

 private:
  QString notices_;
  QString unchecked_;  // The same, with what has been checked blanked out.
  QStringList faults_;
  int pressed_ = 0;
};

double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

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

}  // namespace

class CourseTest : public QObject {
  Q_OBJECT

 private slots:
  void everyLessonHasItsTestHere() {
    const std::vector<CourseEntry> course = builtInCourse();
    QVERIFY(course.size() >= 8);
    for (std::size_t number = 1; number <= course.size(); ++number) {
      QVERIFY(metaObject()->indexOfSlot(qPrintable(QString("lesson%1()").arg(number))) >= 0);
    }
  }

  void lesson1() {
    Student s("1-noise");
    s.pressNext();
    s.reads("from # dB to more than # dB", {s.blurredPsnr(), s.psnr("No noise")});
    s.pressNext();
    const double error = 255 * std::pow(10, -s.psnr("Faint noise") / 20);
    s.reads("has grown about # times", {error / 0.01});
    const double perfectFit = s.end("Faint noise").residual;
    s.sees("as good as zero", perfectFit < 1e-6);
    s.pressNext();
    s.pressNext();
    s.sees("the long contours", s.outcome(0).startsWith('>'));
    s.pressNext();
    s.sees("a slightly worse fit", s.end("Wiener filter").residual > perfectFit);
    s.reads("better picture: # dB", {s.psnr("Wiener filter")});
    QCOMPARE(s.faults(), "");
  }

  void lesson2() {
    Student s("2-stopping");
    s.pressNext();
    const TraceRow best = s.run("Landweber").trace.at(*s.run("Landweber").bestRow);
    s.sees("the residual falls all the way", s.rises("Landweber") == 0);
    s.reads("peaks at # dB near iteration # and sinks to # dB",
            {best.psnr, 1.0 * best.record.iteration, s.psnr("Landweber")});
    s.sees("below the blurred picture's own", s.psnr("Landweber") < s.blurredPsnr());
    s.pressNext();
    s.reads("keeps the noise (# dB)", {s.psnr("Too light")});
    s.reads("texture (# dB)", {s.psnr("Too heavy")});
    s.reads("reaches # dB", {s.psnr("About right")});
    s.sees("better than any iterate", s.psnr("About right") > best.psnr);
    s.pressNext();
    const double sigma = *s.run("About right").settings.simulation->noise.number("sigma");
    s.sees("threw signal away", s.end("Far too heavy").residual > 1.5 * sigma);
    s.reads("Its level, #, is just under the noise's own σ = #",
            {s.end("About right").residual, sigma});
    QCOMPARE(s.faults(), "");
  }

  void lesson3() {
    Student s("3-noise-models");
    s.pressNext();
    s.pressNext();
    s.reads("reaches # dB at best, and Poisson # dB", {s.psnr("Gaussian"), s.psnr("Poisson")});
    s.sees("now shows KL", s.driver.text("formula").contains("KL("));
    for (const double factor : {0.7, 1.4}) {
      Settings settings = s.run("Gaussian").settings;
      Choice& prior = settings.recipe.channels[0].prior;
      prior.set("weight", factor * *prior.number("weight"));
      const Inputs inputs = s.run("Gaussian").subject.inputs(settings.recipe);
      Observer quiet;
      s.sees("at best",
             restore(inputs, settings.recipe, quiet).trace.back().psnr < s.psnr("Gaussian"));
    }
    s.pressNext();
    s.reads("stays below # dB", {s.psnr("Gaussian")});
    s.reads("lets them go, and reaches # dB", {s.psnr("Cauchy")});
    s.pressNext();
    s.reads("the # stars", {1.0 * minimisers(landscapeNamed("cauchy")).size()});
    QCOMPARE(s.faults(), "");
  }

  void lesson4() {
    Student s("4-steplengths");
    s.pressNext();
    s.sees("has not arrived", s.outcome(1).startsWith('>'));
    s.reads("after # iterations, the long one zigzags there in #", {s.arrival(1), s.arrival(0)});
    s.sees("never settles", s.outcome(2) == "diverges");
    s.pressNext();
    s.reads("# trials are refused", {s.step().detail.trials.size() - 1.0});
    s.stepOn(1);
    s.sees("needs only one trial", s.step().detail.trials.size() == 1);

    s.pressNext();
    const QString ista = "ISTA, short steps";
    const QString gp = "GP, alternated BB";
    const auto [least, most] = std::ranges::minmax(s.column(ista, &Record::steplength));
    s.sees("ISTA stays", least == most);
    s.reads("at α = #", {most});
    s.reads("more than # times as long",
            {std::ranges::max(s.column(gp, &Record::steplength)) / most});
    s.reads("GP needs about # iterations", {s.reaches(gp, s.objective(ista))});
    s.sees("NMBB lets F rise at times", s.rises("NMBB, plain BB") > 0 && s.rises(gp) == 0);

    s.pressNext();
    const Record& afresh = s.end("Starts afresh").record;
    const Record& keeps = s.end("Keeps its step").record;
    s.reads("about # blurs on # iterations. ISTA spends #",
            {1.0 * afresh.blurApplications, 1.0 * afresh.iteration, 1.0 * keeps.blurApplications});
    s.sees("and gets lower", keeps.objective < afresh.objective);
    QCOMPARE(s.faults(), "");
  }

  void lesson5() {
    Student s("5-inertia");
    s.pressNext();
    QStringList guides;
    for (const Curve& curve : s.driver.workbench().plots()[0]->chart().curves) {
      if (curve.guide) guides << curve.name;
    }
    s.sees("beside the guides", guides == QStringList{"1/k", "1/k²"});
    s.reads("From iteration # to #, ISTA's gap shrinks about # times and FISTA's about # times",
            {10, 100, s.gap("ISTA", 10) / s.gap("ISTA", 100),
             s.gap("FISTA", 10) / s.gap("FISTA", 100)});
    s.reads("last value at iteration #", {s.reaches("FISTA", s.objective("ISTA"))});
    s.pressNext();
    s.sees("F rises for a while",
           std::ranges::any_of(s.walk(0).footsteps,
                               [](const Footstep& footstep) { return footstep.place.x > 4.55; }) &&
               !std::ranges::is_sorted(s.walk(0).footsteps, std::greater(),
                                       [](const Footstep& at) { return at.record.objective; }));
    s.reads("arrives at iteration #, while ISTA needs more than #",
            {s.arrival(0), s.arrival(1) + (s.outcome(1).startsWith('>') ? 1 : 0)});
    s.pressNext();
    const double first = s.step().row.record.inertia;
    s.stepOn(9);
    s.reads("β is # at first and # at iteration #",
            {first, s.step().row.record.inertia, 1.0 * s.step().row.record.iteration});
    QCOMPARE(s.faults(), "");
  }

  void lesson6() {
    Student s("6-scaling");
    s.pressNext();
    const Point2 metric = s.walk(0).footsteps.at(5).halves->metric;
    s.sees("stretches along the bright pixel", metric.x > 4 * metric.y);
    s.reads("arrives in # iterations, and ISTA in #", {s.arrival(0), s.arrival(1)});
    s.pressNext();
    const QString lucy = "Richardson–Lucy";
    s.reads("needs about # iterations to get where ISTA ends, and SGP about #",
            {s.reaches(lucy, s.objective("ISTA")), s.reaches("SGP", s.objective(lucy))});
    s.sees("passes its best PSNR sooner", s.run("SGP").bestRow < s.run(lucy).bestRow);
    s.pressNext();
    s.sees("the metric looks like the picture",
           correlation(s.step().detail.metric, s.step().detail.origin) > 0.8);
    s.pressNext();
    const double near = 1.01 * s.leastObjective();
    s.reads("GP needs about # iterations and SGP about #; FISTA needs about # and SFBEM about #",
            {s.reaches("GP", near), s.reaches("SGP", near), s.reaches("FISTA", near),
             s.reaches("SFBEM", near)});
    s.pressNext();
    s.driver.choose("build-a-method/metric", "Split gradient");
    s.sees("the name change to SFBEM", s.driver.text("build-a-method/name") == "This is SFBEM");
    QCOMPARE(s.faults(), "");
  }

  void lesson7() {
    Student s("7-proximal");
    s.pressNext();
    const StepHalves halves = *s.walk(0).footsteps.at(4).halves;
    s.sees("leaves the feasible set", halves.forward.y < 0);
    s.sees("comes straight back", halves.proximal == Point2{halves.forward.x, 0});
    s.pressNext();
    s.reads("at exactly #", {1e30 * s.walk(0).footsteps.back().place.y});
    s.pressNext();
    s.sees("the count of inner iterations",
           s.driver.text("inside-the-step/code").contains("inner<br>iteration"));
    s.pressNext();
    s.reads(
        "a gap more than # times the others'",
        {s.gap("Only one", 100) / std::max(s.gap("Up to fifty", 100), s.gap("As needed", 100))});
    const std::vector<double> inner = s.column("As needed", &Record::innerIterations);
    s.sees("lax at first and strict later", 3 * inner[2] < inner.back());
    s.sees("keeps pace", s.gap("As needed", 30) < 1.5 * s.gap("Up to fifty", 30));
    s.reads("about # inner iterations in all, against about #",
            {sum(inner), sum(s.column("Up to fifty", &Record::innerIterations))});
    s.pressNext();
    s.reads("last value at iteration #", {s.reaches("iSFBEM", s.objective("Chambolle–Pock"))});
    s.sees("its iterations are cheaper", s.end("Chambolle–Pock").record.blurApplications <
                                             s.end("iSFBEM").record.blurApplications);
    QCOMPARE(s.faults(), "");
  }

  void lesson8() {
    Student s("8-boundaries");
    s.pressNext();
    s.reads("Periodic ends at # dB, much worse than the blurred picture's # dB",
            {s.psnr("Periodic"), s.blurredPsnr()});
    s.reads("right, and reaches # dB", {s.psnr("Reflective")});
    s.reads("too, and reaches # dB", {s.psnr("Open")});
    s.pressNext();
    s.reads("falls to # dB, while open keeps # dB", {s.psnr("Reflective"), s.psnr("Open")});
    s.sees("open is the default", Recipe().boundary.name() == "open");
    s.pressNext();
    s.reads("too long (# dB) is worse than three too short (# dB)",
            {s.psnr("Too long"), s.psnr("Too short")});
    for (const char* wrong : {"Too short", "Too long"}) {
      s.sees("end below the blurred picture", s.psnr(wrong) < s.blurredPsnr());
      s.sees("the least residual", s.end("Right").residual < s.end(wrong).residual);
    }
    s.pressNext();
    s.reads("# dB becomes # dB", {s.psnr("Light"), s.psnr("Heavy")});
    QCOMPARE(s.faults(), "");
  }

  void lesson9() {
    Student s("9-priors");
    s.pressNext();
    s.reads("flats, at # dB", {s.psnr("Tikhonov")});
    s.reads("and reaches # dB", {s.psnr("TV")});
    s.sees("Their residuals are alike",
           std::abs(s.end("TV").residual / s.end("Tikhonov").residual - 1) < 0.05);
    s.pressNext();
    s.reads("with # dB against # dB", {s.psnr("TV"), s.psnr("Hessian")});
    s.pressNext();
    s.reads("lifts # dB to # dB", {s.psnr("Any sign"), s.psnr("Nonnegative")});
    QCOMPARE(s.faults(), "");
  }

  void lesson10() {
    Student s("10-build");
    s.pressNext();
    for (const int at : {10, 30, 60}) {
      s.sees("each part lowers the curve", s.gap("ISTA", at) > s.gap("+ inertia", at) &&
                                               s.gap("+ inertia", at) > s.gap("+ metric", at));
    }
    const double rebuilt = s.objective("+ metric");
    s.pressNext("diverged");
    s.sees("and then SFBEM", rebuilt == s.objective("SFBEM"));
    s.reads("blows up in fewer than # iterations", {1.0 * s.end("Reckless").record.iteration});
    s.pressNext();
    s.sees("It names SGP at first", s.driver.text("build-a-method/name") == "This is SGP");
    s.driver.choose("build-a-method/inertia", "nesterov");
    s.sees("no published guarantee",
           s.driver.text("build-a-method/name") == "No published guarantee");
    QCOMPARE(s.faults(), "");
  }
};

QTEST_MAIN(CourseTest)
#include "course_test.moc"
