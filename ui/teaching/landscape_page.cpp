#include "ui/teaching/landscape_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QPainter>
#include <QSlider>
#include <QToolButton>
#include <QTreeWidget>
#include <algorithm>

#include "core/solvers/catalogue.h"
#include "ui/forms/parameter_field.h"
#include "ui/teaching/landscape_view.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

QIcon swatch(const QColor& colour) {
  QPixmap pixmap(32, 32);
  pixmap.fill(Qt::transparent);
  QPainter painter(&pixmap);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour);
  painter.drawEllipse(4, 4, 24, 24);
  QIcon result(pixmap);
  result.addPixmap(pixmap, QIcon::Selected);
  return result;
}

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

  methods_ = new QTreeWidget;
  methods_->setObjectName("methods");
  methods_->setAccessibleName(tr("Methods"));
  methods_->setRootIsDecorated(false);
  methods_->setUniformRowHeights(true);
  methods_->setHeaderLabels({tr("Method"), tr("Arrives at")});
  methods_->headerItem()->setToolTip(
      1, plainToolTip(tr("The iteration from which F stays within a millionth of the way from "
                         "the minimum up to the start.")));
  methods_->header()->setStretchLastSection(false);
  methods_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  methods_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
  connect(methods_, &QTreeWidget::itemChanged, this, [this](QTreeWidgetItem* item) {
    tick(item->data(0, Qt::UserRole).toInt(), item->checkState(0) == Qt::Checked);
    methods_->setCurrentItem(item);
    walkAll();
  });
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
    summary_->setVisible(!theme().presentation());  // The teacher says it.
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
  // The ticked methods come first, then one that was built here, then the rest of the catalogue.
  std::erase_if(rows_, [](const Row& row) { return row.title != tr("Your method"); });
  for (Row& row : rows_) row.colour.reset();
  for (int index = 0; index < std::ssize(walkers); ++index) {
    rows_.insert(rows_.begin() + index, {walkers[index].method, walkers[index].title, index});
  }
  for (const Entry& entry : methodCatalogue().entries) {
    const bool listed = std::ranges::any_of(rows_, [&](const Row& row) {
      return row.method == Choice(entry) || row.title == toQString(entry.title);
    });
    if (!listed && entry.name != "auto" && entry.name != "custom") {
      rows_.push_back({Choice(entry), toQString(entry.title)});
    }
  }
  listMethods();
  slider_->setValue(1);
}

void LandscapePage::add(const Choice& method) {
  const auto suits = [&](const Landscape& landscape) { return !unsuitable(method, landscape); };
  if (const auto other = std::ranges::find_if(landscapes(), suits);
      !suits(*landscape_) && other != landscapes().end()) {
    present(*other);
  }
  std::erase_if(rows_, [&](const Row& row) { return row.title == tr("Your method"); });
  rows_.insert(rows_.begin(), {method, tr("Your method")});
  tick(0, suits(*landscape_));
  listMethods();
}

void LandscapePage::tick(int row, bool on) {
  rows_[row].colour.reset();
  for (int colour = 0; on && !rows_[row].colour; ++colour) {
    if (std::ranges::find(rows_, colour, &Row::colour) == rows_.end()) rows_[row].colour = colour;
  }
}

void LandscapePage::listMethods() {
  std::ranges::stable_partition(
      rows_, [this](const Row& row) { return !unsuitable(row.method, *landscape_); });
  {
    const QSignalBlocker blocker(methods_);
    methods_->clear();
    for (const Row& row : rows_) {
      const std::optional<std::string> objection = unsuitable(row.method, *landscape_);
      auto* item = new QTreeWidgetItem(methods_, {row.title});
      item->setData(0, Qt::UserRole, methods_->topLevelItemCount() - 1);
      item->setCheckState(0, row.colour ? Qt::Checked : Qt::Unchecked);
      item->setDisabled(objection.has_value());
      item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
      item->setToolTip(0, plainToolTip(row.title + ". " +
                                       toQString(objection.value_or(row.method.entry().summary))));
    }
    methods_->setCurrentItem(methods_->topLevelItem(0));
  }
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
  return arrival                              ? QString::number(*arrival)
         : last.record.iteration < iterations ? tr("stalls")
                                              : tr("> %1").arg(iterations);
}

void LandscapePage::walkAll() {
  std::vector<Trail> trails;
  int longest = 1;
  const QSignalBlocker blocker(methods_);
  for (int index = 0; index < std::ssize(rows_); ++index) {
    const Row& row = rows_[index];
    QTreeWidgetItem* item = methods_->topLevelItem(index);
    item->setIcon(0, row.colour ? swatch(theme().series(*row.colour)) : QIcon());
    item->setText(1, {});
    if (!row.colour) continue;
    Walk path = walk(*landscape_, toMethod(row.method), start_, iterations);
    item->setText(1, outcome(path));
    longest = std::max(longest,
                       path.arrival(minimisers_).value_or(path.footsteps.back().record.iteration));
    trails.push_back({row.method, *row.colour, std::move(path)});
  }
  view_->setTrails(start_, std::move(trails));
  slider_->setMaximum(longest);
  showMoment();
}

int LandscapePage::rowInFocus() const {
  return methods_->indexOfTopLevelItem(methods_->currentItem());
}

void LandscapePage::showFocus() {
  delete std::exchange(firstStep_, nullptr);
  const int row = rowInFocus();
  for (const char* key : {"alpha", "sigma"}) {
    if (row < 0 || !rows_[row].method.has(key)) continue;
    firstStep_ = new ParameterField(*rows_[row].method.entry().find(key));
    firstStep_->setText(rows_[row].method.text(key));
    side_->addWidget(firstStep_);
    connect(firstStep_, &ParameterField::edited, this, [this, row, key] {
      rows_[row].method.set(key, firstStep_->text());
      walkAll();
    });
  }
  showMoment();
}

void LandscapePage::showMoment() {
  const int iteration = slider_->value();
  const std::vector<Trail>& trails = view_->trails();
  const int row = rowInFocus();
  const auto trail =
      row < 0 ? trails.end() : std::ranges::find(trails, rows_[row].colour, &Trail::colour);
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
  numbers_->setText(rows_[row].title + ":  " +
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
