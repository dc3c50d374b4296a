#include "ui/teaching/homework/student_field.h"

#include <QCoreApplication>
#include <QLineEdit>
#include <QSettings>
#include <QUuid>

namespace proxlens::ui {
namespace {

constexpr const char* studentKey = "lessons/student";
constexpr const char* tagKey = "lessons/tag";

}  // namespace

QString studentsName() {
  return QSettings().value(studentKey).toString().simplified();
}

QLineEdit* makeStudentField() {
  auto* field = new QLineEdit(studentsName());
  field->setObjectName("student");
  field->setMaxLength(100);
  field->setAccessibleName(QCoreApplication::translate("StudentField", "Your name"));
  field->setPlaceholderText(field->accessibleName());
  QObject::connect(field, &QLineEdit::textEdited, field,
                   [](const QString& text) { QSettings().setValue(studentKey, text); });
  return field;
}

QString studentsTag() {
  QSettings saved;
  if (!saved.contains(tagKey))
    saved.setValue(tagKey, QUuid::createUuid().toString(QUuid::Id128).left(4));
  return saved.value(tagKey).toString();
}

}  // namespace proxlens::ui
