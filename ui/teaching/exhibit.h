#pragma once

#include <vector>

#include "ui/classwork/exhibit.h"

namespace proxlens::ui {

struct Run;
class Workbench;

// What the window shows now. Throws InputError where that is nothing.
Exhibit exhibitOfView(Workbench& workbench);
// Finished runs on one picture, at least one.
Exhibit exhibitOfRuns(const std::vector<Run>& runs);

}  // namespace proxlens::ui
