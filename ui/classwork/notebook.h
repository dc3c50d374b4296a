#pragma once

#include <QCoreApplication>
#include <QJsonObject>
#include <QStringList>
#include <map>
#include <set>

#include "core/teaching/lesson.h"
#include "ui/classwork/exhibit.h"

namespace proxlens::ui {

// What a student has done in one lesson. Each entry stands under the text that it answers, and
// follows that text when the teacher moves or rewords it.
struct Notebook {
  Q_DECLARE_TR_FUNCTIONS(Notebook)

 public:
  struct Guess {
    QString choice;
    bool late = false;  // Made after the button was pressed.

    bool operator==(const Guess&) const = default;
  };
  struct Number {
    QString text;
    std::uint64_t seed = 1;  // The student's, when it was entered.

    bool operator==(const Number&) const = default;
  };
  struct Answer {
    QString text;
    std::vector<Exhibit> exhibits;
    std::vector<Exhibit> removed;       // Those that can be brought back, the latest last.
    QString beside;                     // The label of the exercise's button.
    QString formerWording;              // Where it has been reworded since the student last wrote.
    std::map<QString, Number> numbers;  // By their labels.

    bool empty() const { return text.isEmpty() && exhibits.empty() && numbers.empty(); }
    bool operator==(const Answer&) const = default;
  };

  std::set<QString> pressed;
  std::map<QString, Guess> guesses;
  std::map<QString, Answer> answers;

  // Empty where there is no such file. One that cannot be read is renamed, so that nothing
  // overwrites it, and InputError says so.
  static Notebook read(const QString& path);
  // The same for the latest notebook in another file of these that answers most of this lesson, as
  // after the teacher has renamed the lesson or its folder.
  static Notebook readNearest(const QStringList& paths, const Lesson& lesson);
  // Nothing where it cannot be read. The file stays as it is.
  static std::optional<Notebook> peek(const QString& path);
  void write(const QString& path) const;

  static std::optional<Notebook> fromJson(const QJsonObject& json);
  QJsonObject toJson() const;

  // Puts each entry under the key that its text has in this edition of the lesson. One whose text
  // is gone keeps a key of its own.
  void fit(const Lesson& lesson);
  // Takes in what another window has changed between `before` and `stored`. Where both have
  // answered an exercise, the other's answer gets a key of its own.
  void merge(const Notebook& before, const Notebook& stored);
};

// The keys of a notebook, each in the order of the page. A text that comes again gets a number.
struct NotebookKeys {
  explicit NotebookKeys(const Lesson& lesson);

  QStringList buttons;
  QStringList predictions;
  QStringList exercises;
};

// Where the student's work is kept between sessions.
QString classworkFolder();
// Moves a file that cannot be read out of the way, and returns its new name.
QString setAside(const QString& path);

}  // namespace proxlens::ui
