#include "ui/panels/image_section.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QToolButton>

#include "core/base/text.h"
#include "core/image/sample_type.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/samples/samples.h"
#include "ui/forms/choice_form.h"
#include "ui/forms/parameter_field.h"
#include "ui/session/first_settings.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {

ImageSection::ImageSection(Session& session)
    : session_(session),
      name_(plainLabel({})),
      facts_(plainLabel({}, LabelRole::muted)),
      simulate_(new QCheckBox(tr("Simulate blur"))) {
  name_->setObjectName("documentName");
  name_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  simulate_->setObjectName("simulate");
  simulate_->setToolTip(plainToolTip(
      tr("Take the picture as sharp, blur it and add noise. The result can then be measured "
         "against the truth.")));
  disclosure_ = makeDisclosure("simulationDetails", tr("Details"));
  QWidget* forms = makeSimulationForms();

  auto* row = new QHBoxLayout;
  row->addWidget(simulate_, 1);
  row->addWidget(disclosure_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(name_);
  column->addWidget(facts_);
  column->addSpacing(2);
  column->addLayout(row);
  column->addWidget(forms);
  forms->hide();

  connect(disclosure_, &QToolButton::toggled, forms, &QWidget::setVisible);
  connect(simulate_, &QCheckBox::toggled, this, [this](bool on) {
    if (!on) disclosure_->setChecked(false);
  });
  connect(simulate_, &QCheckBox::clicked, this, [this](bool on) {
    session_.setSettings(on ? withSimulation(session_.settings(), *session_.document())
                            : Settings{session_.recipe()});
  });
  connect(&session, &Session::documentChanged, this, &ImageSection::showDocument);
  connect(&session, &Session::settingsChanged, this, &ImageSection::showSettings);
  showDocument();
  showSettings();
}

QWidget* ImageSection::makeSimulationForms() {
  linked_ = new QCheckBox(tr("Blur as in step 2"));
  linked_->setObjectName("linked");
  linked_->setToolTip(plainToolTip(
      tr("Untick to blur with one PSF and restore with another, and see what a wrong PSF does.")));
  psf_ = new ChoiceForm(psfCatalogue());
  psf_->setObjectName("simulatedPsf");
  psf_->setPurpose(tr("Simulated blur"));
  psf_->hideEntry("stars");
  psf_->hideEntry("seeing");
  psf_->hideEntry("blind");
  noise_ = new ChoiceForm(noiseCatalogue());
  noise_->setObjectName("simulatedNoise");
  noise_->setPurpose(tr("Simulated noise"));
  noise_->hideEntry("auto");
  peak_ = new ParameterField(
      {.key = "peak",
       .label = tr("Brightest pixel").toStdString(),
       .defaultValue = "same",
       .minimum = 1e-30,
       .maximum = 1e30,
       .words = {"same"},
       .slider = {1, 1e5, true},
       .help = tr("Scales the picture first. Fewer photons mean more noise.").toStdString()});
  seed_ = new ParameterField({.key = "seed",
                              .label = tr("Seed").toStdString(),
                              .kind = Parameter::Kind::integer,
                              .defaultValue = "1",
                              .maximum = 1e15,
                              .slider = {1, 100},
                              .help = tr("Each seed gives other noise.").toStdString()});
  Parameter boundary{.key = "boundary",
                     .label = tr("Beyond the frame").toStdString(),
                     .kind = Parameter::Kind::word,
                     .defaultValue = "open",
                     .help = tr("What is blurred in from outside the picture.").toStdString()};
  for (const Entry& entry : boundaryCatalogue().entries) boundary.words.push_back(entry.name);
  boundary_ = new ParameterField(boundary);

  auto* forms = new QFrame;
  forms->setObjectName("simulation");
  auto* column = new QVBoxLayout(forms);
  column->setContentsMargins(10, 2, 0, 2);
  for (QWidget* part : std::initializer_list<QWidget*>{
           linked_, psf_, plainLabel(tr("Noise to add")), noise_, peak_, seed_, boundary_}) {
    column->addWidget(part);
  }
  for (ChoiceForm* form : {psf_, noise_}) {
    connect(form, &ChoiceForm::edited, this,
            [this, form](const QString& key) { submit(gestureOf(form, key)); });
  }
  for (ParameterField* field : {peak_, seed_, boundary_}) {
    connect(field, &ParameterField::edited, this, [this, field] { submit(field->objectName()); });
  }
  connect(linked_, &QCheckBox::clicked, this, [this](bool on) {
    session_.editor().setBlursLinked(on);
    if (on) submit({});
    showSettings();
  });
  return forms;
}

void ImageSection::submit(const QString& gesture) {
  Settings settings = session_.settings();
  if (!settings.simulation) return;
  Simulation& simulation = *settings.simulation;
  if (linked_->isChecked()) {
    const Simulation linked = *withSimulation(settings, *session_.document()).simulation;
    simulation.psfs = linked.psfs;
    settings.recipe.psfGrid = simulation.psfGrid = linked.psfGrid;
    for (std::size_t i = 0; i < simulation.psfs.size(); ++i) {
      settings.recipe.channels[i].psf = simulation.psfs[i];
    }
  } else if (psf_->choice() != simulation.psfs[0]) {
    if (psf_->choice().name() != simulation.psfs[0].name()) simulation.psfGrid.clear();
    simulation.psfs = {spelledOut(psf_->choice())};
  }
  simulation.noise = withLevels(noise_->choice(), *session_.document()->image);
  simulation.peak = parseNumber(peak_->text()).value_or(0);
  simulation.seed = static_cast<std::uint64_t>(*parseNumber(seed_->text()));
  simulation.boundary = Choice(boundaryCatalogue().at(boundary_->text()));
  session_.setSettings(settings, gesture);
  showSettings();
}

void ImageSection::showDocument() {
  const auto document = session_.document();
  simulate_->setEnabled(document != nullptr);
  name_->setText(document ? document->name.simplified() : tr("Nothing is open"));
  if (!document) return;
  const Image& image = *document->image;
  QStringList facts{toQString(describe(image.shape().withChannels(1)))};
  if (image.colour) {
    facts << tr("colour");
  } else if (image.channels() > 1) {
    facts << tr("%1 channels").arg(image.channels());
  }
  if (image.timePoints > 1) facts << tr("%1 time points").arg(image.timePoints);
  facts << (image.type == SampleType::uint8    ? tr("8-bit")
            : image.type == SampleType::uint16 ? tr("16-bit")
                                               : toQString(sampleTypeName(image.type)));
  if (document->truth) facts << tr("with a truth");
  facts_->setText(facts.join(", "));
  const Sample* sample = sampleOf(*document);
  name_->setToolTip(
      plainToolTip(toQString(sample ? sample->summary + '\n' + sample->credit : document->input)));
}

void ImageSection::showSettings() {
  const std::optional<Simulation>& simulation = session_.settings().simulation;
  simulate_->setChecked(simulation.has_value());
  disclosure_->setVisible(simulation.has_value());
  if (!simulation) return;
  linked_->setChecked(session_.editor().blursLinked());
  psf_->setVisible(!linked_->isChecked());
  psf_->setChoice(simulation->psfs[0]);
  noise_->setChoice(simulation->noise);
  peak_->setText(simulation->peak > 0 ? formatNumber(simulation->peak) : "same");
  seed_->setText(std::to_string(simulation->seed));
  boundary_->setText(simulation->boundary.name());
}

}  // namespace proxlens::ui
