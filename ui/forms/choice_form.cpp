#include "ui/forms/choice_form.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QStandardItemModel>
#include <QToolButton>

#include "ui/forms/parameter_field.h"
#include "ui/theme/controls.h"
#include "ui/theme/group_headings.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

QString helpFor(const Entry& entry) {
  return toQString(entry.summary + (entry.citation.empty() ? "" : "\n" + entry.citation));
}

// "Gaussian, sigma 1.52".
QString summaryOf(const Choice& choice) {
  QStringList parts{toQString(choice.entry().title)};
  for (const Parameter& parameter : choice.entry().parameters) {
    const std::optional<double> number = choice.number(parameter.key);
    if (parameter.advanced || !number || choice.text(parameter.key) == parameter.defaultValue)
      continue;
    parts << toQString(parameter.label).toLower() + QChar::Nbsp + shortNumber(*number);
  }
  return parts.join(", ");
}

}  // namespace

ChoiceForm::ChoiceForm(const Catalogue& catalogue, QWidget* parent)
    : QWidget(parent),
      catalogue_(catalogue),
      choice_(catalogue.entries.front()),
      entries_(makeComboBox("entries", toQString(catalogue.family))),
      chosenRow_(new QWidget),
      chosen_(plainLabel({}, LabelRole::muted)),
      layout_(new QVBoxLayout(this)) {
  entries_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  entries_->setMinimumContentsLength(8);
  for (const Entry& entry : catalogue.entries) {
    entries_->addItem(toQString(entry.title), toQString(entry.name));
    entries_->setItemData(entries_->count() - 1, plainToolTip(helpFor(entry)), Qt::ToolTipRole);
    entries_->setItemData(entries_->count() - 1, toQString(entry.group), groupRole);
  }
  if (!catalogue.entries.back().group.empty()) showGroupHeadings(*entries_->view());
  connect(entries_, &QComboBox::currentIndexChanged, this, &ChoiceForm::chooseEntry);

  adjust_ =
      makeTextButton("adjust", tr("Adjust"), tr("Take this choice, and set its values by hand"));
  adjust_->setProperty("link", true);
  connect(adjust_, &QToolButton::clicked, this, [this] {
    if (!resolved_) return;
    setChoice(Choice(*resolved_));
    emit edited({});
  });
  why_ = makeTextButton("why", tr("Why?"), tr("Show the reasons for this choice"));
  why_->setProperty("link", true);
  why_->setCheckable(true);
  connect(why_, &QToolButton::toggled, this, &ChoiceForm::display);
  reasons_ = plainLabel({}, LabelRole::muted);
  reasons_->setObjectName("reasons");
  reasons_->setContentsMargins(2, 0, 0, 0);
  chosen_->setObjectName("chosen");
  more_ = makeDisclosure("more", tr("More"));
  more_->setToolTip(plainToolTip(tr("Settings of this choice that are seldom needed")));
  connect(more_, &QToolButton::toggled, this, &ChoiceForm::display);
  auto* row = new QHBoxLayout(chosenRow_);
  row->setContentsMargins(2, 0, 0, 0);
  row->addWidget(chosen_, 1);
  row->setSpacing(0);
  row->addWidget(why_, 0, Qt::AlignTop);
  row->addWidget(adjust_, 0, Qt::AlignTop);

  layout_->setContentsMargins({});
  layout_->setSpacing(4);
  layout_->addWidget(entries_);
  layout_->addWidget(chosenRow_);
  layout_->addWidget(reasons_);
  layout_->addWidget(more_, 0, Qt::AlignLeft);
  rebuildFields();
  display();
}

void ChoiceForm::setChoice(const Choice& choice) {
  const Choice before = std::exchange(choice_, choice);
  if (&before.entry() != &choice.entry()) {
    std::erase_if(earlier_, [&](const Choice& other) { return other.name() == before.name(); });
    earlier_.push_back(before);
    rebuildFields();
  }
  display();
}

void ChoiceForm::setResolved(const std::optional<Choice>& resolved,
                             const std::vector<Decision>& decisions, Index channel) {
  resolved_ = resolved;
  decisions_ = decisions;
  channel_ = channel;
  display();
}

void ChoiceForm::setObjections(
    const std::function<std::optional<std::string>(const Entry&)>& objection) {
  const auto* model = static_cast<QStandardItemModel*>(entries_->model());
  for (int index = 0; index < entries_->count(); ++index) {
    const Entry& entry = entryAt(index);
    const std::optional<std::string> reason = objection(entry);
    model->item(index)->setEnabled(!reason);
    model->item(index)->setToolTip(plainToolTip(reason ? toQString(*reason) : helpFor(entry)));
  }
}

void ChoiceForm::setAdvancedShown(bool on) {
  more_->setChecked(on);
}

void ChoiceForm::hideEntry(std::string_view name) {
  const QSignalBlocker quiet(entries_);
  entries_->removeItem(entries_->findData(toQString(name)));
}

void ChoiceForm::setPurpose(const QString& purpose) {
  entries_->setAccessibleName(purpose);
}

const Entry& ChoiceForm::entryAt(int index) const {
  return catalogue_.at(entries_->itemData(index).toString().toStdString());
}

void ChoiceForm::chooseEntry(int index) {
  const Entry& entry = entryAt(index);
  const auto known = std::ranges::find(earlier_, entry.name, &Choice::name);
  setChoice(known != earlier_.end() ? Choice(*known) : Choice(entry));
  for (ParameterField* field : fields_) {
    if (field->parameter().kind != Parameter::Kind::path || !field->text().empty()) continue;
    QMetaObject::invokeMethod(field, &ParameterField::browse, Qt::QueuedConnection);
  }
  emit edited({});
}

void ChoiceForm::rebuildFields() {
  // A field may be the sender of the signal that led here.
  for (ParameterField* field : std::exchange(fields_, {})) {
    field->disconnect(this);
    field->setObjectName({});
    field->hide();
    field->deleteLater();
  }
  for (const Parameter& parameter : choice_.entry().parameters) {
    auto* field = fields_.emplace_back(new ParameterField(parameter, this));
    layout_->insertWidget(parameter.advanced ? -1 : layout_->indexOf(more_), field);
    connect(field, &ParameterField::edited, this, [this, field] {
      choice_.set(field->parameter().key, field->text());
      emit edited(field->objectName());
    });
  }
  more_->setVisible(std::ranges::any_of(choice_.entry().parameters, &Parameter::advanced));

  // Widgets made late would otherwise come last for the Tab key.
  QWidget* previous = adjust_;
  for (const bool advanced : {false, true}) {
    if (advanced) setTabOrder(std::exchange(previous, more_), more_);
    for (const ParameterField* field : fields_) {
      if (field->parameter().advanced != advanced) continue;
      for (QWidget* part : field->findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        if (part->focusPolicy() != Qt::NoFocus) setTabOrder(std::exchange(previous, part), part);
      }
    }
  }
}

QString ChoiceForm::reasonFor(const std::string& key) const {
  const std::string setting = objectName().toStdString() + (key.empty() ? "" : '.' + key);
  const Decision* decision = findDecision(decisions_, setting, channel_);
  return decision != nullptr ? toQString(decision->reason.text) : QString();
}

// The reason for the entry, and then those for any of its parameters that have their own.
QString ChoiceForm::allReasons() const {
  QStringList lines{reasonFor({})};
  for (const Parameter& parameter : resolved_->entry().parameters) {
    const QString reason = reasonFor(parameter.key);
    if (!reason.isEmpty() && lines.filter(reason).isEmpty())
      lines << toQString(parameter.label) + ": " + reason;
  }
  lines.removeAll({});
  return lines.join('\n');
}

void ChoiceForm::display() {
  const QSignalBlocker quiet(entries_);
  entries_->setCurrentIndex(entries_->findData(toQString(choice_.name())));
  entries_->setToolTip(plainToolTip(helpFor(choice_.entry())));

  const bool pickedEntry = resolved_ && choice_.name() == "auto" && resolved_->name() != "auto";
  chosenRow_->setVisible(pickedEntry);
  const QString reasons = pickedEntry ? allReasons() : QString();
  if (pickedEntry) chosen_->setText(summaryOf(*resolved_));
  chosen_->setToolTip(reasons.isEmpty() ? reasons : plainToolTip(reasons));
  why_->setVisible(!reasons.isEmpty());
  reasons_->setText(reasons);
  reasons_->setVisible(why_->isChecked() && !reasons.isEmpty());

  for (ParameterField* field : fields_) {
    const Parameter& parameter = field->parameter();
    const bool known = resolved_ && resolved_->name() == choice_.name();
    field->setText(choice_.text(parameter.key));
    field->setChosen(known ? resolved_->number(parameter.key) : std::nullopt,
                     reasonFor(parameter.key));
    field->setVisible(more_->isChecked() || !parameter.advanced);
  }
}

}  // namespace proxlens::ui
