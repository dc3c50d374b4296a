#include "ui/session/studies.h"

namespace proxlens::ui {

Studies::Studies(SessionSignals& announce, Editor& editor) : announce_(announce), editor_(editor) {
  // A study of another picture would mislead, so it goes.
  QObject::connect(&announce, &SessionSignals::subjectChanged, &announce, [this] {
    const SharedImage& data = editor_.subject().data;
    if (sweep_ && sweep_->basis.subject.data != data) sweep_.reset();
    if (race_ && race_->basis.subject.data != data) race_.reset();
  });
}

void Studies::keep(SweepRecord record) {
  sweep_ = std::move(record);
  noteChange();
}

void Studies::keep(RaceRecord record) {
  race_ = std::move(record);
  noteChange();
}

void Studies::noteChange() {
  if (!editor_.document()->isSample()) editor_.setModified(true);
  emit announce_.runsChanged();
}

void Studies::load(std::optional<SweepRecord> sweep, std::optional<RaceRecord> race) {
  sweep_ = std::move(sweep);
  race_ = std::move(race);
  emit announce_.studiesLoaded();
}

void Studies::began(const void* page, std::stop_source stop) {
  running_.insert_or_assign(page, std::move(stop));
  emit announce_.stateChanged();
}

void Studies::ended(const void* page) {
  if (running_.erase(page) > 0) emit announce_.stateChanged();
}

void Studies::stop() {
  for (auto& [page, source] : running_) source.request_stop();
}

}  // namespace proxlens::ui
