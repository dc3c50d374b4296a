#include "ui/panels/advanced_section.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>

#include "core/base/text.h"
#include "core/model/catalogue.h"
#include "ui/forms/choice_form.h"
#include "ui/forms/parameter_field.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {

using Kind = Parameter::Kind;

AdvancedSection::AdvancedSection(Session& session)
    : session_(session), column_(new QVBoxLayout(this)) {
  column_->setContentsMargins({});
  addChoice(tr("Constraint"), constraintCatalogue(), &Recipe::constraint);
  addNote("constraint");
  addChoice(tr("Beyond the frame"), boundaryCatalogue(), &Recipe::boundary);
  addLimits();
  addFiles();
  addSwitch("ignoreSaturated", tr("Leave saturated pixels out"),
            tr("A clipped highlight says only that the light was no less."),
            &Recipe::ignoreSaturated);
  addField(
      {.key = "saturation",
       .label = tr("Saturated from").toStdString(),
       .defaultValue = "auto",
       .minimum = -1e30,
       .maximum = 1e30,
       .words = {"auto"},
       .slider = {1, 65535, true},
       .unit = "levels",
       .help = tr("Pixels from this level up count as clipped.").toStdString()},
      [](const Recipe& recipe) {
        return recipe.saturation ? formatNumber(*recipe.saturation) : "auto";
      },
      [](Recipe& recipe, const std::string& text) { recipe.saturation = parseNumber(text); });
  addSwitch("linearLight", tr("Linear light"),
            tr("Undo the sRGB curve before restoring and apply it again after, since blur "
               "happens to light and not to stored values."),
            &Recipe::linearLight);
  addNote("linear_light");
  addField(
      {.key = "fusion",
       .label = tr("Fusion").toStdString(),
       .kind = Kind::word,
       .defaultValue = "auto",
       .words = {fusionNames.begin(), fusionNames.end()},
       .help = tr("Lets other blurs compete with the result at each place of a photograph. Linear "
                  "invents no detail.")
                   .toStdString()},
      [](const Recipe& recipe) { return name(recipe.fusion); },
      [](Recipe& recipe, const std::string& text) {
        recipe.fusion =
            static_cast<Fusion>(std::ranges::find(fusionNames, text) - fusionNames.begin());
      });
  addField(
      {.key = "binning",
       .label = tr("Binning").toStdString(),
       .kind = Kind::integer,
       .defaultValue = "auto",
       .minimum = 1,
       .maximum = greatestBinning,
       .words = {"auto"},
       .help = tr("Solves on blocks of this many pixels a side, which is quicker. The picture "
                  "keeps its size.")
                   .toStdString()},
      [](const Recipe& recipe) {
        return recipe.binning > 0 ? std::to_string(recipe.binning) : "auto";
      },
      [](Recipe& recipe, const std::string& text) {
        recipe.binning = static_cast<int>(parseNumber(text).value_or(0));
      });

  const auto update = [this] {
    for (const auto& one : updates_) one();
  };
  connect(&session, &Session::settingsChanged, this, update);
  connect(&session, &Session::runsChanged, this, update);
  update();
}

QString AdvancedSection::reasonFor(const std::string& setting) const {
  const Decision* decision = findDecision(session_.runs().decisions(), setting);
  return decision != nullptr ? toQString(decision->reason.text) : QString();
}

void AdvancedSection::addNote(const std::string& setting) {
  QLabel* note = plainLabel({}, LabelRole::muted);
  note->setObjectName(toQString(setting) + "-note");
  column_->addWidget(note);
  updates_.emplace_back([this, note, setting] {
    note->setText(reasonFor(setting));
    note->setVisible(!note->text().isEmpty());
  });
}

void AdvancedSection::addLimits() {
  addField(
      {.key = "iterations",
       .label = tr("Most iterations").toStdString(),
       .kind = Kind::integer,
       .defaultValue = "auto",
       .maximum = 1e9,
       .words = {"auto"},
       .slider = {1, 10000, true},
       .help = tr("The run ends here at the latest.").toStdString()},
      [](const Recipe& recipe) {
        return recipe.iterations ? std::to_string(*recipe.iterations) : "auto";
      },
      [](Recipe& recipe, const std::string& text) { recipe.iterations = parseNumber(text); });
  addField(
      {.key = "tolerance",
       .label = tr("Tolerance").toStdString(),
       .defaultValue = "auto",
       .maximum = 1,
       .words = {"auto"},
       .slider = {1e-10, 1e-2, true},
       .help = tr("The run has converged once the objective moves by less than this fraction in "
                  "an iteration. With 0 it goes on to the other limits.")
                   .toStdString()},
      [](const Recipe& recipe) {
        return recipe.tolerance ? formatNumber(*recipe.tolerance) : "auto";
      },
      [](Recipe& recipe, const std::string& text) { recipe.tolerance = parseNumber(text); });
  addField(
      {.key = "seconds",
       .label = tr("Time limit").toStdString(),
       .defaultValue = "none",
       .maximum = 1e9,
       .words = {"none"},
       .slider = {0.1, 600, true},
       .unit = "s",
       .help = tr("Of the solver alone.").toStdString()},
      [](const Recipe& recipe) {
        return recipe.seconds > 0 ? formatNumber(recipe.seconds) : "none";
      },
      [](Recipe& recipe, const std::string& text) {
        recipe.seconds = parseNumber(text).value_or(0);
      });
  addField(
      {.key = "precision",
       .label = tr("Precision").toStdString(),
       .kind = Kind::word,
       .defaultValue = "single",
       .words = {"single", "double"},
       .help = tr("Double precision is slower, and follows a gap below 1e-6.").toStdString()},
      [](const Recipe& recipe) {
        return recipe.precision == Precision::float64 ? "double" : "single";
      },
      [](Recipe& recipe, const std::string& text) {
        recipe.precision = text == "double" ? Precision::float64 : Precision::float32;
      });
}

void AdvancedSection::addFiles() {
  addField(
      {.key = "start",
       .label = tr("Start from").toStdString(),
       .kind = Kind::path,
       .defaultValue = "data",
       .help = tr("The word data, the word flat, or a picture of the same size.").toStdString()},
      [](const Recipe& recipe) { return recipe.start; },
      [](Recipe& recipe, const std::string& text) { recipe.start = text.empty() ? "data" : text; });
  addField(
      {.key = "mask",
       .label = tr("Mask").toStdString(),
       .kind = Kind::path,
       .help = tr("A picture of the same size. Pixels that are not zero in it are left out of the "
                  "fit, and filled in from their neighbours.")
                   .toStdString()},
      [](const Recipe& recipe) { return recipe.mask; },
      [](Recipe& recipe, const std::string& text) { recipe.mask = text; });
}

void AdvancedSection::addChoice(const QString& title, const Catalogue& catalogue,
                                Choice Recipe::*member) {
  auto* form = new ChoiceForm(catalogue);
  form->setObjectName(toQString(catalogue.family));
  column_->addWidget(plainLabel(title));
  column_->addWidget(form);
  connect(form, &ChoiceForm::edited, this, [this, form, member](const QString& key) {
    Recipe recipe = session_.recipe();
    recipe.*member = form->choice();
    session_.setRecipe(recipe, gestureOf(form, key));
  });
  updates_.emplace_back([this, form, member] {
    const Recipe* resolved = session_.runs().resolved();
    form->setChoice(session_.recipe().*member);
    form->setResolved(resolved ? std::optional(resolved->*member) : std::nullopt,
                      session_.runs().decisions());
  });
}

void AdvancedSection::addField(Parameter parameter, const Read& read, const Write& write) {
  auto* field = new ParameterField(std::move(parameter));
  column_->addWidget(field);
  connect(field, &ParameterField::edited, this, [this, field, write] {
    Recipe recipe = session_.recipe();
    write(recipe, field->text());
    session_.setRecipe(recipe, field->objectName());
  });
  updates_.emplace_back([this, field, read] {
    const Recipe* resolved = session_.runs().resolved();
    field->setText(read(session_.recipe()));
    field->setChosen(resolved ? parseNumber(read(*resolved)) : std::nullopt,
                     reasonFor(field->parameter().key));
  });
}

void AdvancedSection::addSwitch(const QString& name, const QString& text, const QString& help,
                                bool Recipe::*member) {
  auto* box = new QCheckBox(text);
  box->setObjectName(name);
  box->setToolTip(plainToolTip(help));
  column_->addWidget(box);
  connect(box, &QCheckBox::clicked, this, [this, member](bool on) {
    Recipe recipe = session_.recipe();
    recipe.*member = on;
    session_.setRecipe(recipe);
  });
  updates_.emplace_back([this, box, member] { box->setChecked(session_.recipe().*member); });
}

}  // namespace proxlens::ui
