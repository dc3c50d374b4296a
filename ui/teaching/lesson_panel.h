#pragma once

#include <QCoreApplication>
#include <QFileSystemWatcher>
#include <QWidget>

#include "ui/teaching/course.h"
#include "ui/teaching/lesson_player.h"

class QAbstractButton;
class QComboBox;
class QScrollArea;
class QVBoxLayout;

namespace proxlens::ui {

// The list of lessons, and the one that is open.
class LessonPanel : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(LessonPanel)

 public:
  explicit LessonPanel(Workbench& workbench, QWidget* parent = nullptr);

  // Lists a teacher's lessons after the built-in ones, and opens the first. Throws InputError.
  void openFolder(const std::filesystem::path& folder);

 private:
  void list(int current);
  void display();
  void redisplay();
  void addLesson(QVBoxLayout& layout, const Lesson& lesson);
  void press(const LessonButton& button, QAbstractButton* widget);

  Workbench& workbench_;
  LessonPlayer* player_;
  std::vector<CourseEntry> entries_;
  QFileSystemWatcher watcher_;  // A teacher sees each edit as it is saved.
  QComboBox* titles_;
  QScrollArea* scroller_;
};

}  // namespace proxlens::ui
