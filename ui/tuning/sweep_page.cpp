#include "ui/tuning/sweep_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSpinBox>
#include <cmath>

#include "core/model/catalogue.h"
#include "core/recipe/autos.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/tuning/axis_fields.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

// The steps offered at first. A grid is read best when it is about square.
constexpr int stepsAlone = 9;
constexpr int gridColumns = 4;
constexpr int gridRows = 3;

}  // namespace

class SweepPage::Feed final : public StudyMailbox, public SweepObserver {
 public:
  explicit Feed(const Display& display) : display_(display) {}

  void preparing(std::string_view what, double done) override { post(toQString(what) + "…", done); }
  void began(const Sweep& planned) override { publish(planned, {}); }
  void advanced(const Sweep& grown, const Image& picture) override {
    publish(grown, thumbnail(borrowedPicture(picture), display_, grown.plannedCells()));
  }

  Sweep sweep;
  std::vector<QImage> pictures;

 private:
  void publish(const Sweep& latest, const QImage& picture) {
    const auto done = static_cast<double>(latest.cells.size());
    const auto all = static_cast<double>(latest.plannedCells());
    post(tr("Run %1 of %2…").arg(std::min(done + 1, all)).arg(all), done / all);
    const std::scoped_lock lock(mutex);
    sweep = latest;
    if (!latest.cells.empty()) pictures.push_back(picture);
    changed = true;
  }

  Display display_;
};

SweepPage::SweepPage(Workbench& workbench)
    : StudyPage(workbench, tr("Sweep")),
      first_(new AxisFields(tr("Vary"), false, stepsAlone)),
      second_(new AxisFields(tr("and"), true, gridRows)),
      sheet_(new ContactSheet),
      plots_(makeComboBox("plots", tr("Plot"))),
      plot_(new CurvePlot),
      hint_(plainLabel({}, LabelRole::muted)) {
  first_->setObjectName("first");
  second_->setObjectName("second");
  sheet_->setObjectName("sheet");
  sheet_->setAccessibleName(tr("Contact sheet"));
  sheet_->setMessage(tr("Choose what to vary and press Sweep."));
  plot_->setObjectName("plot");
  for (const SweepPlot kind :
       {SweepPlot::psnr, SweepPlot::lCurve, SweepPlot::discrepancy, SweepPlot::heatMap}) {
    plots_->addItem(title(kind));
  }
  layOut();

  connect(second_->settings(), &QComboBox::currentIndexChanged, this, [this](int index) {
    const bool grid = index > 0;
    const bool untouched = first_->steps()->value() == (grid ? stepsAlone : gridColumns);
    if (untouched) first_->steps()->setValue(grid ? gridColumns : stepsAlone);
  });
  connect(plots_, &QComboBox::currentIndexChanged, this, &SweepPage::display);
  connect(sheet_, &ContactSheet::picked, this, &SweepPage::adopt);
  connect(plot_, &CurvePlot::picked, this, &SweepPage::adoptNearest);
  connect(&workbench.session(), &Session::settingsChanged, this, &SweepPage::offerSettings);
  connect(&theme(), &Theme::changed, this, &SweepPage::display);
  offerSettings();
  display();
  loadStored();
}

void SweepPage::layOut() {
  auto* side = new QVBoxLayout;
  side->addWidget(plots_, 0, Qt::AlignLeft);
  side->addWidget(plot_, 1);
  side->addWidget(hint_);
  auto* body = new QHBoxLayout;
  body->addWidget(sheet_, 3);
  body->addLayout(side, 2);
  auto* page = new QVBoxLayout(this);
  page->addWidget(first_);
  page->addWidget(second_);
  page->addLayout(body, 1);
  page->addWidget(footer());
}

void SweepPage::offerSettings() {
  Recipe recipe = workbench_.session().recipe();
  // Whichever prior `auto` becomes has a weight, unless the method takes none.
  ChannelRecipe& channel = recipe.channels[0];
  if (channel.prior.name() == "auto") {
    const auto kinds = priorsToTry(recipe, channel, toNoise(noiseToFit(recipe, channel)));
    channel.prior = toChoice(Prior{.kind = kinds.front()});
  }
  const auto document = workbench_.session().document();
  const bool stack = document && document->image->shape().depth > 1;
  first_->setRecipe(recipe, stack);
  second_->setRecipe(recipe, stack);
}

StudyPage::Job SweepPage::prepare(const Input& input) {
  std::vector<SweepAxis> axes{*first_->axis()};
  if (const auto second = second_->axis()) axes.push_back(*second);

  clear();
  choosePlot(axes.size(), input.subject.truth != nullptr);
  feed_ = std::make_shared<Feed>(workbench_.display());
  return {
      feed_, [=, this, feed = feed_](const std::stop_token& stop) {
        const Sweep done =
            sweep(input.inputs(), input.settings.recipe, axes, input.region, *feed, stop);
        return [this, report = done.report] {
          workbench_.session().notices().add(Cause::study, report.warnings);
          if (sweep_.cells.empty()) return clear();
          sweep_.report = report;
          workbench_.session().studies().keep(SweepRecord{this->input(), sweep_, pictures_});
          setStatus(tr("Click a picture or a point to adopt it. Scroll to zoom into them all."));
        };
      }};
}

void SweepPage::collect() {
  {
    const std::scoped_lock lock(feed_->mutex);
    sweep_ = feed_->sweep;
    pictures_ = feed_->pictures;
  }
  first_->showTaken(sweep_.axes.front());
  second_->showTaken(sweep_.axes.back());
  display();
}

const StudyBasis* SweepPage::showStored() {
  const std::optional<SweepRecord>& stored = workbench_.session().studies().sweep();
  if (!stored) return nullptr;
  sweep_ = stored->sweep;
  pictures_ = stored->pictures;
  first_->showStored(&sweep_.axes.front());
  second_->showStored(sweep_.axes.size() > 1 ? &sweep_.axes.back() : nullptr);
  choosePlot(sweep_.axes.size(), stored->basis.subject.truth != nullptr);
  setStatus(tr("Click a picture or a point to adopt it. Scroll to zoom into them all."));
  display();
  return &stored->basis;
}

void SweepPage::choosePlot(std::size_t axes, bool truth) {
  if (axes < 2 && plotKind() != SweepPlot::heatMap && plotKind() != SweepPlot::psnr) return;
  const SweepPlot lone = truth ? SweepPlot::psnr : SweepPlot::discrepancy;
  plots_->setCurrentIndex(static_cast<int>(axes == 2 ? SweepPlot::heatMap : lone));
}

bool SweepPage::holdsFor(const Recipe& recipe) const {
  return sweep_.cells.empty() || sweepHolds(sweep_, input().settings.recipe, recipe);
}

// An outdated sweep is disabled, since a click would not give the picture on the tile.
void SweepPage::markOutdated(bool outdated) {
  sheet_->setEnabled(!outdated);
  plot_->setEnabled(!outdated);
}

void SweepPage::clear() {
  sweep_ = {};
  pictures_.clear();
  display();
}

SweepPlot SweepPage::plotKind() const {
  return static_cast<SweepPlot>(plots_->currentIndex());
}

void SweepPage::adopt(int cell) {
  if (cell >= std::ssize(sweep_.cells)) return;
  Session& session = workbench_.session();
  session.setRecipe(adopting(session.recipe(), sweep_, cell), "sweep");
  sheet_->setSelected(cell);
  display();
}

void SweepPage::adoptNearest(double x, double y) {
  if (!plot_->chart().message.isEmpty()) return;
  const QPoint clicked = plot_->positionOf(x, y);
  std::optional<int> nearest;
  double least = HUGE_VAL;
  for (int cell = 0; cell < std::ssize(sweep_.cells); ++cell) {
    const QPointF place = cellPlace(sweep_, plotKind(), cell);
    if (!std::isfinite(place.x() + place.y())) continue;
    const QPointF offset = plot_->positionOf(place.x(), place.y()) - clicked;
    if (const double distance = std::hypot(offset.x(), offset.y()); distance < least) {
      least = distance;
      nearest = cell;
    }
  }
  if (nearest && nearest != sheet_->selected()) adopt(*nearest);
}

void SweepPage::display() {
  sheet_->setTiles(sweepTiles(sweep_, pictures_), sweepColumns(sweep_));
  plot_->setChart(sweepChart(sweep_, plotKind(), sheet_->selected()));
  const QString discrepancy =
      tr("At 1, the picture explains the data as well as its noise allows.");
  const QString hints[] = {tr("Higher is nearer to the truth."),
                           tr("The corner balances fitting the data against smoothness."),
                           discrepancy,
                           sweep_.best() ? tr("Brighter is nearer to the truth.") : discrepancy};
  hint_->setText(hints[plots_->currentIndex()]);
}

}  // namespace proxlens::ui
