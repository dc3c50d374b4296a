#pragma once

#include <QStringList>
#include <vector>

#include "ui/session/session_signals.h"

namespace proxlens::ui {

// What a notice is about, and so how long it holds.
enum class Cause {
  opening,   // Until something else is opened, or the settings change.
  settings,  // Until they change.
  run,       // Until the next run starts, or the settings change.
  study,     // Until the next study starts, or the settings change.
  saving,    // Until the next attempt to save.
  unsaved,   // A file could not be written. Until the next is begun; closing asks about it.
  action,    // Until the next command, or the settings change.
};

// The warnings that hold now. Each is withdrawn with its cause.
class Notices {
 public:
  explicit Notices(SessionSignals& announce) : announce_(announce) {}

  void add(Cause cause, const QString& message);
  void add(Cause cause, const std::vector<std::string>& texts);
  void withdraw(std::initializer_list<Cause> causes);
  void clear();

  QStringList texts() const;  // The oldest first.
  QStringList texts(Cause cause) const;

 private:
  struct Notice {
    Cause cause;
    QString text;
  };

  SessionSignals& announce_;
  std::vector<Notice> notices_;
};

}  // namespace proxlens::ui
