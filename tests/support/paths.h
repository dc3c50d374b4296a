#pragma once

#include <filesystem>
#include <string_view>

namespace proxlens::test {

// A file of the checkout, such as "tests/data/reference/cases.json".
std::filesystem::path sourcePath(std::string_view relative);

// A file of the build tree, such as "bin/proxlens-cli".
std::filesystem::path buildPath(std::string_view relative);

// A file of the optional public data: under $PROXLENS_DATA, or else ../shared/data beside the
// checkout. A test skips with a notice where it does not exist.
std::filesystem::path optionalData(std::string_view relative);

}  // namespace proxlens::test
