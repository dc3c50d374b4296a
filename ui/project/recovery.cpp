#include "ui/project/recovery.h"

#include <QCoreApplication>
#include <QDir>
#include <QUuid>

#include "ui/session/session.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

// Null where a running process holds the lock.
std::unique_ptr<QLockFile> lockFor(const QString& path) {
  auto lock = std::make_unique<QLockFile>(path + ".lock");
  lock->setStaleLockTime(0);
  return lock->tryLock() ? std::move(lock) : nullptr;
}

Background::Work removalOf(const QString& path) {
  return [path](const std::stop_token&) {
    QFile::remove(path);
    return Background::Finish();
  };
}

}  // namespace

Recovery::Recovery(Session& session, QString folder)
    : session_(session),
      folder_(std::move(folder)),
      path_(folder_ + '/' + QUuid::createUuid().toString(QUuid::Id128) + '.' + projectSuffix),
      writer_(std::make_unique<Background>([this](const QString& message) {
        session_.notices().add(
            Cause::saving, QCoreApplication::translate(
                               "Recovery", "No copy of your work is being kept against a crash: %1")
                               .arg(message));
      })) {
  due_.setSingleShot(true);
  due_.setInterval(1500);
  connect(&due_, &QTimer::timeout, this, &Recovery::save);
  for (const auto signal :
       {&Session::modifiedChanged, &Session::settingsChanged, &Session::runsChanged}) {
    connect(&session, signal, this, &Recovery::update);
  }
}

Recovery::~Recovery() {
  writer_.reset();
  if (lock_) QFile::remove(path_);
}

void Recovery::update() {
  if (session_.editor().modified()) return due_.start();
  due_.stop();
  if (!lock_) return;
  // Queued on the writer, so that a write still under way cannot recreate the file.
  writer_->start(removalOf(path_));
}

void Recovery::save() {
  if (!session_.document()) return;
  QDir().mkpath(folder_);
  if (!lock_) lock_ = lockFor(path_);
  writer_->start([path = toPath(path_), project = session_.project(false)](const std::stop_token&) {
    writeProject(path, selfContained(project));
    return Background::Finish();
  });
}

QString Recovery::claimOrphan() {
  const QStringList pattern{QStringLiteral("*.") + projectSuffix};
  for (const QFileInfo& file : QDir(folder_).entryInfoList(pattern, QDir::Files, QDir::Time)) {
    orphanLock_ = lockFor(file.filePath());
    if (orphanLock_) return orphan_ = file.filePath();
  }
  return {};
}

void Recovery::dropOrphan() {
  if (orphanLock_) QFile::remove(orphan_);
  orphanLock_.reset();
}

void Recovery::adoptOrphan() {
  if (!orphanLock_) return;
  writer_->start(removalOf(path_));
  path_ = orphan_;
  lock_ = std::move(orphanLock_);
}

}  // namespace proxlens::ui
