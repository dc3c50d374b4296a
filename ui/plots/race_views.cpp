#include "ui/plots/race_views.h"

#include <QCoreApplication>

#include "core/recipe/recipe_options.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct RaceText {
  Q_DECLARE_TR_FUNCTIONS(RaceViews)
};

}  // namespace

QString racerName(const Choice& method) {
  const QString parameters = toQString(briefly(method)).section(':', 1);
  return toQString(method.entry().title) + (parameters.isEmpty() ? "" : " (" + parameters + ")");
}

QString describeMinimum(const Standings& standings) {
  const QString text = standings.fromReference ? RaceText::tr("F* = %1, from a long reference run")
                                               : RaceText::tr("F* = %1, the best value seen");
  return text.arg(standings.minimum(), 0, 'g', 9);
}

Chart raceChart(const std::vector<NamedTrace>& traces, const Standings* standings,
                TraceOptions options) {
  // Several parts have an F* each, which the chart finds by itself.
  const bool known = standings != nullptr && standings->minima.size() == 1;
  if (known) options.minimum = standings->minimum();
  Chart chart = traceChart(traces, options);
  chart.legend = true;
  if (options.quantity == Quantity::gap) {
    chart.y.label = known && standings->fromReference ? RaceText::tr("Gap to F* (reference)")
                                                      : RaceText::tr("Gap to F* (best seen)");
  }
  return chart;
}

}  // namespace proxlens::ui
