#pragma once

#include <QCoreApplication>
#include <QTimer>
#include <deque>

#include "ui/session/sketcher.h"
#include "ui/session/worker.h"

namespace proxlens::ui {

// Turns requests into runs, one at a time. A result that something waits for, such as a file to be
// saved, is never given up for a later request: only Stop, or the loss of its run, ends it.
class Runner {
  Q_DECLARE_TR_FUNCTIONS(Runner)

 public:
  enum class State {
    idle,
    sketching,  // Under Live, until the settings rest.
    waiting,    // A request waits for its picture.
    running,
    paused,
  };
  using Delivery = std::function<void(const Run&)>;

  struct Parts {
    SessionSignals& announce;
    Notices& notices;
    Editor& editor;
    RunList& runs;
    CurrentBlur& blur;
    LiveView& view;
    const Background& reader;                    // No run starts while it reads another picture.
    std::function<void(const Settings&)> adopt;  // Changes the settings, and starts no run.
  };

  explicit Runner(Parts parts);
  ~Runner();

  State state() const;
  bool atWork() const { return state() != State::idle && state() != State::paused; }
  // Any of its threads has something to do.
  bool busy() const;
  // What is being done before the iterations, and how far the run is, from 0 to 1.
  QString stage() const;
  double progress() const;

  bool live() const { return live_; }
  void setLive(bool on);

  // Restores with the settings as they are and keeps the run; resumes a paused one. The name
  // defaults to the method's.
  void run(const QString& name = {});
  // Kept runs, one after another, each adopting its settings as it starts.
  void enqueue(const Settings& settings, const QString& name = {});
  void pause();
  void step();  // One iteration; with no run under way, the first of a new one.
  void stop();  // Keeps the last iterate, and empties the queue.
  // Makes the iterate under the timeline's cursor a run of its own, with all that the selected run
  // has chosen already. Does nothing where the cursor follows the latest.
  void keepIterateAtCursor();

  // Calls `use` with a run that has a full-resolution result for the settings as they are: now if
  // the selected one has, and otherwise after running to the end.
  void withResult(Delivery use);
  bool resultAwaited() const;

  // For Session.
  void followSettings();  // Under Live: sketches them, and then makes a draft.
  void draftAtOnce();     // The same without sketches.
  void advance();         // Starts the first request, if it can start.
  void dataReplaced();
  void dataSimulated();
  void giveUp();             // Every request, after a failure.
  void dropQueue();          // The requests that have not started.
  void dropPendingDrafts();  // The sketches, and the drafts that have not started.
  void dropDrafts();         // Those, and one under way for other settings.
  void release(int run);     // Stops working on a run that is being removed.
  void forgetPicture();      // Stops everything, but keeps the queue for the next picture.

 private:
  // All that a run works on.
  struct Basis {
    Settings settings;
    Subject subject;
    std::optional<ChosenBlur> known;
    // Where an earlier run has settled the autos of these settings: what they became, and why.
    std::optional<Recipe> settled;
    std::vector<Decision> decisions;
  };

  struct Request {
    QString name;
    bool draft = false;
    bool replacesDraft = true;
    std::optional<int> steps;
    std::optional<Settings> adopted;  // For the editor to take when it starts.
    std::optional<Basis> fixed;       // Otherwise it works on what the editor has by then.
    std::vector<Delivery> deliveries;
  };

  // The request that a worker is carrying out.
  struct Job {
    Worker* worker = nullptr;
    std::vector<Delivery> deliveries;
    QString stage;
    double fraction = 0;
  };

  // runner.cpp: the commands.
  const Run* jobRun() const;
  bool isCurrent(const Run& run) const;
  void followCrop();
  void submit(Request request);
  void dropUnawaited();
  void releaseJob();
  void reportUndelivered(const std::vector<Delivery>& deliveries);

  // runner_jobs.cpp: from a request to a result.
  Basis editorsBasis() const;
  void launch(Request request);
  void collect();
  void absorb(Run& run, WorkerUpdate& update);
  void showProgress(const Run& run, const WorkerUpdate& update);
  void conclude(int number, const WorkerUpdate& update, std::optional<Job> job);
  void deliver(int number, const std::vector<Delivery>& deliveries);
  void dropUnfinished(int number);

  Parts parts_;
  bool live_ = true;
  std::deque<Request> queue_;
  std::optional<Job> job_;
  std::optional<Run> replacedDraft_;  // It comes back if the run that replaced it gives no result.
  std::mutex turn_;                   // Held by the worker that is solving.
  std::vector<std::unique_ptr<Worker>> workers_;  // The job's, and those that are still stopping.
  QTimer collector_;
  Sketcher sketcher_;
};

}  // namespace proxlens::ui
