#include <cmath>
#include <ranges>

#include "ui/session/session_private.h"

namespace proxlens::ui {

Run* Session::Private::find(int number) {
  const auto found = std::ranges::find(runs, number, &Run::number);
  return found == runs.end() ? nullptr : &*found;
}

const Run* Session::Private::activeRun() const {
  return active != nullptr ? session.findRun(active->run()) : nullptr;
}

// "SGP", or "SGP 2" where a run other than this one has that name.
QString Session::Private::freeName(const QString& name, int number) const {
  for (int count = 1;; ++count) {
    QString candidate = count == 1 ? name : name + ' ' + QString::number(count);
    const auto taken = [&](const Run& run) {
      return run.number != number && run.name == candidate;
    };
    if (std::ranges::none_of(runs, taken)) return candidate;
  }
}

Run& Session::Private::append(const QString& name, bool draft) {
  int colour = 0;
  while (std::ranges::find(runs, colour, &Run::colour) != runs.end()) ++colour;
  runs.push_back({.number = ++lastNumber,
                  .name = freeName(name, 0),
                  .colour = colour,
                  .draft = draft,
                  .settings = settings,
                  .subject = subject});
  return runs.back();
}

void Session::Private::select(int number) {
  selected = number;
  const Run* run = find(number);
  if (run != nullptr && run->psf && psfsOf(run->settings.recipe) == psfsOf(settings.recipe)) {
    psf = run->psf;
    emit session.psfChanged();
  }
  session.setCursor({});
  emit session.runsChanged();
  emit session.pictureChanged();
}

// The oldest runs give up their iterates first, and the one in view last.
void Session::Private::thinTimelines() {
  if (replacedDraft) replacedDraft->timeline = {};
  std::size_t room = wishes.timelineCap;
  const auto fit = [&](Run& run) {
    run.timeline.thinTo(room, run.bestRow);
    room -= run.timeline.bytes();
  };
  if (Run* shown = find(selected)) fit(*shown);
  for (auto& run : std::views::reverse(runs)) {
    if (run.number != selected) fit(run);
  }
}

const std::vector<Run>& Session::runs() const {
  return private_->runs;
}

const Run* Session::findRun(int number) const {
  return private_->find(number);
}

const Run* Session::selectedRun() const {
  return findRun(private_->selected);
}

void Session::selectRun(int number) {
  Private& self = *private_;
  const Run* run = findRun(number);
  if (run == nullptr) return;
  const Settings settings = run->settings;
  const Subject subject = run->subject;
  if (self.active == nullptr) self.abandon();
  self.change(settings, {}, false);
  // The run has its data already, so nothing need be simulated again.
  self.simulator.cancel();
  self.sketched = {};
  if (self.subject.data != subject.data) {
    self.subject.data = subject.data;
    self.subject.truth = settings.simulation ? subject.truth : self.subject.document->truth;
    self.sketchBase = {};
    emit subjectChanged();
  }
  self.select(number);
  emit stateChanged();
}

int Session::addRun(const QString& name, const Settings& settings,
                    std::shared_ptr<const Result> result) {
  Run& run = private_->append(name, false);
  run.settings = settings;
  run.take(std::move(result));
  const int number = run.number;
  setModified(true);
  emit runsChanged();
  return number;
}

void Session::keepRun(int number, const QString& name) {
  Run* run = private_->find(number);
  if (run == nullptr) return;
  run->draft = false;
  if (!name.isEmpty()) run->name = name;
  setModified(true);
  emit runsChanged();
}

void Session::removeRun(int number) {
  Private& self = *private_;
  Run* run = self.find(number);
  if (run == nullptr) return;
  if (run == self.activeRun()) self.abandon();
  if (!run->draft) setModified(true);
  std::erase_if(self.runs, [number](const Run& other) { return other.number == number; });
  if (self.selected == number && !self.runs.empty()) {
    selectRun(self.runs.back().number);
  } else {
    self.select(self.selected);
  }
  emit stateChanged();
}

void Session::clearRuns() {
  Private& self = *private_;
  self.abandon();
  self.runs.clear();
  self.replacedDraft.reset();
  self.previews.clear();
  self.sketched = {};
  if (std::exchange(self.snapshot, nullptr)) emit stepSnapshotChanged();
  self.select(0);
  emit stateChanged();
}

const Run* Session::rivalRun() const {
  const Run* rival = findRun(private_->rival);
  return rival != nullptr && rival->result && rival != selectedRun() ? rival : nullptr;
}

void Session::setRivalRun(std::optional<int> number) {
  private_->rival = number.value_or(0);
  emit runsChanged();
  emit pictureChanged();
}

std::vector<Picture> Session::layers() const {
  const Private& self = *private_;
  const Run* run = selectedRun();
  const SharedImage& data = run != nullptr ? run->subject.data : self.subject.data;
  if (!data) return {};
  std::vector<Picture> layers{Picture(data)};
  if (run != nullptr && run->result) {
    layers.emplace_back(run->image());
  } else if (run != nullptr && run == self.activeRun()) {
    for (const auto& [channel, preview] : self.previews) layers.push_back(preview);
  }
  if (!self.sketched.empty()) layers.push_back(self.sketched);
  if (const Frame* frame = run && self.cursor ? run->timeline.nearest(*self.cursor) : nullptr) {
    layers.push_back(frame->picture);
  }
  return layers;
}

bool Session::sketchShown() const {
  return !private_->sketched.empty();
}

void Session::setViewport(const Region& region, double shrink) {
  Private& self = *private_;
  const int stride = std::max(1, static_cast<int>(std::lround(shrink)));
  if (self.wishes.viewport == region && self.wishes.stride == stride) return;
  self.wishes.viewport = region;
  self.wishes.stride = stride;
  self.sendWishes();
  // A sketch of another region would show as a patch.
  if (!self.sketched.empty() && !self.sketched.whole() && self.active != nullptr) {
    self.sketched = {};
    emit pictureChanged();
  }
}

std::optional<int> Session::cursor() const {
  return private_->cursor;
}

void Session::setCursor(std::optional<int> row) {
  const Run* run = selectedRun();
  const Frame* frame = run && row ? run->timeline.nearest(*row) : nullptr;
  const int last = run != nullptr ? static_cast<int>(run->trace.size()) - 1 : 0;
  const bool earlier = frame != nullptr && std::abs(frame->row - *row) < last - *row;
  row = earlier ? std::optional(frame->row) : std::nullopt;
  if (std::exchange(private_->cursor, row) == row) return;
  emit cursorChanged();
  emit pictureChanged();
}

std::size_t Session::timelineCap() const {
  return private_->wishes.timelineCap;
}

void Session::setTimelineCap(std::size_t bytes) {
  private_->wishes.timelineCap = bytes;
  private_->sendWishes();
  private_->thinTimelines();
  setCursor(cursor());
  emit progressed();
}

}  // namespace proxlens::ui
