#include "ui/tuning/method_list.h"

#include <QCoreApplication>
#include <QShortcut>

#include "core/base/error.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/study/race.h"
#include "ui/plots/race_views.h"
#include "ui/theme/group_headings.h"
#include "ui/theme/labels.h"
#include "ui/tuning/variant_dialog.h"

namespace proxlens::ui {
namespace {

struct MethodListText {
  Q_DECLARE_TR_FUNCTIONS(MethodList)
};

// The first three use scaling, scaling with inertia, and inertia, since those differ most.
constexpr const char* favourites[] = {"sgp", "sfbem", "fista", "ista", "gp", "sparsa"};
constexpr std::size_t tickedAtFirst = 3;

constexpr int variantRole = Qt::UserRole + 1;

bool isVariant(const QListWidgetItem& item) {
  return item.data(variantRole).toBool();
}

// That of a variant has its parameters too.
std::string nameOf(const QListWidgetItem& item) {
  return item.data(Qt::UserRole).toString().toStdString();
}

}  // namespace

MethodList::MethodList(QWidget* parent) : QListWidget(parent) {
  setAccessibleName(MethodListText::tr("Methods to race"));
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setTextElideMode(Qt::ElideMiddle);
  setSpacing(2);
  for (const Entry& entry : methodCatalogue().entries) {
    if (entry.name == "auto") continue;
    auto* item = new QListWidgetItem(toQString(entry.title), this);
    item->setData(Qt::UserRole, toQString(entry.name));
    item->setData(groupRole, toQString(entry.group));
    item->setCheckState(Qt::Unchecked);
  }
  showGroupHeadings(*this);
  connect(this, &QListWidget::itemChanged, this, &MethodList::disableUnsuited);
  connect(this, &QListWidget::itemDoubleClicked, this, [this](QListWidgetItem* row) {
    if (isVariant(*row)) ask(choiceOf(*row), row);
  });
  new QShortcut(
      QKeySequence::Delete, this, this, [this] { removeVariant(); }, Qt::WidgetShortcut);
}

Choice MethodList::choiceOf(const QListWidgetItem& item) const {
  const std::string name = nameOf(item);
  if (isVariant(item)) return Choice::parse(name, methodCatalogue());
  return recipe_.method.name() == name ? recipe_.method : Choice(methodCatalogue().at(name));
}

std::vector<Choice> MethodList::ticked() const {
  std::vector<Choice> methods;
  for (int row = 0; row < count(); ++row) {
    if (item(row)->checkState() == Qt::Checked) methods.push_back(choiceOf(*item(row)));
  }
  return methods;
}

QListWidgetItem* MethodList::rowOf(const Choice& method) const {
  for (int row = 0; row < count(); ++row) {
    if (choiceOf(*item(row)) == method) return item(row);
  }
  return nullptr;
}

// After the other rows of its method.
QListWidgetItem& MethodList::addVariant(const Choice& method) {
  int place = count();
  while (place > 0 && choiceOf(*item(place - 1)).name() != method.name()) --place;
  auto* variant = new QListWidgetItem(racerName(method));
  variant->setData(Qt::UserRole, toQString(method.toString()));
  variant->setData(variantRole, true);
  variant->setData(groupRole, toQString(method.entry().group));
  variant->setCheckState(Qt::Unchecked);
  insertItem(place, variant);
  return *variant;
}

void MethodList::setTicked(const std::vector<Choice>& methods) {
  {
    const QSignalBlocker blocker(this);
    for (int row = 0; row < count(); ++row) item(row)->setCheckState(Qt::Unchecked);
    for (const Choice& method : methods) {
      QListWidgetItem* row = rowOf(method);
      tickIfSuited(row != nullptr ? *row : addVariant(method));
    }
  }
  disableUnsuited();
}

void MethodList::askForVariant() {
  const std::vector<Choice> methods = ticked();
  const bool chosen = !selectedItems().isEmpty();
  ask(chosen || methods.empty() ? choiceOf(chosen ? *selectedItems()[0] : *item(0)) : methods[0],
      nullptr);
}

void MethodList::ask(const Choice& first, QListWidgetItem* edited) {
  const auto objection = [this, edited](const Choice& method) {
    const QListWidgetItem* row = rowOf(method);
    if (row != nullptr && row != edited)
      return MethodListText::tr("Change a setting to race it against the one in the list.");
    return objectionTo(method, ticked());
  };
  auto* dialog = new VariantDialog(first, objection, this);
  connect(dialog, &QDialog::accepted, this, [this, dialog, objection, edited, first] {
    const Choice& method = dialog->method();
    if (!objection(method).isEmpty()) return;
    delete edited;
    // A variant is there to be raced against the row that it was made from.
    QListWidgetItem* original = rowOf(first);
    if (original != nullptr && first.name() == method.name()) tickIfSuited(*original);
    QListWidgetItem& variant = addVariant(method);
    tickIfSuited(variant);
    setCurrentItem(&variant);
  });
  dialog->open();
}

bool MethodList::onVariant() const {
  return currentItem() != nullptr && isVariant(*currentItem());
}

void MethodList::removeVariant() {
  if (!onVariant()) return;
  delete currentItem();
  disableUnsuited();
}

QString MethodList::objectionTo(const Choice& method, std::vector<Choice> others) const {
  try {
    toMethod(method);
    if (offers_) {
      for (const Capabilities offered : *offers_) {
        if (const auto reason = unsuitable(method, offered)) return toQString(*reason);
      }
      return {};
    }
    others.push_back(method);
    if (commonModel(recipe_, others)) return {};
    Recipe alone = recipe_;
    alone.method = method;
    if (const std::optional<std::string> reason = unsuitable(alone)) return toQString(*reason);
  } catch (const InputError& conflict) {
    return toQString(conflict.what());
  }
  return MethodListText::tr("No one noise and prior suit both this and the methods ticked.");
}

void MethodList::tickIfSuited(QListWidgetItem& item) {
  if (objectionTo(choiceOf(item), ticked()).isEmpty()) item.setCheckState(Qt::Checked);
}

void MethodList::setProblems(std::vector<Capabilities> offers, const Recipe& recipe) {
  offers_ = std::move(offers);
  setRecipe(recipe);
}

void MethodList::setRecipe(const Recipe& recipe) {
  recipe_ = recipe;
  {
    const QSignalBlocker blocker(this);
    std::vector<QListWidgetItem*> earlier;
    for (int row = 0; row < count(); ++row) {
      if (item(row)->checkState() == Qt::Checked) earlier.push_back(item(row));
      item(row)->setCheckState(Qt::Unchecked);
    }
    for (QListWidgetItem* wanted : earlier) tickIfSuited(*wanted);
    if (ticked().empty()) {
      std::vector<std::string> names{recipe.method.name()};
      names.insert(names.end(), std::begin(favourites), std::end(favourites));
      for (const std::string& name : names) {
        for (int row = 0; row < count(); ++row) {
          if (nameOf(*item(row)) == name && ticked().size() < tickedAtFirst)
            tickIfSuited(*item(row));
        }
      }
      // The classics come first, and would hide these.
      if (const std::vector<Choice> first = ticked(); !first.empty())
        scrollToItem(rowOf(first[0]), PositionAtTop);
    }
  }
  disableUnsuited();
}

void MethodList::disableUnsuited() {
  const QSignalBlocker blocker(this);
  const std::vector<Choice> methods = ticked();
  for (int row = 0; row < count(); ++row) {
    QListWidgetItem& candidate = *item(row);
    const Choice method = choiceOf(candidate);
    const QString objection = objectionTo(method, methods);
    candidate.setText(racerName(method));
    candidate.setFlags(candidate.flags().setFlag(Qt::ItemIsEnabled, objection.isEmpty()));
    QString help = objection.isEmpty() ? toQString(method.entry().summary) : objection;
    if (isVariant(candidate)) help += ' ' + MethodListText::tr("Double-click to change it.");
    candidate.setToolTip(plainToolTip(candidate.text() + ". " + help));
  }
}

}  // namespace proxlens::ui
