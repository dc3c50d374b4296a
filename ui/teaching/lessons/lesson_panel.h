#pragma once

#include <QCoreApplication>
#include <QFileSystemWatcher>
#include <QTimer>
#include <QWidget>

#include "ui/classwork/course.h"
#include "ui/teaching/lessons/lesson_page.h"

class QComboBox;
class QLabel;
class QPushButton;
class QToolButton;

namespace proxlens::ui {

class LessonScroller;

// The list of lessons, the one that is open, and the student's work on it.
class LessonPanel : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(LessonPanel)

 public:
  explicit LessonPanel(Workbench& workbench, QWidget* parent = nullptr);
  ~LessonPanel() override;

  // Lists a teacher's lessons after the built-in ones, and opens the first. Throws InputError.
  void openFolder(const std::filesystem::path& folder);
  void focusText();  // Where the reader was.
  void setWorkedAnswersShown(bool on);
  // Each asks where to save the open lesson's page. Throws InputError.
  void saveHandIn();
  void saveWorkedAnswers();
  void saveStudentsCopy();
  // A teacher's own lessons first.
  std::vector<CourseEntry> course() const;

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void list(int current);
  void load();
  void display(bool keepPlace);
  void showScene();
  void follow(const QString& link);
  QWidget* makePartBar();
  int partInView() const;
  void showPart(int part);
  QWidget* makeHandIn(bool withName);
  void startAgain();
  void keepNotebooks();
  bool mayClose();
  const CourseEntry& entry() const;
  const LessonState& openLesson() const;
  void savePage(const QString& title, const QString& fileName, const QString& html);

  Workbench& workbench_;
  LessonPlayer* player_;
  std::vector<CourseEntry> entries_;
  QFileSystemWatcher watcher_;          // A teacher sees each edit as it is saved.
  std::shared_ptr<LessonState> state_;  // Null where the lesson cannot be read.
  QString fault_;                       // Why not.
  QString notebookPath_;
  // By path, the lessons whose notebooks have changes that their files lack.
  std::map<QString, std::shared_ptr<LessonState>> unkept_;
  QString keepingFault_;  // Why, where writing has failed.
  QTimer notebookDue_;
  bool workedAnswersShown_ = false;
  bool sceneDue_ = false;
  int part_ = 0;
  std::optional<bool> paged_;  // Where the reader has overruled the lesson.
  QToolButton* overview_;
  QToolButton* byParts_;
  QWidget* partBar_ = nullptr;
  QPushButton* back_ = nullptr;
  QLabel* partName_ = nullptr;
  QPushButton* forward_ = nullptr;
  QWidget* ending_ = nullptr;  // What follows the lesson's last part.
  QComboBox* titles_;
  LessonScroller* scroller_;
};

}  // namespace proxlens::ui
