#pragma once

#include "core/image/brush.h"

// Where a restoration is kept, written as marks in their order:
// "subject:X,Y/restore:R,X,Y,X,Y/leave:R,X,Y".

namespace proxlens {

struct SelectionMark {
  enum class Kind { subject, restore, leave };

  Kind kind = Kind::restore;
  Stroke stroke;  // A subject has one point.

  bool operator==(const SelectionMark&) const = default;
};
using Selection = std::vector<SelectionMark>;

// None for "all". Throws InputError.
Selection parseSelection(std::string_view text);
std::string toString(const Selection& selection);

}  // namespace proxlens
