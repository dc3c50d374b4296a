#pragma once

#include <QString>
#include <vector>

#include "ui/session/run.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {

// One HTML file that needs nothing else: a finished run's pictures and settings, with the figures
// and curves of all the runs. It holds no script, and names stay plain text.
QString htmlReport(const Run& shown, const std::vector<Run>& runs, const Display& display);

}  // namespace proxlens::ui
