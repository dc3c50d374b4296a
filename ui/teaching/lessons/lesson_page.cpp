#include "ui/teaching/lessons/lesson_page.h"

#include <QApplication>
#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPointer>

#include "core/teaching/lesson_measure.h"
#include "ui/classwork/student.h"
#include "ui/forms/parameter_field.h"
#include "ui/teaching/homework/answer_box.h"
#include "ui/teaching/homework/number_field.h"
#include "ui/teaching/homework/student_field.h"
#include "ui/teaching/lessons/choice_button.h"
#include "ui/teaching/widgets/cards.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/typeset/math_label.h"

namespace proxlens::ui {

LessonPage::LessonPage(Workbench& workbench, LessonPlayer& player,
                       std::shared_ptr<LessonState> state)
    : workbench_(workbench),
      player_(player),
      state_(std::move(state)),
      keys_(state_->lesson),
      predictions_(state_->lesson.all<LessonPrediction>()),
      text_{.mathAndLinks = state_->lesson.hasMathAndLinks(), .folder = state_->folder} {
  (new QVBoxLayout(this))->setContentsMargins({});
  layout()->setSpacing(14);
  beginPart();
  // A line must not break within 1/k.
  const QString unbroken = toQString(state_->lesson.title).replace("1/", "1/\u2060");
  QLabel* title = wrapped(plainLabel(unbroken, LabelRole::heading), "title");
  QFont larger = QApplication::font();
  larger.setPointSizeF(larger.pointSizeF() * 1.25);
  title->setFont(larger);
  page_->addWidget(title);
  for (const auto& block : state_->lesson.blocks) {
    std::visit([this](const auto& one) { add(one); }, block);
  }
  addEarlierWork();
  connect(&player, &LessonPlayer::sliderFollowed, this, [this](int own, const QString& value) {
    if (!state_->lastButton) return;  // The player's button is another lesson's.
    const int slider = slidersOf(*state_->lastButton).at(own);
    state_->sliders[slider].value = value.toStdString();
    fields_[slider]->setText(value.toStdString());
  });
  showProgress();
}

QLabel* LessonPage::proseLabel(const std::string& markdown, const char* name) {
  auto* label = new MathLabel(name, text_.ofMarkdown(toQString(markdown), QApplication::font()));
  const bool links = label->text().contains("<a href");
  label->setTextInteractionFlags(links ? Qt::TextBrowserInteraction : Qt::TextSelectableByMouse);
  label->setFocusPolicy(links ? Qt::TabFocus : Qt::NoFocus);
  connect(label, &QLabel::linkActivated, this, &LessonPage::linkFollowed);
  return label;
}

QString LessonPage::labelHtml(const std::string& label) {
  return text_.ofPlain(toQString(label));
}

void LessonPage::beginPart() {
  layout()->addWidget(parts_.emplace_back(new QWidget));
  column_ = page_ = new QVBoxLayout(parts_.back());
  page_->setContentsMargins({});
  page_->setSpacing(8);
}

void LessonPage::showPart(std::optional<int> part) {
  for (int index = 0; index < parts(); ++index)
    parts_[index]->setVisible(part.value_or(index) == index);
}

int LessonPage::partInView() const {
  const auto seen = [](const QWidget* part) {
    // The reader is where the focus is, or at the top of a page that has not been scrolled.
    const QRect visible = part->visibleRegion().boundingRect();
    const QWidget* focus = part->window()->focusWidget();
    const bool focused = part->isAncestorOf(focus) && !focus->visibleRegion().isEmpty();
    return std::tuple(focused, part->y() == 0 && !visible.isEmpty() && visible.top() == 0,
                      visible.height());
  };
  return static_cast<int>(std::ranges::max_element(parts_, {}, seen) - parts_.begin());
}

void LessonPage::add(const std::string& markdown) {
  const std::vector<std::string> pieces = splitAtParts(markdown);
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    const bool titleAlone = parts() == 1 && page_->count() == 1;
    if (index > 0 && column_ == page_ && !titleAlone) beginPart();
    if (!toQString(pieces[index]).trimmed().isEmpty())
      column_->addWidget(proseLabel(pieces[index], "text"));
  }
}

// It stands above the first button whose data follows from it.
void LessonPage::addStudent() {
  asksForName_ = true;
  QLineEdit* name = makeStudentField();
  column_->addWidget(
      wrapped(plainLabel(tr("Your data follows from your name."), LabelRole::muted), "ownData"));
  column_->addWidget(name);
  connect(name, &QLineEdit::editingFinished, this, [this] {
    for (NumberField* number : numbers_) number->showNote();
    const std::optional<int> last = state_->lastButton;
    if (last && pressedSeed_ != seedOfStudent(studentsName()) &&
        usesStudentSeed(state_->lesson.all<LessonButton>()[*last])) {
      press(*last);
    }
  });
}

void LessonPage::add(const LessonButton& button) {
  const auto index = static_cast<int>(buttons_.size());
  if (usesStudentSeed(button) && !asksForName_) addStudent();
  TryButton* widget =
      buttons_.emplace_back(new TryButton(toQString(button.label), labelHtml(button.label)));
  widget->setObjectName(QStringLiteral("button%1").arg(index + 1));
  connect(widget, &TryButton::clicked, this, [this, index] {
    if (press(index)) announce(index);
  });
  column_->addWidget(widget);
}

void LessonPage::add(const LessonSlider& slider) {
  const auto index = static_cast<int>(fields_.size());
  ParameterField* field = fields_.emplace_back(new ParameterField(slider.parameter()));
  field->setObjectName(QStringLiteral("slider%1").arg(index + 1));
  field->setToolTip({});
  field->setText(state_->sliders[index].value);
  for (QLabel* label : field->findChildren<QLabel*>()) label->setMinimumWidth(1);
  connect(field, &ParameterField::edited, this, [this, index] { slide(index); });
  column_->addWidget(field);
}

void LessonPage::add(const LessonPrediction& prediction) {
  const auto index = static_cast<int>(choices_.size());
  QVBoxLayout* card =
      addCard(*column_, QStringLiteral("prediction%1").arg(index + 1), theme().colours().surface);
  card->setSpacing(1);
  card->addWidget(
      new MathLabel("question", "<b>" + tr("Predict.") + "</b> " + labelHtml(prediction.question)));
  card->addSpacing(3);
  std::vector<ChoiceButton*>& choices = choices_.emplace_back();
  for (int choice = 0; choice < std::ssize(prediction.choices); ++choice) {
    const std::string& label = prediction.choices[choice];
    auto* widget = choices.emplace_back(new ChoiceButton(toQString(label), labelHtml(label)));
    widget->setObjectName(QStringLiteral("choice%1").arg(choice + 1));
    connect(widget, &TryButton::clicked, this, [this, index, choice] { guess(index, choice); });
    card->addWidget(widget);
  }
}

void LessonPage::add(const LessonReveal& reveal) {
  auto* box = new QWidget;
  box->setObjectName(QStringLiteral("reveal%1").arg(reveals_.size() + 1));
  column_->addWidget(box);
  const Reveal& added = reveals_.emplace_back(
      Reveal{reveal.button, wrapped(plainLabel({}, LabelRole::heading), "verdict"),
             proseLabel(reveal.text, "text")});
  auto* layout = new QVBoxLayout(box);
  layout->setContentsMargins({});
  layout->addWidget(added.verdict);
  layout->addWidget(added.text);
}

void LessonPage::add(const LessonTask& task) {
  column_ =
      addCard(*page_, QStringLiteral("exercise%1").arg(++exercises_), theme().colours().surface);
  column_->addWidget(plainLabel(tr("Exercise %1").arg(exercises_), LabelRole::heading));
  column_->addWidget(proseLabel(task.text, "task"));
  numbersInExercise_ = 0;
}

void LessonPage::add(const LessonAnswer& answer) {
  column_->addWidget(new AnswerBox(workbench_,
                                   state_->notebook.answers[keys_.exercises[exercises_ - 1]],
                                   [this] { emit notebookChanged(); }));
  if (!answer.worked.empty()) {
    QVBoxLayout* card = addCard(*column_, "workedAnswer", theme().colours().warning);
    card->addWidget(plainLabel(tr("Worked answer"), LabelRole::heading));
    card->addWidget(proseLabel(answer.worked, "worked"));
    workedAnswers_.emplace_back(card->parentWidget())->hide();
  }
  column_ = page_;
}

void LessonPage::add(const LessonStatement& statement) {
  const bool proof = statement.number == 0;
  QVBoxLayout* card =
      addCard(*column_, proof ? "proof" : QStringLiteral("statement%1").arg(statement.number),
              proof ? theme().colours().window : theme().colours().surface);
  QString heading = toQString(statement.kind);
  heading[0] = heading[0].toUpper();
  heading = (proof ? "<i>" + heading + "</i>"
                   : QStringLiteral("<b>%1 %2</b>").arg(heading).arg(statement.number));
  if (!statement.name.empty()) heading += " (" + labelHtml(statement.name) + ')';
  card->setSpacing(3);
  card->addWidget(new MathLabel("heading", heading));
  QString text = toQString(statement.text).trimmed();
  if (proof) text += text.endsWith("```") ? "\n\n∎" : " ∎";
  card->addWidget(proseLabel(text.toStdString(), "text"));
}

void LessonPage::add(const LessonNumber& number) {
  // A student's copy does not say which run the number is of, but it is of the button above.
  const bool ownData =
      number.hasAnswer()
          ? dependsOnSeed(state_->lesson, number)
          : !buttons_.empty() &&
                usesStudentSeed(state_->lesson.all<LessonButton>()[buttons_.size() - 1]);
  NumberField* field = numbers_.emplace_back(new NumberField(
      number, labelHtml(number.label), state_->notebook.answers[keys_.exercises[exercises_ - 1]],
      ownData, [this] { emit notebookChanged(); }));
  field->setObjectName(QStringLiteral("number%1").arg(++numbersInExercise_));
  column_->addWidget(field);
}

// What the student did for exercises and questions that the lesson no longer has.
void LessonPage::addEarlierWork() {
  const int blocks = page_->count();
  for (const auto& [key, answer] : state_->notebook.answers) {
    if (!keys_.exercises.contains(key) && !answer.empty()) addEarlierAnswer(key);
  }
  for (const auto& [question, guess] : state_->notebook.guesses) {
    const auto index = static_cast<int>(keys_.predictions.indexOf(question));
    if (index >= 0 && guessOf(index)) continue;
    QVBoxLayout* card = addCard(*page_, "earlierPrediction", theme().colours().warning);
    card->addWidget(plainLabel(tr("An earlier prediction"), LabelRole::heading));
    card->addWidget(wrapped(plainLabel(question + '\n' + guess.choice), "guess"));
  }
  if (page_->count() == blocks) return;
  const QString note =
      tr("Some of your earlier work no longer has a place in this lesson. It is kept "
         "at the end of the page.");
  static_cast<QVBoxLayout*>(parts_[0]->layout())
      ->insertWidget(1, wrapped(plainLabel(note, LabelRole::muted), "earlierWork"));
}

void LessonPage::addEarlierAnswer(const QString& key) {
  QVBoxLayout* card = addCard(*page_, "earlierAnswer", theme().colours().warning);
  card->addWidget(plainLabel(tr("An earlier answer"), LabelRole::heading));
  card->addWidget(wrapped(plainLabel(key), "task"));
  for (const auto& [label, number] : state_->notebook.answers[key].numbers)
    card->addWidget(wrapped(plainLabel(label + ": " + number.text), "number"));
  card->addWidget(
      new AnswerBox(workbench_, state_->notebook.answers[key], [this] { emit notebookChanged(); }));
  if (exercises_ == 0) return;
  QComboBox* places = makeComboBox("moveTo", tr("Move this answer to an exercise"));
  places->addItem(tr("Move to…"));
  for (int number = 1; number <= exercises_; ++number)
    places->addItem(tr("Exercise %1").arg(number));
  card->addWidget(places);
  connect(places, &QComboBox::activated, this, [this, key](int number) {
    if (number == 0) return;
    const Notebook::Answer moved = std::exchange(state_->notebook.answers[key], {});
    Notebook::Answer& answer = state_->notebook.answers[keys_.exercises[number - 1]];
    answer.text += (answer.text.isEmpty() || moved.text.isEmpty() ? "" : "\n\n") + moved.text;
    answer.exhibits.insert(answer.exhibits.end(), moved.exhibits.begin(), moved.exhibits.end());
    for (const auto& [label, entered] : moved.numbers) {
      if (!answer.numbers.emplace(label, entered).second)
        answer.text += '\n' + label + ": " + entered.text;
    }
    emit notebookChanged();
    emit answerMoved();
  });
}

void LessonPage::setWorkedAnswersShown(bool on) {
  for (QWidget* answer : workedAnswers_) answer->setVisible(on);
}

std::vector<int> LessonPage::slidersOf(int button) const {
  std::vector<int> own;
  for (int index = 0; index < std::ssize(state_->sliders); ++index) {
    if (state_->sliders[index].button == button) own.push_back(index);
  }
  return own;
}

bool LessonPage::press(int button) {
  std::vector<LessonSlider> sliders;
  for (const int index : slidersOf(button)) sliders.push_back(state_->sliders[index]);
  // `play` may open a dialog, behind which the page can be made again.
  const QPointer<LessonPage> alive(this);
  Workbench& workbench = workbench_;
  try {
    pressedSeed_ = seedOfStudent(studentsName());
    const LessonButton own =
        withStudentSeed(state_->lesson.all<LessonButton>()[button], pressedSeed_);
    if (!player_.play(own, sliders) || !alive) return false;
  } catch (...) {
    workbench.warn(Cause::action, currentFailure());
    return false;
  }
  state_->lastButton = button;
  if (state_->notebook.pressed.insert(keys_.buttons[button]).second) emit notebookChanged();
  showProgress();
  return true;
}

void LessonPage::slide(int slider) {
  LessonSlider& moved = state_->sliders[slider];
  moved.value = fields_[slider]->text();
  const int own = slider - slidersOf(moved.button).front();
  try {
    if (state_->lastButton == moved.button && player_.slide(own, moved.value)) return;
  } catch (...) {
    return workbench_.warn(Cause::action, currentFailure());
  }
  press(moved.button);
}

void LessonPage::guess(int prediction, int choice) {
  const int button = predictions_[prediction].button;
  state_->notebook.guesses[keys_.predictions[prediction]] = {
      toQString(predictions_[prediction].choices[choice]), pressed(button)};
  emit notebookChanged();
  buttons_[button]->setFocus();  // It is what comes next.
  showProgress();
  announce(button);
}

std::optional<int> LessonPage::guessOf(int prediction) const {
  const auto guess = state_->notebook.guesses.find(keys_.predictions[prediction]);
  if (guess == state_->notebook.guesses.end()) return std::nullopt;
  const std::vector<std::string>& choices = predictions_[prediction].choices;
  const auto chosen = std::ranges::find(choices, guess->second.choice.toStdString());
  if (chosen == choices.end()) return std::nullopt;
  return static_cast<int>(chosen - choices.begin());
}

bool LessonPage::pressed(int button) const {
  return state_->notebook.pressed.contains(keys_.buttons[button]);
}

void LessonPage::showProgress() {
  for (int index = 0; index < std::ssize(buttons_); ++index) {
    buttons_[index]->setChecked(index == state_->lastButton);
  }
  std::map<int, QString> verdicts;  // By button.
  std::set<int> unpredicted;
  for (int index = 0; index < std::ssize(predictions_); ++index) {
    const auto& [question, choices, right, button] = predictions_[index];
    const std::optional<int> guess = guessOf(index);
    for (int choice = 0; choice < std::ssize(choices); ++choice) {
      choices_[index][choice]->setChecked(choice == guess);
      if (guess && pressed(button)) choices_[index][choice]->settle(choice == right);
    }
    if (!guess) unpredicted.insert(button);
    verdicts[button] = !guess           ? tr("Answer the question above to read on.")
                       : guess == right ? tr("✓ As you predicted.")
                                        : tr("✗ Not as you predicted.");
  }
  for (const Reveal& reveal : reveals_) {
    reveal.verdict->setText(std::exchange(verdicts[reveal.button], {}));  // Only above the first.
    reveal.verdict->setVisible(!reveal.verdict->text().isEmpty());
    reveal.text->setVisible(!unpredicted.contains(reveal.button));
    reveal.text->parentWidget()->setVisible(pressed(reveal.button));
  }
}

void LessonPage::announce(int button) {
  QWidget* first = buttons_[button];
  QWidget* last = first;
  if (pressed(button)) {
    for (const int slider : slidersOf(button)) last = fields_[slider];
    const auto reveal = std::ranges::find(reveals_, button, &Reveal::button);
    if (reveal != reveals_.end()) last = reveal->text->parentWidget();
  }
  for (int index = 0; index < std::ssize(predictions_); ++index) {
    if (predictions_[index].button == button && !guessOf(index)) {
      first = choices_[index][0]->parentWidget();
    }
  }
  // After a prediction the hand is on its way to the button.
  if (!pressed(button) && first == last && last->visibleRegion() == QRegion(last->rect())) return;
  emit opened(first, last);
}

}  // namespace proxlens::ui
