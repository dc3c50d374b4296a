#include "ui/export/report.h"

#include <QCoreApplication>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/version.h"
#include "core/io/embedded/file_names.h"
#include "core/psf/grid_pages.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/recipe_options.h"
#include "ui/panels/trace_panel.h"
#include "ui/plots/png.h"
#include "ui/session/run_text.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(HtmlReport)
};

constexpr int largestSide = 1400;

constexpr const char* headTemplate = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: %1; background: %2;
       max-width: 1100px; margin: 2em auto; padding: 0 1em }
h1 { margin-bottom: 0; overflow-wrap: anywhere }
h2 { margin-top: 1.8em; border-bottom: 1px solid %3 }
.row { display: flex; flex-wrap: wrap; gap: 12px; align-items: flex-start }
figure { margin: 0; flex: 1 1 300px; max-width: 700px }
figure img { width: 100%; display: block }
figure.psf { flex: 0 0 160px; image-rendering: pixelated }
figcaption, footer, .quiet { color: %4 }
table { border-collapse: collapse; flex: 1 1 300px; width: 100% }
th, td { text-align: left; padding: 3px 14px 3px 0; border-bottom: 1px solid %3 }
td:nth-child(2), .quiet { overflow-wrap: anywhere }
td:nth-child(n+5) { white-space: nowrap }
pre { background: %5; padding: 10px; white-space: pre-wrap; overflow-wrap: anywhere }
footer { margin-top: 2em }
</style>
)";

// In the colours of the window, since the plots are drawn in them.
QString head() {
  const Theme::Colours& colours = theme().colours();
  return QString(headTemplate)
      .arg(colours.text.name(), colours.surface.name(), colours.line.name(), colours.muted.name(),
           colours.window.name());
}

// Every text reaches the page through here. A run of an older project may have a path in its name.
QString element(const QString& tag, const QString& text) {
  const QString bare = toQString(withoutFolders(text.toStdString()));
  return '<' + tag + '>' + bare.toHtmlEscaped() + "</" + tag.section(' ', 0, 0) + ">\n";
}

QString figure(const std::string& png, const QString& caption, const char* style = "") {
  return QString(
             "<figure class=\"%1\"><img alt=\"%2\" src=\"data:image/png;base64,%3\">%4</figure>\n")
      .arg(style, caption.toHtmlEscaped(), QByteArray::fromStdString(png).toBase64(),
           element("figcaption", caption));
}

QString cells(const char* tag, const QStringList& texts) {
  QString row;
  for (const QString& text : texts) row += element(tag, text);
  return row;
}

QString pictures(const Run& run, const Display& display) {
  const QSize size =
      planeSize(run.subject.data->shape(), display.plane).boundedTo({largestSide, largestSide});
  const auto shown = [&](const SharedImage& image, const QString& caption) {
    return image ? figure(pngBytes(render(Picture(image), display, size)), caption) : QString();
  };
  return "<div class=\"row\">" + shown(run.subject.data, Text::tr("Blurred")) +
         shown(run.image(), Text::tr("Restored")) + shown(run.subject.truth, Text::tr("Truth")) +
         "</div>\n";
}

QString decisions(const Run& run) {
  QString rows;
  for (const Decision& decision : run.decisions) {
    QString setting = toQString(decision.setting);
    if (decision.channel) setting += Text::tr(", channel %1").arg(*decision.channel + 1);
    const std::optional<double> number = parseNumber(decision.value);
    rows += "<tr>" + element("th", setting) +
            cells("td", {number ? shortNumber(*number, 4) : toQString(decision.value),
                         toQString(decision.reason.text)}) +
            "</tr>";
  }
  return rows.isEmpty() ? QString()
                        : element("h2", Text::tr("What was chosen, and why")) + "<table>" + rows +
                              "</table>\n";
}

QString settings(const Run& run) {
  const Recipe recipe = withoutFolders(run.result->recipe);
  QString rows;
  const auto add = [&](const QString& label, const Choice& choice) {
    rows += "<tr>" + element("th", label) +
            cells("td", {toQString(choice.entry().title), toQString(briefly(choice))}) + "</tr>";
  };
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    const QString which = recipe.channels.size() > 1 ? Text::tr(", channel %1").arg(i + 1) : "";
    add(Text::tr("Blur") + which, recipe.channels[i].psf);
    add(Text::tr("Noise") + which, recipe.channels[i].noise);
    add(Text::tr("Prior") + which, recipe.channels[i].prior);
  }
  add(Text::tr("Constraint"), recipe.constraint);
  add(Text::tr("Boundary"), recipe.boundary);
  add(Text::tr("Method"), recipe.method);

  const Blur& blur = run.result->psf;
  if (blur.varies())
    rows += "<tr>" + element("th", Text::tr("Across the frame")) +
            cells("td", {Text::tr("A grid of kernels"), toQString(recipe.psfGrid)}) + "</tr>";
  const bool sheet = blur.shape().depth * blur.grid().depth == 1;
  Picture psf(sheet ? asSheet(blur.nodes(), blur.grid().width) : blur.kernels());
  psf.bottomUp = run.result->image.metadata.bottomUp;
  const Display look{.range = {0, finiteRange(*psf.doubles).high}, .slice = psf.frame.depth / 2};
  QString html = element("h2", Text::tr("Settings")) + "<div class=\"row\"><table>" + rows +
                 "</table>" +
                 figure(pngBytes(render(psf, look)),
                        Text::tr("PSF, %1").arg(toQString(describe(blur.shape()))), "psf") +
                 "</div>\n";
  html += decisions(run);
  const QStringList checks = checkLines(run.result->report);
  if (!checks.isEmpty())
    html += element("h2", Text::tr("Checks")) + "<ul>" + cells("li", checks) + "</ul>\n";
  for (const std::string& warning : run.result->report.warnings) {
    html += element("p", Text::tr("Warning: %1").arg(toQString(warning)));
  }
  return html;
}

QString repetition(const Run& run) {
  QString html = element("h2", Text::tr("To repeat it"));
  try {
    html += element("pre", commandOf(run, Folders::leftOut));
  } catch (const InputError& reason) {
    html += element("p", reason.what());
  }
  return html + "<details>" + element("summary", Text::tr("The recipe, for --recipe")) +
         element("pre", toQString(toJson(withoutFolders(run.result->recipe)))) + "</details>\n";
}

QString table(const std::vector<const Run*>& runs) {
  QString html = "<table><tr>" +
                 cells("th", {"", Text::tr("Run"), Text::tr("Prior"), Text::tr("Ended"),
                              Text::tr("Iterations"), Text::tr("Blurs"), Text::tr("Time"),
                              Text::tr("Objective"), Text::tr("PSNR")}) +
                 "</tr>\n";
  for (const Run* run : runs) {
    const Record& total = run->result->total;
    const QString psnr = psnrOf(*run, 2);
    html += "<tr>" + element("td style=\"color: " + theme().series(run->colour).name() + '"', "■") +
            cells("td", {run->name, toQString(briefly(run->result->recipe.channels[0].prior)),
                         toQString(describe(run->result->reason)), QString::number(total.iteration),
                         QString::number(total.blurApplications), shortDuration(total.seconds),
                         QString::number(total.objective, 'g', 8), psnr.isEmpty() ? "–" : psnr}) +
            "</tr>\n";
  }
  return html + "</table>\n";
}

QString curves(std::vector<NamedTrace> traces) {
  for (NamedTrace& trace : traces) trace.faint = false;
  const bool truth = !std::isnan(traces.back().rows.back().psnr);
  QString html = "<p></p><div class=\"row\">";
  for (const Quantity quantity : {Quantity::gap, truth ? Quantity::psnr : Quantity::objective}) {
    Chart chart = traceChart(traces, {quantity});
    chart.legend = true;
    html += figure(chartPng(chart), title(quantity));
  }
  return html + "</div>\n";
}

}  // namespace

QString htmlReport(const Run& shown, const Session& session, const Display& display) {
  std::vector<const Run*> finished;
  for (const Run& run : session.runs().all()) {
    if (run.result && !run.trace.empty()) finished.push_back(&run);
  }
  const QString& name = shown.subject.document->name;
  QString html = head() + element("title", name) + "</head><body>\n" + element("h1", name) +
                 element("p class=\"quiet\"", shown.name + ". " + outcomeOf(shown)) +
                 pictures(shown, display) + settings(shown);
  if (!finished.empty())
    html += element("h2", Text::tr("Runs")) + table(finished) + curves(tracesOf(session));
  return html + repetition(shown) +
         element("footer", Text::tr("Made with ProxLens %1.").arg(toQString(version()))) +
         "</body></html>\n";
}

}  // namespace proxlens::ui
