#pragma once

#include <QWidget>

#include "ui/viewer/render.h"
#include "ui/workbench/workbench.h"

class QBoxLayout;
class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;
class QSlider;

namespace proxlens::ui {

class Histogram;
class PictureView;

// The controls above the picture: the view, zoom, contrast and colours, and for a stack the slice,
// the channel and the time point.
class DisplayBar : public QWidget {
  Q_OBJECT

 public:
  DisplayBar(Session& session, PictureView& picture);

  View view() const;
  void setView(View view);
  const Display& display() const { return display_; }
  bool orthogonal() const;
  bool projecting() const;
  void setSlice(Index slice);
  void setTonesShown(bool on);  // Contrast, levels and the colour map.

  static QString title(View view);

 signals:
  void changed();

 private:
  struct Counter {
    QWidget* row;
    QSlider* slider;
    QLabel* count;
  };

  QBoxLayout* makeViewRow(PictureView& picture);
  QWidget* makeLevelsRow();
  QWidget* makeStackRow();
  Counter addCounter(QBoxLayout* row, const QString& name, const QString& text, int stretch);
  void showDocument();
  void followResult();
  void judgeRange();
  void setRange(double black, double white);
  void submit();

  Session& session_;
  Display display_;
  std::weak_ptr<const Image> image_;
  QComboBox* view_;
  QWidget* tones_;
  QSlider* contrast_;
  QSlider* shadows_;
  bool liftsShadows_ =
      false;  // A dark field would be all but black. It ends when the user moves the slider.
  QComboBox* map_;
  std::weak_ptr<const Image> result_;  // The last one that was shown.
  QWidget* levelsRow_;
  Histogram* histogram_;
  QLineEdit* black_;
  QLineEdit* white_;
  QCheckBox* automatic_;
  QWidget* stackRow_;
  Counter slice_;
  Counter time_;
  QComboBox* channel_;
  QCheckBox* orthogonal_;
  QCheckBox* projection_;
};

}  // namespace proxlens::ui
