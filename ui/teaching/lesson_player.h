#pragma once

#include <QObject>
#include <memory>
#include <vector>

#include "core/teaching/lesson_button.h"
#include "ui/session/document.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {

// Does what a lesson's button says. Each press replaces the runs of the press before, and leaves
// alone those that the student made.
class LessonPlayer : public QObject {
 public:
  LessonPlayer(Workbench& workbench, QObject* parent);

  // False where the user would rather keep the picture that is open. Throws InputError.
  bool play(const LessonButton& button);

 private:
  Settings settingsOf(const LessonButton& button, const LessonRun& run) const;
  void arrange(const LessonDisplay& display);
  bool prepareDocument(const LessonButton& button);
  void noteStart(int number);
  void noteEnd(int number);
  bool onlyOwnRuns() const;

  Workbench& workbench_;
  std::optional<LessonPicture> picture_;
  std::weak_ptr<const Document> document_;  // The one made from `picture_`.
  std::vector<Settings> queued_;            // By the last button.
  std::vector<int> runs_;                   // Those of them that have begun.
  std::optional<int> against_;
  bool stepping_ = false;  // Then each restart is the button's run too.
};

}  // namespace proxlens::ui
