#pragma once

#include <QObject>

namespace proxlens::ui {

// What the parts of a session announce. Widgets connect to these through Session.
class SessionSignals : public QObject {
  Q_OBJECT

 public:
  using QObject::QObject;

 signals:
  // From the editor.
  void documentChanged();
  void subjectChanged();
  void settingsChanged();
  void modifiedChanged();

  void psfChanged();

  // From the list of runs.
  void runsChanged();  // One was added, removed, renamed, resolved, finished or selected.
  void cursorChanged();

  // From the runner.
  void stateChanged();  // Also of Live, of `busy`, and of whether a study is under way.
  void progressed();    // The trace grew or the stage moved on; some thirty times a second at most.
  void runStarted(int number);
  void runFinished(int number);

  // From the view.
  void pictureChanged();
  void stepSnapshotChanged();
  void viewRequestChanged();

  void referenceChanged();  // Whether F* is wanted, or how far its long run has come.
  void studiesLoaded();     // A project has brought its sweep and its race.
  void noticesChanged();
};

}  // namespace proxlens::ui
