#include "ui/teaching/lesson_player.h"

#include <algorithm>
#include <map>

#include "core/base/error.h"
#include "core/samples/samples.h"
#include "ui/session/session.h"
#include "ui/teaching/landscape_page.h"
#include "ui/teaching/pages.h"
#include "ui/teaching/step_page.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

using Show = LessonButton::Show;

Document documentOf(const LessonPicture& picture) {
  if (!picture.crop && picture.shrink == 1) return loadDocument("sample:" + picture.sample);
  // The command line has no name for this picture, so it has no input.
  return {.name = toQString(findSample(picture.sample).title),
          .image = std::make_shared<const Image>(loadPicture(picture))};
}

}  // namespace

LessonPlayer::LessonPlayer(Workbench& workbench, QObject* parent)
    : QObject(parent), workbench_(workbench) {
  connect(&workbench.session(), &Session::runStarted, this, &LessonPlayer::noteStart);
  connect(&workbench.session(), &Session::runFinished, this, &LessonPlayer::noteEnd);
}

bool LessonPlayer::play(const LessonButton& button) {
  if (button.show == Show::landscape) {
    std::vector<Walker> walkers;
    for (const LessonRun& run : button.runs) {
      if (button.namesMethods) walkers.push_back({run.recipe.method, toQString(run.name)});
    }
    static_cast<LandscapePage*>(workbench_.showPage(pages::landscape))
        ->present(*button.landscape, walkers);
    return true;
  }
  if (!prepareDocument(button)) return false;

  Session& session = workbench_.session();
  arrange(button.display);
  workbench_.showPage(button.show == Show::insideTheStep ? pages::insideTheStep : "picture");
  against_ = button.against;
  stepping_ = button.show == Show::insideTheStep;
  for (const LessonRun& run : button.runs) queued_.push_back(settingsOf(button, run));
  if (stepping_) {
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

Settings LessonPlayer::settingsOf(const LessonButton& button, const LessonRun& run) const {
  Settings settings{run.recipe, button.simulation};
  if (!button.picture && !button.simulation) {  // The student's own blur stays.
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
  workbench_.setView(views.at(display.view));
  for (int index = 0; index < 2; ++index) {
    workbench_.setPlot(
        index, {quantities.at(display.plots[index]), abscissae.at(display.plotBy), display.guides});
  }
}

bool LessonPlayer::onlyOwnRuns() const {
  const Session& session = workbench_.session();
  return session.document() == document_.lock() &&
         std::ranges::all_of(session.runs().all(), [this](const Run& run) {
           return run.draft || std::ranges::find(runs_, run.number) != runs_.end();
         });
}

bool LessonPlayer::prepareDocument(const LessonButton& button) {
  Session& session = workbench_.session();
  if (!button.picture && !session.document()) {
    throw InputError("This button works on the picture that is open. Open one first.");
  }
  const bool stillOpen = session.document() && session.document() == document_.lock();
  std::optional<Document> document;
  if (button.picture && !(stillOpen && button.picture == picture_)) {
    document = documentOf(*button.picture);
    if (!onlyOwnRuns() && !workbench_.mayReplaceDocument()) return false;
  }

  queued_.clear();
  session.runner().stop();
  std::vector<int> stale = std::exchange(runs_, {});
  for (const Run& run : session.runs().all()) {
    if (run.draft) stale.push_back(run.number);
  }
  for (const int number : stale) {
    if (session.runs().find(number) != nullptr) session.removeRun(number);
  }
  if (document) {
    session.setDocument(std::move(*document), settingsOf(button, button.runs[0]));
    picture_ = button.picture;
    document_ = session.document();
  }
  return true;
}

void LessonPlayer::noteStart(int number) {
  const Run* run = workbench_.session().runs().find(number);
  const std::size_t turn = stepping_ ? 0 : runs_.size();
  if (run == nullptr || run->draft || turn >= queued_.size() || run->settings != queued_[turn]) {
    return;
  }
  runs_.push_back(number);
  if (onlyOwnRuns()) workbench_.session().editor().setModified(false);
}

void LessonPlayer::noteEnd(int number) {
  if (std::ranges::find(runs_, number) == runs_.end()) return;
  Session& session = workbench_.session();
  if (number == runs_.back() && runs_.size() == queued_.size() && against_) {
    session.runs().setRival(runs_[*against_]);
  }
  // A button makes these runs again at any time, so closing the window need not ask about them.
  if (onlyOwnRuns()) session.editor().setModified(false);
}

}  // namespace proxlens::ui
