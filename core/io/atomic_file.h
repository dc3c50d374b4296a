#pragma once

#include <filesystem>
#include <string_view>

#include "core/io/temporary_file.h"

namespace proxlens {

// Equal for all spellings of one file's path, whether or not the file exists.
std::filesystem::path identityOf(const std::filesystem::path& path);

// Throws an InputError where the file exists (without force) or cannot be created. Leaves nothing.
void checkOutput(const std::filesystem::path& path, bool force);

// A file that appears under its name whole, at commit(), or not at all. An earlier file of that
// name stays as it was until then. The constructor throws as checkOutput does; a failure after
// that, such as a full disk, is a std::runtime_error that names the file.
class AtomicFile final : public TemporaryFile {
 public:
  AtomicFile(const std::filesystem::path& path, bool force);
  void commit();

 private:
  std::filesystem::path path_;
  bool force_;
};

void writeFile(const std::filesystem::path& path, std::string_view bytes, bool force);

// Makes the folder and those above it, where they are missing. Throws InputError.
void makeFolder(const std::filesystem::path& folder);

}  // namespace proxlens
