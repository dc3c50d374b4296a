#include <QActionGroup>
#include <QDir>
#include <QFileInfo>
#include <QLabel>
#include <QMenu>
#include <QMessageBox>
#include <QSettings>

#include "core/image/region_sources.h"
#include "core/io/atomic_file.h"
#include "core/io/image_file.h"
#include "core/workflow/files/psf_file.h"
#include "core/workflow/files/recipe_file.h"
#include "ui/session/privacy_preference.h"
#include "ui/session/run_text.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"
#include "ui/window/file_actions.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

constexpr const char* qualityKey = "files/jpegQuality";

int preferredQuality() {
  return std::clamp(QSettings().value(qualityKey, usualJpegQuality).toInt(), 1, 100);
}

void addQualities(QMenu& file) {
  QMenu* menu = file.addMenu(FileActions::tr("JPEG qualit&y"));
  auto* group = new QActionGroup(menu);
  for (const int quality : {100, usualJpegQuality, 90, 80}) {
    QAction* action = menu->addAction(QString::number(quality));
    action->setObjectName(QStringLiteral("jpegQuality%1").arg(quality));
    action->setCheckable(true);
    action->setChecked(quality == preferredQuality());
    group->addAction(action);
    QObject::connect(action, &QAction::triggered, menu,
                     [quality] { QSettings().setValue(qualityKey, quality); });
  }
}

// Beside the file that was opened, where there is one.
QString proposedPath(const Document& document) {
  const QFileInfo input(toQString(document.input));
  return input.isFile() ? input.absoluteDir().filePath(outputName(document)) : outputName(document);
}

// As the command line would, but a simulation on 8 bits comes back as 8 bits where the format has
// no floating point: in 16 it would look black.
WriteOptions optionsFor(const std::filesystem::path& path, const Session& session) {
  const Settings& settings = session.settings();
  const bool floating = holdsFloatingPoint(QFileInfo(fromPath(path)).suffix());
  const bool eightBits = settings.simulation && settings.simulation->peak == 0 &&
                         session.document()->image->type == SampleType::uint8;
  return {.depth = eightBits && !floating ? Depth::bits8 : Depth::automatic,
          .doublePrecision = settings.recipe.precision == Precision::float64,
          .force = true,
          .stripMetadata = preferredPrivacy().stripMetadata,
          .keepLocation = preferredPrivacy().keepLocation,
          .quality = preferredQuality()};
}

QString nameOf(const std::filesystem::path& path) {
  return fromPath(path.filename());
}

}  // namespace

void FileActions::addSaving() {
  const auto add = [this](const ActionSpec& spec, std::function<void()> act) {
    QAction* action = workbench_.addAction(Menu::file, spec, [this, act = std::move(act)] {
      session_.notices().withdraw({Cause::saving});
      act();
    });
    action->setEnabled(false);
    connect(&session_, &Session::documentChanged, action, [action] { action->setEnabled(true); });
    return action;
  };
  workbench_.menu(Menu::file)->addSeparator();
  add({"save", tr("&Save picture…"), "save", QKeySequence::Save,
       tr("Save the restored picture at full resolution"), true},
      [this] { savePicture(); })
      ->setIconText(tr("Save"));
  addQualities(*workbench_.menu(Menu::file));
  addPrivacy();
  add({.id = "saveRecipe",
       .text = tr("Save rec&ipe…"),
       .help = tr("Save the settings, with what each auto chose")},
      [this] { saveRecipe(); });
  add({.id = "savePsf",
       .text = tr("Save PS&F…"),
       .help = tr("Save the point spread function, to use on other pictures")},
      [this] { savePsf(); });
  add({.id = "saveProject",
       .text = tr("Save pro&ject"),
       .shortcut = tr("Ctrl+Shift+S"),
       .help = tr("Save the picture, the settings and every run in one file")},
      [this] { saveProject(false); });
  add({"saveProjectAs", tr("Save project &as…")}, [this] { saveProject(true); });
}

void FileActions::addPrivacy() {
  const auto add = [this](const ActionSpec& spec, bool checked) {
    QAction* action = workbench_.addAction(Menu::file, spec, [] {});
    action->setCheckable(true);
    action->setChecked(checked);
    return action;
  };
  const Privacy privacy = preferredPrivacy();
  QAction* camera =
      add({.id = "keepExif",
           .text = tr("&Keep camera data"),
           .help = tr("Save pictures and projects with their date, camera, lens and copyright")},
          !privacy.stripMetadata);
  QAction* location = add({.id = "keepLocation",
                           .text = tr("Keep lo&cation"),
                           .help = tr("Save pictures and projects with their GPS position")},
                          privacy.keepLocation);
  location->setEnabled(camera->isChecked());
  for (QAction* action : {camera, location}) {
    connect(action, &QAction::toggled, this, [camera, location] {
      location->setEnabled(camera->isChecked());
      setPreferredPrivacy({!camera->isChecked(), location->isChecked()});
    });
  }
}

// The recovery copy goes with the mark of unsaved work, so the mark stays until the file exists.
void FileActions::noteSaved(int revision) {
  if (session_.editor().revision() == revision) session_.editor().setModified(false);
}

void FileActions::reportSaved(const std::filesystem::path& path,
                              const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) workbench_.warn(Cause::saving, toQString(warning));
  workbench_.inform(tr("Saved %1").arg(nameOf(path)));
}

void FileActions::savePicture() {
  const std::filesystem::path path = askSavePath(
      workbench_.widget(), tr("Save the restored picture"),
      outputFilters().replace("JPEG (", tr("JPEG of quality %1 (").arg(preferredQuality())),
      proposedPath(*session_.document()));
  if (path.empty()) return;
  const WriteOptions options = optionsFor(path, session_);
  checkImageOutput(path, *session_.document()->image, options);
  workbench_.inform(tr("%1 will be saved when the run ends.").arg(nameOf(path)));
  session_.runner().keepIterateAtCursor();
  session_.runner().withResult([this, path, options](const Run& run) {
    // With one run and no project, saving the picture leaves no unsaved work.
    const bool all = session_.runs().all().size() == 1 && project_.empty();
    session_.saves().start([this, path, options, all, result = run.result,
                            revision = session_.editor().revision()] {
      const Recipe& recipe = result->recipe;
      const auto report = recipe.cropped
                              ? writeImage(path, cropped(result->image, *recipe.region), options)
                              : writeImage(path, result->image, options);
      return [this, path, report, all, revision] {
        if (all) noteSaved(revision);
        reportSaved(path, report.warnings);
      };
    });
  });
}

void FileActions::saveRecipe() {
  const std::filesystem::path path =
      askSavePath(workbench_.widget(), tr("Save recipe"), tr("Recipes (*.json)"),
                  stemOf(*session_.document()) + ".json");
  if (path.empty()) return;
  checkOutput(path, true);
  session_.runner().withResult([this, path](const Run& run) {
    session_.saves().start([this, path, recipe = run.result->recipe] {
      return [this, path, notes = writeRecipe(path, recipe)] { reportSaved(path, notes); };
    });
  });
}

void FileActions::savePsf() {
  const Blur psf = session_.blur().psf();
  if (psf.empty())
    return workbench_.warn(Cause::action,
                           tr("There is no PSF yet. Run, and it will be estimated."));
  const auto document = session_.document();
  const std::filesystem::path path = askSavePath(workbench_.widget(), tr("Save PSF"),
                                                 outputFilters(), stemOf(*document) + "-psf.tif");
  if (path.empty()) return;
  session_.saves().now([&] {
    std::vector<std::string> warnings =
        writePsf(path, psf, document->image->metadata, {.doublePrecision = true, .force = true});
    addWarnings(warnings, warningsOnSaving(psf, session_.recipe()));
    reportSaved(path, warnings);
  });
}

std::filesystem::path FileActions::projectPath(bool ask) {
  if (!ask && !project_.empty()) return project_;
  return askSavePath(workbench_.widget(), tr("Save project"),
                     tr("ProxLens projects (*.%1)").arg(projectSuffix),
                     stemOf(*session_.document()) + '.' + projectSuffix);
}

void FileActions::saveProject(bool ask) {
  if (project_.empty()) session_.saves().finish();  // One under way may be about to name it.
  const std::filesystem::path path = projectPath(ask);
  if (path.empty()) return;
  session_.saves().start([this, path, project = session_.project(true),
                          privacy = preferredPrivacy(), revision = session_.editor().revision()] {
    writeProject(path, selfContained(project), privacy);
    return [this, path, revision, image = project.subject.document->image] {
      reportSaved(path);
      if (session_.document()->image != image) return;
      project_ = path;
      projectImage_ = image;
      noteSaved(revision);
      showTitle();
    };
  });
}

bool FileActions::mayDiscard() {
  session_.saves().finish();
  const QStringList failures = session_.notices().texts(Cause::unsaved);
  const bool awaited = session_.runner().resultAwaited();
  const auto document = session_.document();
  if (failures.isEmpty() && !(document && (session_.editor().modified() || awaited))) return true;

  QMessageBox box(QMessageBox::NoIcon, tr("Unsaved work"),
                  tr("Go on without the file that could not be saved?"),
                  QMessageBox::Discard | QMessageBox::Cancel, workbench_.widget());
  if (document) {
    box.setText(tr("Save the settings and runs of “%1” as a project?").arg(document->name));
    box.addButton(QMessageBox::Save);
  }
  QStringList causes = failures;
  if (awaited) causes << tr("A file is still waiting for the run to end, and would not be saved.");
  box.setInformativeText(causes.join('\n'));
  for (QLabel* label : box.findChildren<QLabel*>()) label->setTextFormat(Qt::PlainText);
  const int answer = box.exec();
  if (answer != QMessageBox::Save) return answer == QMessageBox::Discard;
  // After a failure the user may need another disk.
  const std::filesystem::path path = projectPath(!failures.isEmpty());
  const auto write = [&] {
    writeProject(path, selfContained(session_.project(true)), preferredPrivacy());
  };
  if (path.empty() || !session_.saves().now(write)) return false;
  session_.editor().setModified(false);
  return true;
}

}  // namespace proxlens::ui
