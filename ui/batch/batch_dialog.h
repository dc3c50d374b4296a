#pragma once

#include <QCoreApplication>
#include <QDialog>
#include <QTimer>
#include <memory>

#include "ui/session/background.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;
class QProgressBar;
class QTreeWidget;

namespace proxlens::ui {

class BatchProgress;
class Session;

// Restores a list of files with the window's settings, on a thread of its own.
class BatchDialog : public QDialog {
  Q_DECLARE_TR_FUNCTIONS(BatchDialog)

 public:
  BatchDialog(Session& session, QWidget* parent);

  void addFiles(const QStringList& paths);
  // Closing the dialog stops the batch.
  void reject() override;

 private:
  QWidget* makeSetup();
  void startOrStop();
  void showProgress();
  void finish(const QString& failure);
  void updateControls();

  Session& session_;
  QTreeWidget* files_;
  QLineEdit* folder_;
  QComboBox* format_;
  QCheckBox* again_;
  QLabel* recipe_;
  QWidget* setup_ = nullptr;
  QProgressBar* bar_;
  QLabel* status_;
  QPushButton* start_;
  QTimer timer_;
  std::shared_ptr<BatchProgress> progress_;  // Null unless a batch is running.
  Background worker_;
};

}  // namespace proxlens::ui
