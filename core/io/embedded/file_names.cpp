#include "core/io/embedded/file_names.h"

#include <QRegularExpression>
#include <filesystem>

#include "core/base/text.h"
#include "core/image/brush.h"

namespace proxlens {

Recipe withFilesRenamed(Recipe recipe, const RenameFile& rename) {
  const auto renamed = [&](std::string_view role, const std::string& path) {
    if (path.empty() || path.starts_with("sample:")) return path;
    const std::string name = rename(role, path);
    // A file must not be taken for one of the words that a recipe knows.
    const bool mistaken = lowerCase(name) == "data" || lowerCase(name) == "flat" ||
                          name.starts_with("sample:") || isPainted(name);
    return mistaken ? "./" + name : name;
  };
  for (ChannelRecipe& channel : recipe.channels) {
    if (channel.psf.has("path")) channel.psf.set("path", renamed("psf", channel.psf.text("path")));
  }
  if (recipe.startsFromFile()) recipe.start = renamed("start", recipe.start);
  if (!isPainted(recipe.mask)) recipe.mask = renamed("mask", recipe.mask);
  return recipe;
}

std::string fileNameOf(const std::string& path) {
  if (path.find(":\\") == 1 || path.starts_with("\\\\"))
    return path.substr(path.find_last_of("/\\") + 1);
  return std::filesystem::path(path).filename().string();
}

Recipe withoutFolders(const Recipe& recipe) {
  return withFilesRenamed(
      recipe, [](std::string_view, const std::string& path) { return fileNameOf(path); });
}

std::string withoutFolders(const std::string& text) {
  // A root at the start of a word, and then folders. Spaces may be inside their names only, so that
  // dates, addresses, "km/s" and "a / b" are left alone.
  static const QRegularExpression folders(
      R"((?<![^\s'"=(\[,;])(?:file:/+|[A-Za-z]:[/\\]|\\\\|(?:~|\.\.)/|/(?=[^\s/]+/)))"
      R"((?:[^\s'"/\\](?:[^'"/\\]*[^\s'"/\\:])?[/\\]+)*)");
  return QString::fromLatin1(QByteArrayView(text)).remove(folders).toLatin1().toStdString();
}

}  // namespace proxlens
