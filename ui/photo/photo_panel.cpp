#include "ui/photo/photo_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "core/base/text.h"
#include "core/blind/judge/verdict_text.h"
#include "core/model/catalogue.h"
#include "core/model/noises/camera.h"
#include "core/model/noises/noise_kind.h"
#include "core/psf/catalogue.h"
#include "ui/forms/parameter_field.h"
#include "ui/panels/check_list.h"
#include "ui/panels/seeing_slider.h"
#include "ui/photo/blur_map_switch.h"
#include "ui/photo/candidate_grid.h"
#include "ui/photo/evidence_switch.h"
#include "ui/photo/marking_tools.h"
#include "ui/photo/shape_fields.h"
#include "ui/photo/taste_slider.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

ParameterField* makeStrength(Session& session) {
  auto* field = new ParameterField(
      {.key = "strength",
       .label = PhotoPanel::tr("Strength").toStdString(),
       .defaultValue = "1",
       .maximum = greatestStrength,
       .help = PhotoPanel::tr("0 is the picture as it was, and 1 the whole restoration.")
                   .toStdString()});
  QObject::connect(field, &ParameterField::edited, field, [&session, field] {
    Recipe recipe = session.recipe();
    recipe.strength = parseNumber(field->text()).value_or(1);
    session.setRecipe(recipe, field->objectName());
  });
  QObject::connect(&session, &Session::settingsChanged, field,
                   [&session, field] { field->setText(formatNumber(session.recipe().strength)); });
  return field;
}

}  // namespace

PhotoPanel::PhotoPanel(Session& session, PicturePage& page)
    : session_(session),
      finding_(plainLabel({})),
      find_(makePushButton("findBlur", tr("Find the blur"))),
      hint_(plainLabel(tr("Click the one that looks best."), LabelRole::muted)),
      candidates_(new CandidateGrid(session, page)) {
  finding_->setObjectName("finding");
  finding_->setWordWrap(true);
  auto* content = new QWidget;
  auto* column = new QVBoxLayout(content);
  column->setContentsMargins(12, 10, 12, 8);
  column->setSpacing(6);
  column->addWidget(finding_);
  column->addWidget(new CheckList(session));
  column->addWidget(find_, 0, Qt::AlignLeft);
  column->addWidget(hint_);
  column->addWidget(candidates_);
  column->addWidget(new BlurMapSwitch(session, page, content));
  column->addWidget(new ShapeFields(session, content));
  column->addWidget(new SeeingSlider(session, content));
  column->addWidget(makeStrength(session));
  column->addWidget(new TasteSlider(
      session, {"smoothness", tr("Sharper"), tr("Smoother"),
                tr("Sharper shows more detail, and more grain."), &ChannelRecipe::prior,
                Choice(priorCatalogue().at("auto")), "smoothness"}));
  column->addWidget(new TasteSlider(
      session,
      {"halos", tr("Crisper edges"), tr("Fewer halos"),
       tr("Halos are the echoes beside strong edges and around lamps."), &ChannelRecipe::noise,
       Choice(noiseCatalogue().at(noiseOffering(Capability::roughPsf)->entry.name)), "distrust",
       usualDistrust}));
  column->addWidget(new EvidenceSwitch(session));
  column->addWidget(new MarkingTools(session, page));
  column->addStretch();

  setWidget(content);
  connect(find_, &QPushButton::clicked, this, &PhotoPanel::findBlur);
  for (const auto signal :
       {&Session::settingsChanged, &Session::runsChanged, &Session::stateChanged}) {
    connect(&session, signal, this, &PhotoPanel::showFinding);
  }
  showFinding();
}

bool PhotoPanel::busy() const {
  return candidates_->busy();
}

bool PhotoPanel::says(const QString& message) const {
  return isVisible() && finding() == message;
}

void PhotoPanel::showFinding() {
  const bool searches = isSearched(session_.recipe().channels[0].psf);
  finding_->setText(finding());
  find_->setVisible(session_.document() && !session_.blur().verdict() && !instrumentDecision() &&
                    (!searches || session_.runner().state() == Runner::State::idle));
  hint_->setVisible(!candidates_->isHidden());
}

const Decision* PhotoPanel::instrumentDecision() const {
  const Recipe* resolved = session_.runs().resolved();
  if (resolved == nullptr || !isAutomatic(session_.recipe().channels[0].psf) ||
      !kindOf(resolved->channels[0].psf).ofInstrument)
    return nullptr;
  return findDecision(session_.runs().decisions(), "psf");
}

QString PhotoPanel::finding() const {
  if (const SharedVerdict verdict = session_.blur().verdict()) {
    const int taken = namedCandidate(session_.recipe()).value_or(0);
    const auto chosen = std::ranges::find(verdict->candidates, taken, &Candidate::number);
    return toQString(chosen != verdict->candidates.end() ? describeChoice(*chosen)
                                                         : describe(*verdict));
  }
  if (!session_.document()) return tr("Open a blurred photograph.");
  if (const Decision* decision = instrumentDecision()) return toQString(decision->reason.text);
  if (is(session_.recipe().channels[0].psf, seeingPsf))
    return tr("The blur is the seeing of the air.");
  if (!isSearched(session_.recipe().channels[0].psf))
    return tr("The blur is set by hand, under Settings.");
  return session_.runner().state() == Runner::State::idle
             ? tr("The blur has not been looked for yet.")
             : tr("Looking for the blur…");
}

void PhotoPanel::findBlur() {
  Recipe recipe = session_.recipe();
  for (ChannelRecipe& channel : recipe.channels) channel.psf = parsePsf("auto");
  recipe.psfGrid.clear();
  const bool startsItself = session_.runner().live() && recipe != session_.recipe();
  session_.setRecipe(recipe);
  if (!startsItself) session_.runner().run();
}

}  // namespace proxlens::ui
