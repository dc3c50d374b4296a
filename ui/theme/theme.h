#pragma once

#include <QColor>
#include <QIcon>
#include <QObject>

namespace proxlens::ui {

// The look of the whole application. Ordinary widgets follow it by themselves; one that paints
// reads it when it paints, and connects `changed` to `update`.
class Theme : public QObject {
  Q_OBJECT

 public:
  struct Colours {
    QColor window;   // Behind forms and bars.
    QColor surface;  // Plots, lists and fields.
    QColor canvas;   // Around a picture.
    QColor text;
    QColor muted;  // Captions and axes.
    QColor line;   // Borders and grids.
    QColor accent;
    QColor good;
    QColor bad;
    QColor warning;  // Behind a warning.
  };

  // While one lives, whatever is drawn gets the look of print: black on white, with thin lines.
  class OnPaper {
   public:
    OnPaper();
    ~OnPaper();
    OnPaper(const OnPaper&) = delete;
    OnPaper& operator=(const OnPaper&) = delete;

   private:
    bool dark_;
    bool presentation_;
  };

  bool onPaper() const { return onPaper_; }
  bool dark() const { return dark_; }
  void setDark(bool on);
  bool presentation() const { return presentation_; }
  void setPresentation(bool on);
  // Sets the application's style, palette and font. The main window calls it.
  void apply();

  const Colours& colours() const;
  // The colour of the n-th curve, from a palette that colour-blind viewers can tell apart.
  QColor series(int index) const;
  static constexpr int seriesColours = 8;  // After these they repeat.
  // How much larger type and lines are than usual.
  double scale() const { return presentation_ ? 1.45 : 1; }
  double lineWidth() const { return presentation_ ? 3.5 : onPaper_ ? 1.4 : 1.8; }

 signals:
  void changed();

 private:
  bool dark_ = false;
  bool presentation_ = false;
  bool onPaper_ = false;
};

Theme& theme();

// resources/icons/NAME.svg, drawn in the theme's text colour wherever it says currentColor.
QIcon icon(const QString& name);

}  // namespace proxlens::ui
