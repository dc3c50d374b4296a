#pragma once

#include <QCoreApplication>
#include <filesystem>

#include "ui/project/recovery.h"
#include "ui/workbench/workbench.h"

class QMimeData;

namespace proxlens::ui {

class NoticeBar;

// The File menu: pictures, recipes and projects in and out, and the care of unsaved work.
class FileActions : public QObject {
  Q_DECLARE_TR_FUNCTIONS(FileActions)

 public:
  FileActions(Workbench& workbench, NoticeBar& offer);

  // A picture, a project, a recipe, a race, a trace or sample:NAME.
  void open(const QString& input);
  static bool canOpen(const QMimeData& data);
  void open(const QMimeData& data);
  // Where a crash has left unsaved work, offers it in the bar.
  void offerRecovery();
  // Waits for the saves under way, and asks about unsaved work. False where the user wants to stay,
  // or saving failed.
  bool mayDiscard();
  bool inProject() const { return !project_.empty(); }
  bool busy() const;

 private:
  void addOpening();
  void addSaving();
  void addPrivacy();
  void addSamples();
  void showTitle();
  void paste();
  void listRecent(QMenu& menu);
  void listSeries(QMenu& menu);
  void openProject(const std::filesystem::path& path, bool recovered);
  void openRecipe(const std::filesystem::path& path);
  void savePicture();
  void saveRecipe();
  void savePsf();
  std::filesystem::path projectPath(bool ask);
  void saveProject(bool ask);
  // For when a save that began at this revision has ended.
  void noteSaved(int revision);
  void reportSaved(const std::filesystem::path& path,
                   const std::vector<std::string>& warnings = {});

  Workbench& workbench_;
  Session& session_;
  NoticeBar& offer_;
  Recovery recovery_;
  QString orphan_;
  std::filesystem::path project_;
  std::weak_ptr<const Image> projectImage_;  // The picture that `project_` belongs to.
  Background reader_;
};

}  // namespace proxlens::ui
