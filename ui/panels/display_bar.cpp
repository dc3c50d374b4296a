#include "ui/panels/display_bar.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QToolButton>
#include <cmath>
#include <queue>
#include <span>

#include <QEvent>
#include "core/base/text.h"
#include "core/estimate/survey/survey.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/viewer/histogram.h"
#include "ui/viewer/picture_view.h"

namespace proxlens::ui {
namespace {

// The fraction of the pixels that is always clipped at each end, so that a few hot ones do not
// decide the range.
constexpr double outliers = 0.0002;

// Four fifths of the pixels lie in the lowest tenth of the range, as with stars or beads.
bool mostlyDark(const Picture& picture) {
  const Range all = displayFor(picture, outliers).range;
  return displayFor(picture, 0.2).range.high - all.low < 0.1 * (all.high - all.low);
}

constexpr double greatestGamma = 5;

// Nearly the greatest value, from every pixel: a sample would miss a nucleus.
double peakOf(const Image& image, Index channel) {
  const Index count = image.shape().voxels() * (image.colour ? 3 : 1);
  const auto spared = static_cast<std::size_t>(count / 200'000 + 1);
  std::priority_queue<double, std::vector<double>, std::greater<>> highest;
  double least = -HUGE_VAL;
  for (const double value : std::span(image.pixels.row(0, 0, channel), count)) {
    if (!(value > least)) continue;
    highest.push(value);
    if (highest.size() <= spared) continue;
    highest.pop();
    least = highest.top();
  }
  return highest.empty() ? -HUGE_VAL : highest.top();
}

// Just under the noise of the sky, whatever dead pixels or blank borders there are.
double underTheSky(const Picture& picture, Index channel) {
  const std::vector<double> sample = sortedSample(picture, channel);
  if (sample.empty()) return -HUGE_VAL;
  const double middle = sample[sample.size() / 2], quarter = sample[sample.size() / 4];
  return middle > quarter ? middle - 8 * (middle - quarter) : -HUGE_VAL;
}

// The slider's place. On a sky frame it shows the median, which is the sky, as a dark grey.
int shadowsFor(const Picture& picture, Index channel, const Range& range, bool sky) {
  constexpr double skyGrey = 0.2;
  const std::vector<double> sample = sortedSample(picture, channel);
  if (!sky || sample.empty()) return 45;
  const double share =
      std::clamp((sample[sample.size() / 2] - range.low) / (range.high - range.low), 1e-9, 0.5);
  const double gamma = std::clamp(std::log(share) / std::log(skyGrey), 1.0, greatestGamma);
  return qRound(100 * std::log(gamma) / std::log(greatestGamma));
}

// Two groups of controls side by side, or one under the other where the width is short.
class FoldingRow final : public QWidget {
 public:
  FoldingRow(QLayout* first, QWidget* second) : both_(new QHBoxLayout(this)) {
    both_->setContentsMargins({});
    both_->setSpacing(2);
    both_->addLayout(first);
    both_->addWidget(second, 1);
  }

  QSize minimumSizeHint() const override {
    return {std::max(least(0), least(1)), QWidget::minimumSizeHint().height()};
  }

 protected:
  bool event(QEvent* event) override {
    if (event->type() == QEvent::Resize || event->type() == QEvent::LayoutRequest) {
      const bool fits = least(0) + both_->spacing() + least(1) <= width();
      both_->setDirection(fits ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
    }
    return QWidget::event(event);
  }

 private:
  int least(int group) const { return both_->itemAt(group)->minimumSize().width(); }

  QBoxLayout* both_;
};

}  // namespace

DisplayBar::DisplayBar(Session& session, PictureView& picture) : session_(session) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(8, 4, 8, 4);
  column->setSpacing(2);
  levelsRow_ = makeLevelsRow();
  column->addLayout(makeViewRow(picture));
  column->addWidget(levelsRow_);
  levelsRow_->hide();
  column->addWidget(stackRow_ = makeStackRow());
  stackRow_->hide();

  connect(&session, &Session::documentChanged, this, &DisplayBar::showDocument);
  connect(&session, &Session::subjectChanged, this, &DisplayBar::judgeRange);
  connect(&session, &Session::runsChanged, this, &DisplayBar::followResult);
}

QWidget* DisplayBar::makeLevelsRow() {
  auto* widget = new QWidget;
  auto* row = new QHBoxLayout(widget);
  row->setContentsMargins({});
  const auto addField = [&](const QString& name, const QString& title) {
    auto* field = new QLineEdit;
    field->setObjectName(name);
    field->setAccessibleName(title);
    field->setToolTip(plainToolTip(title));
    field->setAlignment(Qt::AlignRight);
    field->setFixedWidth(fontMetrics().horizontalAdvance("-0.000000") + 12);
    row->addWidget(field);
    connect(field, &QLineEdit::editingFinished, this, [this, field] {
      if (!field->isModified()) return;
      const auto typed = parseNumber(field->text().trimmed().replace(',', '.').toStdString());
      setRange(field == black_ ? typed.value_or(NAN) : display_.range.low,
               field == white_ ? typed.value_or(NAN) : display_.range.high);
    });
    return field;
  };
  black_ = addField("black", tr("The value that is shown as black"));
  row->addWidget(histogram_ = new Histogram, 1);
  white_ = addField("white", tr("The value that is shown as white"));
  row->addWidget(automatic_ = new QCheckBox(tr("Auto")));
  automatic_->setObjectName("automaticLevels");
  automatic_->setToolTip(plainToolTip(tr("Black and white follow the picture and its result.")));
  automatic_->setChecked(true);
  connect(automatic_, &QCheckBox::clicked, this, &DisplayBar::judgeRange);
  connect(histogram_, &Histogram::dragged, this, &DisplayBar::setRange);
  return widget;
}

QBoxLayout* DisplayBar::makeViewRow(PictureView& picture) {
  view_ = makeComboBox("view", tr("View"));
  for (int view = 0; view <= static_cast<int>(View::profile); ++view) {
    view_->addItem(title(static_cast<View>(view)));
  }
  QToolButton* fit = makeTextButton("fit", tr("Fit"), tr("Show the whole picture"));
  QToolButton* actual = makeTextButton("actualSize", tr("1:1"), tr("Show actual pixels"));
  QLabel* zoom = plainLabel({});
  zoom->setProperty("role", "muted");
  zoom->setMinimumWidth(fontMetrics().horizontalAdvance("6400%"));
  contrast_ = makeSlider("contrast", tr("Contrast"));
  contrast_->setToolTip(plainToolTip(tr("Stretches the view. What is saved does not change.")));
  shadows_ = makeSlider("shadows", tr("Shadows"));
  shadows_->setToolTip(plainToolTip(tr("Lifts what is faint. What is saved does not change.")));
  map_ = makeComboBox("colourMap", tr("Colour map"));
  map_->addItems({tr("Grey"), tr("Inverted"), tr("Viridis"), tr("Inferno")});

  auto* viewing = new QHBoxLayout;
  for (QWidget* part : std::initializer_list<QWidget*>{view_, fit, actual, zoom}) {
    viewing->addWidget(part);
  }
  viewing->addStretch();
  auto* row = new QHBoxLayout(tones_ = new QWidget);
  row->setContentsMargins({});
  row->setSpacing(2);
  row->addStretch(1);
  for (QSlider* slider : {contrast_, shadows_}) {
    QLabel* label = plainLabel(slider->accessibleName());
    label->setProperty("role", "muted");
    slider->setRange(0, 100);
    slider->setMinimumWidth(36);
    slider->setMaximumWidth(110);
    row->addWidget(label);
    row->addSpacing(4);
    row->addWidget(slider, 3);
    row->addSpacing(10);
  }
  QToolButton* levels =
      makeTextButton("levels", tr("Levels"), tr("Show the histogram, to set black and white"));
  levels->setCheckable(true);
  row->addWidget(levels);
  row->addWidget(map_);
  connect(levels, &QToolButton::toggled, levelsRow_, &QWidget::setVisible);

  connect(fit, &QToolButton::clicked, &picture, &PictureView::fit);
  connect(actual, &QToolButton::clicked, &picture, [&picture] { picture.setZoom(1); });
  connect(&picture, &PictureView::viewChanged, zoom, [&picture, zoom] {
    zoom->setText(picture.visiblePart().isEmpty() ? QString()
                                                  : tr("%1%").arg(qRound(picture.zoom() * 100)));
  });
  connect(view_, &QComboBox::currentIndexChanged, this, &DisplayBar::submit);
  connect(map_, &QComboBox::currentIndexChanged, this, &DisplayBar::submit);
  connect(shadows_, &QSlider::valueChanged, this, [this] {
    liftsShadows_ = false;
    submit();
  });
  connect(contrast_, &QSlider::valueChanged, this, [this] {
    automatic_->setChecked(true);
    judgeRange();
  });
  auto* whole = new QHBoxLayout;
  whole->addWidget(new FoldingRow(viewing, tones_));
  return whole;
}

QWidget* DisplayBar::makeStackRow() {
  auto* widget = new QWidget;
  auto* row = new QHBoxLayout(widget);
  row->setContentsMargins({});
  row->addWidget(channel_ = makeComboBox("channel", tr("Channel")));
  slice_ = addCounter(row, "slice", tr("Slice"), 2);
  time_ = addCounter(row, "timePoint", tr("Time"), 1);
  row->addStretch();
  row->addWidget(projection_ = new QCheckBox(tr("Maximum")));
  projection_->setObjectName("projection");
  projection_->setToolTip(plainToolTip(tr(
      "Maximum projection: the brightest value along each line of sight, in place of one slice.")));
  connect(projection_, &QCheckBox::toggled, this, &DisplayBar::submit);
  row->addWidget(orthogonal_ = new QCheckBox(tr("Side views")));
  orthogonal_->setObjectName("orthogonal");
  orthogonal_->setToolTip(plainToolTip(
      tr("Orthogonal views: the stack cut along z, through the point that you click.")));
  orthogonal_->setChecked(true);
  connect(channel_, &QComboBox::currentIndexChanged, this, &DisplayBar::judgeRange);
  connect(orthogonal_, &QCheckBox::toggled, this, &DisplayBar::submit);
  return widget;
}

DisplayBar::Counter DisplayBar::addCounter(QBoxLayout* row, const QString& name,
                                           const QString& text, int stretch) {
  const Counter counter{new QWidget, makeSlider(name, text), plainLabel({})};
  counter.count->setMinimumWidth(fontMetrics().horizontalAdvance("000 / 000"));
  auto* parts = new QHBoxLayout(counter.row);
  parts->setContentsMargins(2, 0, 0, 0);
  parts->setSpacing(6);
  parts->addWidget(plainLabel(text));
  parts->addWidget(counter.slider, 1);
  parts->addWidget(counter.count);
  row->addWidget(counter.row, stretch);
  connect(counter.slider, &QSlider::valueChanged, this, &DisplayBar::submit);
  return counter;
}

QString DisplayBar::title(View view) {
  switch (view) {
    case View::wipe: return tr("Wipe");
    case View::sideBySide: return tr("Side by side");
    case View::restored: return tr("Restored");
    case View::residual: return tr("Residual");
    case View::error: return tr("Error");
    case View::spectrum: return tr("Spectrum");
    case View::profile: return tr("Line profile");
  }
  return {};
}

View DisplayBar::view() const {
  return static_cast<View>(view_->currentIndex());
}

void DisplayBar::setView(View view) {
  view_->setCurrentIndex(static_cast<int>(view));
}

bool DisplayBar::orthogonal() const {
  return orthogonal_->isChecked() && !slice_.row->isHidden() && !stackRow_->isHidden();
}

bool DisplayBar::projecting() const {
  return projection_->isChecked() && !projection_->isHidden();
}

void DisplayBar::setSlice(Index slice) {
  slice_.slider->setValue(static_cast<int>(slice));
}

void DisplayBar::setTonesShown(bool on) {
  tones_->setVisible(on);
  if (!on) tones_->findChild<QToolButton*>("levels")->setChecked(false);
}

void DisplayBar::showDocument() {
  const SharedImage shared = session_.document()->image;
  if (std::exchange(image_, shared).lock() == shared) return;
  const Image& image = *shared;
  const QSignalBlocker quiet[] = {QSignalBlocker(channel_), QSignalBlocker(slice_.slider),
                                  QSignalBlocker(time_.slider), QSignalBlocker(contrast_),
                                  QSignalBlocker(shadows_)};
  channel_->clear();
  for (Index channel = 0; channel < (image.colour ? 1 : image.channels()); ++channel) {
    const auto& names = image.metadata.channelNames;
    channel_->addItem(channel < std::ssize(names) && !names[channel].empty()
                          ? toQString(names[channel]).simplified().left(24)
                          : tr("Channel %1").arg(channel + 1));
  }
  channel_->setVisible(channel_->count() > 1);
  slice_.slider->setRange(0, static_cast<int>(image.shape().depth) - 1);
  slice_.slider->setValue(static_cast<int>(image.shape().depth / 2));
  time_.slider->setRange(0, static_cast<int>(image.timePoints) - 1);
  time_.slider->setValue(0);
  for (const Counter& counter : {slice_, time_}) {
    counter.row->setVisible(counter.slider->maximum() > 0);
  }
  for (QCheckBox* box : {orthogonal_, projection_}) box->setVisible(image.shape().depth > 1);
  automatic_->setChecked(true);
  result_.reset();
  stackRow_->setVisible(image.shape().depth > 1 || image.timePoints > 1 || channel_->count() > 1);
  map_->setVisible(!image.colour);

  contrast_->setValue(0);
  shadows_->setValue(0);
  liftsShadows_ = image.type != SampleType::uint8 && !image.metadata.development &&
                  (mostlyDark(Picture(shared)) || isSkyFrame(image.shape(), image.metadata));
  judgeRange();
}

void DisplayBar::followResult() {
  const Run* run = session_.runs().selected();
  const SharedImage result = run != nullptr ? run->image() : nullptr;
  if (result && std::exchange(result_, result).lock() != result) judgeRange();
}

void DisplayBar::judgeRange() {
  const Subject& subject = session_.editor().subject();
  if (!subject.document) return;
  const Image& opened = *subject.document->image;
  const auto& simulation = session_.settings().simulation;
  const bool scaled = simulation && simulation->peak > 0;
  const double stretch = contrast_->value() / 100.0;
  const Index channel = std::max(0, channel_->currentIndex());
  const SharedImage& judged = subject.truth  ? subject.truth
                              : subject.data ? subject.data
                                             : subject.document->image;
  SharedImage result = result_.lock();
  if (result && result->shape() != judged->shape()) result.reset();
  histogram_->setPicture(Picture(result ? result : judged), channel);
  if (!automatic_->isChecked()) return submit();

  const bool sky = isSkyFrame(opened.shape(), opened.metadata);
  if (stretch == 0 && opened.type == SampleType::uint8 && !scaled) {
    display_.range = {0, 255};
  } else if (stretch == 0 && opened.colour && opened.metadata.whiteLevel > 0 && !scaled) {
    display_.range = {0, opened.metadata.whiteLevel};
  } else {
    const double clipped = outliers + 0.2 * std::pow(stretch, 3);
    display_.range = displayFor(Picture(judged), clipped, channel).range;
    if (sky && stretch == 0)
      display_.range.low = std::max(display_.range.low, underTheSky(Picture(judged), channel));
    // Restoring raises the peaks, which would otherwise be burnt out.
    if (!subject.truth && (!opened.colour || sky) && stretch == 0) {
      const double expected =
          display_.range.high + 0.3 * (display_.range.high - display_.range.low);
      display_.range.high =
          result ? std::max(display_.range.high, peakOf(*result, channel)) : expected;
    }
  }
  if (liftsShadows_) {
    const QSignalBlocker quiet(shadows_);
    shadows_->setValue(shadowsFor(Picture(judged), channel, display_.range, sky));
  }
  submit();
}

void DisplayBar::setRange(double black, double white) {
  if (white > black && std::isfinite(white - black)) {
    automatic_->setChecked(false);
    display_.range = {black, white};
  }
  submit();
}

void DisplayBar::submit() {
  const SharedImage image = image_.lock();
  display_.gamma = std::pow(greatestGamma, shadows_->value() / 100.0);
  display_.map = static_cast<ColourMap>(map_->currentIndex());
  display_.slice = image ? slice_.slider->value() : 0;
  display_.channel =
      image ? time_.slider->value() * image->channels() + channel_->currentIndex() : 0;
  for (const Counter& counter : {slice_, time_}) {
    counter.count->setText(
        tr("%1 / %2").arg(counter.slider->value() + 1).arg(counter.slider->maximum() + 1));
  }
  slice_.row->setEnabled(!projecting());
  histogram_->setDisplay(display_);
  black_->setText(shortNumber(display_.range.low, 5));
  white_->setText(shortNumber(display_.range.high, 5));
  emit changed();
}

}  // namespace proxlens::ui
