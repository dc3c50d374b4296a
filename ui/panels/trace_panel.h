#pragma once

#include <QCoreApplication>
#include <QTimer>
#include <QWidget>

#include "ui/plots/trace_chart.h"

class QCheckBox;
class QComboBox;
class QLabel;

namespace proxlens::ui {

class CurvePlot;
class Session;

// The selected run last, so that it is drawn on top, after the latest of the others.
std::vector<NamedTrace> tracesOf(const Session& session);

// One quantity of every run, with the selected run in front and a cursor tied to the timeline.
class TracePanel : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(TracePanel)

 public:
  TracePanel(Session& session, Quantity quantity);

  CurvePlot* plot() const { return plot_; }
  TraceOptions options() const;
  void setOptions(const TraceOptions& options);
  // The pickers and switches above the plot. Without them it shows what it was last told to.
  void setControlsShown(bool on);

 private:
  void showQuantities(bool truth, bool oneObjective);
  void showReference();
  void addBounds(std::vector<NamedTrace>& traces);
  void refresh();
  void moveCursorTo(double x);

  Session& session_;
  Quantity wanted_;  // Shown as soon as it can be: without a truth, the residual stands in.
  QComboBox* quantity_;
  QComboBox* abscissa_;
  QCheckBox* guides_;
  QCheckBox* bounds_;
  QCheckBox* reference_;
  QLabel* note_;
  QLabel* theorem_;
  CurvePlot* plot_;
  bool controlsShown_ = true;
  QTimer due_;
};

}  // namespace proxlens::ui
