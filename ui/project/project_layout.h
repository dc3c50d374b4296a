#pragma once

#include "ui/project/archive.h"
#include "ui/project/project.h"

namespace proxlens::ui {

// Version 1 of what follows a project's signature, in either direction. Writing changes nothing.
// Reading leaves only what the window can trust: sizes that agree and indices in range.
void transfer(Archive& archive, Project& project);

}  // namespace proxlens::ui
