#pragma once

#include "ui/session/editor.h"
#include "ui/session/run_list.h"

namespace proxlens::ui {

// What the view needs from a worker. It may change at any time.
struct ViewRequest {
  Region viewport;
  int stride = 1;
  bool detail = false;
  std::size_t timelineCap = 0;

  // It is empty until the picture has been shown, and may still be that of an earlier picture.
  bool viewportFits(const Shape& frame) const {
    return viewport.width > 0 && viewport.x + viewport.width <= frame.width &&
           viewport.y + viewport.height <= frame.height && viewport.depth == frame.depth;
  }
};

// The pictures that stand in for a result until there is one: a sketch, and the latest iterates.
class LiveView {
 public:
  LiveView(SessionSignals& announce, const Editor& editor, const RunList& runs)
      : announce_(announce), editor_(editor), runs_(runs) {}

  // The selected run's picture as layers, each drawn over those before it: the data, then iterates
  // or the result, then a sketch, then the frame under the timeline's cursor.
  std::vector<Picture> layers() const;
  // The top layer is a quick preview of new settings, not an iterate of the selected run.
  bool sketchShown() const { return !sketch_.empty(); }
  const Picture& sketch() const { return sketch_; }
  bool hasIterate() const { return !iterates_.empty(); }
  std::shared_ptr<const StepSnapshot> stepSnapshot() const { return snapshot_; }  // Or null.

  // The part of the frame in view, and the pixels of it per pixel of the screen.
  void setViewport(const Region& region, double shrink);
  // While on, and whenever the run is paused, the worker records its steps from inside.
  void setDetailWanted(bool on);
  ViewRequest request() const;

  void setSketch(Picture sketch);
  // From now on the iterates are those of this run; 0 for none.
  void followRun(int number);
  void addIterate(const Picture& iterate);
  void setStepSnapshot(std::shared_ptr<const StepSnapshot> snapshot);

 private:
  SessionSignals& announce_;
  const Editor& editor_;
  const RunList& runs_;
  ViewRequest request_;
  Picture sketch_;
  int followed_ = 0;
  std::map<Index, Picture> iterates_;  // By first channel.
  std::shared_ptr<const StepSnapshot> snapshot_;
};

}  // namespace proxlens::ui
