#include "ui/session/session.h"

#include <ranges>
#include <utility>

#include "core/base/error.h"
#include "core/base/platform.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/choose.h"
#include "core/workflow/files/input_files.h"
#include "ui/session/edits.h"
#include "ui/session/first_settings.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

// Removed runs are kept for undo while their pictures hold no more values than this. The latest is
// always kept.
constexpr Index mostRemovedValues = 16'000'000;
constexpr std::size_t mostRemovedRuns = 20;

// The window shows the picture as it will be restored. The recipe says how, in full.
void arrange(Document& document, Recipe& recipe) {
  const ImageHeader header = headerOf(*document.image);
  const Arrangement wanted = arrangementFor(recipe, header);
  // The voxel size stays out of the picture, so that it can be changed without losing the runs.
  const Arrangement layout{.axes = wanted.axes, .mosaic = wanted.mosaic};
  if (!needsRearranging(header, layout) && header.metadata.mosaic.empty()) return;
  document.image = std::make_shared<const Image>(arranged(*document.image, layout));
  if (document.truth)
    document.truth =
        std::make_shared<const Image>(arranged(*document.truth, {.axes = wanted.axes}));
  if (wanted != recipe.arrangement)
    document.warnings.push_back("The frame is a Bayer mosaic, " + wanted.mosaic +
                                ". It was interpolated to red, green and blue.");
  recipe.arrangement = wanted;
}

}  // namespace

Session::Session()
    : notices_(*this),
      editor_(*this, notices_,
              {.replaced = [this] { runner_.dataReplaced(); },
               .simulated =
                   [this] {
                     blur_.follow();
                     runner_.dataSimulated();
                   },
               .failed = [this] { runner_.giveUp(); }}),
      runs_(*this),
      blur_(*this, notices_, editor_),
      view_(*this, editor_, runs_),
      studies_(*this, editor_),
      reader_([this](const QString& message) {
        notices_.add(Cause::opening, message);
        runner_.advance();
      }),
      runner_({*this, notices_, editor_, runs_, blur_, view_, reader_,
               [this](const Settings& next) {
                 recordSettings(next, {});
                 editor_.apply(next);
               }}),
      references_(*this, notices_, runs_, runner_, studies_),
      saves_(notices_, editor_) {
  history_.setUndoLimit(200);
  connect(this, &Session::settingsChanged, this, [this] {
    notices_.withdraw({Cause::opening, Cause::settings, Cause::run, Cause::study, Cause::action});
    blur_.follow();
  });
  // Each run has a new thread, whose heap would keep its freed arrays, so large blocks go back to
  // the system. Smaller ones, such as the frames of the view, are reused.
  platform::returnFreedMemory(4 << 20);
}

bool Session::busy() const {
  return reader_.busy() || editor_.simulating() || blur_.busy() || runner_.busy();
}

void Session::open(const std::string& input, std::optional<Settings> settings,
                   const ReadOptions& reading) {
  notices_.withdraw({Cause::opening});
  reader_.start([this, input, settings, reading](const std::stop_token&) {
    Document document = loadDocument(input, reading);
    Settings first = settings ? *settings : firstSettings(document);
    arrange(document, first.recipe);
    return [this, loaded = std::make_shared<const Document>(std::move(document)), first] {
      // What was requested while it was being read is meant for this picture, so the queue stays.
      replaceWith({{.document = loaded}, first});
      notices_.add(Cause::opening, loaded->warnings);
      if (loaded->image->shape().size() <= slowPicture) return runner_.draftAtOnce();
      if (runner_.state() == Runner::State::idle) runner_.followSettings();
      runner_.advance();
    };
  });
  runner_.dropQueue();
  emit stateChanged();
}

void Session::rearrange(const Arrangement& arrangement) {
  Document document = *editor_.document();
  Settings next = settings();
  next.recipe.arrangement = arrangement;
  next.recipe.channels.erase(next.recipe.channels.begin() + 1, next.recipe.channels.end());
  if (next.simulation)
    next.simulation->psfs.erase(next.simulation->psfs.begin() + 1, next.simulation->psfs.end());
  try {
    arrange(document, next.recipe);
  } catch (const InputError& error) {
    return notices_.add(Cause::opening, toQString(error.what()));
  }
  setDocument(std::move(document), std::move(next));
  runner_.draftAtOnce();
}

void Session::setDocument(Document document, Settings settings) {
  adopt({{.document = std::make_shared<const Document>(std::move(document))}, std::move(settings)});
}

void Session::adopt(Project project) {
  reader_.cancel();
  runner_.dropQueue();
  replaceWith(std::move(project));
}

void Session::replaceWith(Project project) {
  runner_.forgetPicture();
  history_.clear();
  removed_.clear();
  runs_.replaceAll({});
  runs_.select(0);
  // A mosaic that is shown as it was stored is restored so too.
  const ImageHeader header = headerOf(*project.subject.document->image);
  const auto keepMosaic = [&](Settings& settings) {
    std::string& mosaic = settings.recipe.arrangement.mosaic;
    if (mosaic == "auto" && !mosaicInHeader(header).empty()) mosaic = "none";
  };
  keepMosaic(project.settings);
  for (Run& run : project.runs) keepMosaic(run.settings);
  editor_.reset(std::move(project.subject), std::move(project.settings));
  blur_.reset(std::move(project.estimate));
  notices_.clear();
  emit documentChanged();
  emit subjectChanged();
  emit settingsChanged();
  emit psfChanged();

  std::map<int, int> renumbered = runs_.replaceAll(std::move(project.runs));
  runs_.select(renumbered[project.selected]);
  if (const Run* run = runs_.selected()) blur_.showThatOf(*run);
  if (project.race) {
    for (Racer& racer : project.race->racers) racer.run = renumbered[racer.run.value_or(0)];
  }
  studies_.load(std::move(project.sweep), std::move(project.race));
  emit stateChanged();
}

Project Session::project(bool withDrafts) const {
  Project project{.subject = editor_.subject(),
                  .settings = settings(),
                  .estimate = blur_.estimate(),
                  .sweep = studies_.sweep(),
                  .race = studies_.race()};
  for (const Run& run : runs_.all()) {
    if (!run.result || (run.draft && !withDrafts)) continue;
    project.runs.emplace_back(run).timeline = {};
    if (&run == runs_.selected()) project.selected = run.number;
  }
  return project;
}

void Session::openTruth(const std::string& input) {
  if (!document()) return;
  notices_.withdraw({Cause::opening});
  reader_.start([this, input, current = document()](const std::stop_token&) {
    auto changed = std::make_shared<Document>(*current);
    changed->truthInput = input;
    changed->truth = input.empty() ? nullptr : std::make_shared<const Image>(loadInput(input));
    if (changed->truth && changed->truth->shape() != changed->image->shape()) {
      throw InputError(tr("The truth is %1, but the picture is %2. They must be of one size.")
                           .arg(toQString(describe(changed->truth->shape())),
                                toQString(describe(changed->image->shape())))
                           .toStdString());
    }
    return [this, changed] {
      editor_.replaceDocument(changed);
      runner_.followSettings();
      runner_.advance();
    };
  });
  emit stateChanged();
}

void Session::recordSettings(const Settings& next, const QString& gesture) {
  if (next == settings()) return;
  history_.push(new SettingsEdit(settings(), next, gesture,
                                 [this](const Settings& earlier) { returnTo(earlier); }));
}

void Session::setSettings(Settings next, const QString& gesture) {
  // The runs belong to the layout that the picture has, so only `rearrange` may change that.
  Arrangement& wanted = next.recipe.arrangement;
  const Arrangement asked = wanted;
  wanted.axes = settings().recipe.arrangement.axes;
  wanted.mosaic = settings().recipe.arrangement.mosaic;
  const bool refused = (!asked.axes.empty() && asked.axes != wanted.axes) ||
                       (asked.mosaic != "auto" && asked.mosaic != wanted.mosaic);
  if (next != settings()) {
    // Where one run was cut says nothing of a run under other settings.
    Settings uncropped = next;
    uncropped.recipe.cropped = recipe().cropped;
    if (next.recipe.stopAt == recipe().stopAt && uncropped != settings())
      next.recipe.stopAt.reset();
    recordSettings(next, gesture);
    editor_.apply(next);
    runner_.followSettings();
  }
  if (!refused) return;
  notices_.add(Cause::opening, tr("These settings read the file with other axes or another Bayer "
                                  "mosaic. That was left as it is; change it under Frame."));
}

void Session::setRecipe(const Recipe& recipe, const QString& gesture) {
  // Settings that are given in full get no remedy unasked, so Adjust takes those over too.
  const Recipe* resolved = runs_.resolved();
  const bool takesOver =
      resolved != nullptr && isLeftOpen(settings().recipe) && !isLeftOpen(recipe);
  setSettings({takesOver ? withRemediesOf(*resolved, recipe) : recipe, settings().simulation},
              gesture);
}

// Where a run has the result of those settings already, it is shown and no draft replaces it.
void Session::returnTo(const Settings& earlier) {
  const auto serves = [&](const Run& run) {
    return run.result && run.matchesSettings(earlier) && run.subject.document == document();
  };
  const Run* found = runs_.selected();
  for (const Run& run : std::views::reverse(runs_.all())) {
    if ((found == nullptr || !serves(*found)) && serves(run)) found = &run;
  }
  if (found != nullptr && serves(*found)) {
    show(found->number, earlier);
    return runner_.dropDrafts();
  }
  editor_.apply(earlier);
  runner_.followSettings();
}

void Session::show(int number, const Settings& settings) {
  const Subject subject = runs_.find(number)->subject;
  editor_.apply(settings, &subject);
  runs_.select(number);
  if (const Run* run = runs_.selected()) blur_.showThatOf(*run);
  runner_.dropPendingDrafts();
}

void Session::selectRun(int number) {
  const Run* run = runs_.find(number);
  if (run == nullptr) return;
  const Settings own = run->settings;
  recordSettings(own, {});
  show(number, own);
}

int Session::addRun(const QString& name, int colour, std::shared_ptr<const Result> result,
                    const Settings& asked, Timeline timeline) {
  Run made{.name = name,
           .settings = asked,
           .subject = editor_.subject(),
           .timeline = std::move(timeline)};
  made.take(std::move(result));
  const auto twin = std::ranges::find_if(runs_.all(), [&](const Run& run) {
    return !run.draft && run.result && run.settings == made.settings &&
           run.subject.truth == made.subject.truth && run.trace.size() == made.trace.size() &&
           run.result->image.pixels == made.result->image.pixels;
  });
  int number = 0;
  if (twin != runs_.all().end()) {
    number = made.number = twin->number;
    made.name = twin->name;
    *runs_.edit(number) = std::move(made);
  } else {
    if (runs_.freeName(name, 0) != name) made.name = runs_.nameByDifference(made);
    number = runs_.append(std::move(made)).number;
  }
  runs_.claimColour(number, colour);
  runs_.thinTimelines();
  runs_.setCursor(runs_.cursor());
  editor_.setModified(true);
  emit runsChanged();
  return number;
}

void Session::keepRun(int number, const QString& name) {
  const Run* run = runs_.find(number);
  if (run == nullptr || (!run->draft && (name.isEmpty() || name == run->name))) return;
  const auto making = [this, number](bool draft, const QString& title) {
    return [this, number, draft, title] {
      Run* edited = runs_.edit(number);
      if (edited == nullptr) return false;
      edited->draft = draft;
      edited->name = title;
      editor_.setModified(true);
      emit runsChanged();
      return true;
    };
  };
  const auto keep = making(false, name.isEmpty() ? run->name : name);
  history_.push(new Edit(making(run->draft, run->name), keep));
  keep();
}

void Session::removeRun(int number) {
  const Run* run = runs_.find(number);
  if (run == nullptr) return;
  if (run->result) {
    // Undo puts back the view as well as the run.
    const int shown = runs_.selected() != nullptr ? runs_.selected()->number : 0;
    const auto undo = [this, number, shown, earlier = settings()] {
      const bool back = bringBack(number);
      const Run* inView = runs_.find(shown);
      if (inView != nullptr && inView->matchesSettings(earlier)) {
        show(shown, earlier);
      } else {
        editor_.apply(earlier);
      }
      return back;
    };
    history_.push(new Edit(undo, [this, number] { return putAside(number); }));
  }
  putAside(number);
}

bool Session::putAside(int number) {
  if (runs_.find(number) == nullptr) return false;
  const int shown = runs_.selected() != nullptr ? runs_.selected()->number : 0;
  runner_.release(number);
  Run run = runs_.take(number);
  if (!run.draft) editor_.setModified(true);
  if (run.result) removed_.push_back(std::move(run));
  const auto held = [&] { return std::ssize(removed_) * document()->image->shape().size(); };
  while (removed_.size() > 1 && (removed_.size() > mostRemovedRuns || held() > mostRemovedValues))
    removed_.pop_front();
  // Only the last keeps its iterates.
  if (removed_.size() > 1) removed_[removed_.size() - 2].timeline = {};

  if (shown == number) notices_.withdraw({Cause::run});
  if (shown == number && !runs_.all().empty()) {
    show(runs_.all().back().number, Settings(runs_.all().back().settings));
  } else {
    runs_.select(shown);
  }
  runner_.advance();
  return true;
}

bool Session::bringBack(int number) {
  const auto found = std::ranges::find(removed_, number, &Run::number);
  if (found == removed_.end()) {
    notices_.add(Cause::action, tr("That run was removed too long ago to bring back."));
    return false;
  }
  runs_.insert(std::move(*found));
  removed_.erase(found);
  runs_.thinTimelines();
  editor_.setModified(true);
  emit runsChanged();
  return true;
}

}  // namespace proxlens::ui
