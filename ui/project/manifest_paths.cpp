#include "ui/project/manifest_paths.h"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "core/image/brush.h"
#include "core/io/embedded/file_names.h"

namespace proxlens::ui {
namespace {

using NewPaths = std::map<std::string, std::string, std::less<>>;

constexpr std::string_view filePsfPrefix = "file:path=";

// Calls visit(key, text) for each text, with the key of the field that it is in.
template <class Visit>
void visitTexts(nlohmann::json& value, const std::string& key, const Visit& visit) {
  if (value.is_string()) visit(key, value.get_ref<std::string&>());
  if (!value.is_structured()) return;
  for (const auto& item : value.items())
    visitTexts(item.value(), value.is_object() ? item.key() : key, visit);
}

// Each path, mapped to itself.
NewPaths pathsIn(nlohmann::json& manifest) {
  NewPaths paths;
  visitTexts(manifest, {}, [&](const std::string& key, const std::string& text) {
    std::string path;
    if (key == "path" || key == "input" || key == "truth_input") path = text;
    if (key == "start" && text != "data" && text != "flat") path = text;
    if (key == "mask" && !isPainted(text)) path = text;
    if (key == "psfs" && text.starts_with(filePsfPrefix)) path = text.substr(filePsfPrefix.size());
    if (key == "key" && !text.starts_with("psf")) path = text.substr(text.find(' ') + 1);
    if (!path.empty() && !path.starts_with("sample:")) paths[path] = path;
  });
  return paths;
}

NewPaths::const_iterator longestPathAt(std::string_view text, const NewPaths& paths) {
  for (auto path = paths.upper_bound(text); path != paths.begin(); path = paths.upper_bound(text)) {
    if (text.starts_with((--path)->first)) return path;
    text = text.substr(0, std::ranges::mismatch(text, path->first).in1 - text.begin());
  }
  return paths.end();
}

// Paths also stand inside the keys of attachments, the names of runs, and messages.
void replacePaths(nlohmann::json& manifest, const NewPaths& paths) {
  visitTexts(manifest, {}, [&](const std::string& key, std::string& text) {
    if (key == "provenance") return;
    std::string replaced;
    for (std::string_view rest = text; !rest.empty();) {
      const auto path = longestPathAt(rest, paths);
      const bool found = path != paths.end();
      replaced += found ? std::string_view(path->second) : rest.substr(0, 1);
      rest.remove_prefix(found ? path->first.size() : 1);
    }
    text = std::move(replaced);
  });
}

}  // namespace

void removeFolders(nlohmann::json& manifest) {
  NewPaths paths = pathsIn(manifest);
  std::set<std::string> taken;
  for (auto& [path, bare] : paths) {
    const std::filesystem::path name = fileNameOf(path);
    if (name.string() == path) continue;
    bare = "./" + name.string();
    // A name without a folder stays as it is, and its file must not be confused with another.
    for (int number = 2; paths.contains(bare.substr(2)) || !taken.insert(bare).second; ++number)
      bare = fmt::format("./{}-{}{}", name.stem().string(), number, name.extension().string());
  }
  replacePaths(manifest, paths);
  // The PSF of a run that was deleted is named by nothing but its own key.
  auto& attachments = manifest.at("document").at("attachments").get_ref<nlohmann::json::array_t&>();
  std::erase_if(attachments, [](const nlohmann::json& attachment) {
    const nlohmann::json& key = attachment.at("key");
    return key.is_string() && withoutFolders(key.get<std::string>()) != key.get<std::string>();
  });
}

void placeFilesIn(const std::filesystem::path& folder, nlohmann::json& manifest) {
  NewPaths paths = pathsIn(manifest);
  for (auto& [path, placed] : paths) {
    if (path == "./" + fileNameOf(path)) placed = (folder / fileNameOf(path)).generic_string();
  }
  replacePaths(manifest, paths);
}

}  // namespace proxlens::ui
