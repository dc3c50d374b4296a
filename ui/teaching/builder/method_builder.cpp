#include "ui/teaching/builder/method_builder.h"

#include <QComboBox>
#include <QFormLayout>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QToolButton>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/custom_method.h"
#include "core/solvers/method_parameters.h"
#include "ui/forms/parameter_field.h"
#include "ui/session/session.h"
#include "ui/teaching/landscape/landscape_page.h"
#include "ui/teaching/pages.h"
#include "ui/teaching/step/step_page.h"
#include "ui/teaching/widgets/code_box.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

struct Wording {
  std::string_view key;
  std::string_view word;
  QString title;
  QString meaning;
};

Wording wordingOf(std::string_view key, std::string_view word) {
  const auto tr = [](const char* text) { return MethodBuilder::tr(text); };
  const std::vector<Wording> all{
      {"metric", "identity", tr("None"), tr("Every pixel takes the same steplength.")},
      {"metric", "split", tr("Split gradient"), tr("S = x/V, within bounds that close in.")},
      {"metric", "magnitude", tr("Magnitude"), tr("S = |x|, within bounds that close in.")},
      {"metric", "multiplicative", tr("Multiplicative"), tr("S = x/V, with no bounds.")},
      {"steplength", "constant", tr("Constant"), tr("Each iteration begins with the same α.")},
      {"steplength", "carried", tr("Carried over"), tr("The last α accepted is tried first.")},
      {"steplength", "bb", tr("Barzilai–Borwein"), tr("1/α is the curvature along the last step.")},
      {"steplength", "abb", tr("Alternated BB"), tr("Long and short BB steps, by turns.")},
      {"steplength", "ritz", tr("Ritz values"), tr("Curvatures from the last few gradients.")},
      {"steplength", "spiral", tr("Poisson curvature"), tr("BB, with the exact Poisson Hessian.")},
      {"steplength", "lipschitz", tr("1/L"), tr("Safe, where L bounds the curvature.")},
      {"steplength", "rising", tr("Rising to 1/L"), tr("α = k/((k + 1)L).")},
      {"steplength", "formula", tr("Your formula"),
       tr("Of k, L, ss, sy, yy, gg, alpha, alpha2, beta.")},
      {"search", "none", tr("None"), tr("Every step is taken, however bad.")},
      {"search", "armijo", tr("Armijo"), tr("F must fall by a share of its slope.")},
      {"search", "armijo-model", tr("Armijo on a model"),
       tr("F must fall by a share of a model's.")},
      {"search", "nonmonotone", tr("Nonmonotone"), tr("F must beat its recent worst.")},
      {"search", "majorisation", tr("Majorisation"), tr("f must stay below a parabola.")},
      {"search", "cruz-nghia", tr("Cruz–Nghia"), tr("∇f must change little over the step.")},
      {"search", "kankam", tr("Kankam"), tr("Two steps; ∇f changes little in each.")},
      {"search", "hanjing", tr("Hanjing"), tr("Two steps; ∇f changes little on average.")},
      {"search", "exact", tr("Exact"), tr("To the minimum of F along the line.")},
      {"search", "wolfe", tr("Wolfe"), tr("F must fall, and its slope must ease.")},
      {"inertia", "none", tr("None"), tr("Each step begins at the last iterate.")},
      {"inertia", "chambolle-dossal", tr("Chambolle–Dossal"), tr("β = (k − 1)/(k + a).")},
      {"inertia", "nesterov", tr("Nesterov"), tr("The weights of the original FISTA.")},
      {"inertia", "cutoff", tr("With a cutoff"), tr("β = k/(k + 1) for a while, then none.")},
      {"inertia", "biggs-andrews", tr("Biggs–Andrews"), tr("β is how well the last steps agree.")},
      {"inertia", "formula", tr("Your formula"),
       tr("Of k, L, ss, sy, yy, gg, alpha, alpha2, beta.")},
      {"restart", "no", tr("Never"), tr("The inertia only builds up.")},
      {"restart", "yes", tr("Adaptive"), tr("β begins again once it leads uphill.")},
      {"grow", "no", tr("None"), tr("α only shrinks.")},
      {"grow", "yes", tr("Step can grow"), tr("A longer α is tried first; β follows it.")}};
  const auto found = std::ranges::find_if(
      all, [&](const Wording& wording) { return wording.key == key && wording.word == word; });
  return found != all.end() ? *found : Wording{key, word, toQString(word)};
}

// The parts of a forward-backward method.
std::optional<Choice> partsOf(const Choice& method) {
  if (method.name() == "custom") return method;
  if (method.name() == "auto") return std::nullopt;
  const Method rules = toMethod(method);
  if (!isForwardBackward(rules.loop)) return std::nullopt;
  return builtFromParts(rules, methodCatalogue().at("custom"));
}

}  // namespace

MethodBuilder::MethodBuilder(Workbench& workbench, QWidget* parent)
    : QWidget(parent),
      workbench_(workbench),
      choice_(methodCatalogue().at("custom")),
      firstStep_(new ParameterField(*choice_.entry().find("alpha"))),
      disclosure_(makeDisclosure("constants", tr("Constants"))),
      code_(new CodeBox(true)) {
  auto* form = new QWidget;
  auto* layout = new QVBoxLayout(form);
  layout->setSpacing(3);
  layout->addLayout(makeParts());
  layout->addWidget(firstStep_);
  layout->addSpacing(6);
  layout->addWidget(makeVerdict());
  layout->addSpacing(6);
  code_->setMinimumWidth(1);
  layout->addWidget(code_);
  layout->addWidget(disclosure_);
  constants_ = new QVBoxLayout;
  layout->addLayout(constants_);
  layout->addStretch();
  auto* scroller = new QScrollArea;
  scroller->setWidget(form);
  scroller->setWidgetResizable(true);
  scroller->setFrameShape(QFrame::NoFrame);
  scroller->setFocusPolicy(Qt::NoFocus);
  scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(scroller, 1);
  column->addLayout(makeButtons());

  connect(firstStep_, &ParameterField::edited, this, [this] { edit("alpha", firstStep_->text()); });
  connect(disclosure_, &QToolButton::toggled, this, &MethodBuilder::display);
  connect(&workbench.session(), &Session::settingsChanged, this, [this] {
    if (isVisible()) followSession();
  });
  connect(&theme(), &Theme::changed, this, &MethodBuilder::display);
}

QLayout* MethodBuilder::makeParts() {
  auto* form = new QFormLayout;
  form->setRowWrapPolicy(QFormLayout::WrapLongRows);  // In large type, a box goes under its label.
  form->setHorizontalSpacing(8);
  for (const Parameter& parameter : choice_.entry().parameters) {
    if (parameter.kind != Parameter::Kind::word || parameter.advanced) continue;
    const Part part{parameter.key,
                    makeComboBox(toQString(parameter.key), toQString(parameter.label)),
                    plainLabel({}, LabelRole::muted)};
    part.words->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    part.words->setToolTip(plainToolTip(toQString(parameter.help)));
    for (const std::string& word : parameter.words) {
      part.words->addItem(wordingOf(part.key, word).title, toQString(word));
    }
    connect(part.words, &QComboBox::currentIndexChanged, this,
            [this, part] { edit(part.key, part.words->currentData().toString().toStdString()); });
    part.meaning->setContentsMargins(0, 0, 0, 7);
    form->addRow(plainLabel(toQString(parameter.label), LabelRole::heading), part.words);
    form->addRow(part.meaning);
    parts_.push_back(part);
    if (part.key != "steplength" && part.key != "inertia") continue;
    auto* field = formulas_.emplace_back(
        new ParameterField(*choice_.entry().find(part.key == "inertia" ? "beta-k" : "alpha-k")));
    field->setContentsMargins(0, 0, 0, 7);
    form->addRow(field);
    connect(field, &ParameterField::edited, this,
            [this, field] { edit(field->parameter().key, field->text()); });
  }
  return form;
}

QWidget* MethodBuilder::makeVerdict() {
  name_ = plainLabel({}, LabelRole::heading);
  name_->setObjectName("name");
  about_ = plainLabel({});
  about_->setObjectName("about");
  objection_ = plainLabel({});
  objection_->setObjectName("objection");
  objection_->setProperty("role", "error");
  auto* card = new QFrame;
  card->setObjectName("card");
  auto* layout = new QVBoxLayout(card);
  layout->setSpacing(4);
  for (QLabel* label : {name_, about_, objection_}) {
    label->setWordWrap(true);
    layout->addWidget(label);
  }
  return card;
}

QLayout* MethodBuilder::makeButtons() {
  auto* grid = new QGridLayout;
  grid->setSpacing(6);
  grid->setContentsMargins(9, 4, 9, 9);
  QPushButton* run = makePushButton("run", tr("Run on the picture"), tr("Run it and keep the run"));
  QPushButton* inside =
      makePushButton("inside", tr("Step inside"), tr("Go through it one step at a time"));
  QPushButton* walk = makePushButton("walk", tr("Landscape"), tr("Watch it with two unknowns"));
  run->setIcon(icon("run"));
  connect(run, &QPushButton::clicked, this, [this] {
    adopt();
    workbench_.showPage("picture");
    workbench_.session().runner().enqueue(workbench_.session().settings(), nameForRun());
  });
  connect(inside, &QPushButton::clicked, this, [this] {
    adopt();
    workbench_.showPage(pages::insideTheStep);
    stepFromTheStart(workbench_.session());
  });
  connect(walk, &QPushButton::clicked, this, [this] {
    static_cast<LandscapePage*>(workbench_.showPage(pages::landscape))->add(choice_);
  });
  grid->addWidget(run, 0, 0, 1, 2);
  grid->addWidget(inside, 1, 0);
  grid->addWidget(walk, 1, 1);
  pictureButtons_ = {run, inside};
  return grid;
}

void MethodBuilder::showEvent(QShowEvent*) {
  followSession();
}

void MethodBuilder::followSession() {
  choice_ = partsOf(workbench_.session().recipe().method).value_or(choice_);
  display();
}

void MethodBuilder::edit(const std::string& key, const std::string& value) {
  Choice edited = Choice(choice_).set(key, value);
  // What belonged to a part goes with it.
  for (const std::string& unused : unusedKeys(edited)) {
    edited.set(unused, edited.entry().find(unused)->defaultValue);
  }
  try {
    toMethod(edited);
  } catch (const InputError& conflict) {
    display();
    objection_->setText(toQString(conflict.what()).remove("custom: "));
    objection_->show();
    return;
  }
  choice_ = edited;
  display();
  if (!unsuitable(builtRecipe())) adopt();
}

Recipe MethodBuilder::builtRecipe() const {
  Recipe recipe = workbench_.session().recipe();
  recipe.method = choice_;
  return recipe;
}

void MethodBuilder::adopt() {
  workbench_.session().setRecipe(builtRecipe(), "build a method");
}

QString MethodBuilder::additions() const {
  const bool restarts = choice_.text("restart") == "yes";
  if (choice_.text("grow") == "no") return restarts ? tr(" with restart") : QString();
  return restarts ? tr(" with restart and growth") : tr(" with growth");
}

QString MethodBuilder::nameForRun() const {
  if (const Entry* preset = matchingPreset(choice_)) return toQString(preset->title) + additions();
  QStringList titles;
  for (const Part& part : parts_) {
    if (part.words->currentIndex() > 0 || part.key == "steplength") {
      titles << (part.key == "restart" ? tr("Restart") : part.words->currentText());
    }
  }
  return titles.join(" + ");
}

void MethodBuilder::display() {
  const Method method = customMethod(choice_);
  const Entry used{.parameters = parametersOfRules(method)};
  for (const Part& part : parts_) {
    const std::string& word = choice_.text(part.key);
    const QSignalBlocker blocker(part.words);
    part.words->setCurrentIndex(part.words->findData(toQString(word)));
    part.meaning->setText(wordingOf(part.key, word).meaning);
    const bool applies =
        (part.key != "restart" && part.key != "grow") || used.find(part.key) != nullptr;
    part.words->setEnabled(applies);
    part.meaning->setVisible(applies && !theme().presentation());
  }
  for (ParameterField* field : formulas_) {
    field->setVisible(used.find(field->parameter().key) != nullptr);
    field->setText(choice_.text(field->parameter().key));
  }
  firstStep_->setText(choice_.text("alpha"));
  firstStep_->setChosen(method.steplength.initial);
  code_->setLines(Pseudocode(method).lines());
  displayConstants(used);
  displayVerdict();
}

void MethodBuilder::displayConstants(const Entry& used) {
  if (fields_.empty() && disclosure_->isChecked()) {
    QWidget* previous = disclosure_;
    for (const Parameter& parameter : choice_.entry().parameters) {
      if (!parameter.advanced) continue;
      auto* field = fields_.emplace_back(new ParameterField(parameter));
      constants_->addWidget(field);
      connect(field, &ParameterField::edited, this,
              [this, field] { edit(field->parameter().key, field->text()); });
      // Widgets made late would otherwise come last for the Tab key.
      for (QWidget* part : field->findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        if (part->focusPolicy() != Qt::NoFocus) setTabOrder(std::exchange(previous, part), part);
      }
    }
  }
  for (ParameterField* field : fields_) {
    const Parameter* taken = used.find(field->parameter().key);
    field->setVisible(taken != nullptr && disclosure_->isChecked());
    field->setText(choice_.text(field->parameter().key));
    field->setChosen(taken != nullptr ? parseNumber(taken->defaultValue) : std::nullopt);
  }
}

void MethodBuilder::displayVerdict() {
  const Entry* preset = matchingPreset(choice_);
  if (preset != nullptr) {
    name_->setText(tr("This is %1").arg(toQString(preset->title) + additions()));
    QStringList sources{toQString(preset->citation.empty() ? preset->summary : preset->citation)};
    if (choice_.text("restart") == "yes") sources << tr("Restart: O'Donoghue and Candès (2015)");
    if (choice_.text("grow") == "yes") sources << tr("Growth: Rebegoldi and Calatroni (2022)");
    about_->setText(sources.join('\n'));
  } else {
    name_->setText(tr("No published guarantee"));
    about_->setText(
        tr("No method in the catalogue has these parts. It may fly, stall or diverge."));
  }
  const Theme::Colours& colours = theme().colours();
  name_->parentWidget()->setStyleSheet(
      QStringLiteral("#card { background: %1; border-left: 4px solid %2; }")
          .arg((preset != nullptr ? colours.surface : colours.warning).name(),
               (preset != nullptr ? colours.good : colours.bad).name()));

  const std::optional<std::string> reason = unsuitable(builtRecipe());
  objection_->setText(toQString(reason.value_or("")).replace("The method custom", tr("This mix")));
  objection_->setVisible(reason.has_value());
  for (QPushButton* button : pictureButtons_) button->setEnabled(!reason);
}

}  // namespace proxlens::ui
