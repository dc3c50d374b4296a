#include "ui/teaching/landscape_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <QToolButton>
#include <algorithm>

#include "core/solvers/catalogue.h"
#include "ui/forms/parameter_field.h"
#include "ui/teaching/landscape_view.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int iterations = 200;

// The numbers of one iteration, on one line.
QString numbersOf(const Footstep& footstep) {
  const auto pair = [](Point2 point) {
    return QStringLiteral("(%1, %2)").arg(shortNumber(point.x), shortNumber(point.y));
  };
  const Record& record = footstep.record;
  QStringList parts{"x = " + pair(footstep.place), "F = " + shortNumber(record.objective, 4)};
  if (footstep.halves) {
    if (footstep.halves->metric != Point2{1, 1}) parts << "S = " + pair(footstep.halves->metric);
    parts << "α = " + shortNumber(record.steplength);
  }
  if (record.fraction > 0 && record.fraction != 1) parts << "λ = " + shortNumber(record.fraction);
  if (record.inertia != 0) parts << "β = " + shortNumber(record.inertia);
  if (record.backtracks > 0)
    parts << LandscapePage::tr("trials refused: %1").arg(record.backtracks);
  return parts.join("    ");
}

}  // namespace

LandscapePage::LandscapePage(QWidget* parent)
    : QWidget(parent), view_(new LandscapeView), numbers_(plainLabel({})) {
  numbers_->setObjectName("numbers");
  numbers_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);

  auto* below = new QVBoxLayout;
  below->setContentsMargins(8, 4, 8, 6);
  below->setSpacing(2);
  below->addLayout(makeTransport());
  below->addWidget(numbers_);
  auto* main = new QVBoxLayout;
  main->addWidget(view_, 1);
  main->addLayout(below);
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(0);
  layout->addLayout(main, 1);
  layout->addWidget(makeSideColumn());

  connect(view_, &LandscapeView::startMoved, this, &LandscapePage::moveStart);
  connect(&theme(), &Theme::changed, this, &LandscapePage::walkAll);
  present(landscapes().front());
}

QWidget* LandscapePage::makeSideColumn() {
  problems_ = makeComboBox("problems", tr("Problem"));
  for (const Landscape& landscape : landscapes()) {
    problems_->addItem(toQString(landscape.title), toQString(landscape.name));
  }
  connect(problems_, &QComboBox::currentIndexChanged, this,
          [this](int index) { present(landscapes()[index]); });
  formula_ = plainLabel({});
  formula_->setWordWrap(true);
  summary_ = plainLabel({}, LabelRole::muted);

  methods_ = new WalkerList([this] { walkAll(); });
  connect(methods_, &QTreeWidget::currentItemChanged, this, &LandscapePage::showFocus);

  auto* column = new QWidget;
  side_ = new QVBoxLayout(column);
  side_->setSpacing(9);
  for (QWidget* widget : std::initializer_list<QWidget*>{problems_, formula_, summary_}) {
    side_->addWidget(widget);
  }
  side_->addWidget(methods_, 1);
  const auto resize = [this, column] {
    column->setFixedWidth(theme().presentation() ? 340 : 296);
    summary_->setVisible(!theme().presentation());  // A presenter explains it aloud.
  };
  connect(&theme(), &Theme::changed, this, resize);
  resize();
  return column;
}

QLayout* LandscapePage::makeTransport() {
  play_ = makeIconButton("play", "run", tr("Play the iterations"));
  slider_ = makeSlider("iteration", tr("Iteration"));
  counter_ = plainLabel({});
  QToolButton* next = makeIconButton("next", "step", tr("Next iteration"));
  QToolButton* fit = makeTextButton("fit", tr("Fit"), tr("Undo the zoom of the mouse wheel"));
  player_.setInterval(450);
  connect(play_, &QToolButton::clicked, this, [this] { setPlaying(!player_.isActive()); });
  connect(&player_, &QTimer::timeout, this, [this] {
    slider_->setValue(slider_->value() + 1);
    if (slider_->value() == slider_->maximum()) setPlaying(false);
  });
  connect(next, &QToolButton::clicked, this, [this] {
    setPlaying(false);
    slider_->setValue(slider_->value() + 1);
  });
  connect(slider_, &QSlider::valueChanged, this, &LandscapePage::showMoment);
  connect(fit, &QToolButton::clicked, view_, &LandscapeView::fit);
  connect(view_, &LandscapeView::viewChanged, fit,
          [this, fit] { fit->setEnabled(!view_->fitted()); });

  auto* row = new QHBoxLayout;
  row->setSpacing(6);
  row->addWidget(play_);
  row->addWidget(next);
  row->addWidget(slider_, 1);
  row->addWidget(counter_);
  row->addWidget(fit);
  return row;
}

void LandscapePage::present(const Landscape& landscape, std::vector<Walker> walkers) {
  setPlaying(false);
  landscape_ = &landscape;
  minimisers_ = minimisers(landscape);
  start_ = landscape.start;
  view_->setLandscape(landscape, minimisers_);
  formula_->setText("min  " + toQString(landscape.formula));
  summary_->setText(toQString(landscape.summary));
  const QSignalBlocker blocker(problems_);
  problems_->setCurrentIndex(problems_->findData(toQString(landscape.name)));

  if (walkers.empty()) {
    for (const std::string& name : landscape.methods) {
      const Choice method = Choice::parse(name, methodCatalogue());
      walkers.push_back({method, toQString(method.entry().title)});
    }
  }
  methods_->present(landscape, std::move(walkers));
  walkAll();
  showFocus();
  slider_->setValue(1);
}

void LandscapePage::add(const Choice& method) {
  const auto suits = [&](const Landscape& landscape) { return !unsuitable(method, landscape); };
  if (const auto other = std::ranges::find_if(landscapes(), suits);
      !suits(*landscape_) && other != landscapes().end()) {
    present(*other);
  }
  methods_->setBuilt(method);
  walkAll();
  showFocus();
}

void LandscapePage::moveStart(Point2 place) {
  // A metric of x/V is zero on the boundary, and a start there would never leave it.
  constexpr double margin = 0.02;
  const double least = landscape_->model.constraint.least() + margin;
  start_ = {std::max(place.x, least), std::max(place.y, least)};
  walkAll();
}

QString LandscapePage::outcome(const Walk& walk) const {
  const Footstep& last = walk.footsteps.back();
  const double first = walk.footsteps.front().record.objective;
  if (walk.reason == StopReason::diverged || last.record.objective > first) return tr("diverges");
  const std::optional<int> arrival = walk.arrival(minimisers_);
  if (arrival) return QString::number(*arrival);
  return last.record.iteration < iterations ? tr("stalls") : tr("> %1").arg(iterations);
}

void LandscapePage::walkAll() {
  std::vector<Trail> trails;
  int longest = 1;
  for (int row = 0; row < std::ssize(methods_->walkers()); ++row) {
    const Walker& walker = methods_->walkers()[row];
    if (!walker.colour) {
      methods_->showOutcome(row, {});
      continue;
    }
    Walk path = walk(*landscape_, toMethod(walker.method), start_, iterations);
    methods_->showOutcome(row, outcome(path));
    longest = std::max(longest,
                       path.arrival(minimisers_).value_or(path.footsteps.back().record.iteration));
    trails.push_back({walker.method, *walker.colour, std::move(path)});
  }
  view_->setTrails(start_, std::move(trails));
  slider_->setMaximum(longest);
  showMoment();
}

void LandscapePage::showFocus() {
  delete std::exchange(firstStep_, nullptr);
  const Walker* walker = methods_->inFocus();
  for (const char* key : {"alpha", "sigma"}) {  // The papers' names for the first steplength.
    if (walker == nullptr || !walker->method.has(key)) continue;
    firstStep_ = new ParameterField(*walker->method.entry().find(key));
    firstStep_->setText(walker->method.text(key));
    side_->addWidget(firstStep_);
    connect(firstStep_, &ParameterField::edited, this, [this, key] {
      methods_->inFocus()->method.set(key, firstStep_->text());
      walkAll();
    });
  }
  showMoment();
}

void LandscapePage::showMoment() {
  const int iteration = slider_->value();
  const std::vector<Trail>& trails = view_->trails();
  const Walker* walker = methods_->inFocus();
  const auto trail =
      walker == nullptr ? trails.end() : std::ranges::find(trails, walker->colour, &Trail::colour);
  counter_->setText(tr("iteration %1").arg(iteration));
  counter_->setMinimumWidth(
      counter_->fontMetrics().horizontalAdvance(tr("iteration %1").arg(iterations)));
  if (trail == trails.end()) {
    view_->setMoment(iteration, std::nullopt);
    numbers_->setText(tr("Tick a method to see its path, and select it to see inside its step."));
    return;
  }
  view_->setMoment(iteration, static_cast<int>(trail - trails.begin()));
  const std::vector<Footstep>& footsteps = trail->walk.footsteps;
  numbers_->setText(walker->title + ":  " +
                    (iteration < std::ssize(footsteps)
                         ? numbersOf(footsteps[iteration])
                         : tr("ended at iteration %1").arg(footsteps.size() - 1)));
}

void LandscapePage::setPlaying(bool on) {
  if (on && slider_->value() == slider_->maximum()) slider_->setValue(0);
  on ? player_.start() : player_.stop();
  play_->setIcon(icon(on ? "pause" : "run"));
}

void LandscapePage::hideEvent(QHideEvent*) {
  setPlaying(false);
}

}  // namespace proxlens::ui
