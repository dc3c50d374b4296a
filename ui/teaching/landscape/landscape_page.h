#pragma once

#include <QTimer>
#include <QWidget>
#include <vector>

#include "ui/teaching/exhibit.h"
#include "ui/teaching/landscape/walker_list.h"

class QBoxLayout;
class QCheckBox;
class QComboBox;
class QLabel;
class QSlider;
class QToolButton;

namespace proxlens::ui {

class CurvePlot;
class LandscapeView;
class MethodFields;
class ParameterField;
class Session;

// A landscape, the methods that walk it, their objectives, and a slider through their iterations.
class LandscapePage : public QWidget {
  Q_OBJECT

 public:
  // While the page is in view, it follows changes to the session's method.
  explicit LandscapePage(Session& session, QWidget* parent = nullptr);

  // Shows a landscape from its own start, with these methods or else its own, the first in focus.
  void present(const Landscape& landscape, std::vector<Walker> walkers = {},
               std::optional<double> conditioning = {});
  // Ticks a method that the user built, on another landscape if it does not suit this one.
  void add(const Choice& method);

  const Landscape& landscape() const { return landscape_; }
  // These two leave the start, the zoom and the iteration as they are.
  void setConditioning(double conditioning);
  // False where no method has that title. Throws InputError.
  bool setParameter(const QString& title, const std::string& key, const std::string& value);
  void setBoundsShown(bool on);
  // The problem and the ticked methods, without figures.
  Exhibit summary() const;

 signals:
  // The user has changed a method's parameter or, with no title and no key, the conditioning.
  void edited(const QString& title, const QString& key, const QString& value);

 protected:
  void resizeEvent(QResizeEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  QWidget* makeSideColumn();
  QLayout* makeTransport();
  void makeConditioning();
  void reshape(Landscape landscape);
  QString editParameter(const std::string& key, const std::string& value);
  void followMethod(const Choice& before, const Choice& after);
  void moveStart(Point2 place);
  void walkAll();
  void showFocus();
  void showMoment();
  void setPlaying(bool on);

  Landscape landscape_;
  std::vector<Footstep> minimisers_;
  Point2 start_;
  ProblemConstants constants_;
  QTimer player_;

  LandscapeView* view_;
  CurvePlot* plot_;
  QBoxLayout* charts_;
  QComboBox* problems_ = nullptr;
  QLabel* formula_ = nullptr;
  QLabel* summary_ = nullptr;
  ParameterField* function_ = nullptr;
  WalkerList* methods_ = nullptr;
  QBoxLayout* side_ = nullptr;
  ParameterField* conditioning_ = nullptr;
  MethodFields* parameters_ = nullptr;
  QToolButton* play_ = nullptr;
  QSlider* slider_ = nullptr;
  QLabel* counter_ = nullptr;
  QCheckBox* bounds_ = nullptr;
  QLabel* numbers_;
  QLabel* theorem_;
};

}  // namespace proxlens::ui
