#pragma once

#include <QDir>
#include <QTabBar>
#include <QTest>

#include "core/io/atomic_file.h"
#include "core/io/text_file.h"
#include "tests/support/paths.h"
#include "tests/ui/support/student.h"
#include "ui/workbench/file_dialogs.h"

// Steps in working a teacher's own lessons.

namespace proxlens::test::lessons {

inline std::string sample(int version = 1) {
  return readText(sourcePath("tests/data/lessons/version-" + std::to_string(version) + ".md"));
}

inline void save(const WindowDriver& driver, const QString& name, const std::string& text) {
  QDir().mkpath(driver.path("course"));
  writeFile(ui::toPath(driver.path("course/" + name)), text, true);
}

inline void openCourse(WindowDriver& driver) {
  driver.triggerWithFile("openLessonFolder", driver.path("course"));
}

inline void press(WindowDriver& driver, int button) {
  driver.click(QStringLiteral("lessons/button%1").arg(button));
  driver.waitUntilIdle();
}

inline void openSecondSample(WindowDriver& driver) {
  save(driver, "blocks.md", sample(2));
  openCourse(driver);
}

inline void openThirdSample(WindowDriver& driver) {
  save(driver, "third.md", sample(3));
  copy(sourcePath("tests/data/lessons/version-3-files"),
       ui::toPath(driver.path("course/version-3-files")));
  openCourse(driver);
  waitForLesson(driver);
}

inline void setSlider(WindowDriver& driver, int slider, const QString& value) {
  driver.type(QStringLiteral("lessons/slider%1/number").arg(slider), value);
  waitForLesson(driver);
}

inline double priorWeightOf(const ui::Run& run) {
  return *run.result->recipe.channels[0].prior.number("weight");
}

inline void clickLeftTab(WindowDriver& driver, int tab) {
  auto* bar = driver.find("lessons")->parentWidget()->parentWidget()->findChild<QTabBar*>(
      QString(), Qt::FindDirectChildrenOnly);
  require(bar->isVisible(), "the tabs are hidden");
  QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(tab).topLeft() + QPoint(12, 10));
}

inline QStringList runNames(WindowDriver& driver) {
  QStringList names;
  for (const ui::Run& run : driver.session().runs().all()) names << run.name.section(" (", 0, 0);
  return names;
}

inline QString withButton(const QString& lines) {
  return "---\nversion: 1\n---\n# Title\n```button Go\n" + lines + "\n```\n";
}

// Opens a course of two lessons, presses the first button, and then makes a run called "Mine".
inline void makeOwnRunInCourse(WindowDriver& driver) {
  save(driver, "keys.md", sample());
  save(driver, "other.md", withButton("picture: phantom\nshrink: 8\nprior: none").toStdString());
  openCourse(driver);
  press(driver, 1);
  driver.session().runner().run("Mine");
  driver.waitUntilIdle();
}

}  // namespace proxlens::test::lessons
