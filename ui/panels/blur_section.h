#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <functional>

#include "core/job/recipe.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QToolButton;

namespace proxlens::ui {

class ChoiceForm;
class PicturePage;
class Session;

// The PSF: its form, its picture, setting it by hand on the picture, and the channel it is for.
class BlurSection : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(BlurSection)

 public:
  BlurSection(Session& session, PicturePage& page);

  // The channel in view, whose values the forms show.
  std::size_t channel() const;
  void onChannelChosen(std::function<void()> notify) { channelChosen_ = std::move(notify); }
  // The recipe with this choice for that channel, or for all where they share their settings.
  Recipe withChoice(Choice ChannelRecipe::*member, const Choice& choice) const;

 private:
  void submit(Choice psf, const QString& gesture);
  void pick(const QLineF& figure, bool finished);
  void setApart(bool on);
  void showSettings();
  void showPsf();

  Session& session_;
  PicturePage& page_;
  std::function<void()> channelChosen_;
  ChoiceForm* form_;
  QLabel* thumbnail_;
  QLabel* caption_;
  QToolButton* pick_;
  QCheckBox* apart_;
};

}  // namespace proxlens::ui
