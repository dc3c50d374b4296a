#pragma once

#include <QString>

#include "ui/session/session.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {

// One HTML file that needs nothing else: a finished run's pictures and settings, with the figures
// and curves of all the runs. It holds no script, and names stay plain text.
QString htmlReport(const Run& shown, const Session& session, const Display& display);

}  // namespace proxlens::ui
