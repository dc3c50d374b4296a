#pragma once

#include <filesystem>
#include <functional>
#include <stop_token>

#include "ui/classwork/course.h"
#include "ui/classwork/hand_in.h"

namespace proxlens::ui {

// The hand-ins of one lesson, with their numbers marked.
struct MarkedLesson {
  struct Exercise {
    QString key;  // In a notebook.
    // Both are empty where only hand-ins have the exercise, and the lesson does not.
    std::string task;
    std::string worked;
  };
  struct Question {
    QString name;  // "2a".
    int exercise = 0;
    LessonNumber number;
  };
  struct Mark {
    QString given;
    std::optional<double> right;  // Nothing where the lesson does not tell.
    bool accepted = false;
  };
  struct Student {
    QString file;  // From the folder.
    HandIn handIn;
    std::vector<Mark> marks;  // One for each question.
    double points = 0;
    int predictionsMade = 0;  // Before the run.
    int predictionsRight = 0;
    QStringList notes;
    bool latest = true;  // Of those with its name. Only that one counts for the class.

    const QString& name() const { return handIn.student.isEmpty() ? file : handIn.student; }
  };
  // How the class predicted.
  struct Poll {
    QString question;
    QStringList choices;
    int right = -1;
    std::vector<int> votes;  // For each choice, made before the run.
    int late = 0;
  };

  QString name;    // For the files that are written.
  Lesson lesson;   // Only a title where it was not found.
  QString folder;  // Of its figures.
  std::vector<Exercise> exercises;
  std::vector<Question> questions;
  double outOf = 0;
  std::vector<Poll> polls;
  std::vector<Student> students;  // By name.
  QStringList warnings;
};

struct Marking {
  struct Unread {
    QString file;
    QString reason;
  };

  std::vector<MarkedLesson> lessons;
  std::vector<Unread> unread;
};

// Reads the hand-ins in a folder and below it, but for those in `results` and in folders named as
// `usualResultsFolder` is. Each is marked by the first lesson of the course that it was written
// for. Throws InputError where the folder holds no file. It may run on any thread.
Marking markFolder(const std::filesystem::path& folder, const std::vector<CourseEntry>& course,
                   const std::filesystem::path& results = {}, const std::stop_token& stop = {},
                   const std::function<void(double)>& progress = {});

// FOLDER/marks, and for a count above 1, FOLDER/marks-2 and so on.
std::filesystem::path usualResultsFolder(const std::filesystem::path& folder, int count = 1);

}  // namespace proxlens::ui
