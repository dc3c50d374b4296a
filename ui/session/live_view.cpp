#include "ui/session/live_view.h"

#include <utility>

namespace proxlens::ui {

std::vector<Picture> LiveView::layers() const {
  const Run* run = runs_.selected();
  const SharedImage& data = run != nullptr ? run->subject.data : editor_.subject().data;
  if (!data) return {};
  std::vector<Picture> layers{Picture(data)};
  if (run != nullptr && run->result) {
    layers.emplace_back(run->image());
  } else if (run != nullptr && run->number == followed_) {
    for (const auto& [channel, iterate] : iterates_) layers.push_back(iterate);
  }
  if (!sketch_.empty()) layers.push_back(sketch_);
  if (const Frame* frame =
          run && runs_.cursor() ? run->timeline.nearest(*runs_.cursor()) : nullptr) {
    layers.push_back(frame->picture);
  }
  return layers;
}

void LiveView::setViewport(const Region& region, double shrink) {
  const int stride = std::max(1, static_cast<int>(std::lround(shrink)));
  if (request_.viewport == region && request_.stride == stride) return;
  request_.viewport = region;
  request_.stride = stride;
  // A sketch of another region would show as a patch.
  if (followed_ != 0 && !sketch_.whole()) setSketch({});
  emit announce_.viewRequestChanged();
}

void LiveView::setDetailWanted(bool on) {
  request_.detail = on;
  emit announce_.viewRequestChanged();
}

ViewRequest LiveView::request() const {
  ViewRequest request = request_;
  request.timelineCap = runs_.timelineCap();
  return request;
}

void LiveView::setSketch(Picture sketch) {
  if (sketch.empty() && sketch_.empty()) return;
  sketch_ = std::move(sketch);
  emit announce_.pictureChanged();
}

void LiveView::followRun(int number) {
  followed_ = number;
  iterates_.clear();
}

void LiveView::addIterate(const Picture& iterate) {
  iterates_[iterate.firstChannel] = iterate;
  emit announce_.pictureChanged();
}

void LiveView::setStepSnapshot(std::shared_ptr<const StepSnapshot> snapshot) {
  if (std::exchange(snapshot_, snapshot) != snapshot) emit announce_.stepSnapshotChanged();
}

}  // namespace proxlens::ui
