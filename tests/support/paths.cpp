#include "tests/support/paths.h"

#include <cstdlib>

namespace proxlens::test {

std::filesystem::path sourcePath(std::string_view relative) {
  return std::filesystem::path(PROXLENS_SOURCE_DIR) / relative;
}

std::filesystem::path buildPath(std::string_view relative) {
  return std::filesystem::path(PROXLENS_BINARY_DIR) / relative;
}

std::filesystem::path optionalData(std::string_view relative) {
  const char* folder = std::getenv("PROXLENS_DATA");
  return (folder != nullptr ? std::filesystem::path(folder) : sourcePath("../shared/data")) /
         relative;
}

}  // namespace proxlens::test
