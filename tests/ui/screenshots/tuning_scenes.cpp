#include "tests/ui/screenshots/scene.h"

namespace proxlens::test {
namespace {

void study(WindowDriver& driver, const QString& sample, const QString& action) {
  driver.trigger("sample:" + sample);
  driver.waitUntilIdle();
  driver.trigger(action);
  driver.waitUntil([&] { return !driver.session().studies().running(); });
}

const Scene compare("compare", [](WindowDriver& driver) { study(driver, "cells", "compare"); });

const Scene races("races", [](WindowDriver& driver) {
  driver.trigger("raceOnProblems");
  driver.type("raceSeeds", "3");
  driver.type("raceIterations", "600");
  driver.click("raceRun");
  driver.waitUntil([&] { return !driver.session().studies().running(); });
});

const Scene sweep("sweep", [](WindowDriver& driver) { study(driver, "phantom", "sweep"); });

}  // namespace
}  // namespace proxlens::test
