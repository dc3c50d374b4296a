#include "ui/teaching/widgets/cards.h"

#include <QBoxLayout>
#include <QLabel>

#include "ui/theme/theme.h"

namespace proxlens::ui {

QLabel* wrapped(QLabel* label, const char* name) {
  label->setObjectName(name);
  label->setWordWrap(true);
  label->setMinimumWidth(1);
  return label;
}

QVBoxLayout* addCard(QVBoxLayout& column, const QString& name, const QColor& fill) {
  auto* card = new QFrame;
  card->setObjectName(name);
  card->setStyleSheet(
      QStringLiteral("#%1 { background: %2; border: 1px solid %3; border-radius: 6px; }")
          .arg(name, fill.name(), theme().colours().line.name()));
  column.addWidget(card);
  auto* layout = new QVBoxLayout(card);
  layout->setContentsMargins(8, 7, 8, 7);
  return layout;
}

}  // namespace proxlens::ui
