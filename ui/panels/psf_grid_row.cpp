#include "ui/panels/psf_grid_row.h"

#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>

#include "core/base/error.h"
#include "core/psf/catalogue.h"
#include "core/recipe/psf_grid.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

using GridWords = std::vector<std::pair<QString, QString>>;

// What each choice is called, and its setting.
GridWords gridsFor(const Choice& psf) {
  const QString one = PsfGridRow::tr("One kernel");
  if (kindOf(psf).fromFile)
    return {{PsfGridRow::tr("As the file says"), ""}, {"3x3", "3x3"}, {"5x5", "5x5"}};
  if (isAutomatic(psf))
    return {{PsfGridRow::tr("May vary"), ""}, {one, "1x1"}, {"5x5", "5x5"}, {"9x9", "9x9"}};
  if (isFromStars(psf) || isFreeKernel(psf))
    return {{one, ""}, {PsfGridRow::tr("May vary"), "auto"}, {"3x3", "3x3"}, {"5x5", "5x5"}};
  if (kindOf(psf).ofSpecimen)
    return {{PsfGridRow::tr("Varies with depth"), ""}, {one, "1x1"}, {"1x1x5", "1x1x5"}};
  return {};
}

}  // namespace

PsfGridRow::PsfGridRow()
    : grids_(makeComboBox("psfGrid", tr("Across the frame"))),
      error_(plainLabel({}, LabelRole::muted)) {
  grids_->setEditable(true);
  grids_->setInsertPolicy(QComboBox::NoInsert);
  grids_->setCompleter(nullptr);
  grids_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  grids_->setMinimumContentsLength(8);
  grids_->setToolTip(
      plainToolTip(tr("A camera that rolls, a lens and a deep specimen blur each part of the "
                      "picture differently. Choose, or type the numbers of kernels across and "
                      "down, as in 7x5.")));
  error_->setObjectName("psfGridError");
  error_->setProperty("role", "error");
  error_->hide();
  QLabel* label = plainLabel(tr("Across the frame"));
  label->setWordWrap(false);
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(label, 0, 0);
  layout->addWidget(grids_, 0, 1);
  layout->addWidget(error_, 1, 0, 1, 2);
  layout->setColumnStretch(1, 1);
  connect(grids_, &QComboBox::activated, this, &PsfGridRow::commit);
  connect(grids_->lineEdit(), &QLineEdit::editingFinished, this, &PsfGridRow::commit);
}

void PsfGridRow::setGrid(const Choice& psf, const std::string& grid) {
  if (psf.name() == psfName_ && grid == grid_) return;
  psfName_ = psf.name();
  grid_ = grid;
  const QSignalBlocker quiet(grids_);
  grids_->clear();
  for (const auto& [words, setting] : gridsFor(psf)) grids_->addItem(words, setting);
  setVisible(grids_->count() > 0 || asksToVary(grid));
  if (grids_->findData(toQString(grid)) < 0) grids_->addItem(toQString(grid), toQString(grid));
  grids_->setCurrentIndex(grids_->findData(toQString(grid)));
  error_->hide();
}

void PsfGridRow::commit() {
  const int known = grids_->findText(grids_->currentText());
  const QString text = known >= 0 ? grids_->itemData(known).toString() : grids_->currentText();
  try {
    const std::string grid = checkedGrid(text.toStdString());
    error_->hide();
    if (grid != grid_) emit edited(grid);
  } catch (const InputError& error) {
    error_->setText(toQString(error.what()).replace("psf-grid", tr("This")));
    error_->show();
  }
}

}  // namespace proxlens::ui
