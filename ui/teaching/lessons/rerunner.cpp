#include "ui/teaching/lessons/rerunner.h"

#include "ui/session/run_text.h"

namespace proxlens::ui {
namespace {

struct ResidualWanted final : Observer {
  bool wantsResidual() const override { return true; }
};

}  // namespace

Rerunner::Rerunner(Session& session, std::function<void()> changed)
    : session_(session), changed_(std::move(changed)), background_([this](const QString& message) {
        cancel();
        session_.notices().add(Cause::run, message);
      }) {}

void Rerunner::request(std::map<int, Settings> wanted, int shown) {
  wanted_ = std::move(wanted);
  shown_ = shown;
  if (!working_) start();
}

void Rerunner::cancel() {
  stop_.request_stop();
  background_.cancel();
  wanted_.clear();
  working_ = false;
  session_.studies().ended(this);
}

void Rerunner::start() {
  std::vector<Run> runs;
  bool otherData = false;
  for (const auto& [number, settings] : wanted_) {
    const Run* run = session_.runs().find(number);
    if (run == nullptr || run->settings == settings) continue;
    otherData = otherData || run->settings.simulation != settings.simulation;
    runs.push_back({.number = number, .settings = settings, .subject = run->subject});
  }
  if (runs.empty()) return cancel();
  working_ = true;
  stop_ = {};
  session_.studies().began(this, stop_);
  background_.start([this, runs, otherData, stop = stop_.get_token()](const auto&) mutable {
    // The runs of a button share their data.
    const Subject subject = otherData
                                ? makeSubject(runs[0].subject.document, runs[0].settings.simulation)
                                : runs[0].subject;
    for (Run& run : runs) {
      if (stop.stop_requested()) break;
      ResidualWanted observer;
      const Recipe& recipe = run.settings.recipe;
      run.subject = subject;
      run.result =
          std::make_shared<const Result>(restore(subject.inputs(recipe), recipe, observer, stop));
    }
    return [this, runs, stop] { stop.stop_requested() ? cancel() : finish(runs); };
  });
}

void Rerunner::finish(const std::vector<Run>& made) {
  RunList& runs = session_.runs();
  runs.setCursor({});
  for (const Run& fresh : made) {
    Run* run = runs.edit(fresh.number);
    if (run == nullptr) return cancel();
    run->settings = fresh.settings;
    run->subject = fresh.subject;
    run->timeline = {};
    const std::optional<Verdict>& verdict = fresh.result->report.verdict;
    run->verdict = verdict ? SharedVerdict(fresh.result, &*verdict) : nullptr;
    run->take(fresh.result);
  }
  if (const Run* run = runs.find(shown_)) {
    // Undo cannot move the slider back, so this is no step of it.
    const Subject subject = run->subject;
    session_.editor().apply(Settings(run->settings), &subject);
    session_.selectRun(shown_);
  }
  for (const Run& fresh : made) session_.notices().add(Cause::run, warningsOf(fresh));
  emit session_.runsChanged();
  changed_();
  start();
}

}  // namespace proxlens::ui
