#include <QElapsedTimer>

#include "core/base/error.h"
#include "core/base/platform.h"
#include "core/job/resolve.h"
#include "ui/session/first_settings.h"
#include "ui/session/session_private.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

// Beyond this many values, a picture that has just been opened is sketched before it is solved.
constexpr Index slowPicture = 4'000'000;
// A longer rest, in milliseconds, ends a gesture and so begins a new step of undo.
constexpr int gestureRest = 1500;

class SettingsChange final : public QUndoCommand {
 public:
  SettingsChange(Settings before, Settings after, QString gesture,
                 std::function<void(const Settings&)> apply)
      : before_(std::move(before)),
        after_(std::move(after)),
        gesture_(std::move(gesture)),
        apply_(std::move(apply)) {
    age_.start();
  }

  void undo() override { apply_(before_); }
  void redo() override { apply_(after_); }
  int id() const override { return gesture_.isEmpty() ? -1 : 0; }

  bool mergeWith(const QUndoCommand* other) override {
    const auto& next = *static_cast<const SettingsChange*>(other);
    if (next.gesture_ != gesture_ || age_.restart() > gestureRest) return false;
    after_ = next.after_;
    return true;
  }

 private:
  Settings before_;
  Settings after_;
  QString gesture_;
  std::function<void(const Settings&)> apply_;
  QElapsedTimer age_;
};

}  // namespace

Session::Private::Private(Session& owner)
    : session(owner),
      reader([this](const QString& message) {
        emit session.warned(message);
        advance();
      }),
      simulator([this](const QString& message) { fail(message); }),
      psfMaker([this](const QString& message) {
        psf = nullptr;
        emit session.psfChanged();
        emit session.warned(message);
      }),
      sketcher([this](const QString&) { afterSketchFailed(); }),
      // The run itself reports any fault.
      firstAnswer([](const QString&) {}) {
  undo.setUndoLimit(200);
  ticker.setInterval(33);
  connect(&ticker, &QTimer::timeout, &session, [this] { drain(); });
  lull.setSingleShot(true);
  lull.setInterval(120);
  connect(&lull, &QTimer::timeout, &session, [this] { afterLull(); });
}

void Session::Private::change(const Settings& next, const QString& gesture, bool mayRun) {
  if (next == settings) return;
  undoMayRun = mayRun;
  undo.push(new SettingsChange(settings, next, gesture, [this](const Settings& target) {
    apply(target, std::exchange(undoMayRun, true));
  }));
}

void Session::Private::apply(const Settings& next, bool mayRun) {
  const Settings before = std::exchange(settings, next);
  if (!subject.document) return emit session.settingsChanged();
  if (before.simulation != settings.simulation) prepareSubject();
  if (psfsOf(before.recipe) != psfsOf(settings.recipe) ||
      (before.recipe.region != settings.recipe.region))
    preparePsf();
  emit session.settingsChanged();
  if (!subject.document->isSample()) session.setModified(true);
  if (mayRun && live) goLive();
}

void Session::Private::reset(Subject first, Settings firstSettings) {
  abandon();
  reader.cancel();
  simulator.cancel();
  session.clearRuns();
  undo.clear();
  subject = std::move(first);
  settings = std::move(firstSettings);
  chosen.reset();
  lastResolved.reset();
  blursLinked = true;
  estimate.reset();
  sketched = sketchBase = {};
  psf = nullptr;
  if (!subject.data) prepareSubject();
  preparePsf();
  session.setModified(false);
  emit session.documentChanged();
  emit session.subjectChanged();
  emit session.settingsChanged();
  emit session.psfChanged();
  emit session.pictureChanged();
  emit session.stateChanged();
}

void Session::Private::takeOpened(const Document& document, const Settings& first) {
  // Runs that were ordered while it was being read are meant for this picture.
  std::deque<Order> ordered = std::exchange(orders, {});
  Awaiting waiting = ordered.empty() ? Awaiting() : std::exchange(awaiting, {});
  session.setDocument(document, first);
  awaiting = std::move(waiting);
  for (const std::string& warning : document.warnings) emit session.warned(toQString(warning));
  orders = std::move(ordered);
  if (!live || !orders.empty()) return advance();
  if (document.image->shape().size() > slowPicture) return goLive();
  order({.draft = true});
}

void Session::Private::prepareSubject() {
  const auto adopt = [this](Subject made) {
    subject = std::move(made);
    sketchBase = {};
    if (!liveWanted) {
      sketched = {};
      select(0);
    }
    emit session.subjectChanged();
    emit session.pictureChanged();
  };
  simulator.cancel();
  if (!settings.simulation) return adopt(makeSubject(subject.document, {}));
  subject.data = subject.truth = nullptr;
  if (lacksFile(settings.simulation->psfs)) return;
  simulator.start([this, adopt, document = subject.document,
                   simulation = settings.simulation](const std::stop_token&) {
    return [this, adopt, made = makeSubject(document, simulation)] {
      adopt(made);
      if (!psf) preparePsf();
      if (liveWanted) return goLive();
      advance();
    };
  });
  emit session.stateChanged();
}

void Session::Private::preparePsf() {
  const std::vector<Choice> psfs = psfsOf(settings.recipe);
  psfMaker.cancel();
  if (estimated(psfs) || lacksFile(psfs)) {
    const std::optional<KnownBlur> known = knownBlur();
    psf = known ? known->psf : nullptr;
    return emit session.psfChanged();
  }
  Subject given = subject;
  if (!given.data) given.data = given.document->image;
  psfMaker.start([this, given, recipe = settings.recipe](const std::stop_token& stop) {
    Observer quiet;
    auto made = std::make_shared<const Array<double>>(
        resolvePsf(given.inputs(recipe), recipe, quiet, stop).psf);
    return [this, made] {
      psf = made;
      emit session.psfChanged();
    };
  });
}

std::optional<KnownBlur> Session::Private::knownBlur() const {
  return estimate ? estimate->answer(subject.data, settings.recipe) : std::nullopt;
}

void Session::Private::fail(const QString& message) {
  orders.clear();
  awaiting.clear();
  liveWanted = false;
  sketched = {};
  emit session.warned(message);
  emit session.pictureChanged();
  emit session.stateChanged();
}

Session::Session(QObject* parent) : QObject(parent), private_(std::make_unique<Private>(*this)) {
  // Each run has a new thread, whose heap would go on holding its arrays. Smaller blocks, such as
  // the frames of the view, are reused.
  platform::returnFreedMemory(4 << 20);
}

Session::~Session() {
  for (const auto& worker : private_->workers) worker->stop();
}

void Session::open(const std::string& input, std::optional<Settings> settings) {
  private_->reader.start([this, input, settings](const std::stop_token&) {
    const Document loaded = loadDocument(input);
    return [this, loaded, first = settings ? *settings : firstSettings(loaded)] {
      private_->takeOpened(loaded, first);
    };
  });
  private_->orders.clear();
  emit stateChanged();
}

void Session::setDocument(Document document, Settings settings) {
  private_->reset({.document = std::make_shared<const Document>(std::move(document))},
                  std::move(settings));
}

void Session::openTruth(const std::string& input) {
  if (!document()) return;
  private_->reader.start([this, input, current = document()](const std::stop_token&) {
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
      private_->subject.document = changed;
      private_->prepareSubject();
      emit documentChanged();
      if (live()) return private_->goLive();
      private_->advance();
    };
  });
  emit stateChanged();
}

std::shared_ptr<const Document> Session::document() const {
  return private_->subject.document;
}

const Subject& Session::subject() const {
  return private_->subject;
}

const Settings& Session::settings() const {
  return private_->settings;
}

void Session::setSettings(const Settings& settings, const QString& gesture) {
  private_->change(settings, gesture, true);
}

void Session::setRecipe(const Recipe& recipe, const QString& gesture) {
  setSettings({recipe, settings().simulation}, gesture);
}

QUndoStack* Session::undoStack() const {
  return &private_->undo;
}

const Recipe* Session::resolved() const {
  const Run* run = selectedRun();
  const auto& recipe = run != nullptr && run->resolved ? run->resolved : private_->lastResolved;
  return recipe ? &*recipe : nullptr;
}

bool Session::blursLinked() const {
  const std::optional<Simulation>& simulation = settings().simulation;
  return private_->blursLinked && simulation && simulation->psfs == psfsOf(recipe());
}

void Session::setBlursLinked(bool on) {
  private_->blursLinked = on;
}

SharedArray Session::psf() const {
  return private_->psf;
}

SharedVerdict Session::verdict() const {
  return private_->knownBlur() ? private_->estimate->verdict : nullptr;
}

void Session::adopt(Subject subject, Settings settings, std::vector<Run> runs, int selected) {
  private_->reset(std::move(subject), std::move(settings));
  private_->runs = std::move(runs);
  // Workers that are still stopping know their runs by number, so these get new ones.
  int chosen = 0;
  for (Run& run : private_->runs) {
    const bool wanted = run.number == selected;
    run.number = ++private_->lastNumber;
    if (wanted) chosen = run.number;
  }
  private_->thinTimelines();
  private_->select(chosen);
}

bool Session::modified() const {
  return private_->modified;
}

void Session::setModified(bool on) {
  if (std::exchange(private_->modified, on) != on) emit modifiedChanged();
}

}  // namespace proxlens::ui
