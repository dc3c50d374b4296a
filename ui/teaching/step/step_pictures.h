#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <array>

#include "core/solvers/method.h"

class QLabel;

namespace proxlens::ui {

class PictureView;
struct StepSnapshot;

// The arrays of one step as pictures: its point, gradient, metric and active constraints.
class StepPictures : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(StepPictures)

 public:
  explicit StepPictures(QWidget* parent = nullptr);

  // Null where no step has been taken.
  void setStep(const StepSnapshot* step, const Method& method);

 private:
  struct Tile {
    QLabel* title = nullptr;
    QLabel* note = nullptr;
    PictureView* view = nullptr;
  };

  std::array<Tile, 4> tiles_;
};

}  // namespace proxlens::ui
