#include "ui/teaching/lessons/lesson_player.h"

#include <QWidget>
#include <algorithm>
#include <map>

#include "core/base/error.h"
#include "core/samples/samples.h"
#include "ui/teaching/landscape/landscape_page.h"
#include "ui/teaching/pages.h"
#include "ui/teaching/step/step_page.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

using Show = LessonButton::Show;

Document documentOf(const LessonPicture& picture) {
  const bool sample = picture.file.empty();
  if (sample && !picture.crop && picture.shrink == 1)
    return loadDocument("sample:" + picture.sample);
  // The command line has no name for this picture, so it has no input.
  return {.name = toQString(sample ? findSample(picture.sample).title : picture.sample),
          .image = std::make_shared<const Image>(loadPicture(picture))};
}

// The page on which a button's runs are seen.
const char* pageOf(const LessonButton& button) {
  if (button.show == Show::insideTheStep) return pages::insideTheStep;
  return button.display.view == "singular-values" ? pages::singularValues : "picture";
}

Large largeOf(const LessonDisplay& display) {
  const std::map<std::string, Large> words{{"plots", Large::plots},
                                           {"upper-plot", Large::upperPlot},
                                           {"lower-plot", Large::lowerPlot},
                                           {"picture", Large::picture},
                                           {"text", Large::text}};
  return words.at(display.large);
}

// Whether only parameters differ: a weight means another thing under another prior.
bool sameEntries(const Recipe& first, const Recipe& second) {
  const auto names = [](const Recipe& recipe) {
    const auto& [psf, noise, prior] = recipe.channels[0];
    return std::tie(psf.name(), noise.name(), prior.name(), recipe.constraint.name(),
                    recipe.method.name());
  };
  return names(first) == names(second);
}

}  // namespace

LessonPlayer::LessonPlayer(Workbench& workbench, QObject* parent)
    : QObject(parent),
      workbench_(workbench),
      rerunner_(workbench.session(), [this] { forgiveUnsaved(); }) {
  connect(&workbench.session(), &Session::runStarted, this, &LessonPlayer::noteStart);
  connect(&workbench.session(), &Session::runFinished, this, &LessonPlayer::noteEnd);
  connect(&workbench.session(), &Session::settingsChanged, this, &LessonPlayer::noteSettings);
  // By then the runs have been shelved anew, saved or given up.
  connect(&workbench.session(), &Session::documentChanged, this, [this] { loan_.reset(); });
}

bool LessonPlayer::play(const LessonButton& written, std::vector<LessonSlider> sliders) {
  const LessonButton button = withSliders(written, sliders);
  sliders_.clear();  // So that they follow nothing of what is done here.
  if (button.show != Show::landscape && !prepareDocument(button)) return false;
  written_ = written;
  sliders_ = std::move(sliders);
  button_ = button;
  moved_.reset();
  workbench_.setLarge(largeOf(button.display));
  if (button.show == Show::landscape) {
    walk();
    return true;
  }

  Session& session = workbench_.session();
  arrange(button.display);
  QWidget* page = workbench_.showPage(pageOf(button));
  against_ = button.against;
  stepping_ = button.show == Show::insideTheStep;
  for (const LessonRun& run : button.runs) queued_.push_back(settingsOf(run));
  if (stepping_) {
    static_cast<StepPage*>(page)->setSearchShown(button.display.view == "line-search");
    session.setSettings(queued_[0]);
    stepFromTheStart(session);
    return true;
  }
  for (std::size_t index = 0; index < queued_.size(); ++index) {
    session.runner().enqueue(queued_[index], toQString(button.runs[index].name));
  }
  if (button.show == Show::buildAMethod) workbench_.showPage(pages::buildAMethod);
  return true;
}

void LessonPlayer::showScene(const LessonButton& scene, bool withRuns) {
  Session& session = workbench_.session();
  // A picture that is only sharpened is somebody's work, even where it is a sample.
  const Sample* sample = session.document() ? sampleOf(*session.document()) : nullptr;
  const bool nothingToLose = !session.document() || pictureIsOpen() ||
                             (sample != nullptr && !sample->blurred &&
                              std::ranges::all_of(session.runs().all(), &Run::draft));
  if (scene.show != Show::landscape && !nothingToLose) return;
  if (!play(scene, {}) || withRuns || scene.show == Show::landscape) return;
  const Settings settings = settingsOf(scene.runs[0]);
  session.runner().stop();
  session.setSettings(settings);
  session.runner().dropPendingDrafts();
  for (const int number : std::exchange(runs_, {})) session.removeRun(number);
  queued_.clear();
  session.runs().select(0);
  forgiveUnsaved();
}

void LessonPlayer::walk() {
  std::vector<Walker> walkers;
  for (const LessonRun& run : button_.runs) {
    if (button_.namesMethods) walkers.push_back({run.recipe.method, toQString(run.name)});
  }
  auto* page = static_cast<LandscapePage*>(workbench_.showPage(pages::landscape));
  const Landscape& landscape = *button_.landscape;
  page->present(button_.function.empty() ? landscape : withFunction(landscape, button_.function),
                walkers, button_.conditioning);
  page->setBoundsShown(button_.display.bounds);
  connect(page, &LandscapePage::edited, this, &LessonPlayer::noteLandscape, Qt::UniqueConnection);
}

bool LessonPlayer::slide(int slider, const std::string& value) {
  if (slider >= std::ssize(sliders_)) return false;
  sliders_[slider].value = value;
  button_ = withSliders(written_, sliders_);
  if (button_.show == Show::landscape) {
    auto* page = static_cast<LandscapePage*>(workbench_.showPage(pages::landscape));
    if (page->landscape().name != button_.landscape->name) return false;
    if (sliders_[slider].key.empty()) page->setConditioning(*button_.conditioning);
    return std::ranges::all_of(sliders_[slider].runs, [&](int run) {
      return page->setParameter(toQString(button_.runs[run].name), sliders_[slider].key, value);
    });
  }

  const Session& session = workbench_.session();
  const auto lost = [&](int number) {
    const Run* run = session.runs().find(number);
    return run == nullptr || !isButtons(*run);
  };
  const bool done = runs_.size() == queued_.size() && names_.size() == runs_.size();
  if (button_.show != Show::picture || std::ranges::any_of(runs_, lost) ||
      (!done && !session.runner().atWork())) {
    return false;
  }
  workbench_.showPage(pageOf(button_));
  moved_ = slider;
  if (done) rerun();
  return true;
}

void LessonPlayer::rerun() {
  const std::vector<int>& driven = sliders_[*std::exchange(moved_, {})].runs;
  const Run* selected = workbench_.session().runs().selected();
  std::map<int, Settings> wanted;
  int shown = runs_[driven.back()];
  for (int index = 0; index < std::ssize(runs_); ++index) {
    wanted[runs_[index]] = queued_[index] = settingsOf(button_.runs[index]);
    const bool inView = selected != nullptr && selected->number == runs_[index];
    if (inView && std::ranges::count(driven, index) > 0) shown = runs_[index];
  }
  rerunner_.request(std::move(wanted), shown);
}

Settings LessonPlayer::settingsOf(const LessonRun& run) const {
  Settings settings{run.recipe, button_.simulation};
  if (!button_.picture && !button_.simulation) {  // The student's own blur stays.
    const Settings& own = workbench_.session().settings();
    settings.simulation = own.simulation;
    if (psfsOf(run.recipe) == psfsOf(Recipe())) {
      settings.recipe.channels[0].psf = own.recipe.channels[0].psf;
    }
  }
  return settings;
}

void LessonPlayer::arrange(const LessonDisplay& display) {
  const std::map<std::string, View> views{
      {"wipe", View::wipe},         {"side-by-side", View::sideBySide},
      {"restored", View::restored}, {"residual", View::residual},
      {"error", View::error},       {"spectrum", View::spectrum},
      {"profile", View::profile}};
  const std::map<std::string, Quantity> quantities{{"objective", Quantity::objective},
                                                   {"gap", Quantity::gap},
                                                   {"psnr", Quantity::psnr},
                                                   {"relative-error", Quantity::relativeError},
                                                   {"residual", Quantity::residual},
                                                   {"steplength", Quantity::steplength},
                                                   {"backtracks", Quantity::backtracks},
                                                   {"inner-iterations", Quantity::innerIterations}};
  const std::map<std::string, Abscissa> abscissae{{"iteration", Abscissa::iteration},
                                                  {"blur-applications", Abscissa::blurApplications},
                                                  {"seconds", Abscissa::seconds}};
  // The other views are pages of their own.
  workbench_.setView(views.contains(display.view) ? views.at(display.view) : View::wipe);
  workbench_.session().references().setWanted(std::ranges::count(display.plots, "gap") > 0);
  for (int index = 0; index < 2; ++index) {
    workbench_.setPlot(index, {quantities.at(display.plots[index]), abscissae.at(display.plotBy),
                               display.guides, display.bounds});
  }
}

bool LessonPlayer::pictureIsOpen() const {
  const std::shared_ptr<const Document> open = workbench_.session().document();
  return open && open == document_.lock();
}

bool LessonPlayer::isButtons(const Run& run) const {
  const auto named = names_.find(run.number);
  return std::ranges::count(runs_, run.number) > 0 &&
         (named == names_.end() || named->second == run.name);
}

// A button makes its runs again at any time, so closing the window need not ask about them.
void LessonPlayer::forgiveUnsaved() {
  Session& session = workbench_.session();
  const auto remade = [this](const Run& run) { return run.draft || isButtons(run); };
  if (pictureIsOpen() && std::ranges::all_of(session.runs().all(), remade)) {
    session.editor().setModified(false);
  }
}

std::vector<Run> LessonPlayer::studentsRuns(const LessonPicture& picture) const {
  std::vector<Run> runs = shelvedRuns(picture);
  if (!pictureIsOpen() || picture != picture_) return runs;
  std::ranges::copy_if(workbench_.session().runs().all(), std::back_inserter(runs),
                       [this](const Run& run) { return run.result && !isButtons(run); });
  return runs;
}

bool LessonPlayer::prepareDocument(const LessonButton& button) {
  Session& session = workbench_.session();
  if (!button.picture && !session.document()) {
    throw InputError("This button works on the picture that is open. Open one first.");
  }
  std::optional<Document> document;
  if (button.picture && !(pictureIsOpen() && button.picture == picture_)) {
    document = documentOf(*button.picture);
  }
  if (!document || pictureIsOpen()) keepDrafts();
  if (document && !putAwayStudentsWork() && !workbench_.mayReplaceDocument()) return false;

  queued_.clear();
  rerunner_.cancel();
  session.runner().stop();
  std::vector<int> stale;
  for (const Run& run : session.runs().all()) {
    if (run.draft || isButtons(run)) stale.push_back(run.number);
  }
  runs_.clear();
  names_.clear();
  for (const int number : stale) session.removeRun(number);
  if (document) {
    button_ = button;
    open(*button.picture, std::move(*document));
  }
  return true;
}

// What the student tried under Live would be replaced by the button's first run.
void LessonPlayer::keepDrafts() {
  Session& session = workbench_.session();
  const std::vector<Run>& runs = session.runs().all();
  const auto draft = std::ranges::find_if(runs, &Run::draft);
  if (draft == runs.end() || draft->trace.empty()) return;
  session.keepRun(draft->number, session.runs().freeName(tr("Your %1").arg(draft->name), 0));
}

// False where the user must be asked: the picture is no lesson's, or the shelf cannot be written.
bool LessonPlayer::putAwayStudentsWork() {
  if (!pictureIsOpen()) return false;
  Project project = workbench_.session().project(false);
  std::erase_if(project.runs, [this](const Run& run) { return isButtons(run); });
  project.selected = 0;
  if (project.runs.empty() && !project.sweep) return true;
  try {
    shelve(*picture_, project);
  } catch (const std::exception&) {
    return false;
  }
  workbench_.inform(tr("Your own runs are kept, and come back with their picture."));
  return true;
}

void LessonPlayer::open(const LessonPicture& picture, Document document) {
  Session& session = workbench_.session();
  std::optional<Unshelved> earlier;
  try {
    earlier = unshelve(picture);
  } catch (const InputError& error) {
    // Queued, since opening a picture clears the warnings. This cause outlasts the runs.
    QMetaObject::invokeMethod(
        this, [this, text = toQString(error.what())] { workbench_.warn(Cause::saving, text); },
        Qt::QueuedConnection);
  }
  if (earlier) {
    session.adopt(std::move(earlier->project));
    loan_ = std::move(earlier->loan);
    session.editor().setModified(true);
  } else {
    session.setDocument(std::move(document), settingsOf(button_.runs[0]));
  }
  picture_ = picture;
  document_ = session.document();
}

void LessonPlayer::noteStart(int number) {
  const Run* run = workbench_.session().runs().find(number);
  const std::size_t turn = stepping_ ? 0 : runs_.size();
  if (run == nullptr || run->draft || turn >= queued_.size() || run->settings != queued_[turn]) {
    return;
  }
  runs_.push_back(number);
  forgiveUnsaved();
}

void LessonPlayer::noteEnd(int number) {
  Session& session = workbench_.session();
  const Run* run = session.runs().find(number);
  if (run == nullptr || !isButtons(*run)) return;
  names_[number] = run->name;
  if (number == runs_.back() && runs_.size() == queued_.size()) {
    if (against_) session.runs().setRival(runs_[*against_]);
    if (moved_) rerun();
  }
  forgiveUnsaved();
}

void LessonPlayer::noteSettings() {
  const Session& session = workbench_.session();
  const Settings before = std::exchange(seen_, session.settings());
  const auto& runs = session.runs().all();
  const bool ofARun = std::ranges::count(queued_, seen_) > 0 ||
                      std::ranges::find(runs, seen_, &Run::settings) != runs.end();
  if (ofARun || button_.show == Show::landscape || (button_.picture && !pictureIsOpen()) ||
      !sameEntries(before.recipe, seen_.recipe)) {
    return;
  }
  for (int index = 0; index < std::ssize(sliders_); ++index) {
    const LessonSlider& slider = sliders_[index];
    const std::optional<std::string> value = slider.valueIn(seen_.recipe, seen_.simulation);
    if (value && slider.valueIn(before.recipe, before.simulation) == slider.value) {
      follow(index, *value);
    }
  }
}

void LessonPlayer::noteLandscape(const QString& title, const QString& key, const QString& value) {
  if (button_.show != Show::landscape) return;
  for (int index = 0; index < std::ssize(sliders_); ++index) {
    const LessonSlider& slider = sliders_[index];
    const bool drives = std::ranges::any_of(
        slider.runs, [&](int run) { return toQString(button_.runs[run].name) == title; });
    if (toQString(slider.key) == key && (drives || key.isEmpty()))
      follow(index, value.toStdString());
  }
}

void LessonPlayer::follow(int slider, const std::string& value) {
  try {
    sliders_[slider].value = sliders_[slider].parameter().checked(value, {});
  } catch (const InputError&) {
    return;  // Beyond its ends, so it stays where it is.
  }
  emit sliderFollowed(slider, toQString(sliders_[slider].value));
}

}  // namespace proxlens::ui
