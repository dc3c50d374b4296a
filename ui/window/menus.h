#pragma once

#include "ui/workbench/workbench.h"

// The window's own menus, which use the same hook as any feature.

namespace proxlens::ui {

class PictureView;

void installEditMenu(Workbench& workbench);
void installViewMenu(Workbench& workbench, PictureView& picture);
void installRunMenu(Workbench& workbench);
void installHelpMenu(Workbench& workbench);

// The theme last chosen, or else the one that suits the desktop.
void applySavedTheme();

}  // namespace proxlens::ui
