#pragma once

#include "core/array/shape.h"

namespace proxlens {

// What lies outside the frame.
enum class Boundary {
  open,        // Unknown, and estimated too.
  reflective,  // The mirror image, edge pixel repeated.
  periodic,
  zero,
};

// Where any index falls on an axis that repeats.
inline Index wrapped(Index index, Index length) {
  return (index % length + length) % length;
}

// Where any index falls on an axis that is mirrored, with its edge pixels repeated.
inline Index mirrored(Index index, Index length) {
  const Index place = wrapped(index, 2 * length);
  return place < length ? place : 2 * length - 1 - place;
}

}  // namespace proxlens
