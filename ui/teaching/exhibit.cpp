#include "ui/teaching/exhibit.h"

#include <QCoreApplication>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "ui/plots/curve_plot.h"
#include "ui/plots/png.h"
#include "ui/session/run_text.h"
#include "ui/session/session.h"
#include "ui/teaching/landscape/landscape_page.h"
#include "ui/teaching/pages.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

struct ExhibitText {
  Q_DECLARE_TR_FUNCTIONS(Exhibit)
};

Exhibit::Figure figureOf(const QString& caption, const QImage& image) {
  return {caption, QByteArray::fromStdString(pngBytes(image))};
}

// In the window a list beside the plot names the curves. On a page, the legend must.
Exhibit::Figure figureOf(Chart chart, const std::vector<Exhibit::Row>& rows) {
  for (Curve& curve : chart.curves) {
    if (std::ranges::count(rows, curve.colour, &Exhibit::Row::colour) > 0) curve.listed = true;
    curve.faint = false;
  }
  chart.legend = chart.curves.size() > 1;
  return {chart.heatMap ? chart.heatMap->label : chart.y.label,
          QByteArray::fromStdString(chartPng(chart))};
}

Exhibit::Row rowOf(const Run& run) {
  QStringList settings = settingsOf(run);
  if (const std::optional<Simulation>& made = run.settings.simulation) {
    settings << "simulate-psf " + toQString(made->psfs[0].toString())
             << "simulate-noise " + toQString(made->noise.toString())
             << "simulate-boundary " + toQString(made->boundary.name())
             << "seed " + QString::number(made->seed);
    if (made->peak > 0) settings << "peak " + toQString(formatNumber(made->peak));
  }
  return {theme().series(run.colour), run.name, outcomeOf(run), settings.join('\n')};
}

}  // namespace

Exhibit exhibitOfView(Workbench& workbench) {
  const QWidget& window = *workbench.widget();
  const Session& session = workbench.session();
  Exhibit exhibit;
  const auto* landscape = window.findChild<LandscapePage*>();
  if (landscape != nullptr && landscape->isVisible()) {
    exhibit = landscape->summary();
  } else if (session.document()) {
    exhibit.title = session.document()->name;
    for (const Run& run : session.runs().all()) {
      if (!run.trace.empty()) exhibit.rows.push_back(rowOf(run));
    }
  } else {
    throw InputError(
        ExhibitText::tr("There is nothing to attach yet. Press a button of the lesson first.")
            .toStdString());
  }

  const Run* shown = session.runs().selected();
  const std::pair<const char*, QString> views[] = {
      {"mainView", shown != nullptr ? shown->name : exhibit.title},
      {"map", ExhibitText::tr("Paths")},
      {"sheet", ExhibitText::tr("Contact sheet")},
      {pages::insideTheStep, ExhibitText::tr("Inside the step")}};
  for (const auto& [name, caption] : views) {
    for (QWidget* view : window.findChildren<QWidget*>(name)) {
      if (view->isVisible()) exhibit.figures.push_back(figureOf(caption, view->grab().toImage()));
    }
  }
  for (const CurvePlot* plot : window.findChildren<CurvePlot*>()) {
    const Chart& chart = plot->chart();
    if (!plot->isVisible() || (!chart.heatMap && chart.curves.empty())) continue;
    // Any other plot's colours are not those of the runs.
    const bool ofRuns = std::ranges::count(workbench.plots(), plot) > 0;
    exhibit.figures.push_back(figureOf(chart, ofRuns ? exhibit.rows : std::vector<Exhibit::Row>()));
  }
  return exhibit;
}

Exhibit exhibitOfRuns(const std::vector<Run>& runs) {
  constexpr QSize largest(512, 512);
  Exhibit exhibit{runs[0].subject.document->name};
  std::vector<NamedTrace> traces;
  for (const Run& run : runs) {
    exhibit.rows.push_back(rowOf(run));
    traces.push_back({run.name, theme().series(run.colour), run.trace});
    const Picture picture(run.image());
    const Display display = displayFor(run.subject.truth ? Picture(run.subject.truth) : picture);
    const QSize size = planeSize(picture.frame, display.plane).boundedTo(largest);
    exhibit.figures.push_back(figureOf(run.name, render(picture, display, size)));
  }
  exhibit.figures.push_back(figureOf(traceChart(traces, {Quantity::objective}), {}));
  if (runs[0].subject.truth) {
    exhibit.figures.push_back(figureOf(traceChart(traces, {Quantity::psnr}), {}));
  }
  return exhibit;
}

}  // namespace proxlens::ui
