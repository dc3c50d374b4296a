#pragma once

#include <QCoreApplication>
#include <QWidget>

#include "ui/classwork/marking.h"
#include "ui/session/background.h"

class QScrollArea;

namespace proxlens::ui {

// Marks a folder of hand-ins in the background, writes what `proxlens-cli mark` does, and shows it.
class MarksPage : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(MarksPage)

 public:
  MarksPage();

  void mark(const std::filesystem::path& folder, std::vector<CourseEntry> course);

 private:
  void say(const QString& message);
  void showMarks(const Marking& marking, const std::filesystem::path& results);

  QScrollArea* scroller_;
  Background background_;
};

}  // namespace proxlens::ui
