#pragma once

namespace proxlens {

// What lies outside the frame.
enum class Boundary {
  open,        // Unknown, and estimated too.
  reflective,  // The mirror image, edge pixel repeated.
  periodic,
  zero,
};

}  // namespace proxlens
