#include <QApplication>
#include <QDir>
#include <QElapsedTimer>
#include <QTest>
#include <cstdio>
#include <map>

#include "tests/ui/screenshots/scene.h"

namespace proxlens::test {
namespace {

std::map<QString, void (*)(WindowDriver&)>& scenes() {
  static std::map<QString, void (*)(WindowDriver&)> all;
  return all;
}

void shoot(const QString& name, const QDir& folder) {
  if (!scenes().contains(name)) throw std::runtime_error("there is no such scene");
  WindowDriver driver;
  scenes().at(name)(driver);
  QTest::qWait(200);  // Plots are drawn a moment after their data arrives.
  if (driver.window().size() != QSize(1280, 720)) {
    throw std::runtime_error(QStringLiteral("the window has grown to %1×%2")
                                 .arg(driver.window().width())
                                 .arg(driver.window().height())
                                 .toStdString());
  }
  if (!driver.window().grab().save(folder.filePath(name + ".png"))) {
    throw std::runtime_error("the picture cannot be written");
  }
}

}  // namespace

Scene::Scene(const char* name, void (*stage)(WindowDriver&)) {
  scenes()[name] = stage;
}

}  // namespace proxlens::test

int main(int argc, char** argv) {
  using namespace proxlens::test;
  const QApplication application(argc, argv);
  QStringList names = QApplication::arguments().mid(2);
  if (argc < 2 || !QDir().mkpath(QApplication::arguments()[1])) {
    std::fputs("Usage: proxlens-screenshots FOLDER [SCENE...]\n", stderr);
    return 2;
  }
  if (names.isEmpty()) {
    for (const auto& [name, stage] : scenes()) {
      names.insert(name == "start" ? 0 : names.size(), name);
    }
  }
  int failures = 0;
  for (const QString& name : names) {
    QElapsedTimer clock;
    clock.start();
    try {
      shoot(name, QApplication::arguments()[1]);
      std::printf("%s.png (%.1f s)\n", qPrintable(name),
                  static_cast<double>(clock.elapsed()) / 1000);
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s: %s\n", qPrintable(name), error.what());
      ++failures;
    }
  }
  return failures == 0 ? 0 : 1;
}
