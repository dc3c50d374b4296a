#pragma once

#include <QTimer>
#include <QUndoStack>
#include <deque>

#include "ui/session/background.h"
#include "ui/session/session.h"
#include "ui/session/sketch.h"
#include "ui/session/worker.h"

// Shared by the session's own files: session.cpp (document and settings), session_work.cpp
// (sketches and workers) and session_runs.cpp (the runs and what is shown).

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
  // A PSF that was estimated, and all that the estimate depended on.
  struct Estimate {
    std::weak_ptr<const Image> data;
    Recipe asked;
    Recipe resolved;
    SharedArray psf;
  };

  explicit Private(Session& owner);

  void change(const Settings& next, const QString& gesture, bool mayRun);
  void apply(const Settings& next, bool mayRun);
  void reset(Subject first, Settings firstSettings);
  void prepareSubject();
  void preparePsf();
  const Estimate* knownEstimate() const;
  void fail(const QString& message);

  void goLive();
  void sketch(bool refined);
  void order(Order next);
  void abandon();
  void disappoint();
  void advance();
  void launch(const Order& next);
  void drain();
  void absorb(int number, News& news, bool isActive);
  void conclude(int number, const News& news, bool wasActive);
  void dropUnfinished(int number);
  void wish();
  bool solving() const;

  Run* find(int number);
  QString freeName(const QString& name, int number) const;
  Run& append(const QString& name, bool draft);
  void select(int number);
  void thinTimelines();

  Session& session;
  Settings settings;
  Subject subject;
  SharedArray psf;
  QUndoStack undo;
  bool undoMayRun = true;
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
  std::vector<std::function<void(const Run&)>> awaiting;
  std::optional<Chosen> chosen;
  std::optional<Estimate> estimate;
  Picture sketched;
  Picture sketchBase;
  std::map<Index, Picture> previews;  // Of the active run, by first channel.
  std::shared_ptr<const StepSnapshot> snapshot;
  QString stage;
  double fraction = 0;
  Wishes wishes{.timelineCap = std::size_t{512} << 20};

  std::mutex turn;
  std::vector<std::unique_ptr<Worker>> workers;  // The active one, and those still stopping.
  Worker* active = nullptr;
  QTimer ticker;
  QTimer lull;  // From a quick sketch to slower work, in case the hand moves again.
  Background reader;
  Background simulator;
  Background psfMaker;
  Background sketcher;
};

}  // namespace proxlens::ui
