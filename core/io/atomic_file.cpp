#include "core/io/atomic_file.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;

// The file that writing to `path` will create or replace. A link keeps pointing at it.
fs::path destinationOf(const fs::path& path, bool force) {
  if (path.empty()) throw InputError("The output has no name. Give it one.");
  const auto refuse = [&](std::string_view cause) { cannotWrite(path.string(), cause); };
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::is_directory(status) || !path.has_filename()) refuse("it is a folder. Name a file.");
  if (fs::exists(status)) {
    if (!fs::is_regular_file(status)) refuse("it is a device or a pipe. Name a file.");
    if (!force) {
      throw InputError(quotedPath(path) +
                       " already exists. Choose another name, or use `--force`.");
    }
    return fs::is_symlink(path) ? fs::canonical(path) : path;
  }
  if (status.type() != fs::file_type::not_found) refuse(error.message() + ".");
#ifdef _WIN32  // It says of such a name only that no file has it.
  if (path.filename().native().size() > 255) refuse("the name is too long.");
  if (path.filename().native().find_first_of(L"<>:\"|?*") != std::wstring::npos)
    refuse("Windows allows none of < > : \" | ? * in a name.");
#endif
  if (path.has_parent_path() && !fs::is_directory(path.parent_path(), error)) {
    refuse(fmt::format("the folder {} does not exist. Create it, or choose another.",
                       quotedPath(path.parent_path())));
  }
  return path;
}

}  // namespace

fs::path identityOf(const fs::path& path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  // weakly_canonical does not follow a link to a file that is yet to be made.
  constexpr int mostLinks = 40;
  for (int links = 0; links < mostLinks && fs::is_symlink(target, error); ++links)
    target = target.parent_path() / fs::read_symlink(target, error);
  const fs::path real = fs::weakly_canonical(target, error);
  return platform::foldedCase(error ? path : real);
}

void checkOutput(const fs::path& path, bool force) {
  const AtomicFile trial(path, force);
}

AtomicFile::AtomicFile(const fs::path& path, bool force)
    : TemporaryFile(destinationOf(path, force)), path_(path), force_(force) {}

void AtomicFile::commit() {
  destinationOf(path_, force_);  // Another program may have made the file meanwhile.
  publish();
}

void writeFile(const fs::path& path, std::string_view bytes, bool force) {
  AtomicFile file(path, force);
  file.append(bytes);
  file.commit();
}

void makeFolder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error) return;
  throw InputError(fmt::format("Cannot make the folder {}: {}. Choose another.", quotedPath(folder),
                               error.message()));
}

}  // namespace proxlens
