// The part of Notebook that keeps each entry with its text while the lesson changes.
#include <QRegularExpression>

#include "core/teaching/rewording.h"
#include "ui/classwork/notebook.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

QString unusedKey(const QString& text, const std::function<bool(const QString&)>& used) {
  QString key = text;
  for (int count = 2; used(key); ++count) key = text + " (" + QString::number(count) + ')';
  return key;
}

template <class Block>
QStringList keysOf(const Lesson& lesson, std::string Block::*text) {
  QStringList keys;
  for (const Block& block : lesson.all<Block>()) {
    keys << unusedKey(toQString(block.*text).simplified(),
                      [&](const QString& key) { return keys.contains(key); });
  }
  return keys;
}

// The text of one of these keys, without the number that it got for coming again.
QString textOfKey(const QString& key, const QStringList& keys) {
  static const QRegularExpression number(R"( \(\d+\)$)");
  const QString bare = QString(key).remove(number);
  return keys.contains(bare) ? bare : key;
}

std::vector<LessonWording> wordingsOf(const QStringList& keys, const QStringList& beside = {}) {
  std::vector<LessonWording> wordings;
  for (qsizetype i = 0; i < keys.size(); ++i)
    wordings.push_back({textOfKey(keys[i], keys).toStdString(), beside.value(i).toStdString()});
  return wordings;
}

// For each exercise, the label of the last button above its answer.
QStringList labelsBesideExercises(const Lesson& lesson) {
  QStringList labels;
  QString last;
  for (const auto& block : lesson.blocks) {
    if (const auto* button = std::get_if<LessonButton>(&block)) last = toQString(button->label);
    if (std::holds_alternative<LessonAnswer>(block)) labels << last;
  }
  return labels;
}

template <class Entries>
QStringList keysIn(const Entries& entries) {
  QStringList keys;
  for (const auto& entry : entries) keys << entry.first;
  return keys;
}

std::set<QString> fittedPresses(const std::set<QString>& pressed, const QStringList& buttons) {
  const QStringList earlier(pressed.begin(), pressed.end());
  const auto matches = matchWordings(wordingsOf(earlier), wordingsOf(buttons));
  std::set<QString> fitted;
  for (qsizetype i = 0; i < earlier.size(); ++i)
    fitted.insert(matches[i] && !buttons.contains(earlier[i]) ? buttons[*matches[i]] : earlier[i]);
  return fitted;
}

// A choice with other figures is another choice, however alike its words.
QString fittedChoice(const QString& choice, const std::vector<std::string>& choices) {
  static const QRegularExpression notDigits(R"(\D)");
  std::vector<LessonWording> now;
  for (const std::string& one : choices) {
    if (toQString(one) == choice) return choice;
    if (toQString(one).remove(notDigits) == QString(choice).remove(notDigits)) now.push_back({one});
  }
  // Where two are like it, a guess between them could mark a right prediction as wrong.
  std::erase_if(now, [&](const LessonWording& one) {
    return !matchWordings({{choice.toStdString()}}, {one})[0];
  });
  return now.size() == 1 ? toQString(now[0].text) : choice;
}

std::map<QString, Notebook::Guess> fittedGuesses(const std::map<QString, Notebook::Guess>& guesses,
                                                 const Lesson& lesson) {
  const QStringList questions = NotebookKeys(lesson).predictions;
  const std::vector<LessonPrediction> predictions = lesson.all<LessonPrediction>();
  const QStringList earlier = keysIn(guesses);
  // Only answered questions are stored, so the numbers of equal ones are all that orders them.
  QStringList gone = earlier;
  QStringList fresh = questions;
  gone.removeIf([&](const QString& key) { return questions.contains(key); });
  fresh.removeIf([&](const QString& key) { return earlier.contains(key); });
  const auto matches = matchWordings(wordingsOf(gone), wordingsOf(fresh));
  std::map<QString, Notebook::Guess> fitted;
  for (const auto& [key, guess] : guesses) {
    const qsizetype place = gone.indexOf(key);
    const QString now = place >= 0 && matches[place] ? fresh[*matches[place]] : key;
    Notebook::Guess& kept = fitted[now] = guess;
    if (const qsizetype index = questions.indexOf(now); index >= 0)
      kept.choice = fittedChoice(guess.choice, predictions[index].choices);
  }
  return fitted;
}

// Gives each number of the exercises the label that it has now. One whose label is gone keeps its
// own.
void fitNumbers(std::map<QString, Notebook::Answer>& answers, const Lesson& lesson) {
  const QStringList exercises = NotebookKeys(lesson).exercises;
  qsizetype exercise = 0;
  QStringList fresh;
  for (const auto& block : lesson.blocks) {
    if (const auto* number = std::get_if<LessonNumber>(&block)) fresh << toQString(number->label);
    if (!std::holds_alternative<LessonAnswer>(block)) continue;
    std::map<QString, Notebook::Number>& numbers = answers[exercises[exercise++]].numbers;
    QStringList gone = keysIn(numbers);
    gone.removeIf([&](const QString& label) { return fresh.contains(label); });
    fresh.removeIf([&](const QString& label) { return numbers.contains(label); });
    const auto matches = matchWordings(wordingsOf(gone), wordingsOf(fresh));
    for (qsizetype i = 0; i < gone.size(); ++i) {
      if (matches[i]) numbers[fresh[*matches[i]]] = numbers.extract(gone[i]).mapped();
    }
    fresh.clear();
  }
}

std::map<QString, Notebook::Answer> fittedAnswers(std::map<QString, Notebook::Answer> answers,
                                                  const Lesson& lesson) {
  const QStringList exercises = NotebookKeys(lesson).exercises;
  const QStringList labels = labelsBesideExercises(lesson);
  const QStringList earlier = keysIn(answers);
  QStringList earlierLabels;
  for (const QString& key : earlier) earlierLabels << answers[key].beside;
  const auto matches =
      matchWordings(wordingsOf(earlier, earlierLabels), wordingsOf(exercises, labels));

  std::map<QString, Notebook::Answer> fitted;
  for (const QString& key : exercises) fitted[key] = {};
  for (qsizetype i = 0; i < earlier.size(); ++i) {
    Notebook::Answer& answer = answers[earlier[i]];
    const QString asked = textOfKey(earlier[i], earlier);
    if (matches[i]) {
      const QString& key = exercises[*matches[i]];
      if (answer.formerWording.isEmpty()) answer.formerWording = asked;
      if (answer.empty() || answer.formerWording == textOfKey(key, exercises))
        answer.formerWording.clear();
      fitted[key] = std::move(answer);
    } else if (!answer.empty()) {
      fitted[unusedKey(earlier[i], [&](const QString& key) { return fitted.contains(key); })] =
          std::move(answer);
    }
  }
  for (qsizetype i = 0; i < exercises.size(); ++i) fitted[exercises[i]].beside = labels[i];
  return fitted;
}

template <class Entry>
Entry entryOf(const std::map<QString, Entry>& entries, const QString& key) {
  const auto found = entries.find(key);
  return found == entries.end() ? Entry() : found->second;
}

}  // namespace

NotebookKeys::NotebookKeys(const Lesson& lesson)
    : buttons(keysOf(lesson, &LessonButton::label)),
      predictions(keysOf(lesson, &LessonPrediction::question)),
      exercises(keysOf(lesson, &LessonTask::text)) {}

void Notebook::fit(const Lesson& lesson) {
  pressed = fittedPresses(pressed, NotebookKeys(lesson).buttons);
  guesses = fittedGuesses(guesses, lesson);
  answers = fittedAnswers(std::move(answers), lesson);
  fitNumbers(answers, lesson);
}

void Notebook::merge(const Notebook& before, const Notebook& stored) {
  for (const QString& label : stored.pressed) {
    if (!before.pressed.contains(label)) pressed.insert(label);
  }
  for (const auto& [question, guess] : stored.guesses) {
    const Guess old = entryOf(before.guesses, question);
    if (guess != old && entryOf(guesses, question) == old) guesses[question] = guess;
  }
  for (const auto& [exercise, answer] : stored.answers) {
    const Answer old = entryOf(before.answers, exercise);
    const Answer own = entryOf(answers, exercise);
    if (answer.empty() || answer == old || answer == own) continue;
    const auto used = [&](const QString& key) {
      return answers.contains(key) || stored.answers.contains(key);
    };
    answers[own == old ? exercise : unusedKey(exercise, used)] = answer;
  }
}

}  // namespace proxlens::ui
