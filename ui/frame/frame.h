#pragma once

#include "ui/workbench/workbench.h"

namespace proxlens::ui {

class PicturePage;

// Adds the panel Frame, and the pages PSF and Header.
void installFrame(Workbench& workbench, PicturePage& picture);

}  // namespace proxlens::ui
