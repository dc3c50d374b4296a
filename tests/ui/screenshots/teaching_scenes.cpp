#include <QDir>
#include <QTest>

#include "tests/ui/screenshots/scene.h"
#include "ui/plots/curve_plot.h"

namespace proxlens::test {
namespace {

// `choice` answers the prediction that has the button's number.
void pressInLesson(WindowDriver& driver, const QString& lesson, int button, int choice = 0) {
  driver.trigger("showLessons");
  driver.choose("lessons/titles", lesson);
  if (choice > 0)
    driver.click(QStringLiteral("lessons/prediction%1/choice%2").arg(button).arg(choice));
  driver.click(QStringLiteral("lessons/button%1").arg(button));
  driver.waitUntilIdle();
}

const Scene lesson("lesson",
                   [](WindowDriver& driver) { pressInLesson(driver, "16-inertia", 1, 2); });

// Three students hand in week 2. The second mistakes a formula, and the third copies a number.
const Scene marks("marks", [](WindowDriver& driver) {
  QString objective;
  QDir().mkpath(driver.path("week-2"));
  for (const QString student : {"A", "B", "C"}) {
    WindowDriver own;
    own.trigger("showLessons");
    own.choose("lessons/titles", "3-gradient-descent");
    own.type("lessons/student", "Student " + student);
    own.click("lessons/prediction1/choice2");
    own.click(student == "A" ? "lessons/prediction2/choice3" : "lessons/prediction2/choice2");
    pressInLesson(own, "3-gradient-descent", 3);
    if (student != "C")
      objective =
          QString::number(own.session().runs().selected()->trace.at(10).record.objective, 'g', 5);
    own.type("lessons/exercise1/number1/value", student == "B" ? "118" : "59");
    own.type("lessons/exercise1/number2/value", objective);
    own.type("lessons/exercise2/number1/value", "9");
    own.triggerWithFile("saveHandIn", driver.path("week-2/" + student + ".html"));
  }
  driver.trigger("showLessons");
  driver.choose("lessons/titles", "3-gradient-descent");
  driver.triggerWithFile("markHandIns", driver.path("week-2"));
  driver.waitUntil([&] { return driver.window().findChild<QWidget*>("students") != nullptr; });
});

const Scene lecture("lecture", [](WindowDriver& driver) {
  pressInLesson(driver, "27-learned", 1, 2);
  driver.trigger("presentation");
});

const Scene learned("learned",
                    [](WindowDriver& driver) { pressInLesson(driver, "27-learned", 1); });

const Scene insideTheStep("inside-the-step", [](WindowDriver& driver) {
  pressInLesson(driver, "5-steplengths", 2, 3);
});

const Scene bounds("bounds", [](WindowDriver& driver) {
  pressInLesson(driver, "6-conjugate-gradients", 2);
  driver.find<ui::CurvePlot>("upperPlot/plot")->setMaximised(true);
  QTest::qWait(100);
  QTest::keyClick(driver.find("maximisedPlot"), Qt::Key_End);
});

const Scene singularValues("singular-values",
                           [](WindowDriver& driver) { pressInLesson(driver, "8-filters", 2, 2); });

const Scene landscape("landscape", [](WindowDriver& driver) {
  driver.trigger("showLandscape");
  driver.choose("landscape/problems", "constraint");
  for (int step = 0; step < 2; ++step) driver.click("landscape/next");
});

const Scene buildAMethod("build-a-method", [](WindowDriver& driver) {
  pressInLesson(driver, "20-scaling", 5);
  driver.choose("build-a-method/metric", "split");
  driver.click("build-a-method/run");
  driver.waitUntilIdle();
});

}  // namespace
}  // namespace proxlens::test
