#include "ui/session/editor.h"

#include <utility>

#include "ui/session/first_settings.h"

namespace proxlens::ui {

Editor::Editor(SessionSignals& announce, Notices& notices, Hooks hooks)
    : announce_(announce),
      hooks_(std::move(hooks)),
      simulator_([this, &notices](const QString& message) {
        notices.add(Cause::settings, message);
        hooks_.failed();
      }) {}

bool Editor::blursLinked() const {
  return blursLinked_ && settings_.simulation &&
         settings_.simulation->psfs == psfsOf(settings_.recipe) &&
         settings_.simulation->psfGrid == settings_.recipe.psfGrid;
}

void Editor::setModified(bool on) {
  if (on) ++revision_;
  if (std::exchange(modified_, on) != on) emit announce_.modifiedChanged();
}

void Editor::reset(Subject subject, Settings settings) {
  simulator_.cancel();
  subject_ = std::move(subject);
  settings_ = std::move(settings);
  blursLinked_ = true;
  ++revision_;
  if (!subject_.data) makeData();
  setModified(false);
}

void Editor::replaceDocument(std::shared_ptr<const Document> document) {
  subject_.document = std::move(document);
  makeData();
  emit announce_.documentChanged();
}

void Editor::apply(const Settings& settings, const Subject* known) {
  const Settings before = std::exchange(settings_, settings);
  if (known != nullptr) {
    simulator_.cancel();
    if (std::exchange(subject_.data, known->data) != known->data) {
      subject_.truth = settings_.simulation ? known->truth : subject_.document->truth;
      emit announce_.subjectChanged();
    }
  } else if (subject_.document && before.simulation != settings_.simulation) {
    makeData();
  }
  if (before == settings_) return;
  emit announce_.settingsChanged();
  if (subject_.document && !subject_.document->isSample()) setModified(true);
}

void Editor::makeData() {
  simulator_.cancel();
  if (!settings_.simulation) return replaceData(makeSubject(subject_.document, {}));
  subject_.data = subject_.truth = nullptr;
  if (lacksFile(settings_.simulation->psfs)) return;
  simulator_.start([this, document = subject_.document,
                    simulation = settings_.simulation](const std::stop_token&) {
    return [this, made = makeSubject(document, simulation)] {
      replaceData(made);
      hooks_.simulated();
    };
  });
  emit announce_.stateChanged();
}

void Editor::replaceData(Subject made) {
  subject_ = std::move(made);
  hooks_.replaced();
  emit announce_.subjectChanged();
  emit announce_.pictureChanged();
}

}  // namespace proxlens::ui
