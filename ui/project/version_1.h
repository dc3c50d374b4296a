#pragma once

#include "core/io/bytes.h"
#include "ui/session/project_contents.h"

namespace proxlens::ui {

// Version 1 of a project, which is read and no longer written: a signature, the version, every
// field in a fixed order, and a CRC-32 of all that.

bool hasVersion1Signature(ByteSource& bytes);
// Throws InputError before it takes any memory that the file's size does not justify.
Project readVersion1(ByteSource& bytes);

}  // namespace proxlens::ui
