#pragma once

#include <QCoreApplication>

#include "core/recipe/recipe.h"
#include "ui/theme/steady_scroll_area.h"

class QBoxLayout;

namespace proxlens::ui {

class BlurSection;
class ChoiceForm;
class PicturePage;
class Session;

// The left column: image, blur, noise, prior and method, with the rest under "Advanced".
class SettingsPanel : public SteadyScrollArea {
  Q_DECLARE_TR_FUNCTIONS(SettingsPanel)

 public:
  SettingsPanel(Session& session, PicturePage& page);

 private:
  void addHeading(const QString& text, const QString& help);
  ChoiceForm* addChannelForm(const QString& name, const Catalogue& catalogue,
                             Choice ChannelRecipe::*member);
  void showSettings();
  void showObjections();
  void showResolved();

  Session& session_;
  PicturePage& page_;
  QBoxLayout* column_;
  int headings_ = 0;
  BlurSection* blur_;
  ChoiceForm* noise_;
  ChoiceForm* prior_;
  ChoiceForm* method_;
};

}  // namespace proxlens::ui
