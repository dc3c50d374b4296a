#include "ui/teaching/filters/singular_values_page.h"

#include <QBoxLayout>

#include "core/model/catalogue.h"
#include "core/teaching/singular_values.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/session.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct FilteredRun {
  QString name;
  QColor colour;
  std::shared_ptr<const Result> result;
};

// Why the Fourier modes are not the singular vectors of this run's H; empty where they are.
QString objectionToModes(const Run* run) {
  if (run == nullptr || !run->result)
    return SingularValuesPage::tr("Finish a run to see the singular values of its blur.");
  const Recipe& recipe = run->result->recipe;
  if (toBoundary(recipe.boundary) != Boundary::periodic || run->psf.varies()) {
    return SingularValuesPage::tr(
        "The singular values are known only for one PSF under the periodic boundary. Choose that "
        "boundary in Settings.");
  }
  if (run->subject.data->shape().channels > 1 || recipe.linearLight || recipe.region ||
      recipe.binning > 1 || run->result->image.shape() != run->subject.data->shape()) {
    return SingularValuesPage::tr(
        "This needs a grey picture that is restored as a whole, at full size and not in linear "
        "light.");
  }
  if (!std::ranges::all_of(run->subject.data->pixels, [](double z) { return std::isfinite(z); }))
    return SingularValuesPage::tr("Some pixels have no value, so the data has no transform.");
  return {};
}

// `colours` are read on the window's thread.
Chart picardChart(const SingularValues& singular, double noise,
                  const std::array<QColor, 4>& colours) {
  Chart chart{.x = {.label = SingularValuesPage::tr("Mode i, by falling σᵢ"), .integer = true},
              .y = {SingularValuesPage::tr("Picard plot"), true},
              .curves = {{"σᵢ", colours[0]}, {"|uᵢᵀz|", colours[1]}, {"|uᵢᵀz|/σᵢ", colours[2]}},
              .legend = true};
  for (const auto& [index, value, coefficient] : singular.groups()) {
    for (Curve& curve : chart.curves) curve.x.push_back(index);
    chart.curves[0].y.push_back(value);
    chart.curves[1].y.push_back(coefficient);
    chart.curves[2].y.push_back(coefficient / value);
  }
  if (noise > 0) {
    const std::vector<double> along = chart.curves[0].x;
    chart.curves.push_back({SingularValuesPage::tr("Noise"), colours[3], along,
                            std::vector(along.size(), noise), Curve::Style::dashed});
  }
  return chart;
}

// What each result has as points, and a line for the formula of a linear filter.
Chart factorChart(const SingularValues& singular, const std::vector<FilteredRun>& runs) {
  Chart chart{.x = {SingularValuesPage::tr("Singular value σᵢ"), true},
              .y = {.label = SingularValuesPage::tr("Filter factor φᵢ"), .range = {{-0.1, 1.35}}},
              .legend = true};
  std::vector<double> values;
  for (const SingularValues::Group& group : singular.groups()) values.push_back(group.value);
  chart.x.range = {std::min(std::max(values.back(), 1e-5 * values[0]), values[0] / 10),
                   1.2 * values[0]};
  for (const auto& [name, colour, result] : runs) {
    chart.curves.push_back({name, colour, values, singular.filterFactorsOf(result->image.pixels),
                            Curve::Style::points});
    const auto formula = singular.filterFactorsOf(result->recipe, result->total.iteration,
                                                  result->trace.back().record.steplength);
    if (!formula) continue;
    chart.curves.push_back({.name = SingularValuesPage::tr("%1, by its formula").arg(name),
                            .colour = colour,
                            .x = values,
                            .y = *formula,
                            .listed = false});
  }
  return chart;
}

}  // namespace

SingularValuesPage::SingularValuesPage(Session& session, QWidget* parent)
    : QWidget(parent),
      session_(session),
      picard_(new CurvePlot),
      factors_(new CurvePlot),
      background_([this](const QString& message) { say(message); }) {
  picard_->setObjectName("picard");
  picard_->setAccessibleName(tr("Picard plot"));
  factors_->setObjectName("factors");
  factors_->setAccessibleName(tr("Filter factors"));
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(1);
  column->addWidget(picard_, 1);
  column->addWidget(factors_, 1);
  connect(&session, &Session::runsChanged, this, &SingularValuesPage::refresh);
  connect(&theme(), &Theme::changed, this, &SingularValuesPage::refresh);
}

void SingularValuesPage::showEvent(QShowEvent*) {
  refresh();
}

void SingularValuesPage::say(const QString& message) {
  picard_->setChart({.message = message});
  factors_->setChart({.message = tr("The filter factors of the runs will be drawn here.")});
}

void SingularValuesPage::refresh() {
  background_.cancel();
  if (!isVisible()) return;
  const Run* selected = session_.runs().selected();
  if (const QString objection = objectionToModes(selected); !objection.isEmpty())
    return say(objection);
  std::vector<FilteredRun> runs;
  for (const Run& run : session_.runs().all()) {
    if (run.settings.simulation == selected->settings.simulation && run.psf == selected->psf &&
        objectionToModes(&run).isEmpty() && !run.result->trace.empty()) {
      runs.push_back({run.name.simplified(), theme().series(run.colour), run.result});
    }
  }
  const Noise noise = toNoise(selected->result->recipe.channel(0).noise);
  const Theme::Colours& own = theme().colours();
  const std::array colours{own.text, own.accent, own.bad, own.muted};
  background_.start([this, runs, noise, colours, data = selected->subject.data,
                     psf = selected->psf](const std::stop_token&) {
    const SingularValues singular(data->pixels, psf.kernels(), noise.background);
    // White noise has its own standard deviation in every mode.
    const double level = noise.offers(Capability::leastSquares) ? noise.sigma : 0;
    return [this, picard = picardChart(singular, level, colours),
            factors = factorChart(singular, runs)] {
      picard_->setChart(picard);
      factors_->setChart(factors);
    };
  });
}

}  // namespace proxlens::ui
