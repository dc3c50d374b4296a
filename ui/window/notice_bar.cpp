#include "ui/window/notice_bar.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int longestMessage = 500;
constexpr int mostMessages = 3;

}  // namespace

NoticeBar::NoticeBar(const QString& name) : row_(new QHBoxLayout(this)), label_(plainLabel({})) {
  setObjectName(name);
  setProperty("notice", true);
  label_->setObjectName("text");
  label_->setWordWrap(true);
  label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  label_->setMinimumWidth(80);  // A long path must not widen the window.
  auto* sign = new QLabel;
  const auto drawSign = [sign] { sign->setPixmap(icon("warning").pixmap(18)); };
  drawSign();
  connect(&theme(), &Theme::changed, sign, drawSign);
  QToolButton* close = makeIconButton("dismiss", "close", tr("Dismiss"));
  connect(close, &QToolButton::clicked, this, &NoticeBar::dismiss);

  row_->setContentsMargins(10, 5, 6, 5);
  row_->addWidget(sign);
  row_->addWidget(label_, 1);
  row_->addWidget(close);
  hide();
}

bool NoticeBar::setMessages(const QStringList& messages) {
  const bool fresh =
      std::ranges::any_of(messages, [&](const QString& one) { return !messages_.contains(one); });
  messages_ = messages;
  QStringList lines = messages.last(std::min<qsizetype>(messages.size(), mostMessages));
  for (QString& line : lines) {
    if (line.size() > longestMessage) line = line.left(longestMessage) + "…";
  }
  label_->setText(lines.join('\n'));
  setAccessibleName(label_->text());
  setVisible(!lines.isEmpty());
  return fresh;
}

void NoticeBar::dismiss() {
  setMessages({});
  if (dismissed_) dismissed_();
}

void NoticeBar::addButton(const QString& name, const QString& text,
                          const std::function<void()>& act) {
  auto* button = new QPushButton(text);
  button->setObjectName(name);
  button->setFocusPolicy(Qt::TabFocus);
  row_->insertWidget(row_->count() - 1, button);
  connect(button, &QPushButton::clicked, this, [this, act] {
    dismiss();
    act();
  });
}

}  // namespace proxlens::ui
