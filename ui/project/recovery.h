#pragma once

#include <QLockFile>
#include <QTimer>
#include <memory>

#include "ui/project/project.h"
#include "ui/session/background.h"

namespace proxlens::ui {

class Session;

// Keeps a copy of unsaved work in a folder, and removes it once the work is saved or given up. A
// lock file beside it tells a window that is still open from one that has crashed.
class Recovery : public QObject {
 public:
  Recovery(Session& session, QString folder);
  ~Recovery() override;

  // The newest copy that a crash has left, now locked for this window; empty where there is none.
  QString claimOrphan();
  // Deletes the claimed copy.
  void dropOrphan();
  // Makes the claimed copy this window's own, so that it outlasts a second crash.
  void adoptOrphan();

 private:
  void update();
  void save();

  Session& session_;
  QString folder_;
  QString path_;
  std::unique_ptr<QLockFile> lock_;
  QString orphan_;
  std::unique_ptr<QLockFile> orphanLock_;
  QTimer due_;
  std::unique_ptr<Background> writer_;
};

}  // namespace proxlens::ui
