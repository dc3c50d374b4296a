// The part of ComparePage that makes its widgets and arranges them.
#include <QApplication>
#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QSpinBox>
#include <QTabBar>
#include <QTabWidget>
#include <QToolButton>

#include "ui/panels/difference_table.h"
#include "ui/plots/contact_sheet.h"
#include "ui/plots/curve_plot.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/tuning/compare_page.h"
#include "ui/tuning/method_list.h"
#include "ui/tuning/standings_table.h"

namespace proxlens::ui {

void ComparePage::resizeEvent(QResizeEvent*) {
  placeSheet();
}

// The plots come first. On a low page the pictures go beside them, or away if it is narrow too.
void ComparePage::placeSheet() {
  const int line = QFontMetrics(QApplication::font()).height();
  const bool low = height() < 32 * line;
  figures_->setDirection(low ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
  figures_->setStretchFactor(sheet_, low ? 1 : 2);
  sheet_->setVisible(!low || width() > 52 * line);
}

QWidget* ComparePage::buildEntries() {
  methods_ = new MethodList;
  methods_->setObjectName("methods");
  iterations_ = new QSpinBox;
  iterations_->setObjectName("iterations");
  iterations_->setRange(1, 1'000'000);
  iterations_->setValue(raceIterations);
  iterations_->setSingleStep(50);
  reference_ = new QCheckBox(tr("Find minimum"));
  reference_->setObjectName("reference");
  reference_->setChecked(true);
  reference_->setToolTip(plainToolTip(
      tr("After the race, find the minimum by a further run in the background, in double "
         "precision and up to ten times as long. Otherwise the lowest value of any method "
         "stands in for it, and fine gaps stay unknown.")));
  QToolButton* add =
      makeTextButton("addVariant", tr("Add variant…"),
                     tr("Race the selected method against itself with other settings"));
  add->setProperty("link", true);
  QToolButton* remove =
      makeIconButton("removeVariant", "remove", tr("Remove the selected variant"));
  remove->setEnabled(false);
  connect(add, &QToolButton::clicked, methods_, &MethodList::askForVariant);
  connect(remove, &QToolButton::clicked, methods_, &MethodList::removeVariant);
  connect(methods_, &QListWidget::currentItemChanged, remove,
          [this, remove] { remove->setEnabled(methods_->onVariant()); });

  auto* entries = new QWidget;
  const auto fit = [entries] {
    entries->setFixedWidth(12 * QFontMetrics(QApplication::font()).height());
  };
  connect(&theme(), &Theme::changed, entries, fit);
  fit();
  auto* column = new QVBoxLayout(entries);
  column->setContentsMargins({});
  column->addWidget(plainLabel(tr("Methods"), LabelRole::heading));
  column->addWidget(methods_, 1);
  auto* variants = new QHBoxLayout;
  variants->addWidget(add);
  variants->addStretch();
  variants->addWidget(remove);
  column->addLayout(variants);
  auto* form = new QFormLayout;
  form->addRow(tr("Iterations"), iterations_);
  column->addLayout(form);
  column->addWidget(reference_);
  return entries;
}

QWidget* ComparePage::buildResults() {
  model_ = plainLabel({}, LabelRole::muted);
  model_->setObjectName("model");
  abscissa_ = makeComboBox("abscissa", tr("Measure of work"));
  abscissa_->addItems({tr("By iteration"), tr("By blur applications"), tr("By solver time")});
  guides_ = new QCheckBox(tr("Slopes"));
  guides_->setObjectName("guides");
  guides_->setToolTip(plainToolTip(tr("Draws the slopes of 1/k and 1/k². They are no bounds.")));
  (gap_ = new CurvePlot)->setObjectName("gap");
  (quality_ = new CurvePlot)->setObjectName("quality");
  (sheet_ = new ContactSheet)->setObjectName("sheet");
  (table_ = new StandingsTable)->setObjectName("standings");
  (tables_ = new QTabWidget)->setObjectName("tables");
  tables_->setDocumentMode(true);
  tables_->tabBar()->setDrawBase(false);
  tables_->addTab(table_, tr("Standings"));
  tables_->addTab(differences_ = new DifferenceTable, tr("Differences"));
  gap_->setToolTip(plainToolTip(
      tr("The gap (F − F*) / |F*| says how far the objective F is above its minimum F*.")));
  sheet_->setAccessibleName(tr("Pictures of the methods"));
  sheet_->setToolTip(plainToolTip(tr("Click a picture to adopt its method.")));
  connect(abscissa_, &QComboBox::currentIndexChanged, this, &ComparePage::display);
  connect(guides_, &QCheckBox::toggled, this, &ComparePage::display);
  connect(sheet_, &ContactSheet::picked, this, &ComparePage::adopt);
  connect(table_, &QTableWidget::cellClicked, this, &ComparePage::adopt);
  connect(differences_, &QTableWidget::cellClicked, this, &ComparePage::adopt);

  auto* bar = new QHBoxLayout;
  bar->addWidget(model_, 1);
  bar->addWidget(guides_);
  bar->addWidget(abscissa_);
  auto* plots = new QHBoxLayout;
  plots->addWidget(gap_, 3);
  plots->addWidget(quality_, 2);
  auto* results = new QWidget;
  auto* column = new QVBoxLayout(results);
  column->setContentsMargins({});
  column->addLayout(bar);
  column->addLayout(figures_ = new QVBoxLayout, 1);
  figures_->addLayout(plots, 3);
  figures_->addWidget(sheet_);
  column->addWidget(tables_);
  return results;
}

}  // namespace proxlens::ui
