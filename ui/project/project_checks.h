#pragma once

#include "ui/session/project_contents.h"

namespace proxlens::ui {

// Throws InputError unless the window can trust what was read: sizes agree, and indices are in
// range.
void requireSound(const Project& project);

// The same for one picture, before anything divides by its counts.
void requireSound(const Image& image);

}  // namespace proxlens::ui
