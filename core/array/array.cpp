#include "core/array/array.h"

#include "core/array/parallel.h"
#include "core/base/platform.h"

namespace proxlens {

void touchPages(void* memory, std::size_t bytes) {
  constexpr std::size_t page = 4 << 10;
  constexpr std::size_t share = 4 << 20;
  if (bytes < 2 * share) return;
  platform::preferLargePages(memory, bytes);
  parallelFor(static_cast<Index>(bytes / share), [=](Index task, int) {
    char* first = static_cast<char*>(memory) + task * share;
    for (std::size_t offset = 0; offset < share; offset += page) first[offset] = 0;
  });
}

}  // namespace proxlens
