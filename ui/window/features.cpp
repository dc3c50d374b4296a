#include "ui/workbench/workbench.h"

namespace proxlens::ui {

void installTuning(Workbench& workbench);
void installRaces(Workbench& workbench);
void installExports(Workbench& workbench);
void installBatch(Workbench& workbench);
void installExperiments(Workbench& workbench);
void installTeaching(Workbench& workbench);

// Menus and the toolbar list the features' actions in this order.
void installFeatures(Workbench& workbench) {
  installBatch(workbench);
  installTuning(workbench);
  installRaces(workbench);
  installExports(workbench);
  installTeaching(workbench);
  installExperiments(workbench);
}

}  // namespace proxlens::ui
