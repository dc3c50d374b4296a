#include "ui/teaching/homework/number_field.h"

#include <QBoxLayout>
#include <QLineEdit>

#include "core/base/error.h"
#include "ui/classwork/student.h"
#include "ui/teaching/homework/student_field.h"
#include "ui/teaching/widgets/cards.h"
#include "ui/theme/labels.h"
#include "ui/typeset/math_label.h"

namespace proxlens::ui {

NumberField::NumberField(LessonNumber number, const QString& labelHtml, Notebook::Answer& answer,
                         bool ownData, std::function<void()> changed)
    : number_(std::move(number)),
      answer_(answer),
      ownData_(ownData),
      note_(wrapped(plainLabel({}), "note")) {
  const QString label = toQString(number_.label);
  auto* value = new QLineEdit(answer.numbers.contains(label) ? answer.numbers[label].text : "");
  value->setObjectName("value");
  value->setMaxLength(60);
  value->setAccessibleName(label);
  value->setPlaceholderText(tr("A number"));
  note_->setProperty("role", "error");
  const bool unitInTolerance = number_.tolerance > 0 && !number_.relative;
  const std::string after = (unitInTolerance ? "" : number_.unit + ' ') + number_.toleranceText();

  auto* row = new QHBoxLayout;
  row->setSpacing(8);
  row->addWidget(value, 1);
  row->addWidget(wrapped(plainLabel(toQString(after).trimmed(), LabelRole::muted), "tolerance"), 1);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(new MathLabel("label", labelHtml));
  column->addLayout(row);
  column->addWidget(note_);

  connect(value, &QLineEdit::textEdited, this,
          [this, label, changed = std::move(changed)](const QString& text) {
            answer_.numbers[label] = {text.trimmed(), seedOfStudent(studentsName())};
            if (text.trimmed().isEmpty()) answer_.numbers.erase(label);
            changed();
          });
  connect(value, &QLineEdit::editingFinished, this, &NumberField::showNote);
  showNote();
}

void NumberField::showNote() {
  QString note;
  if (const auto entered = answer_.numbers.find(toQString(number_.label));
      entered != answer_.numbers.end()) {
    if (ownData_ && studentsName().isEmpty()) {
      note = tr("Enter your name above, and then run again: your data follows from it.");
    } else if (ownData_ && entered->second.seed != seedOfStudent(studentsName())) {
      note = tr("Your data has changed with your name. Run again, and enter the new number.");
    }
    try {
      readTypedNumber(entered->second.text.toStdString(), number_.unit);
    } catch (const InputError& error) {
      note = toQString(error.what());
    }
  }
  note_->setText(note);
  note_->setVisible(!note.isEmpty());
}

}  // namespace proxlens::ui
