#include "ui/project/project.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/image/brush.h"
#include "core/io/atomic_file.h"
#include "core/io/matrix_file.h"
#include "core/io/messages.h"
#include "core/job/resolve.h"
#include "core/psf/catalogue.h"
#include "ui/project/project_layout.h"

namespace proxlens::ui {
namespace {

// As in PNG, the odd bytes betray a transfer that took the file for text.
constexpr std::string_view signature = "\211ProxLens project\r\n\x1a\n";

bool namesFile(const std::vector<Choice>& psfs) {
  return std::ranges::any_of(psfs,
                             [](const Choice& psf) { return sourceOf(psf) == PsfSource::file; });
}

// A file that has gone is left out: the results that were made with it are still worth saving.
void attach(Document& document, const std::string& key,
            const std::function<Array<double>()>& read) {
  if (document.attachments.contains(key)) return;
  try {
    auto values = std::make_shared<const Array<double>>(read());
    document.attachments[key] = std::move(values);
  } catch (const InputError&) {
    return;
  }
}

void attachFiles(Document& document, const Settings& settings) {
  const Recipe& recipe = settings.recipe;
  for (const auto& psfs : {psfsOf(recipe), settings.simulation.value_or(Simulation()).psfs}) {
    if (!namesFile(psfs)) continue;
    attach(document, attachmentKey(psfs), [&] {
      Recipe named;
      named.channels.resize(psfs.size(), ChannelRecipe(named.channels[0]));
      for (std::size_t i = 0; i < psfs.size(); ++i) named.channels[i].psf = psfs[i];
      Observer quiet;
      return resolvePsf({.data = document.image.get()}, named, quiet).psf;
    });
  }
  if (!recipe.mask.empty() && !isPainted(recipe.mask)) {
    attach(document, "mask " + recipe.mask, [&] { return readImageOrMatrix(recipe.mask).pixels; });
  }
  if (recipe.start != "data" && recipe.start != "flat") {
    attach(document, "start " + recipe.start, [&] { return loadInput(recipe.start).pixels; });
  }
}

// Showing a project must not make the window go and read whatever path it names.
void forgetMissingFiles(Settings& settings, const Document& document) {
  const auto forget = [](Choice& psf) {
    if (sourceOf(psf) == PsfSource::file) psf.set("path", "");
  };
  if (!document.attachments.contains(attachmentKey(psfsOf(settings.recipe)))) {
    for (ChannelRecipe& channel : settings.recipe.channels) forget(channel.psf);
  }
  if (settings.simulation &&
      !document.attachments.contains(attachmentKey(settings.simulation->psfs))) {
    for (Choice& psf : settings.simulation->psfs) forget(psf);
  }
}

}  // namespace

Project selfContained(Project project) {
  Document document = *project.subject.document;
  for (const Run& run : project.runs) {
    const std::vector<Choice> psfs = psfsOf(run.settings.recipe);
    if (namesFile(psfs) && run.psf) document.attachments.try_emplace(attachmentKey(psfs), run.psf);
    attachFiles(document, run.settings);
  }
  attachFiles(document, project.settings);
  project.subject.document = std::make_shared<const Document>(std::move(document));
  return project;
}

void writeProject(const std::filesystem::path& path, Project project) {
  AtomicFile file(path, true);
  Archive archive(static_cast<ByteSink&>(file));
  std::string start(signature);
  archive.bytes(start.data(), std::ssize(start));
  int version = projectVersion;
  archive.integer(version, 1, projectVersion);
  transfer(archive, project);
  archive.checksum();
  file.commit();
}

Project readProject(ByteSource& bytes, const std::string& name) {
  if (bytes.text(0, std::ssize(signature)) != signature) {
    throw InputError(fmt::format("{} is not a ProxLens project.", quotedName(name)));
  }
  Archive archive(bytes);
  Project project;
  int version = 0;
  try {
    std::string start(signature);
    archive.bytes(start.data(), std::ssize(start));
    archive.integer(version, 1, 1 << 20);
    if (version <= projectVersion) {
      transfer(archive, project);
      archive.checksum();
      Archive::require(archive.atEnd());
    }
  } catch (const Archive::Damaged&) {
    throw InputError(fmt::format("The project {} is damaged or cut short. Use an earlier copy.",
                                 quotedName(name)));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("The project {} is damaged, or holds a setting that this ProxLens lacks: {}",
                    quotedName(name), error.what()));
  }
  if (version > projectVersion) {
    throw InputError(fmt::format(
        "The project {} is of version {}, and this ProxLens reads up to {}. Use a newer ProxLens.",
        quotedName(name), version, projectVersion));
  }
  forgetMissingFiles(project.settings, *project.subject.document);
  for (Run& run : project.runs) forgetMissingFiles(run.settings, *project.subject.document);
  return project;
}

Project readProject(const std::filesystem::path& path) {
  return readProject(*openBytes(path), path.filename().string());
}

bool isProject(const std::filesystem::path& path) {
  if (lowerCase(path.extension().string()) == std::string(".") + projectSuffix) return true;
  std::error_code ignored;
  try {
    return std::filesystem::is_regular_file(path, ignored) &&
           openBytes(path)->text(0, std::ssize(signature)) == signature;
  } catch (const InputError&) {
    return false;  // Whoever opens it as a picture says what is wrong.
  }
}

}  // namespace proxlens::ui
