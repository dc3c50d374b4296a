#include "ui/tuning/reference_run.h"

#include "ui/session/session.h"

namespace proxlens::ui {

ReferenceRun::ReferenceRun(Session& session, Hooks hooks)
    : session_(session), hooks_(std::move(hooks)), background_([this](const QString& message) {
        cancel();
        session_.notices().add(Cause::study, message);
        hooks_.ended({}, false);
      }) {
  timer_.setInterval(250);
  QObject::connect(&timer_, &QTimer::timeout, &timer_, [this] { hooks_.progressed(); });
}

void ReferenceRun::start(std::shared_ptr<const MethodRace> race) {
  fraction_ = std::make_shared<std::atomic<double>>();
  // Stop has its own token, since cancelling the background work would discard what it found.
  std::stop_source stop;
  background_.start([this, race = std::move(race), stop,
                     fraction = fraction_](const std::stop_token& cancelled) mutable {
    const std::stop_callback link(cancelled, [&] { stop.request_stop(); });
    FractionNoter noter(*fraction);
    const MinimumEstimates minima = race->reference(noter, stop.get_token());
    return [this, minima, whole = !stop.stop_requested()] {
      cancel();
      hooks_.ended(minima, whole);
    };
  });
  timer_.start();
  session_.studies().began(this, stop);
}

void ReferenceRun::cancel() {
  background_.cancel();
  timer_.stop();
  session_.studies().ended(this);
}

}  // namespace proxlens::ui
