#include "ui/teaching/widgets/method_fields.h"

#include <QBoxLayout>
#include <QLabel>

#include "core/teaching/method_names.h"
#include "ui/forms/parameter_field.h"
#include "ui/teaching/widgets/cards.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {

MethodFields::MethodFields(QWidget* above, Edit edit) : above_(above), edit_(std::move(edit)) {
  setObjectName("parameters");
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFocusPolicy(Qt::NoFocus);
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
  connect(&theme(), &Theme::changed, this, &MethodFields::rebuild);
}

void MethodFields::setMethod(const std::optional<Choice>& method) {
  const std::optional<Choice> before = std::exchange(method_, method);
  if (!before || !method || before->name() != method->name()) return rebuild();
  for (ParameterField* field : fields_) field->setText(method->text(field->parameter().key));
}

void MethodFields::rebuild() {
  if (QWidget* old = takeWidget()) old->deleteLater();
  fields_.clear();
  if (!method_) return;
  auto* form = new QWidget;
  auto* column = new QVBoxLayout(form);
  column->setContentsMargins(0, 0, 4, 0);
  column->setSpacing(4);
  QString name = toQString(titleInFull(method_->entry().title));
  name[0] = name[0].toUpper();
  column->addWidget(wrapped(plainLabel(name, LabelRole::muted), "fullName"));
  for (const Parameter& parameter : method_->entry().parameters) {
    ParameterField* field = fields_.emplace_back(new ParameterField(parameter));
    field->setText(method_->text(parameter.key));
    QLabel* objection = wrapped(plainLabel({}), "objection");
    objection->setProperty("role", "error");
    column->addWidget(field);
    column->addWidget(objection);
    objection->hide();
    connect(field, &ParameterField::edited, this, [this, field, objection] {
      objection->setText(edit_(field->parameter().key, field->text()));
      objection->setVisible(!objection->text().isEmpty());
      field->setText(method_->text(field->parameter().key));
    });
  }
  column->addStretch();
  setWidget(form);
  form->setAutoFillBackground(false);
  QWidget* previous = above_;
  for (const ParameterField* field : fields_) {
    for (QWidget* part : field->findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
      if (part->focusPolicy() != Qt::NoFocus) setTabOrder(std::exchange(previous, part), part);
    }
  }
}

}  // namespace proxlens::ui
