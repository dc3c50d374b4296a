// File > Export.
#include <QAction>
#include <QCoreApplication>
#include <QMenu>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "core/workflow/files/trace_csv.h"
#include "ui/export/animation.h"
#include "ui/export/figure_dialog.h"
#include "ui/export/report.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/run_text.h"
#include "ui/session/session.h"
#include "ui/workbench/file_dialogs.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

using Path = std::filesystem::path;

class Exports : public QObject {
  Q_DECLARE_TR_FUNCTIONS(Exports)

 public:
  explicit Exports(Workbench& workbench) : QObject(workbench.widget()), workbench_(workbench) {
    const auto add = [&](const char* id, const QString& text, const QString& help, auto act) {
      return workbench.addAction(Menu::exports, {.id = id, .text = text, .help = help}, act);
    };
    add("export-report", tr("&Report…"), tr("One HTML file with the pictures, settings and curves"),
        [this] { report(); });
    add("export-animation", tr("&Animation…"), tr("The iterates as an animated PNG"),
        [this] { animation(); });
    for (int index = 0; index < 2; ++index) {
      plotActions_[index] = add(index == 0 ? "export-plot" : "export-second-plot", tr("Plot…"),
                                tr("The plot as PNG, PDF or SVG"), [this, index] { plot(index); });
    }
    add("export-figure", tr("&Figure for a paper…"),
        tr("A plot with the size, font, ranges and names that you choose"), [this] { figure(); });
    add("export-traces", tr("&Traces…"), tr("Every iteration of every run, as CSV"),
        [this] { traces(); });
    connect(workbench.menu(Menu::exports), &QMenu::aboutToShow, this, &Exports::namePlots);
  }

 private:
  // Those of the page in front: Compare, Sweep and the experiments have their own.
  std::vector<CurvePlot*> plotsInView() const {
    std::vector<CurvePlot*> plots;
    for (CurvePlot* plot : workbench_.widget()->findChildren<CurvePlot*>()) {
      const Chart& chart = plot->chart();
      if (plot->isVisible() && (chart.heatMap || !chart.curves.empty())) plots.push_back(plot);
    }
    return plots;
  }

  void namePlots() {
    const std::vector<CurvePlot*> plots = plotsInView();
    plotActions_[1]->setVisible(plots.size() > 1);
    plotActions_[0]->setText(tr("Plot…"));
    for (std::size_t i = 0; i < std::min<std::size_t>(plots.size(), 2); ++i) {
      const Chart& chart = plots[i]->chart();
      QString name = chart.heatMap ? chart.heatMap->label : chart.y.label;
      plotActions_[i]->setText(tr("Plot of %1…").arg(name.replace('&', "&&")));
    }
  }

  const Run& finishedRun() const {
    const Run* run = workbench_.session().runs().selected();
    if (run != nullptr && run->result) return *run;
    throw InputError((run == nullptr ? tr("There is no run to export yet. Press Run first.")
                                     : tr("The run is still going. Let it end, or press Stop."))
                         .toStdString());
  }

  Path ask(const QString& title, const QString& filters, const QString& ending) const {
    workbench_.session().notices().withdraw({Cause::saving});
    const auto document = workbench_.session().document();
    return askSavePath(workbench_.widget(), title, filters,
                       (document ? stemOf(*document) : "proxlens") + ending);
  }

  void announce(const Path& path) const {
    workbench_.inform(tr("Saved %1").arg(fromPath(path.filename())));
  }

  void write(const Path& path, const std::string& bytes) const {
    if (workbench_.session().saves().now([&] { writeFile(path, bytes, true); })) announce(path);
  }

  // Runs may change while a dialog is open, so each export takes what it needs before it asks.
  void save(const QString& title, const QString& filters, const QString& ending,
            const std::string& bytes) const {
    const Path path = ask(title, filters, ending);
    if (path.empty()) return;
    write(path, bytes);
  }

  void report() const {
    save(tr("Export a report"), tr("Web page (*.html)"), "-report.html",
         htmlReport(finishedRun(), workbench_.session(), workbench_.display()).toStdString());
  }

  void traces() const {
    finishedRun();  // Throws where there is nothing to export.
    std::vector<NamedRows> all;
    for (const Run& run : workbench_.session().runs().all())
      all.push_back({run.name.toStdString(), run.trace});
    save(tr("Export the traces"), tr("Table (*.csv)"), "-traces.csv", traceCsv(all));
  }

  void plot(int index) const {
    const std::vector<CurvePlot*> plots = plotsInView();
    if (index >= std::ssize(plots))
      throw InputError(tr("There is no plot in view to export.").toStdString());
    savePlot(Chart(plots[index]->chart()), {}, "-plot.png");
  }

  void figure() {
    std::vector<Chart> charts;
    for (const CurvePlot* plot : plotsInView()) charts.push_back(plot->chart());
    if (charts.empty()) throw InputError(tr("There is no plot in view to export.").toStdString());
    auto* dialog = new FigureDialog(std::move(charts), workbench_.widget());
    connect(dialog, &QDialog::accepted, this, [this, dialog] {
      savePlot(Chart(dialog->chart()), FigureStyle(dialog->figureStyle()), "-figure.pdf");
    });
    dialog->open();
  }

  void savePlot(const Chart& chart, const FigureStyle& style, const QString& ending) const {
    QStringList filters{tr("PNG picture (*.png)"), tr("PDF document (*.pdf)"),
                        tr("SVG drawing (*.svg)")};
    if (ending.endsWith(".pdf")) filters.move(1, 0);
    const Path path = ask(tr("Export the plot"), filters.join(";;"), ending);
    if (path.empty()) return;
    const auto save = [&] {
      writeFile(path, figureBytes(chart, style, parseFigureFormat(path.extension().string())),
                true);
    };
    if (workbench_.session().saves().now(save)) announce(path);
  }

  void animation() {
    const auto run = std::make_shared<const Run>(finishedRun());
    const Path path = ask(tr("Export an animation"), tr("Animated PNG (*.png)"), "-iterates.png");
    if (path.empty()) return;
    checkOutput(path, true);
    workbench_.inform(tr("Making the animation…"));
    workbench_.session().saves().start([=, this, display = workbench_.display()] {
      writeFile(path, animationOf(*run, display, {}), true);
      return [this, path] { announce(path); };
    });
  }

  Workbench& workbench_;
  std::array<QAction*, 2> plotActions_{};
};

}  // namespace

void installExports(Workbench& workbench) {
  new Exports(workbench);
}

}  // namespace proxlens::ui
