#include "ui/frame/psf_page.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <cmath>

#include "core/estimate/psf/full_width.h"
#include "core/psf/pixel_scale.h"
#include "core/restore/plan.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/viewer/picture_view.h"

namespace proxlens::ui {
namespace {

using Voxel = std::array<Index, 3>;

// The values along one axis through the peak, as shares of it.
Curve profileThrough(const Array<double>& psf, const Voxel& peak, Index channel, int axis) {
  Curve curve{.name = QString("xyz").mid(axis, 1), .colour = theme().series(axis)};
  for (Voxel at = peak; std::ssize(curve.x) < psf.shape().extent(axis);) {
    at[axis] = std::ssize(curve.x);
    curve.x.push_back(static_cast<double>(at[axis] - peak[axis]));
    curve.y.push_back(psf(at[0], at[1], at[2], channel) / psf(peak[0], peak[1], peak[2], channel));
  }
  return curve;
}

}  // namespace

PsfPage::PsfPage(Workbench& workbench)
    : session_(workbench.session()),
      views_{new PictureView, new PictureView, new PictureView},
      profiles_(new CurvePlot),
      channel_(makeComboBox("psfChannel", tr("Channel"))),
      node_(makeComboBox("psfNode", tr("Kernel of the grid"))),
      wings_(makeSlider("wings", tr("Wings"))),
      facts_(plainLabel({}, LabelRole::muted)) {
  facts_->setObjectName("facts");
  profiles_->setObjectName("psfProfiles");
  profiles_->setAccessibleName(tr("Profiles of the PSF"));
  wings_->setRange(10, 60);
  wings_->setValue(30);
  wings_->setFixedWidth(120);
  wings_->setToolTip(plainToolTip(tr("Lifts the faint parts.")));
  auto* top = new QHBoxLayout;
  top->addWidget(facts_, 1);
  top->addWidget(node_);
  top->addWidget(channel_);
  top->addWidget(plainLabel(tr("Wings")));
  top->addWidget(wings_);
  auto* pictures = new QHBoxLayout;
  for (PictureView* view : views_) {
    view->setObjectName(QString("psfView%1").arg(pictures->count()));
    view->setAccessibleName(tr("A section of the PSF"));
    view->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    pictures->addWidget(view, 1);
  }
  auto* column = new QVBoxLayout(this);
  column->addLayout(top);
  column->addLayout(pictures, 3);
  column->addWidget(profiles_, 2);
  connect(wings_, &QSlider::valueChanged, this, &PsfPage::refresh);
  connect(node_, &QComboBox::activated, this, &PsfPage::refresh);
  connect(channel_, &QComboBox::activated, this, &PsfPage::refresh);
  connect(&session_, &Session::psfChanged, this, &PsfPage::refresh);
  connect(&theme(), &Theme::changed, this, &PsfPage::refresh);
}

void PsfPage::showEvent(QShowEvent*) {
  refresh();
}

void PsfPage::listNodes(const Shape& grid) {
  node_->setVisible(grid.voxels() > 1);
  if (std::exchange(listedGrid_, grid) == grid) return;
  node_->clear();
  node_->addItem(tr("Middle"));
  for (Index node = 0; node < grid.voxels(); ++node) {
    QStringList place;
    if (grid.depth > 1) place << tr("depth %1").arg(node / (grid.width * grid.height) + 1);
    if (grid.height > 1) place << tr("row %1").arg(node / grid.width % grid.height + 1);
    if (grid.width > 1) place << tr("column %1").arg(node % grid.width + 1);
    node_->addItem(tr("At %1").arg(place.join(", ")));
  }
}

void PsfPage::refresh() {
  if (!isVisible()) return;
  const Blur& blur = session_.blur().psf();
  const Shape& shape = blur.shape();
  listNodes(blur.grid());
  const int node = node_->currentIndex();
  const auto psf =
      std::make_shared<const Array<double>>(node > 0 ? blur.nodes()[node - 1] : blur.kernels());
  for (PictureView* view : {views_[1], views_[2]}) view->setVisible(shape.depth > 1);
  channel_->setVisible(shape.channels > 1);
  if (shape.size() == 0) {
    facts_->clear();
    profiles_->setChart({});
    return views_[0]->setMessage(tr("There is no PSF yet."));
  }
  if (channel_->count() != shape.channels) {
    channel_->clear();
    for (Index channel = 0; channel < shape.channels; ++channel)
      channel_->addItem(tr("Channel %1").arg(channel + 1));
  }
  const Index channel = channel_->currentIndex();
  const double* first = psf->row(0, 0, channel);
  const Index place = std::max_element(first, first + shape.voxels()) - first;
  const Voxel peak{place % shape.width, place / shape.width % shape.height,
                   place / shape.width / shape.height};

  const Metadata metadata = calibrated(session_.document()->image->metadata, session_.recipe());
  const double pixel = metadata.spacingX <= widestMicroscopePixel ? metadata.spacingX : 0;
  const double slice = metadata.spacingZ;
  const double aspect = pixel > 0 && slice > 0 ? std::clamp(slice / pixel, 0.1, 10.0) : 1;
  Picture picture(psf);
  picture.bottomUp = metadata.bottomUp;
  Chart chart{
      .x = {shape.depth > 1 ? tr("Pixels or slices from the peak") : tr("Pixels from the peak")},
      .y = {tr("Share of the peak")},
      .legend = true};
  for (int index = 0; index < 3; ++index) {
    const Display display{.range = {0, first[place]},
                          .gamma = wings_->value() / 10.0,
                          .map = ColourMap::inferno,
                          .plane = static_cast<Plane>(index),
                          .slice = peak[2 - index],
                          .channel = channel};
    views_[index]->setPixelAspect(index == 0 ? 1 : index == 1 ? aspect : 1 / aspect);
    views_[index]->setPicture(picture, display, std::array{tr("x–y"), tr("x–z"), tr("z–y")}[index]);
    if (index < shape.axes()) chart.curves.push_back(profileThrough(*psf, peak, channel, index));
  }
  views_[0]->setPixelSize(pixel);
  profiles_->setChart(std::move(chart));

  QString facts = tr("%1 pixels.").arg(toQString(describe(shape.withChannels(1))));
  if (const double width = fullWidthOf(*psf, channel); std::isfinite(width)) {
    facts +=
        pixel > 0
            ? tr(" FWHM %1 pixels, or %2 nm.").arg(shortNumber(width), shortNumber(width * pixel))
            : tr(" FWHM %1 pixels.").arg(shortNumber(width));
  }
  facts_->setText(facts);
}

}  // namespace proxlens::ui
