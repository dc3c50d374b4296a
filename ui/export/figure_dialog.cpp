#include "ui/export/figure_dialog.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSettings>
#include <QTableWidget>

#include "core/base/error.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

constexpr QSize previewSize(560, 420);

}  // namespace

FigureDialog::FigureDialog(std::vector<Chart> charts, QWidget* parent)
    : QDialog(parent),
      charts_(std::move(charts)),
      plots_(makeComboBox("plots", tr("Plot"))),
      names_(new QTableWidget(0, 1)),
      preview_(new QLabel),
      error_(plainLabel({}, LabelRole::muted)) {
  setObjectName("figureDialog");
  setWindowTitle(tr("Figure for a paper"));
  setAttribute(Qt::WA_DeleteOnClose);
  for (const Chart& chart : charts_)
    plots_->addItem(chart.heatMap ? chart.heatMap->label : chart.y.label);
  auto* form = new QFormLayout;
  form->addRow(tr("Plot"), plots_);
  size_ = addField(*form, "size", tr("Size"), "8.5x6cm");
  font_ = addField(*form, "font", tr("Font"), "Times,9");
  xRange_ = addField(*form, "xRange", tr("Range of x"), "0:200");
  yRange_ = addField(*form, "yRange", tr("Range of y"), "1e-8:1");
  size_->setText(QSettings().value("figure/size", "12x8cm").toString());
  font_->setText(QSettings().value("figure/font", "9").toString());
  names_->setObjectName("names");
  names_->setHorizontalHeaderLabels({tr("Names in the legend")});
  names_->horizontalHeader()->setStretchLastSection(true);
  names_->verticalHeader()->hide();
  names_->setEditTriggers(QAbstractItemView::AllEditTriggers);
  names_->setTabKeyNavigation(false);
  error_->setObjectName("error");
  error_->setProperty("role", "error");
  form->addRow(names_);
  form->addRow(error_);
  preview_->setAccessibleName(tr("The figure"));
  preview_->setAlignment(Qt::AlignCenter);
  preview_->setFixedSize(previewSize);

  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
  (save_ = buttons->button(QDialogButtonBox::Save))->setObjectName("save");
  auto* columns = new QHBoxLayout;
  columns->addLayout(form);
  columns->addWidget(preview_);
  auto* layout = new QVBoxLayout(this);
  layout->addLayout(columns);
  layout->addWidget(buttons);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(buttons, &QDialogButtonBox::accepted, this, [this] {
    QSettings().setValue("figure/size", size_->text());
    QSettings().setValue("figure/font", font_->text());
    accept();
  });
  connect(plots_, &QComboBox::currentIndexChanged, this, &FigureDialog::listNames);
  connect(names_, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* item) {
    style_.names[item->data(Qt::UserRole).toString()] = item->text();
    redraw();
  });
  listNames();
}

const Chart& FigureDialog::chart() const {
  return charts_[plots_->currentIndex()];
}

QLineEdit* FigureDialog::addField(QFormLayout& form, const char* name, const QString& label,
                                  const QString& example) {
  auto* field = new QLineEdit;
  field->setObjectName(name);
  field->setPlaceholderText(tr("as in %1").arg(example));
  form.addRow(label, field);
  connect(field, &QLineEdit::textEdited, this, &FigureDialog::redraw);
  return field;
}

void FigureDialog::listNames() {
  const QSignalBlocker quiet(names_);
  names_->setRowCount(0);
  for (const Curve& curve : chart().curves) {
    if (curve.name.isEmpty()) continue;
    auto* item =
        new QTableWidgetItem(style_.names.try_emplace(curve.name, curve.name).first->second);
    item->setData(Qt::UserRole, curve.name);
    names_->insertRow(names_->rowCount());
    names_->setItem(names_->rowCount() - 1, 0, item);
  }
  redraw();
}

void FigureDialog::redraw() {
  error_->clear();
  try {
    FigureStyle style{.inches = parseFigureSize(size_->text().toStdString()),
                      .x = parseAxisRange(xRange_->text().toStdString()),
                      .y = parseAxisRange(yRange_->text().toStdString()),
                      .names = style_.names};
    setFigureFont(style, font_->text().toStdString());
    QImage image = figureImage(chart(), style)
                       .scaled(previewSize * devicePixelRatioF(), Qt::KeepAspectRatio,
                               Qt::SmoothTransformation);
    image.setDevicePixelRatio(devicePixelRatioF());
    preview_->setPixmap(QPixmap::fromImage(image));
    style_ = std::move(style);
  } catch (const InputError& error) {
    error_->setText(toQString(error.what()));
  }
  save_->setEnabled(error_->text().isEmpty());
}

}  // namespace proxlens::ui
