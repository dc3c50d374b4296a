#include "ui/tuning/study_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QCoreApplication>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <utility>

#include "core/base/text.h"
#include "core/io/atomic_file.h"
#include "ui/plots/png.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/window/file_dialogs.h"
#include "ui/window/workbench.h"

namespace proxlens::ui {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(StudyPage)
};

constexpr Index middleSide = 512;

bool isLarge(const Shape& shape) {
  return shape.width * shape.height > 2 * middleSide * middleSide;
}

Region middleOf(const Shape& shape) {
  const Index width = std::min(shape.width, middleSide);
  const Index height = std::min(shape.height, middleSide);
  return {(shape.width - width) / 2, (shape.height - height) / 2, 0, width, height, shape.depth};
}

}  // namespace

void StudyMailbox::post(const QString& newStage, double newFraction) {
  const std::scoped_lock lock(mutex);
  stage = newStage;
  fraction = newFraction;
}

Inputs StudyPage::Ground::inputs(bool withSettledPsf) const {
  Inputs inputs = subject.inputs(settings.recipe);
  if (withSettledPsf && psf) inputs.psf = psf.get();
  return inputs;
}

StudyPage::StudyPage(Workbench& workbench, const QString& verb)
    : workbench_(workbench), verb_(verb), background_([this](const QString& message) {
        end();
        workbench_.warn(message);
      }) {
  buildFooter();
  timer_.setInterval(100);
  connect(&timer_, &QTimer::timeout, this, &StudyPage::poll);
  Session* session = &workbench_.session();
  connect(session, &Session::subjectChanged, this, &StudyPage::followSubject);
  connect(session, &Session::stateChanged, this, [this] {
    if (awaitingPicture_) start();
  });
}

void StudyPage::buildFooter() {
  footer_ = new QWidget(this);
  button_ = makePushButton("start", verb_);
  button_->setProperty("primary", true);
  connect(button_, &QPushButton::clicked, this, [this] {
    if (running()) {
      stop_.request_stop();
    } else {
      start();
    }
  });
  middle_ = new QCheckBox(Text::tr("Middle only"));
  middle_->setObjectName("middle");
  middle_->setToolTip(
      plainToolTip(Text::tr("Work on the middle %1 × %1 pixels of this large picture, "
                            "which is much quicker.")
                       .arg(middleSide)));
  middle_->setChecked(true);
  progress_ = new QProgressBar;
  progress_->setTextVisible(false);
  progress_->setFixedWidth(110);
  progress_->setAccessibleName(Text::tr("Progress"));
  status_ = plainLabel({}, LabelRole::muted);
  status_->setObjectName("status");
  save_ = makePushButton("save", Text::tr("Save…"),
                         Text::tr("Save the figures as CSV, or the pictures as one sheet."));
  save_->setEnabled(false);
  connect(save_, &QPushButton::clicked, this, &StudyPage::save);

  auto* row = new QHBoxLayout(footer_);
  row->setContentsMargins({});
  for (QWidget* widget : std::initializer_list<QWidget*>{button_, middle_, progress_})
    row->addWidget(widget);
  row->addWidget(status_, 1);
  row->addWidget(save_);
  middle_->hide();
  progress_->hide();
}

void StudyPage::setStatus(const QString& text) {
  status_->setText(text);
}

std::optional<Recipe> StudyPage::settledRecipe() const {
  const Session& session = workbench_.session();
  const Run* run = session.selectedRun();
  if (run == nullptr || !run->resolved || run->settings != session.settings() ||
      run->subject.data != session.subject().data) {
    return std::nullopt;
  }
  return run->resolved;
}

void StudyPage::startIfNew() {
  if (ground_.subject.data == nullptr) start();
}

void StudyPage::start() {
  const Session& session = workbench_.session();
  const Subject& subject = session.subject();
  awaitingPicture_ = subject.data == nullptr;
  if (awaitingPicture_) {
    setStatus(Text::tr("Open a picture or a sample first."));
    return;
  }
  const Shape& shape = subject.data->shape();
  middle_->setVisible(isLarge(shape));
  Ground ground{subject, session.settings(), {}, settledRecipe()};
  if (isLarge(shape) && middle_->isChecked()) ground.region = middleOf(shape);
  if (ground.settled) ground.psf = session.selectedRun()->psf;
  Job job;
  try {
    job = prepare(ground);
  } catch (...) {
    workbench_.warn(currentFailure());
    return;
  }
  ground_ = std::move(ground);
  mailbox_ = job.mailbox;
  stop_ = {};
  // Stop keeps what has been done, so it is not the cancellation that drops it.
  background_.start(
      [this, work = job.work, stop = stop_](const std::stop_token& cancelled) mutable {
        const std::stop_callback link(cancelled, [&] { stop.request_stop(); });
        return [this, finish = work(stop.get_token())] {
          end();
          finish();
        };
      });
  timer_.start();
  button_->setText(Text::tr("Stop"));
  save_->setEnabled(false);
  progress_->setValue(0);
  progress_->show();
}

void StudyPage::poll() {
  std::unique_lock lock(mailbox_->mutex);
  setStatus(mailbox_->stage);
  progress_->setValue(static_cast<int>(100 * mailbox_->fraction));
  const bool changed = std::exchange(mailbox_->changed, false);
  lock.unlock();
  if (changed) collect();
}

void StudyPage::end() {
  if (running()) poll();
  timer_.stop();
  button_->setText(verb_);
  save_->setEnabled(true);
  progress_->hide();
  setStatus({});
}

// A study of another picture would mislead, so it goes.
void StudyPage::followSubject() {
  const SharedImage& data = workbench_.session().subject().data;
  if (data != ground_.subject.data) {
    background_.cancel();
    end();
    ground_ = {};
    clear();
    save_->setEnabled(false);
    middle_->setVisible(data != nullptr && isLarge(data->shape()));
  }
  if (awaitingPicture_) start();
}

void StudyPage::save() {
  try {
    const auto path =
        askSavePath(this, Text::tr("Save"), Text::tr("Figures (*.csv);;Contact sheet (*.png)"),
                    objectName() + ".csv");
    if (path.empty()) return;
    writeFile(path, lowerCase(path.extension().string()) == ".png" ? pngBytes(sheet()) : csv(),
              true);
    workbench_.inform(Text::tr("Saved %1").arg(fromPath(path.filename())));
  } catch (...) {
    workbench_.warn(currentFailure());
  }
}

}  // namespace proxlens::ui
