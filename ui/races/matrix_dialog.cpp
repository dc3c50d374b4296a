#include "ui/races/matrix_dialog.h"

#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>

#include "core/model/catalogue.h"
#include "core/races/race_files.h"
#include "ui/forms/choice_form.h"
#include "ui/forms/parameter_field.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

ParameterField* makeFileField(const char* key, const QString& label, const QString& help) {
  return new ParameterField({.key = key,
                             .label = label.toStdString(),
                             .kind = Parameter::Kind::path,
                             .help = help.toStdString()});
}

}  // namespace

MatrixDialog::MatrixDialog(QWidget* parent)
    : QDialog(parent),
      matrix_(makeFileField("matrix", tr("The matrix A"),
                            tr("NPY, a table of text, or a MATLAB file."))),
      data_(makeFileField("data", tr("The data b"),
                          tr("Leave it empty where a MATLAB file holds A and b."))),
      error_(plainLabel({}, LabelRole::muted)),
      reader_([this](const QString& message) { error_->setText(message); }) {
  setObjectName("matrixDialog");
  setWindowTitle(tr("A problem from files"));
  setAttribute(Qt::WA_DeleteOnClose);
  auto* form = new QFormLayout(this);
  form->setSizeConstraint(QLayout::SetMinimumSize);
  form->addRow(matrix_);
  form->addRow(data_);
  const auto addTerm = [&](const QString& label, const Catalogue& catalogue, const char* first) {
    ChoiceForm* term = terms_.emplace_back(new ChoiceForm(catalogue));
    term->setObjectName(toQString(catalogue.family));
    term->setChoice(Choice::parse(first, catalogue));
    term->hideEntry("auto");
    term->setMinimumWidth(40 * fontMetrics().averageCharWidth());
    form->addRow(label, term);
  };
  addTerm(tr("Noise"), noiseCatalogue(), "gaussian");
  addTerm(tr("Prior"), priorCatalogue(), "l1:weight=0.1");
  addTerm(tr("Constraint"), constraintCatalogue(), "none");
  error_->setObjectName("objection");
  error_->setProperty("role", "error");
  form->addRow(error_);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  buttons->button(QDialogButtonBox::Ok)->setObjectName("add");
  form->addRow(buttons);
  connect(buttons, &QDialogButtonBox::accepted, this, &MatrixDialog::read);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
}

void MatrixDialog::read() {
  error_->setText(matrix_->text().empty() ? tr("Choose the file of A.") : QString());
  if (matrix_->text().empty()) return;
  std::vector<Setting> settings;
  settings.reserve(terms_.size());
  for (const ChoiceForm* term : terms_)
    settings.push_back({term->objectName().toStdString(), term->choice().toString()});
  reader_.start(
      [this, settings, matrix = matrix_->text(), data = data_->text()](const std::stop_token&) {
        return [this, problem = poseFiles(matrix, data, linearModel(settings))] {
          problem_ = problem;
          accept();
        };
      });
}

}  // namespace proxlens::ui
