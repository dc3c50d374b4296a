#pragma once

#include <QObject>
#include <functional>
#include <memory>
#include <vector>

#include "ui/session/run.h"

class QUndoStack;

namespace proxlens::ui {

// What the window works on: a document, its settings and its runs. Every call is made on the
// window's thread and returns at once; the work goes on elsewhere and ends in a signal. Bad input
// never throws: it becomes the signal `warned`.
class Session : public QObject {
  Q_OBJECT

 public:
  enum class State { idle, running, paused };

  explicit Session(QObject* parent = nullptr);
  ~Session() override;

  // The document. Opening one drops the runs and the undo history.

  // Reads a path or sample:NAME in the background, and restores it where Live is on. Without
  // settings, a sample gets a simulated blur that suits it and a file starts afresh.
  void open(const std::string& input, std::optional<Settings> settings = {});
  // A picture already in memory. It starts no run.
  void setDocument(Document document, Settings settings);
  void openTruth(const std::string& input);          // An empty name drops the truth.
  std::shared_ptr<const Document> document() const;  // Null before the first is opened.
  // What a run would work on now. Its data is null while that is being simulated.
  const Subject& subject() const;

  // The settings.

  const Settings& settings() const;
  const Recipe& recipe() const { return settings().recipe; }
  // One step of undo, and a draft run where Live is on. Changes that follow each other quickly
  // under one `gesture`, such as a slider's name, are one step.
  void setSettings(const Settings& settings, const QString& gesture = {});
  void setRecipe(const Recipe& recipe, const QString& gesture = {});
  QUndoStack* undoStack() const;
  // What the autos became in the selected run, or in the last one while that is still choosing.
  const Recipe* resolved() const;
  // The simulation blurs with the recipe's own PSF, and forms should keep it so.
  bool blursLinked() const;
  void setBlursLinked(bool on);
  // The kernel of the settings, or of the estimate under way; null while there is none.
  SharedArray psf() const;
  // What `auto` or `blind` made of the picture under these settings; null until it is known. It
  // stays as it is when the settings name another of its candidates.
  SharedVerdict verdict() const;

  // The worker.

  State state() const;
  // Anything at all is under way or queued, and not paused: reading, simulating or solving.
  bool busy() const;
  bool live() const;
  void setLive(bool on);
  void restoreIfLive();  // As a change of the settings would.
  // Restores with the settings as they are and keeps the run; resumes a paused one. A run that is
  // under way is stopped. The name defaults to the method's.
  void run(const QString& name = {});
  // Kept runs, one after another, each adopting its settings as it starts.
  void enqueue(const Settings& settings, const QString& name = {});
  void pause();
  void step();  // One iteration; with no run under way, the first of a new one.
  void stop();  // Keeps the last iterate, and empties the queue.
  // What the worker is doing before it iterates, and how far it is, from 0 to 1.
  QString stage() const;
  double progress() const;
  // Calls `use` with the selected run once it has a full-resolution result for the settings as they
  // are: now if it has, and otherwise after running to the end.
  void withResult(std::function<void(const Run&)> use);
  bool resultAwaited() const;

  // The runs, oldest first. Pointers and references last until the next `runsChanged`.

  const std::vector<Run>& runs() const;
  const Run* findRun(int number) const;
  const Run* selectedRun() const;  // The one shown; null where there is none.
  void selectRun(int number);      // Restores its settings too.
  // Keeps a result that was computed elsewhere, on subject(). Returns its number.
  int addRun(const QString& name, const Settings& settings, std::shared_ptr<const Result> result);
  void keepRun(int number, const QString& name = {});  // No longer a draft; renamed, if given.
  void removeRun(int number);
  void clearRuns();
  // The run that the selected one is wiped against, in place of the data; null where there is none.
  const Run* rivalRun() const;
  void setRivalRun(std::optional<int> number);

  // What is shown.

  // The selected run's picture as layers, each drawn over those before it: the data, then previews
  // or the result, then the frame under the timeline's cursor.
  std::vector<Picture> layers() const;
  // The top layer is a quick preview of new settings, not an iterate of the selected run.
  bool sketchShown() const;
  // The part of the frame in view, and the pixels of it per pixel of the screen.
  void setViewport(const Region& region, double shrink);
  // The row of the trace that the timeline rests on; nothing while it follows the latest.
  std::optional<int> cursor() const;
  void setCursor(std::optional<int> row);
  // In bytes, over all runs. With 0 nothing is recorded.
  std::size_t timelineCap() const;
  void setTimelineCap(std::size_t bytes);

  // While on, and whenever the run is paused, the worker records its steps from inside.
  void setDetailWanted(bool on);
  std::shared_ptr<const StepSnapshot> stepSnapshot() const;  // The latest; null without one.

  // Projects.

  // Replaces everything, and starts no run.
  void adopt(Subject subject, Settings settings, std::vector<Run> runs, int selected);
  // There are kept runs, or changes to the settings of a file, that were never saved.
  bool modified() const;
  void setModified(bool on);

 signals:
  void documentChanged();
  void subjectChanged();
  void settingsChanged();
  void psfChanged();
  void stateChanged();  // Also of `live` and `busy`.
  void runsChanged();   // One was added, removed, renamed, resolved, finished or selected.
  void progressed();    // The trace grew or the stage moved on; some thirty times a second at most.
  void pictureChanged();
  void cursorChanged();
  void stepSnapshotChanged();
  void runStarted(int number);
  void runFinished(int number);
  void modifiedChanged();
  void warned(const QString& message);

 private:
  class Private;
  std::unique_ptr<Private> private_;
};

}  // namespace proxlens::ui
