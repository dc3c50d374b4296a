#include "ui/session/saves.h"

namespace proxlens::ui {

void Saves::start(Write write) {
  notices_.withdraw({Cause::unsaved});
  waiting_.push_back(std::move(write));
  if (!busy()) launch();
}

bool Saves::now(const std::function<void()>& write) {
  notices_.withdraw({Cause::unsaved});
  finish();
  try {
    write();
  } catch (...) {
    fail(currentFailure());
    return false;
  }
  return true;
}

void Saves::finish() {
  while (busy()) collect();
}

void Saves::launch() {
  running_ = std::async(std::launch::async,
                        [this, write = std::move(waiting_.front()), turn = ++launched_]() mutable {
                          Background::Finish outcome;
                          try {
                            outcome = write();
                          } catch (...) {
                            outcome = [this, message = currentFailure()] { fail(message); };
                          }
                          write = nullptr;  // Large captures are freed on this thread.
                          const auto ended = [this, turn] {
                            if (busy() && turn == launched_)
                              collect();  // Unless `finish` has done so.
                          };
                          QMetaObject::invokeMethod(&receiver_, ended, Qt::QueuedConnection);
                          return outcome;
                        });
  waiting_.pop_front();
}

void Saves::collect() {
  const Background::Finish outcome = running_.get();
  if (!waiting_.empty()) launch();
  if (outcome) outcome();
}

void Saves::fail(const QString& message) {
  if (editor_.document()) editor_.setModified(true);
  notices_.add(Cause::unsaved, message);
}

}  // namespace proxlens::ui
