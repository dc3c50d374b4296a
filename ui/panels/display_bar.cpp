#include "ui/panels/display_bar.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <QToolButton>
#include <cmath>

#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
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

}  // namespace

DisplayBar::DisplayBar(Session& session, PictureView& picture) : session_(session) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(8, 4, 8, 4);
  column->setSpacing(2);
  column->addLayout(makeViewRow(picture));
  column->addWidget(stackRow_ = makeStackRow());
  stackRow_->hide();

  connect(&session, &Session::documentChanged, this, &DisplayBar::showDocument);
  connect(&session, &Session::subjectChanged, this, &DisplayBar::judgeRange);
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

  auto* row = new QHBoxLayout;
  for (QWidget* part : std::initializer_list<QWidget*>{view_, fit, actual, zoom}) {
    row->addWidget(part);
  }
  row->addSpacing(10);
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
  row->addWidget(map_);

  connect(fit, &QToolButton::clicked, &picture, &PictureView::fit);
  connect(actual, &QToolButton::clicked, &picture, [&picture] { picture.setZoom(1); });
  connect(&picture, &PictureView::viewChanged, zoom, [&picture, zoom] {
    zoom->setText(picture.visiblePart().isEmpty() ? QString()
                                                  : tr("%1%").arg(qRound(picture.zoom() * 100)));
  });
  connect(view_, &QComboBox::currentIndexChanged, this, &DisplayBar::submit);
  connect(map_, &QComboBox::currentIndexChanged, this, &DisplayBar::submit);
  connect(shadows_, &QSlider::valueChanged, this, &DisplayBar::submit);
  connect(contrast_, &QSlider::valueChanged, this, &DisplayBar::judgeRange);
  return row;
}

QWidget* DisplayBar::makeStackRow() {
  auto* widget = new QWidget;
  auto* row = new QHBoxLayout(widget);
  row->setContentsMargins({});
  row->addWidget(channel_ = makeComboBox("channel", tr("Channel")));
  slice_ = addCounter(row, "slice", tr("Slice"), 2);
  time_ = addCounter(row, "timePoint", tr("Time"), 1);
  row->addStretch();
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

void DisplayBar::setSlice(Index slice) {
  slice_.slider->setValue(static_cast<int>(slice));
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
  orthogonal_->setVisible(image.shape().depth > 1);
  stackRow_->setVisible(image.shape().depth > 1 || image.timePoints > 1 || channel_->count() > 1);
  map_->setVisible(!image.colour);

  contrast_->setValue(0);
  // A dark field would be all but black on a linear scale.
  shadows_->setValue(image.type != SampleType::uint8 && !image.metadata.development &&
                             mostlyDark(Picture(shared))
                         ? 45
                         : 0);
  judgeRange();
}

void DisplayBar::judgeRange() {
  const Subject& subject = session_.editor().subject();
  if (!subject.document) return;
  const Image& opened = *subject.document->image;
  const auto& simulation = session_.settings().simulation;
  const bool scaled = simulation && simulation->peak > 0;
  const double stretch = contrast_->value() / 100.0;
  if (stretch == 0 && opened.type == SampleType::uint8 && !scaled) {
    display_.range = {0, 255};
  } else if (stretch == 0 && opened.colour && opened.metadata.whiteLevel > 0 && !scaled) {
    display_.range = {0, opened.metadata.whiteLevel};
  } else {
    const SharedImage& judged = subject.truth  ? subject.truth
                                : subject.data ? subject.data
                                               : subject.document->image;
    const double clipped = outliers + 0.2 * std::pow(stretch, 3);
    display_.range =
        displayFor(Picture(judged), clipped, std::max(0, channel_->currentIndex())).range;
    // Restoring raises the peaks, which would otherwise all be burnt out.
    if (!subject.truth && !opened.colour && stretch == 0) {
      display_.range.high += 0.3 * (display_.range.high - display_.range.low);
    }
  }
  submit();
}

void DisplayBar::submit() {
  const SharedImage image = image_.lock();
  display_.gamma = std::pow(5.0, shadows_->value() / 100.0);
  display_.map = static_cast<ColourMap>(map_->currentIndex());
  display_.slice = image ? slice_.slider->value() : 0;
  display_.channel =
      image ? time_.slider->value() * image->channels() + channel_->currentIndex() : 0;
  for (const Counter& counter : {slice_, time_}) {
    counter.count->setText(
        tr("%1 / %2").arg(counter.slider->value() + 1).arg(counter.slider->maximum() + 1));
  }
  emit changed();
}

}  // namespace proxlens::ui
