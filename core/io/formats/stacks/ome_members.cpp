#include "core/io/formats/stacks/ome_members.h"

#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/formats/stacks/ome_xml.h"
#include "core/io/formats/tiff_file.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;

OmeMember memberAt(const fs::path& path) try {
  std::error_code error;
  if (!fs::is_regular_file(path, error)) return {};
  const std::unique_ptr<ByteSource> bytes = openBytes(path);
  if (!tiffFormat().recognises(bytes->text(0, 4)))
    return {path, parseOmeUuid(bytes->text(0, 1 << 16)), planeLimit};
  const TiffFile file(*bytes);
  return {path, parseOmeUuid(file.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, "")),
          TIFFNumberOfDirectories(file)};
} catch (const InputError&) {
  return {path, "", planeLimit};  // Reading its planes says what is wrong.
}

// In order, so that every run takes the same one of two copies.
std::set<fs::path> possibleMembers(const fs::path& folder) {
  std::set<fs::path> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error);
       !error && entry != fs::directory_iterator(); entry.increment(error)) {
    const std::string extension = lowerCase(entry->path().extension().string());
    for (const char* known : {".tif", ".tiff", ".tf2", ".tf8", ".btf", ".ome"}) {
      if (extension == known) names.insert(entry->path().filename());
    }
  }
  return names;
}

}  // namespace

const OmeMember& OmeMembers::named(const fs::path& name) {
  const auto [member, fresh] = byName_.try_emplace(name);
  if (fresh) member->second = memberAt(own_.parent_path() / name);
  return member->second;
}

OmeMember OmeMembers::find(const std::string& name, const std::string& uuid) {
  if (own_.empty()) return {};
  const OmeMember& namesake = named(name.substr(name.find_last_of("/\\") + 1));
  const bool fits = namesake.uuid.empty() || namesake.uuid == uuid;
  if (uuid.empty() || (!namesake.path.empty() && fits)) return namesake;
  if (!byUuid_) {
    byUuid_.emplace();
    for (const fs::path& other : possibleMembers(own_.parent_path()))
      byUuid_->try_emplace(named(other).uuid, named(other));
  }
  const auto renamed = byUuid_->find(uuid);
  return renamed == byUuid_->end() ? OmeMember{} : renamed->second;
}

}  // namespace proxlens
