#pragma once

#include <QTimer>

#include "core/workflow/preview/sketch.h"
#include "ui/session/current_blur.h"
#include "ui/session/live_view.h"

namespace proxlens::ui {

// Beyond this many values a picture is slow to solve, and is sketched first.
constexpr Index slowPicture = 4'000'000;

// Sketches the editor's settings for as long as they keep changing, and says when they have rested.
class Sketcher {
 public:
  enum class State {
    idle,
    waitingForData,  // It is being simulated.
    quick,
    outdated,  // A quick sketch is under way, and the settings have changed since it began.
    resting,   // A short wait before slower work, in case they change again.
    refined,
  };

  Sketcher(const Editor& editor, RunList& runs, const CurrentBlur& blur, LiveView& view,
           std::function<void()> rested);

  State state() const { return state_; }
  bool busy() const { return state_ != State::idle || firstAnswer_.busy(); }

  void settingsChanged();
  void dataArrived();
  void cancel();
  void reset();  // Forgets what it knew of the picture.
  // What a run's autos became serves the next sketches.
  void learnFrom(const Run& run);
  // Sketches what is in view of a run that is under way. During its search for the blur that is
  // with the likeliest kernel, or on a large photograph with the fusion alone. After it, a large
  // picture's view is solved ahead of the whole.
  void sketchAhead(const Run& run);
  // Whether the run's own iterates look about as good as such a sketch by now.
  static bool isOvertaken(const Run& run);

 private:
  void start(SketchPass pass);
  void finished(SketchPass pass, bool drawn, bool complete);
  void conclude();
  // Work that sketches in the background, and then shows the picture through `show`.
  static Background::Work workFor(SketchRequest request, const Subject& subject,
                                  const std::optional<ChosenBlur>& blur,
                                  std::function<void(const Picture&, const Sketch&)> show);

  // The data on the grid of the last sketch.
  struct Base {
    std::weak_ptr<const Image> data;
    Region viewport;
    int stride = 0;
    Values values;
  };

  const Editor& editor_;
  RunList& runs_;
  const CurrentBlur& blur_;
  LiveView& view_;
  std::function<void()> rested_;
  State state_ = State::idle;
  bool complete_ = false;  // The last sketch covers the whole frame at full resolution.
  std::optional<Chosen> chosen_;
  Base base_;
  Region aheadOf_;  // The viewport of the last sketch of a run.
  QTimer restTimer_;
  Background background_;
  Background firstAnswer_;
};

}  // namespace proxlens::ui
