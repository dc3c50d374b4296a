#include "tests/ui/screenshots/scene.h"

namespace proxlens::test {
namespace {

void pressInLesson(WindowDriver& driver, const QString& lesson, int button) {
  driver.trigger("showLessons");
  driver.choose("lessons/titles", lesson);
  driver.click(QStringLiteral("lessons/button%1").arg(button));
  driver.waitUntilIdle();
}

const Scene lesson("lesson", [](WindowDriver& driver) {
  driver.trigger("showLessons");
  driver.choose("lessons/titles", "16-inertia");
  driver.click("lessons/prediction1/choice2");
  pressInLesson(driver, "16-inertia", 1);
});

const Scene lecture("lecture", [](WindowDriver& driver) {
  driver.trigger("presentation");
  pressInLesson(driver, "27-learned", 1);
});

const Scene learned("learned",
                    [](WindowDriver& driver) { pressInLesson(driver, "27-learned", 1); });

const Scene insideTheStep("inside-the-step", [](WindowDriver& driver) {
  pressInLesson(driver, "15-proximal", 3);
  driver.workbench().showPage("settings");
  // On to a step that has inertia and refuses a trial.
  const auto record = [&] { return driver.session().view().stepSnapshot()->row.record; };
  while (record().iteration < 20 && (record().inertia == 0 || record().backtracks == 0)) {
    driver.click("inside-the-step/next");
    driver.waitUntilIdle();
  }
});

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
