#pragma once

#include <QUndoStack>

#include "ui/session/project_contents.h"
#include "ui/session/references.h"
#include "ui/session/runner.h"
#include "ui/session/saves.h"

namespace proxlens::ui {

// What the window works on. Its parts hold the state, and it has the commands that cross them.
// Each change that the user makes to the settings or to the runs is one step of undo.
//
// Every call is made on the window's thread and returns at once; the work goes on elsewhere and
// ends in a signal. Bad input never throws: it becomes a notice.
class Session : public SessionSignals {
  Q_DECLARE_TR_FUNCTIONS(Session)

 public:
  Session();

  Editor& editor() { return editor_; }
  const Editor& editor() const { return editor_; }
  RunList& runs() { return runs_; }
  const RunList& runs() const { return runs_; }
  const CurrentBlur& blur() const { return blur_; }
  LiveView& view() { return view_; }
  const LiveView& view() const { return view_; }
  Runner& runner() { return runner_; }
  const Runner& runner() const { return runner_; }
  Studies& studies() { return studies_; }
  const Studies& studies() const { return studies_; }
  References& references() { return references_; }
  const References& references() const { return references_; }
  Saves& saves() { return saves_; }
  Notices& notices() { return notices_; }
  QUndoStack& history() { return history_; }

  // Shorthands for the editor's.
  std::shared_ptr<const Document> document() const { return editor_.document(); }
  const Settings& settings() const { return editor_.settings(); }
  const Recipe& recipe() const { return settings().recipe; }

  // Anything at all is under way or queued, and not paused: reading, simulating or solving.
  bool busy() const;

  // Opening drops the runs and the history.

  // Reads a path or sample:NAME in the background, and restores it where Live is on. Without
  // settings, a sample gets a simulated blur that suits it and a file starts afresh.
  void open(const std::string& input, std::optional<Settings> settings = {},
            const ReadOptions& reading = {});
  // A picture already in memory, or a project. Neither starts a run.
  void setDocument(Document document, Settings settings);
  void adopt(Project project);
  // Opens the picture afresh, with its pages on other axes or under another Bayer pattern.
  void rearrange(const Arrangement& arrangement);
  // Drafts can be made again, so a copy that is written often leaves them out.
  Project project(bool withDrafts) const;
  void openTruth(const std::string& input);  // An empty name drops the truth.

  // Under Live a draft follows. Changes that follow each other quickly under one `gesture`, such as
  // a slider's name, are one step of undo.
  void setSettings(Settings next, const QString& gesture = {});
  void setRecipe(const Recipe& recipe, const QString& gesture = {});

  void selectRun(int number);                          // Brings back its settings too.
  void keepRun(int number, const QString& name = {});  // No longer a draft; renamed, if given.
  void removeRun(int number);
  // Keeps a result that was computed elsewhere, on the editor's subject, in this colour. It renews
  // a run that has the same pixels and settings. Returns the run's number.
  int addRun(const QString& name, int colour, std::shared_ptr<const Result> result,
             const Settings& asked, Timeline timeline);

 private:
  void replaceWith(Project project);
  void recordSettings(const Settings& next, const QString& gesture);
  void returnTo(const Settings& settings);
  void show(int number, const Settings& settings);
  bool putAside(int number);
  bool bringBack(int number);

  QUndoStack history_;
  Notices notices_;
  Editor editor_;
  RunList runs_;
  CurrentBlur blur_;
  LiveView view_;
  Studies studies_;
  std::deque<Run> removed_;  // For undo, the oldest first.
  Background reader_;
  Runner runner_;
  References references_;
  Saves saves_;
};

}  // namespace proxlens::ui
