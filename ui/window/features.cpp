#include "ui/window/workbench.h"

namespace proxlens::ui {

void installExperiments(Workbench& workbench);
void installTeaching(Workbench& workbench);

// Menus and the toolbar list the features' actions in this order.
void installFeatures(Workbench& workbench) {
  installTeaching(workbench);
  installExperiments(workbench);
}

}  // namespace proxlens::ui
