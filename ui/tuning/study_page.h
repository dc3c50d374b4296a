#pragma once

#include <QTimer>
#include <QWidget>
#include <memory>
#include <mutex>

#include "core/workflow/study/study.h"
#include "ui/session/background.h"
#include "ui/session/studies.h"

class QCheckBox;
class QLabel;
class QProgressBar;
class QPushButton;

namespace proxlens::ui {

class Workbench;

// Where a study's worker posts its progress, for the window to poll.
struct StudyMailbox {
  std::mutex mutex;
  QString stage;
  double fraction = 0;
  bool changed = false;  // There is more to show than the stage.

  void post(const QString& newStage, double newFraction);
};

// What Compare and Sweep share: a study of the session's picture in the background, with its
// button, its progress, and a part of the picture standing in for a large one.
class StudyPage : public QWidget {
 public:
  // Begins as soon as there is a picture, unless this page has a study of that picture already.
  void startIfNew();

 protected:
  // All that the worker needs, copied when the study starts.
  struct Input : StudyBasis {
    std::optional<ChosenBlur> blur;  // Where a run has estimated it already.

    Inputs inputs() const;  // They borrow from this.
  };
  struct Job {
    std::shared_ptr<StudyMailbox> mailbox;
    Background::Work work;
  };

  StudyPage(Workbench& workbench, const QString& verb);

  // Clears the page and returns the work. Throws InputError where the page's fields are wrong.
  virtual Job prepare(const Input& input) = 0;
  // Shows what is in the mailbox.
  virtual void collect() = 0;
  virtual void clear() = 0;
  // Shows the study that the session holds, and returns what that was made on; null without one.
  virtual const StudyBasis* showStored() = 0;
  // Whether the study on show is still valid for this recipe.
  virtual bool holdsFor(const Recipe& recipe) const = 0;
  virtual void markOutdated(bool outdated) = 0;
  // The file that the page's Save button writes.
  virtual std::string csv() const = 0;
  virtual QImage sheet() const = 0;

  const Input& input() const { return input_; }
  QWidget* footer() const { return footer_; }  // For the page to lay out.
  void setStatus(const QString& text);
  void loadStored();  // For the page to call once it is built.

  Workbench& workbench_;

 private:
  void buildFooter();
  void start();
  bool running() const { return timer_.isActive(); }
  void poll();
  void end();
  void followSubject();
  void showStatus();
  void save();

  QString verb_;
  Background background_;
  std::stop_source stop_;
  std::shared_ptr<StudyMailbox> mailbox_;
  QTimer timer_;
  Input input_;
  QString statusText_;
  bool awaitingPicture_ = false;
  QWidget* footer_ = nullptr;
  QPushButton* button_ = nullptr;
  QPushButton* save_ = nullptr;
  QCheckBox* middle_ = nullptr;
  QProgressBar* progress_ = nullptr;
  QLabel* status_ = nullptr;
};

}  // namespace proxlens::ui
