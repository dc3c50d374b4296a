#pragma once

#include <QElapsedTimer>
#include <QUndoCommand>
#include <functional>

#include "ui/session/document.h"

namespace proxlens::ui {

// The steps of undo.

// A step that has been made already. Each function returns false where it no longer applies, and
// the step then leaves the history.
class Edit final : public QUndoCommand {
 public:
  Edit(std::function<bool()> undo, std::function<bool()> redo)
      : undo_(std::move(undo)), redo_(std::move(redo)) {}

  void undo() override { setObsolete(!undo_()); }
  void redo() override;

 private:
  std::function<bool()> undo_;
  std::function<bool()> redo_;
  bool pushed_ = false;
};

// A change of the settings that has been made already. Changes that follow each other quickly
// under one gesture, such as a slider's name, are one step.
class SettingsEdit final : public QUndoCommand {
 public:
  SettingsEdit(Settings before, Settings after, QString gesture,
               std::function<void(const Settings&)> returnTo);

  void undo() override { returnTo_(before_); }
  void redo() override;
  int id() const override { return gesture_.isEmpty() ? -1 : 0; }
  bool mergeWith(const QUndoCommand* other) override;

 private:
  Settings before_;
  Settings after_;
  QString gesture_;
  std::function<void(const Settings&)> returnTo_;
  QElapsedTimer age_;
  bool pushed_ = false;
};

}  // namespace proxlens::ui
