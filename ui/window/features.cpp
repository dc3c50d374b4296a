#include "ui/window/workbench.h"

namespace proxlens::ui {

// Menus and the toolbar list the features' actions in this order.
void installFeatures([[maybe_unused]] Workbench& workbench) {}

}  // namespace proxlens::ui
