#pragma once

#include <QCoreApplication>
#include <QWidget>

#include "ui/session/background.h"

namespace proxlens::ui {

class CurvePlot;
class Session;

// The Picard plot of the selected run's data, and the filter factors of the runs on that data.
class SingularValuesPage : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(SingularValuesPage)

 public:
  explicit SingularValuesPage(Session& session, QWidget* parent = nullptr);

  bool busy() const { return background_.busy(); }

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void refresh();
  void say(const QString& message);

  Session& session_;
  CurvePlot* picard_;
  CurvePlot* factors_;
  Background background_;
};

}  // namespace proxlens::ui
