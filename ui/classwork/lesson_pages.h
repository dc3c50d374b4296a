#pragma once

#include "ui/classwork/hand_in.h"

// Each page is one HTML file. The lesson's figures are in `folder`.

namespace proxlens::ui {

// A student's predictions and answers with what they attached, and then their own runs.
QString handInPage(const Lesson& lesson, const QString& folder, HandIn handIn,
                   const std::vector<Exhibit>& ownRuns);

// For the teacher: the right predictions, what each button shows, and the worked answers.
QString workedAnswersPage(const Lesson& lesson, const QString& folder);

// The right number, or which quantity of which run it is. Empty in a student's copy.
QString describeAnswer(const Lesson& lesson, const LessonNumber& number);

}  // namespace proxlens::ui
