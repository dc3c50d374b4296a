#include "ui/photo/blur_map_switch.h"

#include <cmath>

#include "core/operators/resampling.h"
#include "ui/panels/picture_page.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

// Blue for missed focus and orange for movement, which colour-blind readers can tell apart. A plain
// place shows no blur, so it takes the colour of the edges nearby, and stays clear without any.
QImage drawnMap(const BlurMap& map) {
  constexpr float plainContrast = 1.0F / 255;
  Array<float> sums = map.values;
  for (const BlurMap::Channel channel : {BlurMap::defocused, BlurMap::moved, BlurMap::width}) {
    for (Index i = 0; i < map.cells(); ++i)
      sums[channel * map.cells() + i] *= map.of(BlurMap::contrast)[i];
  }
  // A plain place cannot show its kind of blur, so that is taken from far around.
  const Array<float> broad = smoothedPlanes(sums, 10);
  sums = smoothedPlanes(sums, 2.5);
  QImage picture(static_cast<int>(sums.shape().width), static_cast<int>(sums.shape().height),
                 QImage::Format_ARGB32);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      const auto at = [&](BlurMap::Channel channel) {
        return std::fmax(sums(x, y, 0, channel), 1e-9F);
      };
      const auto around = [&](BlurMap::Channel channel) {
        return at(channel) + 3 * broad(x, y, 0, channel);
      };
      const float moved =
          around(BlurMap::moved) / (around(BlurMap::moved) + around(BlurMap::defocused));
      const float width = at(BlurMap::width) / (at(BlurMap::contrast) + plainContrast);
      const float opacity = std::fmin(std::log2(std::fmax(width, 1.0F)) / 5, 0.7F);
      picture.setPixelColor(x, y, QColor::fromRgbF(moved, 0.5F, 1 - moved, opacity));
    }
  }
  return picture;
}

}  // namespace

BlurMapSwitch::BlurMapSwitch(Session& session, PicturePage& page, QWidget* parent)
    : QCheckBox(tr("Show where it is blurred"), parent), session_(session), page_(page) {
  setObjectName("blurMap");
  setToolTip(plainToolTip(tr(
      "Blue is missed focus, and orange is movement. The deeper the colour, the wider the blur.")));
  connect(this, &QCheckBox::toggled, this, &BlurMapSwitch::follow);
  for (const auto signal : {&Session::documentChanged, &Session::settingsChanged,
                            &Session::runsChanged, &Session::stateChanged}) {
    connect(&session, signal, this, &BlurMapSwitch::follow);
  }
  follow();
}

void BlurMapSwitch::follow() {
  SharedVerdict verdict = session_.blur().verdict();
  const bool known = verdict && !verdict->map.empty();
  setHidden(!known);
  if (!known || !isChecked()) verdict = nullptr;
  if (std::exchange(shown_, verdict) == verdict) return;
  if (!verdict) return page_.picture().setOverlay({});
  const BlurMap& map = verdict->map;
  const Region region = session_.recipe().region.value_or(Region{});
  page_.picture().setOverlay(
      {drawnMap(map), QRectF(region.x, region.y, map.cell * map.values.shape().width,
                             map.cell * map.values.shape().height)});
}

}  // namespace proxlens::ui
