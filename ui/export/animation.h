#pragma once

#include <stop_token>
#include <string>

#include "ui/session/run.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {

// The run's timeline as an animated PNG, each frame captioned with its iteration. It may be called
// from any thread. Throws InputError where the timeline holds nothing of the channel shown.
std::string animationOf(const Run& run, const Display& display, const std::stop_token& stop = {});

}  // namespace proxlens::ui
