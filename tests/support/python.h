#pragma once

#include <QString>
#include <filesystem>
#include <vector>

namespace proxlens::test {

// Runs Debian's Python, which has the independent readers and writers. Gives what it printed where
// it failed, and nothing otherwise.
QString runPython(const std::vector<std::filesystem::path>& arguments);

}  // namespace proxlens::test
