#pragma once

#include "core/io/embedded/privacy.h"

namespace proxlens::ui {

// File > Keep camera data and Keep location, which hold for all that the window saves.
Privacy preferredPrivacy();
void setPreferredPrivacy(const Privacy& privacy);

}  // namespace proxlens::ui
