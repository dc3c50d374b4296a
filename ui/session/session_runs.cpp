#include <cmath>

#include <ranges>

#include "ui/session/session_private.h"

namespace proxlens::ui {

Run* Session::Private::find(int number) {
  const auto found = std::ranges::find(runs, number, &Run::number);
  return found == runs.end() ? nullptr : &*found;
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
  Private& p = *private_;
  const Run* run = findRun(number);
  if (run == nullptr) return;
  const Settings settings = run->settings;
  const Subject subject = run->subject;
  if (p.active == nullptr) p.abandon();
  p.change(settings, {}, false);
  // The run has its data already, so nothing need be simulated again.
  p.simulator.cancel();
  p.sketched = {};
  if (p.subject.data != subject.data) {
    p.subject.data = subject.data;
    p.subject.truth = settings.simulation ? subject.truth : p.subject.document->truth;
    p.sketchBase = {};
    emit subjectChanged();
  }
  p.select(number);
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
  Private& p = *private_;
  Run* run = p.find(number);
  if (run == nullptr) return;
  if (p.active != nullptr && p.active->run() == number) p.abandon();
  if (!run->draft) setModified(true);
  std::erase_if(p.runs, [number](const Run& other) { return other.number == number; });
  if (p.selected == number && !p.runs.empty()) {
    selectRun(p.runs.back().number);
  } else {
    p.select(p.selected);
  }
  emit stateChanged();
}

void Session::clearRuns() {
  Private& p = *private_;
  p.abandon();
  p.runs.clear();
  p.replacedDraft.reset();
  p.previews.clear();
  p.sketched = {};
  if (std::exchange(p.snapshot, nullptr)) emit stepSnapshotChanged();
  p.select(0);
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
  const Private& p = *private_;
  const Run* run = selectedRun();
  const SharedImage& data = run != nullptr ? run->subject.data : p.subject.data;
  if (!data) return {};
  std::vector<Picture> layers{Picture(data)};
  if (run != nullptr && run->result) {
    layers.emplace_back(run->image());
  } else if (run != nullptr && p.active != nullptr && p.active->run() == run->number) {
    for (const auto& [channel, preview] : p.previews) layers.push_back(preview);
  }
  if (!p.sketched.empty()) layers.push_back(p.sketched);
  if (const Frame* frame = run && p.cursor ? run->timeline.nearest(*p.cursor) : nullptr) {
    layers.push_back(frame->picture);
  }
  return layers;
}

bool Session::sketchShown() const {
  return !private_->sketched.empty();
}

void Session::setViewport(const Region& region, double shrink) {
  Private& p = *private_;
  const int stride = std::max(1, static_cast<int>(std::lround(shrink)));
  if (p.wishes.viewport == region && p.wishes.stride == stride) return;
  p.wishes.viewport = region;
  p.wishes.stride = stride;
  p.wish();
  // A sketch of another region would show as a patch.
  if (!p.sketched.empty() && !p.sketched.whole() && p.active != nullptr) {
    p.sketched = {};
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
  private_->wish();
  private_->thinTimelines();
  setCursor(cursor());
  emit progressed();
}

}  // namespace proxlens::ui
