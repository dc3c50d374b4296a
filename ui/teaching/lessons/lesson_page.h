#pragma once

#include <QWidget>

#include "ui/classwork/notebook.h"
#include "ui/teaching/lessons/lesson_player.h"
#include "ui/typeset/rich_text.h"

class QLabel;
class QVBoxLayout;

namespace proxlens::ui {

class ChoiceButton;
class NumberField;
class ParameterField;
class TryButton;

// The lesson that is open, and all that has been done in it. It outlives the widgets, which are
// made again for each size of type.
struct LessonState {
  Lesson lesson;
  Notebook notebook;
  std::vector<LessonSlider> sliders;
  std::optional<int> lastButton;
  Notebook kept;   // The notebook as it was last read or written.
  QString folder;  // Of the lesson's figures.
};

// A lesson's text, buttons, sliders, predictions and exercises, from top to bottom.
class LessonPage : public QWidget {
  Q_OBJECT

 public:
  LessonPage(Workbench& workbench, LessonPlayer& player, std::shared_ptr<LessonState> state);

  void setWorkedAnswersShown(bool on);
  // Each heading of the second level begins a part.
  int parts() const { return static_cast<int>(parts_.size()); }
  void showPart(std::optional<int> part);  // With nothing, all of them.
  QWidget* part(int index) const { return parts_.at(index); }
  int partInView() const;  // Where the reader is.
  bool asksForName() const { return asksForName_; }

 signals:
  void notebookChanged();
  void answerMoved();  // The page must be made again.
  void linkFollowed(const QString& address);
  // There is something new to read between these two.
  void opened(QWidget* first, QWidget* last);

 private:
  struct Reveal {
    int button = 0;
    QLabel* verdict = nullptr;
    QLabel* text = nullptr;
  };

  QLabel* proseLabel(const std::string& markdown, const char* name);
  QString labelHtml(const std::string& label);
  void beginPart();
  void addStudent();
  void add(const std::string& markdown);
  void add(const LessonButton& button);
  void add(const LessonSlider& slider);
  void add(const LessonPrediction& prediction);
  void add(const LessonReveal& reveal);
  void add(const LessonTask& task);
  void add(const LessonAnswer& answer);
  void add(const LessonStatement& statement);
  void add(const LessonNumber& number);
  void addEarlierWork();
  void addEarlierAnswer(const QString& key);

  std::vector<int> slidersOf(int button) const;
  bool press(int button);
  void slide(int slider);
  void guess(int prediction, int choice);
  std::optional<int> guessOf(int prediction) const;
  bool pressed(int button) const;
  void showProgress();
  void announce(int button);

  Workbench& workbench_;
  LessonPlayer& player_;
  std::shared_ptr<LessonState> state_;
  NotebookKeys keys_;
  std::vector<LessonPrediction> predictions_;
  RichText text_;
  std::vector<QWidget*> parts_;
  QVBoxLayout* page_ = nullptr;    // Of the last part.
  QVBoxLayout* column_ = nullptr;  // Where the next block goes: that, or an exercise in it.
  std::vector<TryButton*> buttons_;
  std::vector<ParameterField*> fields_;
  std::vector<std::vector<ChoiceButton*>> choices_;
  std::vector<Reveal> reveals_;
  std::vector<QWidget*> workedAnswers_;
  std::vector<NumberField*> numbers_;
  int exercises_ = 0;
  int numbersInExercise_ = 0;
  bool asksForName_ = false;
  std::uint64_t pressedSeed_ = 0;  // The student's, when the last button was pressed.
};

}  // namespace proxlens::ui
