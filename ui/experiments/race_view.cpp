#include "ui/experiments/race_view.h"

#include <QComboBox>
#include <QGridLayout>
#include <QHeaderView>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QSplitter>
#include <QTabWidget>
#include <QTableWidget>

#include "core/experiments/tables.h"
#include "ui/plots/curve_plot.h"
#include "ui/plots/figure_chart.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {
namespace {

constexpr int pictureSide = 136;

QPixmap thumbnail(const Array<float>& pixels) {
  return QPixmap::fromImage(render(Picture(pixels), {.range = {0, 1}}, {pictureSide, pictureSide}));
}

}  // namespace

RaceView::RaceView(QWidget* parent)
    : QWidget(parent),
      tabs_(new QTabWidget),
      table_(new QTableWidget),
      pictures_(new QListWidget),
      notes_(new QPlainTextEdit) {
  auto* upper = new QWidget;
  auto* grid = new QGridLayout(upper);
  grid->setContentsMargins({});
  for (int side = 0; side < 2; ++side) {
    choosers_[side] =
        makeComboBox(QString("experimentFigure%1").arg(side), tr("What the plot shows"));
    plots_[side] = new CurvePlot;
    plots_[side]->setObjectName(QString("experimentPlot%1").arg(side));
    grid->addWidget(choosers_[side], 0, side);
    grid->addWidget(plots_[side], 1, side);
    grid->setColumnStretch(side, 1);
    connect(choosers_[side], &QComboBox::activated, this, [this] { showFigures(); });
  }
  grid->setRowStretch(1, 1);
  connect(&theme(), &Theme::changed, this, [this] { showFigures(); });

  table_->setObjectName("experimentTable");
  table_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  table_->verticalHeader()->hide();
  table_->verticalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  table_->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
  pictures_->setObjectName("experimentPictures");
  pictures_->setViewMode(QListView::IconMode);
  pictures_->setMovement(QListView::Static);
  pictures_->setResizeMode(QListView::Adjust);
  pictures_->setSelectionMode(QAbstractItemView::NoSelection);
  pictures_->setIconSize({pictureSide, pictureSide});
  pictures_->setSpacing(3);
  notes_->setReadOnly(true);
  tabs_->addTab(table_, tr("Measured (published)"));
  tabs_->addTab(pictures_, tr("Pictures"));
  tabs_->addTab(notes_, tr("Notes"));

  auto* splitter = new QSplitter(Qt::Vertical);
  splitter->addWidget(upper);
  splitter->addWidget(tabs_);
  splitter->setSizes({600, 400});
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(splitter);
}

void RaceView::setRace(const Race& race, const std::vector<std::string>& notes,
                       const QString& waiting) {
  figures_ = figuresOf(race);
  waiting_ = race.runs.empty() ? waiting : QString();
  QStringList titles;
  for (const Figure& figure : figures_) {
    titles << tr("%1 against %2").arg(toQString(figure.yLabel), toQString(figure.xLabel).toLower());
  }
  for (int side = 0; side < 2; ++side) {
    QComboBox& chooser = *choosers_[side];
    QStringList listed;
    for (int i = 0; i < chooser.count(); ++i) listed << chooser.itemText(i);
    if (listed == titles) continue;
    chooser.clear();
    chooser.addItems(titles);
    // A fitted curve, which comes last, is worth more than a second view of the convergence.
    const int last = chooser.count() - 1;
    chooser.setCurrentIndex(side == 1 && !race.fits.empty() ? last : std::min(side, last));
  }
  showFigures();
  showTable(race);
  showPictures(race);

  QStringList lines;
  for (const std::string& note : notes) lines << toQString(note);
  const QString text = lines.join("\n\n");
  if (notes_->toPlainText() != text) notes_->setPlainText(text);  // That would scroll to the top.
  tabs_->setTabText(tabs_->indexOf(notes_),
                    lines.isEmpty() ? tr("Notes") : tr("Notes (%1)").arg(lines.size()));
}

void RaceView::showFigures() {
  for (int side = 0; side < 2; ++side) {
    const int index = choosers_[side]->currentIndex();
    Chart chart = index < 0 ? Chart() : chartOf(figures_[index]);
    chart.message = waiting_;
    plots_[side]->setChart(std::move(chart));
  }
}

void RaceView::showTable(const Race& race) {
  const Table table = tableOf(race);
  QStringList headings;
  for (const std::string& heading : table.front()) headings << toQString(heading);
  table_->setColumnCount(headings.size());
  table_->setHorizontalHeaderLabels(headings);
  table_->setRowCount(std::ssize(table) - 1);
  for (int row = 0; row < table_->rowCount(); ++row) {
    for (int column = 0; column < table_->columnCount(); ++column) {
      table_->setItem(row, column, new QTableWidgetItem(toQString(table[row + 1][column])));
    }
  }
}

void RaceView::showPictures(const Race& race) {
  if (race.pictures == shownPictures_) return;
  shownPictures_ = race.pictures;
  pictures_->clear();
  for (const NamedPicture& picture : race.pictures) {
    new QListWidgetItem(thumbnail(picture.pixels), toQString(picture.name), pictures_);
  }
}

}  // namespace proxlens::ui
