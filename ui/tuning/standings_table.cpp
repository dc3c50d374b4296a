#include "ui/tuning/standings_table.h"

#include <QCoreApplication>
#include <QHeaderView>

#include "ui/plots/race_views.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct StandingsText {
  Q_DECLARE_TR_FUNCTIONS(StandingsTable)
};

QString workToReach(const NamedTrace& trace, double gap, Abscissa unit) {
  const std::optional<Record> work = trace.gaps->reaching(trace.rows, gap);
  if (!work) {
    return trace.gaps->misses(trace.rows, gap) ? StandingsText::tr("not reached")
                                               : StandingsText::tr("unknown");
  }
  if (unit == Abscissa::seconds) return shortDuration(work->seconds);
  return unit == Abscissa::iteration ? StandingsText::tr("%1 iterations").arg(work->iteration)
                                     : StandingsText::tr("%1 blurs").arg(work->blurApplications);
}

QStringList cellsOf(const NamedTrace& trace, const Standings* standings, int row, Abscissa unit) {
  if (trace.rows.empty()) return {trace.name};
  const Record& last =
      standings != nullptr ? standings->results[row]->total : trace.rows.back().record;
  QStringList cells{trace.name, QString::number(last.iteration),
                    QString::number(last.blurApplications), shortDuration(last.seconds)};
  if (standings == nullptr) return cells;
  return cells << describeGap(trace.gaps->last(trace.rows)) << workToReach(trace, 1e-3, unit)
               << workToReach(trace, 1e-5, unit);
}

}  // namespace

StandingsTable::StandingsTable(QWidget* parent) : QTableWidget(0, 7, parent) {
  setAccessibleName(StandingsText::tr("Standings"));
  setHorizontalHeaderLabels({StandingsText::tr("Method"), StandingsText::tr("Iterations"),
                             StandingsText::tr("Blurs"), StandingsText::tr("Time"),
                             StandingsText::tr("Last gap"), StandingsText::tr("To gap 10⁻³"),
                             StandingsText::tr("To gap 10⁻⁵")});
  for (int column = 0; column < columnCount(); ++column) {
    horizontalHeaderItem(column)->setTextAlignment((column == 0 ? Qt::AlignLeft : Qt::AlignRight) |
                                                   Qt::AlignVCenter);
  }
  horizontalHeaderItem(3)->setToolTip(plainToolTip(StandingsText::tr(
      "In the solver alone. The methods take turns on one core, so the times compare.")));
  horizontalHeaderItem(4)->setToolTip(plainToolTip(
      StandingsText::tr("How far the objective ends above its minimum, as a share of that. A < "
                        "means that the minimum is not known well enough to say more.")));
  horizontalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  setHorizontalScrollMode(ScrollPerPixel);
  verticalHeader()->hide();
  setEditTriggers(NoEditTriggers);
  setSelectionMode(NoSelection);
  setTabKeyNavigation(false);
  setShowGrid(false);
  setWordWrap(false);
}

void StandingsTable::display(const std::vector<NamedTrace>& traces, const Standings* standings,
                             Abscissa unit) {
  setRowCount(static_cast<int>(traces.size()));
  for (int row = 0; row < rowCount(); ++row) {
    const QStringList cells = cellsOf(traces[row], standings, row, unit);
    for (int column = 0; column < columnCount(); ++column) {
      auto* cell = new QTableWidgetItem(cells.value(column));
      if (column > 0) cell->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
      setItem(row, column, cell);
    }
    item(row, 0)->setData(Qt::DecorationRole, traces[row].colour);
    if (standings != nullptr) {
      item(row, 1)->setToolTip(plainToolTip(toQString(describe(standings->results[row]->reason))));
    }
  }
  const int line = fontMetrics().height() + 6;
  setIconSize({line / 2, line / 2});
  verticalHeader()->setMinimumSectionSize(line);
  verticalHeader()->setDefaultSectionSize(line);
  fitColumns();
}

// No cell is cut short. Any room to spare is shared.
void StandingsTable::fitColumns() {
  resizeColumnsToContents();
  const int spare = std::max(viewport()->width() - horizontalHeader()->length(), 0) / columnCount();
  for (int column = 0; column < columnCount(); ++column)
    setColumnWidth(column, columnWidth(column) + spare);
}

void StandingsTable::resizeEvent(QResizeEvent* event) {
  QTableWidget::resizeEvent(event);
  fitColumns();
}

}  // namespace proxlens::ui
