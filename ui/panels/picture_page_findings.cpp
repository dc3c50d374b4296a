#include "core/psf/pixel_scale.h"
#include "core/restore/plan.h"
#include "ui/panels/picture_page.h"
#include "ui/session/session.h"

namespace proxlens::ui {
namespace {

// More would hide the picture, and slow its painting.
constexpr std::size_t mostMarks = 20000;

std::vector<QRectF> runsFrom(double level, const Array<double>& data, const Display& display,
                             Index colours) {
  std::vector<QRectF> runs;
  const Shape& shape = data.shape();
  for (Index line = 0; line < colours * shape.height && runs.size() < mostMarks; ++line) {
    const Index y = line % shape.height;
    const double* row = data.row(y, display.slice, display.channel + line / shape.height);
    for (Index x = 0; x < shape.width; ++x) {
      const Index begin = x;
      while (x < shape.width && row[x] >= level) ++x;
      if (x > begin) runs.emplace_back(begin, y, x - begin, 1);
    }
  }
  return runs;
}

PictureView::Findings findingsIn(const Run& run, const Display& display) {
  const Image& data = *run.subject.data;
  const Report& report = run.result->report;
  const Index colours = data.colour ? 3 : 1;
  PictureView::Findings findings;
  for (const Span& span : report.marks.missing) {
    if (span.z == display.slice && span.channel == display.channel)
      findings.missing.emplace_back(span.x, span.y, span.length, 1);
  }
  for (const Span& span : report.marks.outliers) {
    const Index colour = span.channel - display.channel;
    if (span.z == display.slice && colour >= 0 && colour < colours &&
        findings.outliers.size() < mostMarks)
      findings.outliers.emplace_back(span.x + 0.5, span.y + 0.5);
  }
  for (const UsedStar& star : report.stars)
    findings.stars.emplace_back(star.centre[0] + 0.5, star.centre[1] + 0.5);
  const Recipe& recipe = run.result->recipe;
  const double level = recipe.saturation.value_or(clippingLevelOf(data.type, data.metadata));
  if (recipe.ignoreSaturated && level < HUGE_VAL)
    findings.saturated = runsFrom(level, data.pixels, display, colours);
  return findings;
}

}  // namespace

Metadata PicturePage::metadata() const {
  const Metadata& own = session_.document()->image->metadata;
  return calibrated({.spacingX = own.spacingX, .spacingY = own.spacingY, .spacingZ = own.spacingZ},
                    session_.recipe());
}

void PicturePage::setFindingsShown(bool on) {
  findingsShown_ = on;
  showFindings();
}

void PicturePage::showFindings() {
  const bool onPicture = session_.document() && view_ != View::spectrum;
  const double pixel = onPicture ? metadata().spacingX : 0;
  // A file may give the size of a printed dot, which says nothing about the scene.
  picture_->setPixelSize(
      pixel <= widestMicroscopePixel || session_.recipe().arrangement.pixel > 0 ? pixel : 0);

  const Run* run = session_.runs().selected();
  const bool shown = findingsShown_ && onPicture && run != nullptr && run->result &&
                     display().slice < run->subject.data->shape().depth &&
                     display().channel < run->subject.data->shape().channels;
  const std::tuple key(shown ? run->number : 0, display().slice, display().channel);
  if (std::exchange(findingsOf_, key) != key)
    picture_->setFindings(shown ? findingsIn(*run, display()) : PictureView::Findings());
}

}  // namespace proxlens::ui
