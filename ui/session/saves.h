#pragma once

#include <deque>
#include <future>

#include "ui/session/editor.h"

namespace proxlens::ui {

// Writes the files that the user asks for, one after another, so that a later save is never
// overtaken by an earlier one. A failure becomes a notice of Cause::unsaved, and the work counts as
// unsaved again.
class Saves {
 public:
  // It must own or share all that it reads. What it returns is called on the window's thread.
  using Write = std::function<Background::Finish()>;

  Saves(Notices& notices, Editor& editor) : notices_(notices), editor_(editor) {}

  // On another thread.
  void start(Write write);
  // On this one, after those under way. False where it failed.
  bool now(const std::function<void()>& write);
  // Waits until every write has ended and its outcome is known.
  void finish();
  bool busy() const { return running_.valid(); }

 private:
  void launch();
  void collect();
  void fail(const QString& message);

  Notices& notices_;
  Editor& editor_;
  std::deque<Write> waiting_;
  int launched_ = 0;
  QObject receiver_;
  std::future<Background::Finish> running_;  // Last, since its thread uses the rest.
};

}  // namespace proxlens::ui
