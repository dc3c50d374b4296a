#pragma once

#include <QTemporaryDir>
#include <filesystem>
#include <set>
#include <string>

namespace proxlens::test {

// An empty folder that is removed with this object.
class ScratchFolder {
 public:
  std::filesystem::path path() const { return folder_.path().toStdString(); }
  std::filesystem::path operator/(const std::string& name) const { return path() / name; }

  // Of what it or a folder in it holds, hidden files included.
  std::set<std::string> names(const std::string& folder = {}) const {
    std::set<std::string> found;
    for (const auto& entry : std::filesystem::directory_iterator(path() / folder)) {
      found.insert(entry.path().filename().string());
    }
    return found;
  }

 private:
  QTemporaryDir folder_;
};

}  // namespace proxlens::test
