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
#include "ui/workbench/file_dialogs.h"
#include "ui/workbench/workbench.h"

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

Inputs StudyPage::Input::inputs() const {
  Inputs inputs = subject.inputs(settings.recipe);
  if (blur) inputs.blur = &*blur;
  return inputs;
}

StudyPage::StudyPage(Workbench& workbench, const QString& verb)
    : workbench_(workbench), verb_(verb), background_([this](const QString& message) {
        end();
        workbench_.warn(Cause::study, message);
      }) {
  buildFooter();
  timer_.setInterval(100);
  connect(&timer_, &QTimer::timeout, this, &StudyPage::poll);
  Session* session = &workbench_.session();
  connect(session, &Session::subjectChanged, this, &StudyPage::followSubject);
  connect(session, &Session::settingsChanged, this, &StudyPage::showStatus);
  connect(session, &Session::studiesLoaded, this, &StudyPage::loadStored);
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
  statusText_ = text;
  showStatus();
}

void StudyPage::showStatus() {
  Settings now = workbench_.session().settings();
  now.recipe.stopAt.reset();
  const bool outdated = input_.subject.data &&
                        (now.simulation != input_.settings.simulation || !holdsFor(now.recipe));
  markOutdated(outdated);
  const QString stale =
      Text::tr("These were made with other settings. Press %1 to make them again.").arg(verb_);
  status_->setText(outdated && !running() ? stale : statusText_);
}

void StudyPage::loadStored() {
  const StudyBasis* basis = showStored();
  if (basis == nullptr) return;
  input_ = {*basis};
  save_->setEnabled(true);
  middle_->setVisible(isLarge(basis->subject.data->shape()));
  showStatus();
}

void StudyPage::startIfNew() {
  if (input_.subject.data == nullptr) start();
}

void StudyPage::start() {
  Session& session = workbench_.session();
  session.notices().withdraw({Cause::study});
  const Subject& subject = session.editor().subject();
  awaitingPicture_ = subject.data == nullptr;
  if (awaitingPicture_) {
    setStatus(Text::tr("Open a picture or a sample first."));
    return;
  }
  const Shape& shape = subject.data->shape();
  middle_->setVisible(isLarge(shape));
  Input input{{subject, session.settings()}, session.blur().known()};
  input.settings.recipe.stopAt.reset();
  if (const std::optional<Region>& part = session.recipe().region) {
    input.region = {part->x, part->y, 0, part->width, part->height, shape.depth};
  } else if (isLarge(shape) && middle_->isChecked()) {
    input.region = middleOf(shape);
  }
  Job job;
  try {
    job = prepare(input);
  } catch (...) {
    workbench_.warn(Cause::study, currentFailure());
    return;
  }
  input_ = std::move(input);
  mailbox_ = job.mailbox;
  stop_ = {};
  // Stop has its own token, since cancelling the background work would discard its results.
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
  session.studies().began(this, stop_);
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
  workbench_.session().studies().ended(this);
}

// A study of another picture would mislead, so it goes.
void StudyPage::followSubject() {
  const SharedImage& data = workbench_.session().editor().subject().data;
  if (data != input_.subject.data) {
    background_.cancel();
    end();
    input_ = {};
    clear();
    showStatus();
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
    workbench_.session().notices().withdraw({Cause::saving});
    const std::string bytes =
        lowerCase(path.extension().string()) == ".png" ? pngBytes(sheet()) : csv();
    if (!workbench_.session().saves().now([&] { writeFile(path, bytes, true); })) return;
    workbench_.inform(Text::tr("Saved %1").arg(fromPath(path.filename())));
  } catch (...) {
    workbench_.warn(Cause::saving, currentFailure());
  }
}

}  // namespace proxlens::ui
