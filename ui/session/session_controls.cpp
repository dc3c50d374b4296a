#include <cmath>

#include "ui/session/session_private.h"

// Run, Pause, Step and Stop, and how far the work has come.

namespace proxlens::ui {

Session::State Session::state() const {
  if (private_->active != nullptr && private_->active->paused()) return State::paused;
  return private_->solving() ? State::running : State::idle;
}

bool Session::busy() const {
  const Private& self = *private_;
  const bool resting = self.active != nullptr && self.active->resting();
  return self.reader.busy() || self.simulator.busy() || self.psfMaker.busy() ||
         self.firstAnswer.busy() || std::ssize(self.workers) > (resting ? 1 : 0) ||
         (!resting && self.solving());
}

void Session::run(const QString& name) {
  if (state() == State::paused) {
    const Run* paused = private_->activeRun();
    if (paused != nullptr && paused->settings == settings()) {
      private_->active->resume();
      return emit stateChanged();
    }
  }
  private_->abandon();
  private_->order({.name = name});
}

void Session::enqueue(const Settings& settings, const QString& name) {
  const Run* current = private_->activeRun();
  const bool keptWork = current ? !current->draft && state() != State::paused
                                : !private_->orders.empty() && !private_->orders[0].draft;
  if (!keptWork) private_->abandon();
  private_->order({.settings = settings, .name = name});
}

void Session::pause() {
  if (private_->active != nullptr) {
    private_->active->pause();
    emit stateChanged();
  } else if (private_->solving()) {
    private_->abandon();
    private_->order({.draft = true, .steps = 0});
  }
}

void Session::step() {
  Private& self = *private_;
  const Run* current = self.activeRun();
  setCursor({});
  if (current != nullptr && current->settings == settings() && !self.active->stopping()) {
    self.active->step();
    emit stateChanged();
  } else if (!self.orders.empty() && self.orders[0].steps) {
    ++*self.orders[0].steps;
  } else {
    self.abandon();
    self.order({.steps = 1});
  }
}

void Session::stop() {
  Private& self = *private_;
  Worker* const active = self.active;
  // Its last iterate is wanted, draft or not, and is what anyone waiting will get.
  auto awaiting = active != nullptr ? std::exchange(self.awaiting, {}) : Private::Awaiting();
  self.abandon();
  self.active = active;
  self.awaiting = std::move(awaiting);
  if (active == nullptr) {
    self.sketched = {};
    const auto cutShort =
        std::ranges::find_if(self.runs, [](const Run& run) { return run.draft && !run.result; });
    if (cutShort != self.runs.end()) self.dropUnfinished(cutShort->number);
    emit pictureChanged();
  }
  emit stateChanged();
}

QString Session::stage() const {
  if (private_->reader.busy()) return tr("Reading");
  if (private_->simulator.busy()) return tr("Simulating");
  if (private_->active != nullptr) return private_->stage;
  return private_->solving() ? tr("Previewing") : QString();
}

double Session::progress() const {
  const Run* run = private_->activeRun();
  if (run == nullptr) return 0;
  if (run->trace.empty() || !run->resolved) return private_->fraction;
  const TraceRow& last = run->trace.back();
  double done = 1.0 * last.record.iteration / std::max(1, run->resolved->iterations.value_or(1));
  // Most runs end on their tolerance, which the fall of the objective nears by decades.
  const int back = std::min(last.record.iteration, 10);
  const double earlier = run->trace[run->trace.size() - 1 - back].record.objective;
  const double fall = std::abs(earlier / last.record.objective - 1) / back;
  const double tolerance = run->resolved->tolerance.value_or(0);
  if (tolerance > 0 && fall < 1) {
    done = std::fmax(done, std::pow(std::log(fall) / std::log(tolerance), 2));
  }
  return (last.part + std::min(1.0, done)) / run->parts;
}

void Session::withResult(std::function<void(const Run&)> use) {
  Private& self = *private_;
  const Run* shown = selectedRun();
  const bool current = shown && shown->settings == settings() && !self.reader.busy();
  if (current && shown->result) return use(*shown);
  if (current && shown == self.activeRun()) {
    self.active->resume();
    self.awaiting.push_back(std::move(use));
    return emit stateChanged();
  }
  auto awaiting = std::exchange(self.awaiting, {});
  self.abandon();
  self.awaiting = std::move(awaiting);
  self.awaiting.push_back(std::move(use));
  self.order({.draft = true});
}

bool Session::resultAwaited() const {
  return !private_->awaiting.empty();
}

void Session::setDetailWanted(bool on) {
  private_->wishes.detail = on;
  private_->sendWishes();
}

std::shared_ptr<const StepSnapshot> Session::stepSnapshot() const {
  return private_->snapshot;
}

}  // namespace proxlens::ui
