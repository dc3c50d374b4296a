#include <QRegularExpression>
#include <QTest>
#include <numeric>

#include "core/teaching/method_names.h"
#include "tests/support/suite.h"
#include "tests/ui/support/student.h"
#include "ui/classwork/course.h"
#include "ui/plots/curve_plot.h"

using namespace proxlens;
using namespace proxlens::ui;
using test::Student;

namespace {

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

// All that a student reads in a lesson, in its order.
QString wordsOf(const Lesson& lesson) {
  std::string words;
  for (const auto& block : lesson.blocks) {
    if (const auto* text = std::get_if<std::string>(&block)) words += *text;
    if (const auto* reveal = std::get_if<LessonReveal>(&block)) words += reveal->text;
    if (const auto* task = std::get_if<LessonTask>(&block)) words += task->text;
    if (const auto* answer = std::get_if<LessonAnswer>(&block)) words += answer->worked;
    if (const auto* prediction = std::get_if<LessonPrediction>(&block)) {
      words += prediction->question;
      for (const std::string& choice : prediction->choices) words += ' ' + choice;
    }
    if (const auto* button = std::get_if<LessonButton>(&block)) {
      words += button->label;
      for (const LessonRun& run : button->runs) words += ' ' + run.name;
    }
    words += ' ';
  }
  return QString::fromStdString(words).simplified();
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

  void everyLessonCanBeSetAsHomework() {
    for (const CourseEntry& entry : builtInCourse()) {
      const Lesson lesson = entry.read();
      QVERIFY2(!lesson.all<LessonPrediction>().empty() && !lesson.all<LessonTask>().empty(),
               qPrintable(entry.title));
      for (const LessonAnswer& answer : lesson.all<LessonAnswer>()) QVERIFY(!answer.worked.empty());
    }
  }

  void eachMethodIsSpeltOutAtItsFirstUse() {
    QStringList unexplained;
    for (const CourseEntry& entry : builtInCourse()) {
      const QString words = wordsOf(entry.read());
      for (const auto& [abbreviation, full] : methodAbbreviations()) {
        const QString brief = QString::fromStdString(abbreviation);
        const qsizetype first = words.indexOf(
            QRegularExpression("\\b" + QRegularExpression::escape(brief) + "(?!\\w)"));
        if (first >= 0 && !words.left(first).right(100).contains(QString::fromStdString(full),
                                                                 Qt::CaseInsensitive)) {
          unexplained << entry.title + ": " + brief;
        }
      }
    }
    QCOMPARE(unexplained.join("; "), "");
  }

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

  void lesson2() {
    Student student("2-stopping");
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

  void lesson3() {
    Student student("3-noise-models");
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

  void lesson4() {
    Student student("4-steplengths");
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

    student.pressNext();
    const Record& afresh = student.end("Starts afresh").record;
    const Record& keeps = student.end("Keeps its step").record;
    student.reads(
        "about # blurs on # iterations. ISTA spends #",
        {1.0 * afresh.blurApplications, 1.0 * afresh.iteration, 1.0 * keeps.blurApplications});
    student.sees("and gets lower", keeps.objective < afresh.objective);
    QCOMPARE(student.faults(), "");
  }

  void lesson5() {
    Student student("5-inertia");
    student.pressNext();
    QStringList guides;
    for (const Curve& curve : student.driver.workbench().plots()[0]->chart().curves) {
      if (curve.guide) guides << curve.name;
    }
    student.sees("beside the guides", guides == QStringList{"1/k", "1/k²"});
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

  void lesson6() {
    Student student("6-scaling");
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

  void lesson7() {
    Student student("7-proximal");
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
                   std::max(student.gap("Up to fifty", 100), student.gap("As needed", 100))});
    const std::vector<double> inner = student.column("As needed", &Record::innerIterations);
    student.sees("lax at first and strict later", 3 * inner[2] < inner.back());
    student.sees("keeps pace", student.gap("As needed", 30) < 1.5 * student.gap("Up to fifty", 30));
    student.reads("about # inner iterations in all, against about #",
                  {sum(inner), sum(student.column("Up to fifty", &Record::innerIterations))});
    student.pressNext();
    student.reads("last value at iteration #",
                  {student.reaches("iSFBEM", student.objective("Chambolle–Pock"))});
    student.sees("its iterations are cheaper",
                 student.end("Chambolle–Pock").record.blurApplications <
                     student.end("iSFBEM").record.blurApplications);
    QCOMPARE(student.faults(), "");
  }

  void lesson8() {
    Student student("8-boundaries");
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

  void lesson9() {
    Student student("9-priors");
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

  void lesson10() {
    Student student("10-build");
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

  void lesson11() {
    Student student("11-restart");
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

  void lesson12() {
    Student student("12-unknown-blur");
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

  void lesson13() {
    Student student("13-learned");
    student.pressNext();
    student.reads("leads by more than # dB",
                  {student.psnr("Learned") - student.psnr("Total variation")});
    student.sees("an objective of its own", student.end("Learned").record.round == 7);
    student.pressNext();
    student.sees("twigs and scratches",
                 student.psnr("Misled") < student.psnr("Told the truth") - 10);
    QCOMPARE(student.faults(), "");
  }
};

PROXLENS_SUITE(CourseTest)
#include "course_test.moc"
