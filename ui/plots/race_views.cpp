#include "ui/plots/race_views.h"

#include <QCoreApplication>
#include <algorithm>
#include <cmath>

#include "core/recipe/recipe_options.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct RaceText {
  Q_DECLARE_TR_FUNCTIONS(RaceViews)
};

// "a=5,alpha=1": the parameters in which any other entry of the same method differs.
QString ownParameters(const Choice& method, const std::vector<Choice>& methods) {
  QStringList own;
  for (const Parameter& parameter : method.entry().parameters) {
    const std::string& value = method.text(parameter.key);
    const auto differs = [&](const Choice& other) {
      return other.name() == method.name() && other.text(parameter.key) != value;
    };
    if (std::ranges::any_of(methods, differs)) own << toQString(parameter.key + '=' + value);
  }
  return own.join(',');
}

// Rounded upwards, so that a bound stays one.
QString boundText(double bound) {
  const double unit = std::pow(10, std::floor(std::log10(bound)) - 1);
  return shortNumber(std::ceil(bound / unit - 1e-6) * unit, 2);
}

}  // namespace

QString racerName(const Choice& method) {
  const QString parameters = toQString(briefly(method)).section(':', 1);
  return toQString(method.entry().title) + (parameters.isEmpty() ? "" : " (" + parameters + ")");
}

QStringList racerNames(const std::vector<Choice>& methods) {
  QStringList names;
  for (const Choice& method : methods) {
    const QString own = ownParameters(method, methods);
    const QString name =
        own.isEmpty() ? racerName(method) : toQString(method.entry().title) + " (" + own + ')';
    QString free = name;
    for (int count = 2; names.contains(free); ++count) free = name + ' ' + QString::number(count);
    names << free;
  }
  return names;
}

QString describeMinimum(const GapScale& gaps) {
  if (!gaps.known()) return toQString(gaps.whyUnknown());
  const QString text =
      gaps.fromReference()
          ? RaceText::tr("The minimum is %1, from a longer run.")
          : RaceText::tr("The lowest value of any run, %1, stands in for the minimum.");
  QString minimum = text.arg(gaps.minimum(), 0, 'g', 9);
  if (!std::isfinite(gaps.finest())) return minimum;
  return minimum + ' ' + RaceText::tr("Gaps are known down to %1.").arg(boundText(gaps.finest()));
}

QString describeGap(const std::optional<GapScale::Gap>& gap) {
  if (!gap) return RaceText::tr("unknown");
  return gap->bound ? "< " + boundText(gap->size) : shortNumber(gap->size, 2);
}

Chart raceChart(const std::vector<NamedTrace>& traces, const TraceOptions& options) {
  Chart chart = traceChart(traces, options);
  chart.legend = true;
  if (options.quantity != Quantity::gap || traces.empty() || !traces.back().gaps) return chart;
  const GapScale& gaps = *traces.back().gaps;
  chart.y.label = gaps.fromReference() ? RaceText::tr("Relative gap to the minimum")
                                       : RaceText::tr("Relative gap to the lowest run");
  return chart;
}

}  // namespace proxlens::ui
