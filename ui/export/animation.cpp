#include "ui/export/animation.h"

#include <QCoreApplication>
#include <QPainter>
#include <cmath>

#include "core/base/error.h"
#include "ui/plots/png.h"

namespace proxlens::ui {
namespace {

struct AnimationText {
  Q_DECLARE_TR_FUNCTIONS(Animation)
};

constexpr int mostFrames = 80;
constexpr int smallestSide = 360;
constexpr int largestFrameSide = 1024;
constexpr int captionHeight = 26;
constexpr int frameMilliseconds = 100;
constexpr int endMilliseconds = 1200;  // The first and the last frame stay long enough to compare.

// Denser at the start, where the picture changes most.
std::vector<const Frame*> framesToShow(const Timeline& timeline, Index channel) {
  std::vector<const Frame*> all;
  for (const Frame& frame : timeline.frames()) {
    const Index offset = channel - frame.picture.firstChannel;
    if (offset >= 0 && offset < frame.picture.storedShape().channels) all.push_back(&frame);
  }
  const int spare = static_cast<int>(all.size()) - mostFrames;
  if (spare <= 0) return all;
  std::vector<const Frame*> some(mostFrames);
  for (int i = 0; i < mostFrames; ++i) {
    some[i] = all[i + std::lround(spare * std::pow(i / (mostFrames - 1.0), 3))];
  }
  return some;
}

QImage captioned(const QImage& picture, const TraceRow& row) {
  QImage frame(std::max(picture.width(), smallestSide), picture.height() + captionHeight,
               QImage::Format_RGB32);
  frame.fill(Qt::black);
  QPainter painter(&frame);
  painter.drawImage((frame.width() - picture.width()) / 2, 0, picture);
  QFont font = painter.font();
  font.setPixelSize(15);
  painter.setFont(font);
  painter.setPen(Qt::white);
  const QRect line(8, picture.height(), frame.width() - 16, captionHeight);
  painter.drawText(line, Qt::AlignVCenter,
                   AnimationText::tr("Iteration %1").arg(row.record.iteration));
  painter.drawText(line, Qt::AlignVCenter | Qt::AlignRight,
                   std::isnan(row.psnr)
                       ? AnimationText::tr("F = %1").arg(row.record.objective, 0, 'g', 6)
                       : AnimationText::tr("%1 dB").arg(row.psnr, 0, 'f', 2));
  return frame;
}

}  // namespace

std::string animationOf(const Run& run, const Display& display, const std::stop_token& stop) {
  const std::vector<const Frame*> frames = framesToShow(run.timeline, display.channel);
  if (frames.size() < 2) {
    throw InputError(
        AnimationText::tr("This run kept no iterates to animate. Press Run to repeat it with the "
                          "timeline recording.")
            .toStdString());
  }
  const QSize plane = planeSize(run.subject.data->shape(), display.plane);
  const int side =
      std::clamp(std::max(plane.width(), plane.height()), smallestSide, largestFrameSide);
  const QSize size = plane.scaled(side, side, Qt::KeepAspectRatio).expandedTo({1, 1});
  AnimatedPng animation;
  for (const Frame* frame : frames) {
    if (stop.stop_requested()) return {};
    const QImage picture =
        render({Picture(run.subject.data), frame->picture}, display, QRectF({}, plane), size);
    const bool end = frame == frames.front() || frame == frames.back();
    animation.add(captioned(picture, run.trace[frame->row]),
                  end ? endMilliseconds : frameMilliseconds);
  }
  return animation.bytes();
}

}  // namespace proxlens::ui
