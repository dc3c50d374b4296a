#pragma once

#include <QCoreApplication>
#include <QPointF>
#include <QWidget>
#include <optional>

#include "core/recipe/recipe.h"

class QCheckBox;
class QLabel;
class QToolButton;

namespace proxlens::ui {

class ChoiceForm;
class PicturePage;
class PsfGridRow;
class Session;

// The PSF: its form, its picture, setting it by hand on the picture, and the channel it is for.
class BlurSection : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(BlurSection)

 public:
  BlurSection(Session& session, PicturePage& page);

  // The recipe with this choice for the channel in view, or for all where they share settings.
  Recipe withChoice(Choice ChannelRecipe::*member, const Choice& choice) const;

 private:
  void submit(Choice psf, const QString& gesture);
  // The choice that a click or a drag would set. Where `auto` took the stars, one can be clicked.
  Choice pickable() const;
  void pick(const QLineF& figure, bool finished);
  void setApart(bool on);
  void showSettings();
  void submitGrid(const std::string& grid);
  void showPsf();
  void showKernels();

  Session& session_;
  PicturePage& page_;
  ChoiceForm* form_;
  PsfGridRow* grid_;
  QLabel* thumbnail_;
  QLabel* caption_;
  QToolButton* pick_;
  QCheckBox* apart_;
  QCheckBox* overlay_;
  std::optional<QPointF> pointed_;  // The place under the mouse.
};

}  // namespace proxlens::ui
