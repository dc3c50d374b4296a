#include "ui/teaching/landscape/landscape_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <QToolButton>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/solvers/catalogue.h"
#include "ui/forms/parameter_field.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/session.h"
#include "ui/teaching/landscape/landscape_view.h"
#include "ui/teaching/landscape/walk_charts.h"
#include "ui/teaching/widgets/method_fields.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int iterations = walkIterations;
// A walk takes a millisecond, unless its parameters ask for a million inner iterations.
constexpr double mostWalkingSeconds = 2;

}  // namespace

LandscapePage::LandscapePage(Session& session, QWidget* parent)
    : QWidget(parent),
      landscape_(landscapes().front()),
      view_(new LandscapeView),
      plot_(new CurvePlot),
      charts_(new QBoxLayout(QBoxLayout::LeftToRight)),
      numbers_(plainLabel({})),
      theorem_(plainLabel({}, LabelRole::muted)) {
  plot_->setObjectName("objectives");
  plot_->setAccessibleName(tr("The objective along each path"));
  plot_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  charts_->addWidget(view_, 9);
  charts_->addWidget(plot_, 5);
  numbers_->setObjectName("numbers");
  theorem_->setObjectName("theorem");
  numbers_->setWordWrap(true);

  auto* below = new QVBoxLayout;
  below->setContentsMargins(8, 4, 8, 6);
  below->setSpacing(2);
  below->addWidget(
      numbers_);  // Above the buttons, which must stay in place when it takes two lines.
  below->addLayout(makeTransport());
  below->addWidget(theorem_);
  auto* main = new QVBoxLayout;
  main->addLayout(charts_, 1);
  main->addLayout(below);
  auto* layout = new QHBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(0);
  layout->addLayout(main, 1);
  layout->addWidget(makeSideColumn());

  connect(view_, &LandscapeView::startMoved, this, &LandscapePage::moveStart);
  connect(plot_, &CurvePlot::picked, this, [this](double x) { slider_->setValue(qRound(x)); });
  connect(&theme(), &Theme::changed, this, [this] {
    makeConditioning();
    walkAll();
  });
  connect(&session, &Session::settingsChanged, this,
          [this, &session, seen = session.recipe().method]() mutable {
            const Choice before = std::exchange(seen, session.recipe().method);
            // Not when a run brings its own settings.
            const QWidget* forms = window()->findChild<QWidget*>("settings");
            if (isVisible() && forms != nullptr && forms->isVisible()) followMethod(before, seen);
          });
  present(landscapes().front());
}

QWidget* LandscapePage::makeSideColumn() {
  problems_ = makeComboBox("problems", tr("Problem"));
  for (const Landscape& landscape : landscapes()) {
    problems_->addItem(toQString(landscape.title), toQString(landscape.name));
  }
  connect(problems_, &QComboBox::currentIndexChanged, this, [this](int index) {
    // A typed function is still there after a look at another landscape.
    const Landscape& chosen = landscapes()[index];
    present(chosen.function.empty() ? chosen : withFunction(chosen, function_->text()));
  });
  function_ = new ParameterField(landscapeFunction());
  connect(function_, &ParameterField::edited, this,
          [this] { reshape(withFunction(landscape_, function_->text())); });
  formula_ = plainLabel({});
  formula_->setWordWrap(true);
  summary_ = plainLabel({}, LabelRole::muted);

  methods_ = new WalkerList([this] { walkAll(); });
  parameters_ = new MethodFields(
      methods_, [this](const auto& key, const auto& value) { return editParameter(key, value); });
  connect(methods_, &QTreeWidget::currentItemChanged, this, &LandscapePage::showFocus);

  auto* column = new QWidget;
  side_ = new QVBoxLayout(column);
  side_->setSpacing(6);
  for (QWidget* widget :
       std::initializer_list<QWidget*>{problems_, formula_, function_, summary_}) {
    side_->addWidget(widget);
  }
  side_->addWidget(methods_, 2);
  side_->addWidget(parameters_, 3);
  const auto resize = [this, column] {
    column->setFixedWidth(theme().presentation() ? 340 : 296);
    summary_->setVisible(!theme().presentation());  // A presenter explains it aloud.
  };
  connect(&theme(), &Theme::changed, this, resize);
  resize();
  return column;
}

// Again for each landscape, whose own conditioning is the default, and for each size of type.
void LandscapePage::makeConditioning() {
  delete std::exchange(conditioning_, nullptr);
  const std::optional<double> now = conditioningOf(landscape_);
  if (!now) return;
  const auto rounded = [](double ratio) { return shortNumber(ratio).toStdString(); };
  conditioning_ =
      new ParameterField({.key = "conditioning",
                          .label = tr("Conditioning").toStdString(),
                          .defaultValue = rounded(*conditioningOf(landscapeNamed(landscape_.name))),
                          .minimum = 1,
                          .maximum = mostConditioning,
                          .slider = {1, mostConditioning, true},
                          .symbol = "κ"});
  conditioning_->setToolTip(plainToolTip(
      tr("The ratio L/μ of the greatest eigenvalue of HᵀH to the least. A wider blur raises it.")));
  conditioning_->setText(rounded(*now));
  side_->insertWidget(side_->indexOf(methods_), conditioning_);
  QWidget* previous = problems_;
  for (QWidget* part : conditioning_->findChildren<QWidget*>()) {
    if (part->focusPolicy() != Qt::NoFocus) setTabOrder(std::exchange(previous, part), part);
  }
  connect(conditioning_, &ParameterField::edited, this, [this] {
    setConditioning(*parseNumber(conditioning_->text()));
    emit edited({}, {}, toQString(conditioning_->text()));
  });
}

// The plot stands beside the map where there is width for both, and otherwise under it.
void LandscapePage::resizeEvent(QResizeEvent*) {
  const int room = width() - side_->parentWidget()->width();
  charts_->setDirection(room > 1.45 * height() ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
}

QLayout* LandscapePage::makeTransport() {
  play_ = makeIconButton("play", "run", tr("Play the iterations"));
  slider_ = makeSlider("iteration", tr("Iteration"));
  counter_ = plainLabel({});
  QToolButton* next = makeIconButton("next", "step", tr("Next iteration"));
  QToolButton* fit = makeTextButton("fit", tr("Fit"), tr("Undo the zoom of the mouse wheel"));
  bounds_ = new QCheckBox(tr("Bounds"));
  bounds_->setObjectName("bounds");
  bounds_->setToolTip(plainToolTip(
      tr("Draws, dashed, the most that each gap can be by the theorems that cover its method.")));
  connect(bounds_, &QCheckBox::toggled, this, &LandscapePage::walkAll);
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
  row->addWidget(bounds_);
  row->addWidget(fit);
  return row;
}

void LandscapePage::present(const Landscape& landscape, std::vector<Walker> walkers,
                            std::optional<double> conditioning) {
  setPlaying(false);
  landscape_ = conditioning ? withConditioning(landscape, *conditioning) : landscape;
  minimisers_ = minimisers(landscape_);
  start_ = landscape.start;
  view_->setLandscape(landscape_, minimisers_);
  view_->fit();
  makeConditioning();
  formula_->setText("min  " + toQString(landscape.formula));
  formula_->setVisible(landscape.function.empty());
  function_->setVisible(!landscape.function.empty());
  if (!landscape.function.empty()) function_->setText(landscape.function);
  summary_->setText(toQString(landscape.summary));
  const QSignalBlocker blocker(problems_);
  problems_->setCurrentIndex(problems_->findData(toQString(landscape.name)));

  if (walkers.empty()) {
    for (const std::string& name : landscape.methods) {
      const Choice method = Choice::parse(name, methodCatalogue());
      walkers.push_back({method, toQString(method.entry().title)});
    }
  }
  methods_->present(landscape_, std::move(walkers));
  walkAll();
  showFocus();
  slider_->setValue(1);
}

void LandscapePage::add(const Choice& method) {
  const auto suits = [&](const Landscape& landscape) { return !unsuitable(method, landscape); };
  if (const auto other = std::ranges::find_if(landscapes(), suits);
      !suits(landscape_) && other != landscapes().end()) {
    present(*other);
  }
  methods_->setBuilt(method);
  walkAll();
  showFocus();
}

void LandscapePage::setConditioning(double conditioning) {
  if (conditioning_ == nullptr) return;
  conditioning_->setText(formatNumber(conditioning));
  reshape(withConditioning(landscapeNamed(landscape_.name), conditioning));
}

void LandscapePage::setBoundsShown(bool on) {
  bounds_->setChecked(on);
}

void LandscapePage::reshape(Landscape landscape) {
  landscape_ = std::move(landscape);
  minimisers_ = minimisers(landscape_);
  view_->setLandscape(landscape_, minimisers_);
  walkAll();
}

bool LandscapePage::setParameter(const QString& title, const std::string& key,
                                 const std::string& value) {
  Walker* walker = methods_->select(
      [&](const Walker& one) { return one.title == title && one.method.has(key); });
  if (walker == nullptr) return false;
  const Choice method = Choice(walker->method).set(key, value);
  if (const auto objection = unsuitable(method, landscape_)) throw InputError(*objection);
  walker->method = method;
  walkAll();
  showFocus();
  return true;
}

QString LandscapePage::editParameter(const std::string& key, const std::string& value) {
  Walker* walker = methods_->inFocus();
  try {
    const Choice method = Choice(walker->method).set(key, value);
    if (const auto objection = unsuitable(method, landscape_)) return toQString(*objection);
    walker->method = method;
  } catch (const InputError& error) {
    return toQString(error.what());
  }
  methods_->select([walker](const Walker& one) { return &one == walker; });
  walkAll();
  showFocus();
  emit edited(walker->title, toQString(key), toQString(value));
  return {};
}

void LandscapePage::followMethod(const Choice& before, const Choice& after) {
  const auto same = [&](const Walker& walker) { return walker.method.name() == after.name(); };
  const Walker* focus = methods_->inFocus();
  if (before == after || !((focus != nullptr && same(*focus)) || methods_->select(same))) return;
  walkAll();
  showFocus();
  if (before.name() != after.name()) return;
  for (const Parameter& parameter : after.entry().parameters) {
    const std::string& value = after.text(parameter.key);
    if (value != before.text(parameter.key)) editParameter(parameter.key, value);
  }
}

Exhibit LandscapePage::summary() const {
  Exhibit exhibit{
      tr("%1, from (%2, %3)")
          .arg(toQString(landscape_.title), shortNumber(start_.x), shortNumber(start_.y))};
  if (conditioning_ != nullptr) exhibit.title += ", κ = " + toQString(conditioning_->text());
  if (!landscape_.function.empty()) exhibit.title += ", f = " + toQString(landscape_.function);
  for (const Trail& trail : view_->trails()) {
    const std::optional<int> arrival = trail.walk.arrival(minimisers_);
    exhibit.rows.push_back({theme().series(trail.colour), trail.title,
                            arrival ? tr("Arrives at iteration %1").arg(*arrival)
                                    : outcomeOf(trail.walk, minimisers_, iterations),
                            "method " + toQString(trail.method.toString())});
  }
  return exhibit;
}

void LandscapePage::moveStart(Point2 place) {
  // A metric of x/V is zero on the boundary, and a start there would never leave it.
  constexpr double margin = 0.02;
  const double least = landscape_.model.constraint.least() + margin;
  start_ = {std::max(place.x, least), std::max(place.y, least)};
  walkAll();
}

void LandscapePage::walkAll() {
  std::vector<Trail> trails;
  int longest = 1;
  constants_ = constantsOf(landscape_, minimisers_, start_);
  for (int row = 0; row < std::ssize(methods_->walkers()); ++row) {
    const Walker& walker = methods_->walkers()[row];
    if (!walker.colour) {
      methods_->showOutcome(row, {});
      continue;
    }
    Walk path = walk(landscape_, toMethod(walker.method), start_, iterations, mostWalkingSeconds);
    methods_->showOutcome(row, outcomeOf(path, minimisers_, iterations));
    longest = std::max(longest,
                       path.arrival(minimisers_).value_or(path.footsteps.back().record.iteration));
    RateBound bound;
    if (bounds_->isChecked()) bound = path.bound(constants_, toMethod(walker.method));
    trails.push_back(
        {walker.method, *walker.colour, std::move(path), walker.title, std::move(bound)});
  }
  view_->setTrails(start_, std::move(trails));
  slider_->setMaximum(longest);
  plot_->setChart(gapChart(view_->trails(), minimisers_, longest));
  showMoment();
}

void LandscapePage::showFocus() {
  const Walker* walker = methods_->inFocus();
  parameters_->setMethod(walker != nullptr ? std::optional(walker->method) : std::nullopt);
  showMoment();
}

void LandscapePage::showMoment() {
  const int iteration = slider_->value();
  const std::vector<Trail>& trails = view_->trails();
  const Walker* walker = methods_->inFocus();
  const auto trail =
      walker == nullptr ? trails.end() : std::ranges::find(trails, walker->colour, &Trail::colour);
  plot_->setCursorAt(iteration);
  counter_->setText(tr("iteration %1").arg(iteration));
  counter_->setMinimumWidth(
      counter_->fontMetrics().horizontalAdvance(tr("iteration %1").arg(iterations)));
  theorem_->setVisible(bounds_->isChecked() && trail != trails.end());
  if (trail == trails.end()) {
    view_->setMoment(iteration, std::nullopt);
    numbers_->setText(tr("Tick a method to see its path, and select it to see inside its step."));
    return;
  }
  view_->setMoment(iteration, static_cast<int>(trail - trails.begin()));
  theorem_->setText(toQString(trail->bound.statement) + (theme().presentation() ? "\n" : "    ") +
                    toQString(describe(constants_)));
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
