#include "ui/classwork/marking.h"

#include <fmt/format.h>

#include <QDirIterator>
#include <QRegularExpression>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/bytes.h"
#include "core/teaching/lesson_measure.h"
#include "ui/classwork/student.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct MarkingText {
  Q_DECLARE_TR_FUNCTIONS(Marking)
};

constexpr Index mostHandInBytes = Index{128} << 20;
constexpr qsizetype mostHandIns = 5000;

// Learning platforms put each student's file in a folder of its own.
QStringList filesBelow(const std::filesystem::path& path, const std::filesystem::path& results) {
  static const QRegularExpression passedOver(R"(^marks(-\d+)?/|(^|/)__MACOSX/|\.md$)");
  const QDir folder(QDir(path).absolutePath());
  if (!folder.exists()) throw InputError(fmt::format("There is no folder {}.", quotedPath(path)));
  QString skipped = results.empty() ? "" : QDir(results).canonicalPath();
  if (skipped == folder.canonicalPath()) skipped.clear();
  QStringList names;
  QDirIterator files(folder.path(), QDir::Files | QDir::NoSymLinks, QDirIterator::Subdirectories);
  while (files.hasNext()) {
    const QString name = folder.relativeFilePath(files.next());
    if (name.contains(passedOver) || files.fileInfo().canonicalPath() == skipped) continue;
    names << name;
    if (names.size() > mostHandIns) {
      throw InputError(
          fmt::format("The folder {} holds more than {} files. Choose one with the "
                      "hand-ins alone.",
                      quotedPath(path), mostHandIns));
    }
  }
  if (names.isEmpty())
    throw InputError(fmt::format("The folder {} holds no hand-in.", quotedPath(path)));
  names.sort();
  return names;
}

// A teacher may have renamed the file, or reworded the title.
const CourseEntry* entryFor(const HandIn& handIn, const std::vector<CourseEntry>& course) {
  const auto likeness = [&](const CourseEntry& entry) {
    // A teacher's changed copy of a built-in lesson may keep its name, but has other answers.
    if (entry.builtIn != handIn.builtIn && !handIn.fromVisibleText) return 0;
    return (entry.title == handIn.title ? 2 : 0) + (entry.name() == handIn.lesson ? 1 : 0);
  };
  const auto best = std::ranges::max_element(course, {}, likeness);
  return best != course.end() && likeness(*best) > 0 ? &*best : nullptr;
}

void listQuestions(MarkedLesson& marked) {
  const NotebookKeys keys(marked.lesson);
  int letter = 0;
  for (const auto& block : marked.lesson.blocks) {
    const auto exercises = static_cast<int>(marked.exercises.size());
    if (const auto* task = std::get_if<LessonTask>(&block)) {
      marked.exercises.push_back({keys.exercises[exercises], task->text});
      letter = 0;
    } else if (const auto* answer = std::get_if<LessonAnswer>(&block)) {
      marked.exercises.back().worked = answer->worked;
    } else if (const auto* number = std::get_if<LessonNumber>(&block)) {
      const QString part = QString(1 + letter / 26, QChar('a' + letter % 26));
      marked.questions.push_back({QString::number(exercises) + part, exercises - 1, *number});
      ++letter;
      if (number->hasAnswer()) marked.outOf += number->points;
    } else if (const auto* prediction = std::get_if<LessonPrediction>(&block)) {
      MarkedLesson::Poll poll{keys.predictions[std::ssize(marked.polls)], {}, prediction->right};
      for (const std::string& choice : prediction->choices) poll.choices << toQString(choice);
      poll.votes.resize(poll.choices.size());
      marked.polls.push_back(poll);
    }
  }
  const auto lacksAnswer = [](const auto& question) { return !question.number.hasAnswer(); };
  if (std::ranges::any_of(marked.questions, lacksAnswer)) {
    marked.warnings << MarkingText::tr(
        "The lesson lacks the answers to numbers, so those are not "
        "marked. Is it the student's copy?");
  }
}

MarkedLesson beginLesson(const HandIn& handIn, const CourseEntry* entry) {
  static const QRegularExpression notLetters(R"([^\p{L}\p{N}]+)");
  MarkedLesson marked{.lesson = {.title = handIn.title.toStdString()}};
  const QString named = handIn.lesson.isEmpty() ? handIn.title : handIn.lesson;
  marked.name = named.left(50).toLower().split(notLetters, Qt::SkipEmptyParts).join('-');
  if (marked.name.isEmpty()) marked.name = "lesson";
  if (entry == nullptr) {
    marked.warnings << MarkingText::tr(
        "The lesson was not found, so its answers are gathered but "
        "not marked.");
    return marked;
  }
  try {
    marked = {.name = entry->name(), .lesson = entry->read(), .folder = entry->folder()};
    listQuestions(marked);
  } catch (const InputError& error) {
    marked.warnings << MarkingText::tr(
                           "The lesson cannot be read, so its answers are gathered but "
                           "not marked. %1")
                           .arg(toQString(error.what()));
  }
  return marked;
}

// Moves the student's answers to the lesson's exercises, and lists those that it lacks.
void fitAnswers(MarkedLesson& marked, HandIn& handIn) {
  static const QRegularExpression markup(R"([^\p{L}\p{N}])");
  handIn.notebook.fit(marked.lesson);
  QStringList keys = handIn.exercises;
  for (auto& [key, answer] : handIn.notebook.answers) {
    keys << key;
    if (handIn.fromVisibleText &&
        QString(key).remove(markup) == QString(answer.formerWording).remove(markup)) {
      answer.formerWording.clear();
    }
  }
  for (const QString& key : keys) {
    if (handIn.notebook.answers.contains(key) &&
        std::ranges::count(marked.exercises, key, &MarkedLesson::Exercise::key) == 0) {
      marked.exercises.push_back({key});
    }
  }
}

void countPredictions(MarkedLesson& marked, MarkedLesson::Student& student) {
  for (const auto& [question, guess] : student.handIn.notebook.guesses) {
    auto poll = std::ranges::find(marked.polls, question, &MarkedLesson::Poll::question);
    if (poll == marked.polls.end()) poll = marked.polls.insert(poll, {question});
    if (guess.late) {
      if (student.latest) ++poll->late;
      continue;
    }
    if (!poll->choices.contains(guess.choice)) {
      poll->choices << guess.choice;
      poll->votes.push_back(0);
    }
    const auto choice = static_cast<int>(poll->choices.indexOf(guess.choice));
    if (poll->right < 0 && student.handIn.rightChoices.contains(question)) poll->right = choice;
    if (student.latest) ++poll->votes[choice];
    ++student.predictionsMade;
    if (choice == poll->right) ++student.predictionsRight;
  }
}

// Marks numbers, and makes each run once for all who share its data.
class NumberMarker {
 public:
  NumberMarker(const MarkedLesson& marked, std::stop_token stop)
      : marked_(marked), stop_(std::move(stop)) {}

  void mark(MarkedLesson::Student& student) {
    const std::uint64_t seed = seedOfStudent(student.handIn.student);
    for (const MarkedLesson::Question& question : marked_.questions) {
      const LessonNumber& number = question.number;
      const auto& numbers =
          student.handIn.notebook.answers[marked_.exercises[question.exercise].key].numbers;
      const auto typed = numbers.find(toQString(number.label));
      MarkedLesson::Mark& mark = student.marks.emplace_back();
      if (typed != numbers.end()) mark.given = typed->second.text;
      if (!number.hasAnswer() || stop_.stop_requested()) continue;
      const bool own = dependsOnSeed(marked_.lesson, number);
      try {
        mark.right = right(question, own ? seed : 1);
        if (typed == numbers.end()) continue;
        mark.accepted =
            number.accepts(readTypedNumber(mark.given.toStdString(), number.unit), *mark.right);
        if (mark.accepted) student.points += number.points;
        if (own && typed->second.seed != seed) {
          student.notes << MarkingText::tr(
                               "%1 was entered under another name, and so for other data.")
                               .arg(question.name);
        }
      } catch (const InputError& error) {
        student.notes << question.name + ": " + toQString(error.what());
      }
    }
  }

 private:
  double right(const MarkedLesson::Question& question, std::uint64_t seed) {
    const std::pair key(question.name, seed);
    if (!known_.contains(key))
      known_.emplace(key, rightNumber(marked_.lesson, question.number, seed, stop_));
    return known_[key];
  }

  const MarkedLesson& marked_;
  std::stop_token stop_;
  std::map<std::pair<QString, std::uint64_t>, double> known_;
};

void noteNames(std::vector<MarkedLesson::Student>& students) {
  const auto nameOf = [](const MarkedLesson::Student& one) { return comparableName(one.name()); };
  std::ranges::stable_sort(students, {}, [&](const MarkedLesson::Student& one) {
    return std::pair(nameOf(one), one.handIn.saved);
  });
  for (MarkedLesson::Student& student : students) {
    const auto namesakes = std::ranges::equal_range(students, nameOf(student), {}, nameOf);
    const std::size_t same = namesakes.size();
    student.latest = &student == &namesakes.back();
    if (student.handIn.student.isEmpty()) student.notes << MarkingText::tr("It has no name.");
    if (same > 1) student.notes << MarkingText::tr("%1 hand-ins have this name.").arg(same);
    if (!student.latest) student.notes << MarkingText::tr("This one is not the latest.");
  }
}

}  // namespace

std::filesystem::path usualResultsFolder(const std::filesystem::path& folder, int count) {
  return folder / (count > 1 ? fmt::format("marks-{}", count) : "marks");
}

Marking markFolder(const std::filesystem::path& folder, const std::vector<CourseEntry>& course,
                   const std::filesystem::path& results, const std::stop_token& stop,
                   const std::function<void(double)>& progress) {
  Marking marking;
  QStringList groups;  // For each lesson, its path or else its title.
  int count = 0;
  for (const QString& file : filesBelow(folder, results)) {
    if (stop.stop_requested()) return {};
    try {
      HandIn handIn = HandIn::read(readFile(folder / file.toStdU16String(), mostHandInBytes));
      const CourseEntry* entry = entryFor(handIn, course);
      const QString group = entry != nullptr ? entry->path : '\n' + handIn.title;
      if (!groups.contains(group)) {
        groups << group;
        MarkedLesson marked = beginLesson(handIn, entry);
        if (std::ranges::count(marking.lessons, marked.name, &MarkedLesson::name) > 0)
          marked.name += '_' + QString::number(groups.size());
        marking.lessons.push_back(std::move(marked));
      }
      marking.lessons[groups.indexOf(group)].students.push_back({file, std::move(handIn)});
      ++count;
    } catch (const InputError& error) {
      marking.unread.push_back({file, toQString(error.what())});
    }
  }
  int done = 0;
  for (MarkedLesson& marked : marking.lessons) {
    noteNames(marked.students);
    NumberMarker marker(marked, stop);
    for (MarkedLesson::Student& student : marked.students) {
      if (progress) progress(static_cast<double>(done++) / count);
      fitAnswers(marked, student.handIn);
      countPredictions(marked, student);
      marker.mark(student);
    }
  }
  return marking;
}

}  // namespace proxlens::ui
