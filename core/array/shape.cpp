#include "core/array/shape.h"

#include <fmt/format.h>

namespace proxlens {

std::string describe(const Shape& shape) {
  std::string text = fmt::format("{}×{}", shape.width, shape.height);
  if (shape.depth > 1) text += fmt::format("×{}", shape.depth);
  if (shape.channels > 1) text += fmt::format(" with {} channels", shape.channels);
  return text;
}

}  // namespace proxlens
