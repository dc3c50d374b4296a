#include "ui/window/file_actions.h"

#include <QAction>
#include <QClipboard>
#include <QDateTime>
#include <QFileInfo>
#include <QGuiApplication>
#include <QMenu>
#include <QMimeData>
#include <QSettings>
#include <QStandardPaths>
#include <QUrl>

#include "core/base/error.h"
#include "core/estimate/survey/survey.h"
#include "core/io/qt_image.h"
#include "core/races/race_files.h"
#include "core/recipe/origin.h"
#include "core/samples/samples.h"
#include "core/workflow/files/recipe_file.h"
#include "ui/races/races_page.h"
#include "ui/session/first_settings.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"
#include "ui/window/notice_bar.h"
#include "ui/workbench/file_dialogs.h"

// Opening. Saving is in file_actions_save.cpp.

namespace proxlens::ui {
namespace {

constexpr const char* recentKey = "files/recent";
constexpr int mostRecent = 10;

void remember(const QString& path) {
  QStringList recent = QSettings().value(recentKey).toStringList();
  recent.removeAll(path);
  recent.prepend(path);
  QSettings().setValue(recentKey, recent.mid(0, mostRecent));
}

QString recoveryFolder() {
  return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery";
}

// The first URL as a local path; empty where there is none, or it is not a local file.
QString localFile(const QMimeData& data) {
  return data.urls().value(0).toLocalFile();
}

}  // namespace

FileActions::FileActions(Workbench& workbench, NoticeBar& offer)
    : workbench_(workbench),
      session_(workbench.session()),
      offer_(offer),
      recovery_(session_, recoveryFolder()),
      reader_([this](const QString& message) { workbench_.warn(Cause::opening, message); }) {
  addOpening();
  addSaving();
  offer.addButton("recover", tr("Recover"), [this] {
    if (workbench_.mayReplaceDocument()) openProject(toPath(orphan_), true);
  });
  offer.addButton("discard", tr("Discard"), [this] {
    recovery_.dropOrphan();
    offerRecovery();
  });
  connect(&session_, &Session::documentChanged, this, [this] {
    const Document& document = *session_.document();
    if (projectImage_.lock() == document.image) return;
    project_.clear();
    if (!document.isSample() && !document.input.empty()) remember(toQString(document.input));
  });
  for (const auto changed : {&Session::documentChanged, &Session::modifiedChanged})
    connect(&session_, changed, this, &FileActions::showTitle);
}

void FileActions::showTitle() {
  if (!session_.document()) return;
  QString name = session_.document()->name;
  if (inProject()) name = tr("%1 (%2)").arg(fromPath(project_.filename()), name);
  // Qt puts the mark of unsaved work in place of [*], and reads it twice over as plain text.
  QWidget& window = *workbench_.widget();
  window.setWindowTitle(tr("%1[*] – ProxLens").arg(name.simplified().replace("[*]", "[*][*]")));
  window.setWindowModified(session_.editor().modified());
}

void FileActions::addOpening() {
  const auto ask = [this](const QString& title, const QString& filters) {
    return fromPath(askOpenPath(workbench_.widget(), title, filters));
  };
  workbench_.addAction(Menu::file,
                       {"open", tr("&Open…"), "open", QKeySequence::Open,
                        tr("Open a blurred picture or a project"), true},
                       [this, ask] {
                         open(ask(tr("Open"), tr("Pictures and projects (%1 *.%2);;All files (*)")
                                                  .arg(picturePatterns(), projectSuffix)));
                       });
  addSamples();

  QMenu* recent = workbench_.menu(Menu::file)->addMenu(tr("Open &recent"));
  recent->setObjectName("recent");
  connect(recent, &QMenu::aboutToShow, this, [this, recent] { listRecent(*recent); });
  QMenu* series = workbench_.menu(Menu::file)->addMenu(tr("Open seri&es"));
  series->setObjectName("series");
  series->menuAction()->setVisible(false);
  connect(series, &QMenu::aboutToShow, this, [this, series] { listSeries(*series); });
  connect(&session_, &Session::documentChanged, series, [this, series] {
    series->menuAction()->setVisible(session_.document()->series.size() > 1);
  });

  workbench_.addAction(Menu::file,
                       {.id = "openTruth",
                        .text = tr("Open &truth…"),
                        .help = tr("Measure runs against a sharp picture of the same scene")},
                       [this, ask] {
                         const QString path = ask(tr("Open the sharp picture"), pictureFilters());
                         if (!path.isEmpty()) session_.openTruth(path.toStdString());
                       });
  workbench_.addAction(
      Menu::file, {"openRecipe", tr("Open reci&pe…"), {}, {}, tr("Take the settings from a file")},
      [this, ask] {
        const QString path = ask(tr("Open recipe"), tr("Recipes (*.json);;All files (*)"));
        if (!path.isEmpty()) openRecipe(toPath(path));
      });
  workbench_.addAction(Menu::edit, {"paste", tr("&Paste picture"), {}, QKeySequence::Paste},
                       [this] { paste(); });
}

void FileActions::addSamples() {
  auto* menu = new QMenu(workbench_.widget());
  menu->setToolTipsVisible(true);
  for (const Sample& sample : samples()) {
    const QString input = "sample:" + toQString(sample.name);
    QAction* action =
        menu->addAction(toQString(sample.title), this, [this, input] { open(input); });
    action->setObjectName(input);
    action->setToolTip(plainToolTip(toQString(sample.summary + '\n' + sample.credit)));
  }
  const ActionSpec spec{
      "samples", tr("Samp&les"), "samples", {}, tr("Try a picture that is built in"), true};
  workbench_.addAction(Menu::file, spec, [] {})->setMenu(menu);
}

void FileActions::paste() {
  const QMimeData* data = QGuiApplication::clipboard()->mimeData();
  if (data == nullptr || !canOpen(*data)) {
    return workbench_.warn(Cause::opening, tr("The clipboard holds no picture."));
  }
  open(*data);
}

void FileActions::listRecent(QMenu& menu) {
  menu.clear();
  for (const QString& path : QSettings().value(recentKey).toStringList()) {
    const QString name = QFileInfo(path).fileName().simplified().replace('&', "&&");
    menu.addAction(name, this, [this, path] { open(path); })->setStatusTip(path);
  }
  if (menu.isEmpty()) menu.addAction(tr("Nothing yet"))->setEnabled(false);
}

void FileActions::listSeries(QMenu& menu) {
  menu.clear();
  const std::shared_ptr<const Document> document = session_.document();
  for (std::size_t i = 0; document && i < document->series.size(); ++i) {
    const std::string number = std::to_string(i + 1);
    const QString name =
        toQString(number + ' ' + document->series[i]).simplified().replace('&', "&&");
    menu.addAction(name, this, [this, input = document->input, number] {
      if (!workbench_.mayReplaceDocument()) return;
      reader_.cancel();
      session_.open(input, {}, {.series = number});
    });
  }
}

void FileActions::open(const QString& input) {
  if (input.isEmpty()) return;
  session_.notices().withdraw({Cause::opening});
  try {
    if (input.endsWith(".json", Qt::CaseInsensitive)) return openRecipe(toPath(input));
    if (isRaceFile(toPath(input))) return openRaces(workbench_, toPath(input));
    if (isProject(toPath(input))) {
      if (workbench_.mayReplaceDocument()) openProject(toPath(input), false);
    } else if (workbench_.mayReplaceDocument()) {
      reader_.cancel();
      session_.open(input.toStdString());
      workbench_.showPage("picture");
    }
  } catch (...) {
    workbench_.warn(Cause::opening, currentFailure());
  }
}

bool FileActions::canOpen(const QMimeData& data) {
  return data.hasImage() || !localFile(data).isEmpty();
}

void FileActions::open(const QMimeData& data) {
  if (const QString file = localFile(data); !file.isEmpty()) {
    // Queued, because opening may show a dialog, and the drag's source blocks until this returns.
    QMetaObject::invokeMethod(
        this, [this, file] { open(file); }, Qt::QueuedConnection);
    return;
  }
  reader_.start([this, picture = qvariant_cast<QImage>(data.imageData())](const std::stop_token&) {
    const Document pasted{.name = tr("Pasted picture"),
                          .image = std::make_shared<const Image>(fromQImage(picture))};
    return [this, pasted] {
      if (!workbench_.mayReplaceDocument()) return;
      session_.setDocument(pasted, firstSettings(pasted));
      session_.runner().followSettings();
    };
  });
}

void FileActions::openRecipe(const std::filesystem::path& path) {
  const Recipe recipe = readRecipe(path);
  const auto document = session_.document();
  if (recipe.channels.size() > 1 &&
      (!document || std::ssize(recipe.channels) != document->image->channels())) {
    throw InputError(tr("The recipe is for a picture of %1 channels. Open such a picture first.")
                         .arg(recipe.channels.size())
                         .toStdString());
  }
  const SharedImage data = session_.editor().subject().data;
  if (!data || !recipe.origin) return session_.setRecipe(recipe);
  // The forms show what will be run, so what cannot suit this picture goes back to auto now.
  const Findings findings = survey(*data);
  const Transferred fitted = transferred(recipe, findings);
  session_.setRecipe(withFreeSize(fitted.recipe));
  session_.notices().add(Cause::opening, fitted.warnings);
}

void FileActions::openProject(const std::filesystem::path& path, bool recovered) {
  reader_.start([this, path, recovered](const std::stop_token&) {
    return [this, path, recovered, project = readProject(path)] {
      projectImage_ = project.subject.document->image;
      project_ = recovered ? std::filesystem::path() : std::filesystem::absolute(path);
      session_.adopt(project);
      workbench_.showPage("picture");
      if (!recovered) return remember(fromPath(project_));
      session_.editor().setModified(true);
      recovery_.adoptOrphan();
      if (project.runs.empty()) session_.runner().followSettings();
    };
  });
}

void FileActions::offerRecovery() {
  orphan_ = recovery_.claimOrphan();
  if (orphan_.isEmpty()) return;
  offer_.setMessages(
      {tr("ProxLens ended unexpectedly with unsaved work from %1.")
           .arg(QLocale().toString(QFileInfo(orphan_).lastModified(), QLocale::ShortFormat))});
}

bool FileActions::busy() const {
  return reader_.busy() || session_.saves().busy();
}

}  // namespace proxlens::ui
