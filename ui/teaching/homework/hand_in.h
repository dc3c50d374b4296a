#pragma once

#include "ui/teaching/homework/notebook.h"

// Each page is one HTML file that needs nothing else, and holds no script.

namespace proxlens::ui {

// A student's predictions and answers with what they attached, and then their own runs.
QString handInPage(const Lesson& lesson, const Notebook& notebook, const QString& student,
                   const std::vector<Exhibit>& ownRuns);

// For the teacher: the right predictions, what each button shows, and the worked answers.
QString workedAnswersPage(const Lesson& lesson);

}  // namespace proxlens::ui
