#include "ui/session/edits.h"

#include <utility>

namespace proxlens::ui {

// QUndoStack calls redo() on a push too.
void Edit::redo() {
  if (std::exchange(pushed_, true)) setObsolete(!redo_());
}

SettingsEdit::SettingsEdit(Settings before, Settings after, QString gesture,
                           std::function<void(const Settings&)> returnTo)
    : before_(std::move(before)),
      after_(std::move(after)),
      gesture_(std::move(gesture)),
      returnTo_(std::move(returnTo)) {
  age_.start();
}

void SettingsEdit::redo() {
  if (std::exchange(pushed_, true)) returnTo_(after_);
}

bool SettingsEdit::mergeWith(const QUndoCommand* other) {
  constexpr int longestPauseMilliseconds = 1500;
  const auto& next = *static_cast<const SettingsEdit*>(other);
  if (next.gesture_ != gesture_ || age_.restart() > longestPauseMilliseconds) return false;
  after_ = next.after_;
  return true;
}

}  // namespace proxlens::ui
