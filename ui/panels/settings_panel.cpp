#include "ui/panels/settings_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QTimer>
#include <QToolButton>

#include "core/model/catalogue.h"
#include "core/recipe/psf_grid.h"
#include "core/solvers/catalogue.h"
#include "ui/forms/choice_form.h"
#include "ui/panels/advanced_section.h"
#include "ui/panels/blur_section.h"
#include "ui/panels/check_list.h"
#include "ui/panels/image_section.h"
#include "ui/panels/picture_page.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {

SettingsPanel::SettingsPanel(Session& session, PicturePage& page) : session_(session), page_(page) {
  auto* content = new QWidget;
  column_ = new QVBoxLayout(content);
  column_->setContentsMargins(12, 0, 12, 8);
  column_->setSpacing(4);

  addHeading(tr("Image"), tr("The picture to restore."));
  column_->addWidget(new ImageSection(session));
  addHeading(tr("Blur"), tr("What became of a single point of light: the point spread function."));
  column_->addWidget(blur_ = new BlurSection(session, page));
  addHeading(tr("Noise"), tr("How far the pixels can be trusted."));
  noise_ = addChannelForm("noise", noiseCatalogue(), &ChannelRecipe::noise);
  addHeading(tr("Prior"), tr("What a sharp picture should look like. It holds the noise back."));
  prior_ = addChannelForm("prior", priorCatalogue(), &ChannelRecipe::prior);
  addHeading(tr("Method"), tr("How the objective is minimised. It decides the speed."));
  column_->addWidget(method_ = new ChoiceForm(methodCatalogue()));
  method_->setObjectName("method");
  connect(method_, &ChoiceForm::edited, this, [this](const QString& key) {
    session_.setRecipe(withMethod(session_.recipe(), method_->choice()), gestureOf(method_, key));
  });

  QToolButton* disclosure = makeDisclosure("advanced", tr("Advanced"));
  auto* advanced = new AdvancedSection(session);
  column_->addSpacing(4);
  column_->addWidget(new CheckList(session));
  column_->addWidget(disclosure);
  column_->addWidget(advanced);
  column_->addStretch();
  advanced->hide();
  connect(disclosure, &QToolButton::toggled, this, [this, disclosure, advanced](bool open) {
    advanced->setVisible(open);
    if (!open) return;
    // Once the section has its place, for it unfolds out of sight.
    QTimer::singleShot(50, this,
                       [this, disclosure] { ensureWidgetVisible(disclosure, 0, height() / 2); });
  });

  setWidget(content);
  connect(&session, &Session::settingsChanged, this, &SettingsPanel::showSettings);
  connect(&session, &Session::psfChanged, this, &SettingsPanel::showObjections);
  connect(&session, &Session::runsChanged, this, &SettingsPanel::showResolved);
  // What suited the last picture must not come back in place of an auto. Queued, since the forms
  // take the new settings after this signal.
  const auto forget = [this] {
    for (ChoiceForm* form : findChildren<ChoiceForm*>()) form->forgetEarlier();
  };
  connect(&session, &Session::documentChanged, this, forget, Qt::QueuedConnection);
  connect(&page, &PicturePage::channelChanged, this, &SettingsPanel::showSettings);
  showSettings();
}

void SettingsPanel::addHeading(const QString& text, const QString& help) {
  QLabel* number = plainLabel(QString::number(++headings_));
  number->setProperty("role", "badge");
  QLabel* title = plainLabel(text, LabelRole::heading);
  title->setToolTip(plainToolTip(help));
  auto* row = new QHBoxLayout;
  row->setContentsMargins(0, 9, 0, 1);
  row->addWidget(number);
  row->addSpacing(2);
  row->addWidget(title, 1);
  column_->addLayout(row);
}

ChoiceForm* SettingsPanel::addChannelForm(const QString& name, const Catalogue& catalogue,
                                          Choice ChannelRecipe::*member) {
  auto* form = new ChoiceForm(catalogue);
  form->setObjectName(name);
  column_->addWidget(form);
  connect(form, &ChoiceForm::edited, this, [this, form, member](const QString& key) {
    session_.setRecipe(blur_->withChoice(member, form->choice()), gestureOf(form, key));
  });
  return form;
}

void SettingsPanel::showSettings() {
  const Recipe& recipe = session_.recipe();
  noise_->setChoice(recipe.channel(page_.channel()).noise);
  prior_->setChoice(recipe.channel(page_.channel()).prior);
  method_->setChoice(recipe.method);
  showObjections();
  showResolved();
}

void SettingsPanel::showObjections() {
  Recipe recipe = session_.recipe();
  if (const Blur& blur = session_.blur().psf(); blur.varies())
    recipe.psfGrid = gridText(blur.grid());
  method_->setObjections(
      [&](const Entry& entry) { return unsuitable(withMethod(recipe, Choice(entry))); });
}

void SettingsPanel::showResolved() {
  const Recipe* resolved = session_.runs().resolved();
  const ChannelRecipe* channel = resolved ? &resolved->channel(page_.channel()) : nullptr;
  const std::vector<Decision>& decisions = session_.runs().decisions();
  const auto index = static_cast<Index>(page_.channel());
  noise_->setResolved(channel ? std::optional(channel->noise) : std::nullopt, decisions, index);
  prior_->setResolved(channel ? std::optional(channel->prior) : std::nullopt, decisions, index);
  method_->setResolved(resolved ? std::optional(resolved->method) : std::nullopt, decisions);
}

}  // namespace proxlens::ui
