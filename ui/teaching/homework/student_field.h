#pragma once

#include <QString>

class QLineEdit;

// The student's name is one of the window's preferences.

namespace proxlens::ui {

QString studentsName();
QLineEdit* makeStudentField();

// Four letters and digits, drawn once for each user, which tell namesakes' files apart.
QString studentsTag();

}  // namespace proxlens::ui
