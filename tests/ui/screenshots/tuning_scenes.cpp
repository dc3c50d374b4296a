#include <QPushButton>

#include "tests/ui/screenshots/scene.h"

namespace proxlens::test {
namespace {

void study(WindowDriver& driver, const QString& sample, const QString& action,
           const QString& page) {
  driver.trigger("sample:" + sample);
  driver.waitUntilIdle();
  driver.trigger(action);
  driver.waitUntil([&] { return driver.find<QPushButton>(page + "/save")->isEnabled(); });
}

const Scene compare("compare",
                    [](WindowDriver& driver) { study(driver, "cells", "compare", "race"); });

const Scene sweep("sweep",
                  [](WindowDriver& driver) { study(driver, "phantom", "sweep", "sweeps"); });

}  // namespace
}  // namespace proxlens::test
