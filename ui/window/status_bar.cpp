#include "ui/window/status_bar.h"

#include <QLabel>
#include <QProgressBar>

#include "ui/session/run_text.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {

StatusBar::StatusBar(Session& session)
    : session_(session),
      state_(plainLabel({})),
      reading_(plainLabel({})),
      progress_(new QProgressBar) {
  setSizeGripEnabled(false);
  setContentsMargins(8, 0, 8, 0);
  state_->setObjectName("status");
  state_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  reading_->setObjectName("reading");
  progress_->setAccessibleName(tr("Progress"));
  progress_->setTextVisible(false);
  progress_->setFixedSize(140, 6);
  addWidget(state_, 1);
  addPermanentWidget(reading_);
  addPermanentWidget(progress_);
  for (const auto signal : {&Session::stateChanged, &Session::progressed, &Session::runsChanged,
                            &Session::settingsChanged}) {
    connect(&session, signal, this, &StatusBar::showState);
  }
  connect(&session, &Session::settingsChanged, this, &QStatusBar::clearMessage);
  // A new style brings the state back into view, under any message.
  connect(&theme(), &Theme::changed, this, &QStatusBar::clearMessage);
  showState();
}

void StatusBar::setReading(const QString& reading) {
  reading_->setText(reading);
}

void StatusBar::showState() {
  const Run* run = session_.runs().selected();
  const Runner::State state = session_.runner().state();
  const QString stage = session_.runner().stage();
  QString text = run != nullptr ? outcomeOf(*run) : QString();
  if (!stage.isEmpty()) {
    text = stage + "…";
  } else if (state == Runner::State::paused) {
    text = tr("Paused. %1").arg(text);
  } else if (state == Runner::State::idle && session_.document() &&
             (run == nullptr || !run->matchesSettings(session_.settings()))) {
    text = tr("Press Run to restore with these settings.");
  }
  const std::optional<int> left =
      timeLeft_.after(state == Runner::State::running ? "running " + stage.toStdString() : "",
                      session_.runner().progress());
  if (left && state == Runner::State::running)
    text += tr("   About %1 s left in this stage.").arg(*left);
  if (session_.runner().resultAwaited())
    text += tr("   Waiting for the result; Stop takes it as it is.");
  state_->setText(text);
  progress_->setVisible(state != Runner::State::idle || !stage.isEmpty());
  progress_->setValue(qRound(100 * session_.runner().progress()));
}

}  // namespace proxlens::ui
