#include "ui/tuning/race_feed.h"

#include "ui/plots/contact_sheet.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

constexpr std::chrono::milliseconds betweenPictures(250);

}  // namespace

RaceFeed::RaceFeed(std::size_t racers, const Image& data, const Region& region,
                   const Display& display, std::size_t timelineCap)
    : lanes(racers),
      data_(data),
      frame_{region.width, region.height, region.depth},
      display_(display),
      recordings_(racers),
      capOfEach_(timelineCap / racers) {}

void RaceFeed::preparing(std::string_view what, double done) {
  post(toQString(what) + "…", done);
}

void RaceFeed::planned(const std::vector<Recipe>& recipes) {
  const Index parts = data_.colour ? data_.timePoints : data_.shape().channels;
  const std::scoped_lock lock(mutex);
  model = recipes[0];
  plannedRows_ = static_cast<double>(std::ssize(recipes) * parts) * (*recipes[0].iterations + 1);
}

void RaceFeed::iterated(const TraceRow& row, const Iterate& iterate) {
  const int run = currentRun;
  record(recordings_[run], row, iterate);
  Lane& lane = lanes[run];
  const auto now = std::chrono::steady_clock::now();
  QImage picture;
  if (iterate.firstChannel() == display_.channel && now - lane.pictured > betweenPictures) {
    lane.pictured = now;
    picture = pictureOf(iterate);
  }
  post(tr("Racing…"), ++rows_ / plannedRows_);
  const std::scoped_lock lock(mutex);
  lane.rows.push_back(row);
  if (!picture.isNull()) lane.picture = picture;
  changed = true;
}

void RaceFeed::record(Recording& recording, const TraceRow& row, const Iterate& iterate) const {
  if (row.psnr > recording.bestPsnr) {
    recording.bestPsnr = row.psnr;
    recording.bestRow = recording.rows;
  }
  ++recording.rows;
  for (Frame& frame : recording.recorder.record(row, iterate, data_, capOfEach_))
    recording.timeline.add(std::move(frame));
  recording.timeline.thinTo(capOfEach_, recording.bestRow);
}

Timeline RaceFeed::takeTimeline(std::size_t racer) {
  Recording& recording = recordings_[racer];
  if (std::optional<Frame> best = recording.recorder.finish())
    recording.timeline.add(*std::move(best));
  return std::exchange(recording.timeline, {});
}

QImage RaceFeed::pictureOf(const Iterate& iterate) const {
  Picture values(iterate.pixels(wholeRegion(frame_), 1), data_.colour);
  values.bottomUp = data_.metadata.bottomUp;
  values.look = lookOf(data_.metadata);
  Display display = display_;
  display.channel = 0;  // An iterate holds the channels of its own part alone.
  return thumbnail(values, display);
}

}  // namespace proxlens::ui
