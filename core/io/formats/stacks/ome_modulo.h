#pragma once

#include "core/io/formats/stacks/ome_xml.h"

namespace proxlens {

// Blur does not reach from one phase, angle or tile to the next, so an axis that is folded into the
// slices moves to the time points. Each further axis gets a warning. The stack lists its places.
void unfoldModulos(StackDescription& stack, const std::vector<OmeDocument::Modulo>& modulos);

}  // namespace proxlens
