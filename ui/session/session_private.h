#pragma once

#include <QTimer>
#include <QUndoStack>
#include <deque>

#include "ui/session/background.h"
#include "ui/session/session.h"
#include "ui/session/sketch.h"
#include "ui/session/worker.h"

// Shared by the session's own files. A change of the settings leads to sketches, then to an order,
// which a worker carries out as a run.

namespace proxlens::ui {

class Session::Private {
 public:
  // A run that starts as soon as its data is ready and those before it are done.
  struct Order {
    std::optional<Settings> settings;  // To adopt first.
    QString name;
    bool draft = false;
    std::optional<int> steps;
  };

  using Awaiting = std::vector<std::function<void(const Run&)>>;

  explicit Private(Session& owner);

  // session.cpp: the document and the settings.
  void change(const Settings& next, const QString& gesture, bool mayRun);  // As a step of undo.
  void apply(const Settings& next, bool mayRun);
  void reset(Subject first, Settings firstSettings);
  void takeOpened(const Document& document, const Settings& first);
  void prepareSubject();
  void preparePsf();
  std::optional<KnownBlur> knownBlur() const;  // For the settings as they are.
  void fail(const QString& message);

  // session_live.cpp: the sketches.
  void goLive();
  void sketch(bool refined);
  void sketchFirstAnswer();
  void afterLull();
  void afterSketchFailed();

  // session_workers.cpp: from an order to a result.
  void order(Order next);
  void abandon();  // Lets go of all work. A kept run still delivers its last iterate.
  void dropAwaiting();
  void advance();  // Launches the first order, if it can start.
  void launch(const Order& next);
  void drain();  // Collects every worker's news.
  void absorb(int number, News& news, bool isActive);
  void conclude(int number, const News& news, bool wasActive);
  void dropUnfinished(int number);
  void sendWishes();
  bool solving() const;

  // session_runs.cpp: the runs and what is shown.
  Run* find(int number);
  const Run* activeRun() const;  // That of the active worker; null without one.
  QString freeName(const QString& name, int number) const;
  Run& append(const QString& name, bool draft);
  void select(int number);
  void thinTimelines();

  Session& session;
  Settings settings;
  Subject subject;
  SharedArray psf;
  QUndoStack undo;
  bool undoMayRun = true;  // From `change`, through the undo stack, to `apply`.
  bool modified = false;
  bool blursLinked = true;
  std::optional<Recipe> lastResolved;

  std::vector<Run> runs;
  int lastNumber = 0;
  int selected = 0;
  int rival = 0;
  std::optional<Run> replacedDraft;  // Comes back if the run that replaced it fails.
  std::optional<int> cursor;

  bool live = true;
  bool liveWanted = false;  // The settings have changed since the last sketch began.
  bool sketchComplete = false;
  bool refining = false;  // The sketch under way is the slow second pass.
  std::deque<Order> orders;
  Awaiting awaiting;  // From `withResult`.
  std::optional<Chosen> chosen;
  std::optional<BlurEstimate> estimate;
  Picture sketched;
  Picture sketchBase;
  std::map<Index, Picture> previews;  // Of the active run, by first channel.
  std::shared_ptr<const StepSnapshot> snapshot;
  QString stage;
  double fraction = 0;
  Wishes wishes{.timelineCap = std::size_t{512} << 20};

  std::mutex turn;                               // Held by the worker that is solving.
  std::vector<std::unique_ptr<Worker>> workers;  // The active one, and those still stopping.
  Worker* active = nullptr;
  QTimer ticker;  // Calls `drain`.
  QTimer lull;    // From a quick sketch to slower work, in case the hand moves again.
  Background reader;
  Background simulator;
  Background psfMaker;
  Background sketcher;
  Background firstAnswer;  // Sketches with the likeliest kernel, while the search goes on.
};

}  // namespace proxlens::ui
