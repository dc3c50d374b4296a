#pragma once

#include <QCoreApplication>
#include <QTimer>
#include <QWidget>
#include <vector>

#include "ui/teaching/walker_list.h"

class QComboBox;
class QLabel;
class QSlider;
class QToolButton;
class QVBoxLayout;

namespace proxlens::ui {

class LandscapeView;
class ParameterField;

// A landscape, the methods that walk it, and a slider through their iterations.
class LandscapePage : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(LandscapePage)

 public:
  explicit LandscapePage(QWidget* parent = nullptr);

  // Shows a landscape from its own start, with these methods or else its own, the first in focus.
  void present(const Landscape& landscape, std::vector<Walker> walkers = {});
  // Ticks a method that the user built, on another landscape if it does not suit this one.
  void add(const Choice& method);

 protected:
  void hideEvent(QHideEvent* event) override;

 private:
  QWidget* makeSideColumn();
  QLayout* makeTransport();
  void moveStart(Point2 place);
  void walkAll();
  void showFocus();
  void showMoment();
  void setPlaying(bool on);
  QString outcome(const Walk& walk) const;

  const Landscape* landscape_ = nullptr;
  std::vector<Footstep> minimisers_;
  Point2 start_;
  QTimer player_;

  LandscapeView* view_;
  QComboBox* problems_ = nullptr;
  QLabel* formula_ = nullptr;
  QLabel* summary_ = nullptr;
  WalkerList* methods_ = nullptr;
  QVBoxLayout* side_ = nullptr;
  ParameterField* firstStep_ = nullptr;
  QToolButton* play_ = nullptr;
  QSlider* slider_ = nullptr;
  QLabel* counter_ = nullptr;
  QLabel* numbers_;
};

}  // namespace proxlens::ui
