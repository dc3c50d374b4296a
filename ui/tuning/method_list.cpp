#include "ui/tuning/method_list.h"

#include <QCoreApplication>

#include "core/solvers/catalogue.h"
#include "core/workflow/study/race.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct MethodListText {
  Q_DECLARE_TR_FUNCTIONS(MethodList)
};

// The first three use scaling, scaling with inertia, and inertia, since those differ most.
constexpr const char* favourites[] = {"sgp", "sfbem", "fista", "ista", "gp", "sparsa"};
constexpr std::size_t tickedAtFirst = 3;

std::string nameOf(const QListWidgetItem& item) {
  return item.data(Qt::UserRole).toString().toStdString();
}

}  // namespace

MethodList::MethodList(QWidget* parent) : QListWidget(parent) {
  setAccessibleName(MethodListText::tr("Methods to race"));
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setSelectionMode(NoSelection);
  setSpacing(2);
  for (const Entry& entry : methodCatalogue().entries) {
    if (entry.name == "auto") continue;
    auto* item = new QListWidgetItem(toQString(entry.title), this);
    item->setData(Qt::UserRole, toQString(entry.name));
    item->setCheckState(Qt::Unchecked);
  }
  connect(this, &QListWidget::itemChanged, this, &MethodList::disableUnsuited);
}

Choice MethodList::choiceOf(const QListWidgetItem& item) const {
  const std::string name = nameOf(item);
  return recipe_.method.name() == name ? recipe_.method : Choice(methodCatalogue().at(name));
}

std::vector<Choice> MethodList::ticked() const {
  std::vector<Choice> methods;
  for (int row = 0; row < count(); ++row) {
    if (item(row)->checkState() == Qt::Checked) methods.push_back(choiceOf(*item(row)));
  }
  return methods;
}

void MethodList::tickIfSuited(QListWidgetItem& item) {
  item.setCheckState(Qt::Checked);
  if (!commonModel(recipe_, ticked())) item.setCheckState(Qt::Unchecked);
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
    }
  }
  disableUnsuited();
}

void MethodList::disableUnsuited() {
  const QSignalBlocker blocker(this);
  std::vector<Choice> methods = ticked();
  Recipe alone = recipe_;
  const std::string clash =
      MethodListText::tr("No one noise and prior suit both this and the methods ticked.")
          .toStdString();
  for (int row = 0; row < count(); ++row) {
    QListWidgetItem& candidate = *item(row);
    alone.method = choiceOf(candidate);
    methods.push_back(alone.method);
    const bool suits = commonModel(recipe_, methods).has_value();
    methods.pop_back();
    candidate.setFlags(candidate.flags().setFlag(Qt::ItemIsEnabled, suits));
    candidate.setToolTip(plainToolTip(
        candidate.text() + ". " +
        toQString(suits ? alone.method.entry().summary : unsuitable(alone).value_or(clash))));
  }
}

}  // namespace proxlens::ui
