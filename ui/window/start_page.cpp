#include "ui/window/start_page.h"

#include <QBoxLayout>
#include <QFrame>
#include <QLabel>
#include <QPushButton>

#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int cardIconSide = 44;
constexpr int widestCard = 330;

QLabel* centred(QLabel* label) {
  label->setAlignment(Qt::AlignHCenter | Qt::AlignTop);
  return label;
}

QLabel* iconLabel(const QString& name) {
  auto* label = centred(new QLabel);
  const auto draw = [label, name] {
    label->setPixmap(icon(name).pixmap({cardIconSide, cardIconSide}, label->devicePixelRatioF()));
  };
  draw();
  QObject::connect(&theme(), &Theme::changed, label, draw);
  return label;
}

QLabel* titleLabel(const QString& text) {
  QLabel* label = centred(plainLabel(text));
  label->setProperty("role", "title");
  label->setWordWrap(true);
  return label;
}

}  // namespace

StartPage::StartPage() {
  setObjectName("start");
  auto* row = new QHBoxLayout;
  row->setSpacing(18);
  row->addStretch();
  for (const WorkspaceSpec& spec : workspaces()) {
    auto* card = new QFrame;
    card->setProperty("card", true);
    card->setMaximumWidth(widestCard);
    auto* column = cards_.at(static_cast<std::size_t>(spec.workspace)) = new QVBoxLayout(card);
    column->setContentsMargins(20, 22, 20, 20);
    column->setSpacing(10);
    column->addWidget(iconLabel(spec.icon));
    column->addWidget(titleLabel(spec.title));
    column->addWidget(centred(plainLabel(spec.summary, LabelRole::muted)), 1);
    column->addSpacing(6);
    row->addWidget(card, 100);
  }
  row->addStretch();

  auto* page = new QVBoxLayout(this);
  page->setSpacing(20);
  page->addStretch(2);
  page->addWidget(titleLabel(tr("ProxLens deblurs pictures, and shows the optimisation at work.")));
  page->addLayout(row);
  page->addWidget(
      centred(plainLabel(tr("You can also drop a picture here, or paste one. F1 opens the manual."),
                         LabelRole::muted)));
  page->addStretch(3);
}

void StartPage::addButton(Workspace workspace, const QString& name, const QString& text,
                          std::function<void()> act) {
  QPushButton* button = makePushButton(name, text);
  connect(button, &QPushButton::clicked, this, std::move(act));
  cards_.at(static_cast<std::size_t>(workspace))->addWidget(button);
  if (focusProxy() == nullptr) setFocusProxy(button);
}

}  // namespace proxlens::ui
