#include "ui/project/project.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/image/brush.h"
#include "core/io/atomic_file.h"
#include "core/io/matrix_file.h"
#include "core/psf/catalogue.h"
#include "core/restore/choose/choose.h"
#include "core/workflow/files/input_files.h"
#include "ui/project/project_checks.h"
#include "ui/project/version_1.h"
#include "ui/project/version_2.h"

namespace proxlens::ui {
namespace {

constexpr std::string_view zipSignature = "PK\3\4";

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

void attachBlur(Document& document, const std::vector<Choice>& psfs, const std::string& grid) {
  Recipe named;
  named.psfGrid = grid;
  named.channels.resize(psfs.size(), ChannelRecipe(named.channels[0]));
  for (std::size_t i = 0; i < psfs.size(); ++i) named.channels[i].psf = psfs[i];
  if (!namesFile(psfs) || document.attachedBlurs.contains(attachmentKey(named))) return;
  try {
    Observer quiet;
    Blur blur = chooseBlur({.data = document.image.get(), .files = diskFiles()}, named, quiet).psf;
    document.attachedBlurs[attachmentKey(named)] = std::move(blur);
  } catch (const InputError&) {
    return;
  }
}

void attachFiles(Document& document, const Settings& settings) {
  const Recipe& recipe = settings.recipe;
  attachBlur(document, psfsOf(recipe), recipe.psfGrid);
  if (const auto& simulation = settings.simulation)
    attachBlur(document, simulation->psfs, simulation->psfGrid);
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
  if (!document.attachedBlurs.contains(attachmentKey(settings.recipe))) {
    for (ChannelRecipe& channel : settings.recipe.channels) forget(channel.psf);
  }
  if (settings.simulation &&
      !document.attachedBlurs.contains(attachmentKey(*settings.simulation))) {
    for (Choice& psf : settings.simulation->psfs) forget(psf);
  }
}

void forgetMissingFiles(Project& project) {
  const Document& document = *project.subject.document;
  forgetMissingFiles(project.settings, document);
  for (Run& run : project.runs) forgetMissingFiles(run.settings, document);
  if (project.race) forgetMissingFiles(project.race->basis.settings, document);
  if (!project.sweep) return;
  forgetMissingFiles(project.sweep->basis.settings, document);
  // A click on a cell takes over its PSFs only where those were swept.
  for (std::size_t cell = 0; cell < project.sweep->sweep.cells.size(); ++cell) {
    const Settings adopted{
        adopting(project.sweep->basis.settings.recipe, project.sweep->sweep, cell)};
    const std::vector<Choice> psfs = psfsOf(adopted.recipe);
    if (!namesFile(psfs) || psfs == psfsOf(project.sweep->basis.settings.recipe)) continue;
    for (ChannelRecipe& channel : project.sweep->sweep.cells[cell].recipe.channels) {
      if (sourceOf(channel.psf) == PsfSource::file) channel.psf.set("path", "");
    }
  }
}

// Nothing where the bytes are those of no project.
std::optional<Project> readEitherVersion(ByteSource& bytes, const std::filesystem::path& folder) {
  if (hasVersion1Signature(bytes)) return readVersion1(bytes);
  if (bytes.text(0, std::ssize(zipSignature)) != zipSignature) return std::nullopt;
  ZipReader archive(bytes);
  if (!archive.has(manifestName)) return std::nullopt;
  return readVersion2([&](const std::string& name) { return archive.read(name); }, folder);
}

}  // namespace

Project selfContained(Project project) {
  Document document = *project.subject.document;
  for (const Run& run : project.runs) {
    if (const Recipe& recipe = run.settings.recipe; namesFile(psfsOf(recipe)) && !run.psf.empty())
      document.attachedBlurs.try_emplace(attachmentKey(recipe), run.psf);
    attachFiles(document, run.settings);
  }
  attachFiles(document, project.settings);
  if (project.sweep) attachFiles(document, project.sweep->basis.settings);
  if (project.race) attachFiles(document, project.race->basis.settings);
  project.subject.document = std::make_shared<const Document>(std::move(document));
  return project;
}

void writeProject(const std::filesystem::path& path, const Project& project,
                  const std::optional<Privacy>& privacy) {
  AtomicFile file(path, true);
  writeZip(entriesOf(project, privacy), file);
  file.commit();
}

Project readProject(ByteSource& bytes, const std::string& name,
                    const std::filesystem::path& folder) {
  std::optional<Project> project;
  try {
    project = readEitherVersion(bytes, folder);
    if (project) requireSound(*project);
  } catch (const NewerProject& newer) {
    throw InputError(fmt::format(
        "The project {} is of version {}, and this ProxLens reads up to {}. Use a newer ProxLens.",
        quotedName(name), newer.version, projectVersion));
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("The project {} is damaged, or holds a setting that this ProxLens lacks: {} "
                    "Use an earlier copy.",
                    quotedName(name), error.what()));
  }
  if (!project) throw InputError(fmt::format("{} is not a ProxLens project.", quotedName(name)));
  forgetMissingFiles(*project);
  return *std::move(project);
}

Project readProject(const std::filesystem::path& path) {
  return readProject(*openBytes(path), path.filename().string(),
                     std::filesystem::absolute(path).parent_path());
}

bool isProject(const std::filesystem::path& path) {
  if (lowerCase(path.extension().string()) == std::string(".") + projectSuffix) return true;
  std::error_code ignored;
  try {
    if (!std::filesystem::is_regular_file(path, ignored)) return false;
    const auto bytes = openBytes(path);
    return hasVersion1Signature(*bytes) ||
           (bytes->text(0, std::ssize(zipSignature)) == zipSignature &&
            ZipReader(*bytes).has(manifestName));
  } catch (const InputError&) {
    return false;  // Whoever opens it as a picture says what is wrong.
  }
}

}  // namespace proxlens::ui
