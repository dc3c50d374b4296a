#include "ui/batch/batch_dialog.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QProgressBar>
#include <QPushButton>
#include <QTreeWidget>

#include "core/base/messages.h"
#include "core/recipe/recipe_options.h"
#include "ui/batch/batch_progress.h"
#include "ui/session/privacy_preference.h"
#include "ui/session/remedies.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

using Status = BatchOutcome::Status;

constexpr int pathRole = Qt::UserRole;
constexpr int statusRole = Qt::UserRole + 1;
constexpr int unchangedRole = statusRole + 1;

QTreeWidgetItem* rowOf(const QTreeWidget& files, const QString& path) {
  for (int row = 0; row < files.topLevelItemCount(); ++row) {
    if (files.topLevelItem(row)->data(0, pathRole) == path) return files.topLevelItem(row);
  }
  return nullptr;
}

void setState(QTreeWidgetItem& row, const QString& text, const QVariant& status = {}) {
  row.setText(1, text);
  row.setToolTip(1, plainToolTip(text));
  row.setData(1, statusRole, status);
}

QString describe(const BatchOutcome& outcome, const std::string& input = {}) {
  if (outcome.status == Status::skipped) return BatchDialog::tr("Skipped: done before");
  if (outcome.status == Status::stopped) return BatchDialog::tr("Stopped, and not saved");
  if (outcome.status != Status::done) {
    // The row names the file already, and a long path would push the cause out of sight.
    const QString lead = toQString("Cannot read " + quotedName(input) + ": ");
    return BatchDialog::tr("Failed: ") + inWindowTerms(toQString(outcome.error).remove(lead));
  }
  QString text = outcome.unchanged ? BatchDialog::tr("Left as it was") : BatchDialog::tr("Done");
  if (!outcome.report.warnings.empty()) text += '.';
  for (const std::string& warning : outcome.report.warnings)
    text += ' ' + inWindowTerms(toQString(warning));
  return text;
}

}  // namespace

BatchDialog::BatchDialog(Session& session, QWidget* parent)
    : QDialog(parent),
      session_(session),
      files_(new QTreeWidget),
      folder_(new QLineEdit),
      format_(makeComboBox("batchFormat", tr("Format of the results"))),
      again_(new QCheckBox(tr("Restore again where a result exists"))),
      recipe_(plainLabel({}, LabelRole::muted)),
      bar_(new QProgressBar),
      status_(plainLabel({})),
      start_(makePushButton("batchStart", {})),
      worker_([this](const QString& failure) { finish(failure); }) {
  setWindowTitle(tr("Restore many files"));
  setObjectName("batchDialog");
  files_->setObjectName("batchFiles");
  files_->setHeaderLabels({tr("File"), tr("State")});
  files_->setRootIsDecorated(false);
  files_->setWordWrap(true);
  files_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  files_->header()->resizeSection(0, 220);
  status_->setObjectName("batchStatus");
  status_->setWordWrap(true);
  bar_->setTextVisible(false);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  buttons->addButton(start_, QDialogButtonBox::ActionRole);

  auto* layout = new QVBoxLayout(this);
  layout->addWidget(files_, 1);
  layout->addWidget(setup_ = makeSetup());
  layout->addWidget(bar_);
  layout->addWidget(status_);
  layout->addWidget(buttons);
  resize(860, 520);
  // Enter starts the batch, whichever button has the focus.
  for (QPushButton* button : findChildren<QPushButton*>()) button->setAutoDefault(false);
  start_->setDefault(true);

  connect(buttons, &QDialogButtonBox::rejected, this, &BatchDialog::reject);
  connect(start_, &QPushButton::clicked, this, &BatchDialog::startOrStop);
  connect(folder_, &QLineEdit::textChanged, this, &BatchDialog::updateControls);
  connect(&session_, &Session::settingsChanged, this, &BatchDialog::updateControls);
  connect(&timer_, &QTimer::timeout, this, &BatchDialog::showProgress);
  status_->setText(tr("Add files, and choose a folder for the results."));
  updateControls();
}

QWidget* BatchDialog::makeSetup() {
  auto* add = makePushButton("batchAdd", tr("&Add files…"));
  auto* remove = makePushButton("batchRemove", tr("&Remove"));
  auto* choose = makePushButton("batchChoose", tr("C&hoose…"));
  connect(add, &QPushButton::clicked, this, [this] {
    addFiles(QFileDialog::getOpenFileNames(this, tr("Files to restore"), {}, pictureFilters()));
  });
  connect(remove, &QPushButton::clicked, this, [this] {
    qDeleteAll(files_->selectedItems());
    updateControls();
  });
  connect(choose, &QPushButton::clicked, this, [this] {
    const std::filesystem::path chosen = askFolder(this, tr("Folder for the results"));
    if (!chosen.empty()) folder_->setText(fromPath(chosen));
  });
  folder_->setObjectName("batchFolder");
  format_->addItem(tr("As each input"));
  for (const FormatName& format : imageFormats()) {
    format_->addItem(toQString(format.name), toQString(format.extensions.front()));
  }

  auto* listButtons = new QHBoxLayout;
  listButtons->addWidget(add);
  listButtons->addWidget(remove);
  listButtons->addStretch();
  auto* folderRow = new QHBoxLayout;
  folderRow->addWidget(folder_);
  folderRow->addWidget(choose);
  auto* formatRow = new QHBoxLayout;
  formatRow->addWidget(format_);
  formatRow->addWidget(again_, 1);
  auto* setup = new QWidget;
  auto* form = new QFormLayout(setup);
  form->setContentsMargins({});
  form->addRow(listButtons);
  form->addRow(tr("Save in"), folderRow);
  form->addRow(tr("Format"), formatRow);
  form->addRow(tr("Settings"), recipe_);
  return setup;
}

void BatchDialog::addFiles(const QStringList& paths) {
  for (const QString& path : paths) {
    if (rowOf(*files_, path) != nullptr) continue;
    auto* row = new QTreeWidgetItem(files_, {QFileInfo(path).fileName(), tr("Waiting")});
    row->setData(0, pathRole, path);
    row->setToolTip(0, plainToolTip(path));
  }
  if (folder_->text().isEmpty() && !paths.empty()) {
    folder_->setText(QFileInfo(paths.front()).dir().filePath("restored"));
  }
  status_->clear();
  updateControls();
}

void BatchDialog::reject() {
  if (progress_) startOrStop();
  QDialog::reject();
}

void BatchDialog::startOrStop() {
  if (progress_) {
    worker_.cancel();
    finish({});
    return;
  }
  Batch batch{.folder = toPath(folder_->text()),
              .format = format_->currentData().toString().toStdString(),
              .writing = {.doublePrecision = session_.recipe().precision == Precision::float64,
                          .force = again_->isChecked(),
                          .stripMetadata = preferredPrivacy().stripMetadata,
                          .keepLocation = preferredPrivacy().keepLocation}};
  for (int row = 0; row < files_->topLevelItemCount(); ++row) {
    QTreeWidgetItem& item = *files_->topLevelItem(row);
    batch.inputs.push_back(item.data(0, pathRole).toString().toStdString());
    setState(item, tr("Waiting"));
  }
  bar_->setRange(0, files_->topLevelItemCount());
  bar_->setValue(0);
  status_->clear();
  progress_ = std::make_shared<BatchProgress>();
  Recipe recipe = session_.recipe();
  recipe.stopAt.reset();  // It belongs to one run.
  worker_.start([this, batch, recipe,
                 progress = progress_](const std::stop_token& stop) -> Background::Finish {
    runBatch(batch, recipe, *progress, stop);
    return [this] { finish({}); };
  });
  timer_.start(100);
  updateControls();
}

void BatchDialog::showProgress() {
  const BatchProgress::News news = progress_->collect();
  for (const auto& [input, outcome] : news.finished) {
    if (QTreeWidgetItem* row = rowOf(*files_, toQString(input))) {
      setState(*row, describe(outcome, input), static_cast<int>(outcome.status));
      row->setData(1, unchangedRole, outcome.unchanged);
    }
    bar_->setValue(bar_->value() + 1);
  }
  if (QTreeWidgetItem* row = rowOf(*files_, toQString(news.input))) {
    // The file counts as stopped until its outcome arrives.
    setState(*row,
             news.stage.empty() ? tr("Iteration %1").arg(news.iteration) : toQString(news.stage),
             static_cast<int>(Status::stopped));
    status_->setText(tr("File %1 of %2").arg(bar_->value() + 1).arg(bar_->maximum()));
  }
}

void BatchDialog::finish(const QString& failure) {
  showProgress();
  timer_.stop();
  progress_.reset();
  std::map<Status, int> counts;
  int unchanged = 0;
  for (int index = 0; index < files_->topLevelItemCount(); ++index) {
    QTreeWidgetItem& row = *files_->topLevelItem(index);
    if (!row.data(1, statusRole).isValid()) continue;
    const auto status = static_cast<Status>(row.data(1, statusRole).toInt());
    if (status == Status::stopped) setState(row, describe({status}));
    ++counts[status];
    if (status == Status::done && row.data(1, unchangedRole).toBool()) ++unchanged;
  }
  status_->setText(!failure.isEmpty() ? failure
                                      : tr("%1 restored, %2 skipped as done before, %3 failed.")
                                            .arg(counts[Status::done] - unchanged)
                                            .arg(counts[Status::skipped])
                                            .arg(counts[Status::refused] + counts[Status::failed]));
  if (unchanged > 0)
    status_->setText(status_->text() +
                     tr(" %1 saved unchanged, with no blur undone.").arg(unchanged));
  updateControls();
}

void BatchDialog::updateControls() {
  setup_->setEnabled(!progress_);
  start_->setText(progress_ ? tr("&Stop") : tr("&Start"));
  start_->setEnabled(files_->topLevelItemCount() > 0 && !folder_->text().isEmpty());
  if (progress_) return;
  const Recipe& recipe = session_.recipe();
  const ChannelRecipe& first = recipe.channels[0];
  recipe_->setText(tr("Those of the window: blur %1, noise %2, prior %3, method %4. What is on "
                      "auto is chosen for each file.")
                       .arg(toQString(briefly(first.psf)), toQString(briefly(first.noise)),
                            toQString(briefly(first.prior)), toQString(briefly(recipe.method))));
}

}  // namespace proxlens::ui
