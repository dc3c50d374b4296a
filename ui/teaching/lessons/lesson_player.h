#pragma once

#include <QObject>
#include <memory>
#include <vector>

#include "core/teaching/lesson_slider.h"
#include "ui/teaching/lessons/rerunner.h"
#include "ui/teaching/lessons/run_shelf.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {

// Does what a lesson's button and its sliders say. Each press replaces the runs of the press
// before, and keeps those that the student made.
class LessonPlayer : public QObject {
  Q_OBJECT

 public:
  LessonPlayer(Workbench& workbench, QObject* parent);

  // False where the user would rather keep the picture that is open. Throws InputError.
  bool play(const LessonButton& written, std::vector<LessonSlider> sliders);
  // Shows what a lesson opens on, unless that would replace work of the user's. Throws InputError.
  void showScene(const LessonButton& scene, bool withRuns);
  // Moves a slider of the last button. False where what that set up is gone, and it must be played
  // again. Throws InputError.
  bool slide(int slider, const std::string& value);

  // The finished runs that the student has made on that picture, open or not. Throws InputError.
  std::vector<Run> studentsRuns(const LessonPicture& picture) const;

 signals:
  // The student has changed, in Settings or in Landscape, what a slider of the last button sets.
  void sliderFollowed(int slider, const QString& value);

 private:
  Settings settingsOf(const LessonRun& run) const;
  void arrange(const LessonDisplay& display);
  void walk();
  bool prepareDocument(const LessonButton& button);
  void keepDrafts();
  bool putAwayStudentsWork();
  void open(const LessonPicture& picture, Document document);
  void rerun();
  void noteStart(int number);
  void noteEnd(int number);
  void noteSettings();
  void noteLandscape(const QString& title, const QString& key, const QString& value);
  void follow(int slider, const std::string& value);
  bool pictureIsOpen() const;
  bool isButtons(const Run& run) const;
  void forgiveUnsaved();

  Workbench& workbench_;
  LessonButton written_;  // The last button, as the lesson has it.
  std::vector<LessonSlider> sliders_;
  LessonButton button_;  // The same, with its sliders.
  std::optional<LessonPicture> picture_;
  std::weak_ptr<const Document> document_;  // The one made from `picture_`.
  std::unique_ptr<ShelfLoan> loan_;         // Of the student's runs that came back with it.
  std::vector<Settings> queued_;            // By the last button that made runs.
  std::vector<int> runs_;                   // Those of them that have begun.
  std::map<int, QString> names_;            // One that is renamed becomes the student's.
  std::optional<int> against_;
  bool stepping_ = false;     // Then each restart is the button's run too.
  std::optional<int> moved_;  // A slider that the runs have yet to follow.
  Settings seen_;             // The session's, before their latest change.
  Rerunner rerunner_;
};

}  // namespace proxlens::ui
