#include "ui/teaching/homework/answer_box.h"

#include <QAbstractTextDocumentLayout>
#include <QApplication>
#include <QBoxLayout>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPointer>
#include <QPushButton>
#include <QTimer>
#include <QToolButton>

#include "ui/session/background.h"
#include "ui/session/edits.h"
#include "ui/session/session.h"
#include "ui/teaching/exhibit.h"
#include "ui/teaching/widgets/cards.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/typeset/math_label.h"
#include "ui/typeset/math_spans.h"
#include "ui/typeset/rich_text.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

// The answer as it will be handed in, where it has a formula.
void showTypeset(MathLabel& preview, const QString& answer) {
  const bool hasMath = splitAtMath(answer, false).size() > 1;
  preview.setVisible(hasMath);
  if (!hasMath) return;
  RichText text{.mathAndLinks = true, .deadline = QDeadlineTimer(2000)};
  QString html = text.ofPlain(answer.trimmed());
  if (!text.faults.empty()) html += "\n<i>" + text.faults[0].reason.toHtmlEscaped() + "</i>";
  preview.setText("<div style='white-space: pre-wrap'>" + html + "</div>");
}

}  // namespace

AnswerBox::AnswerBox(Workbench& workbench, Notebook::Answer& answer, std::function<void()> changed)
    : answer_(answer),
      changed_(std::move(changed)),
      attached_(plainLabel({}, LabelRole::muted)),
      detach_(makeIconButton("detach", "remove", tr("Remove the last attachment"))),
      bringBack_(
          makeIconButton("bringBack", "undo", tr("Bring back the attachment that was removed"))) {
  auto* text = new QPlainTextEdit(answer.text);
  text->setObjectName("answer");
  text->setAccessibleName(tr("Your answer"));
  text->setPlaceholderText(tr("Your answer. Write mathematics as $x_{k+1}$."));
  text->setTabChangesFocus(true);
  // It grows with a derivation. This layout counts its height in lines.
  const auto fit = [text](const QSizeF& size) {
    const int lines = std::clamp(qRound(size.height()) + 1, 4, 14);
    text->setFixedHeight(lines * QFontMetrics(QApplication::font()).lineSpacing() + 12);
  };
  connect(text->document()->documentLayout(), &QAbstractTextDocumentLayout::documentSizeChanged,
          text, fit);
  fit(text->document()->size());
  QPushButton* attach =
      makePushButton("attach", tr("Attach view"),
                     tr("Adds the picture, plots and settings, as they are now, to your answer"));
  attached_->setObjectName("attached");
  attached_->setWordWrap(false);
  attached_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

  QLabel* reworded =
      wrapped(plainLabel(tr("When you answered, this read: %1").arg(answer.formerWording),
                         LabelRole::muted),
              "reworded");

  auto* preview = new MathLabel("typeset");
  auto* previewDue = new QTimer(this);
  previewDue->setSingleShot(true);
  previewDue->setInterval(300);
  connect(previewDue, &QTimer::timeout, this,
          [this, preview] { showTypeset(*preview, answer_.text); });

  auto* row = new QHBoxLayout;
  row->setSpacing(4);
  row->addWidget(attach);
  row->addWidget(attached_, 1);
  row->addWidget(bringBack_);
  row->addWidget(detach_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->addWidget(reworded);
  column->addWidget(text);
  column->addWidget(preview);
  column->addLayout(row);
  showTypeset(*preview, answer.text);
  if (answer.formerWording.isEmpty()) reworded->hide();

  connect(text, &QPlainTextEdit::textChanged, this, [this, text, previewDue] {
    previewDue->start();
    answer_.text = text->toPlainText();
    answer_.formerWording.clear();
    changed_();
  });
  connect(attach, &QPushButton::clicked, this, [this, &workbench] {
    try {
      answer_.exhibits.push_back(exhibitOfView(workbench));
    } catch (...) {
      return workbench.warn(Cause::action, currentFailure());
    }
    showAttached();
    changed_();
  });
  connect(detach_, &QToolButton::clicked, this, [this, &workbench] {
    detach();
    if (answer_.exhibits.empty()) bringBack_->setFocus();
    const QPointer<AnswerBox> box(this);
    workbench.session().history().push(new Edit([box] { return box && box->bringBack(); },
                                                [box] { return box && box->detach(); }));
  });
  connect(bringBack_, &QToolButton::clicked, this, [this] {
    bringBack();
    if (answer_.removed.empty()) detach_->setFocus();
  });
  showAttached();
}

bool AnswerBox::detach() {
  constexpr std::size_t mostRemoved = 10;
  if (answer_.exhibits.empty()) return false;
  if (answer_.removed.size() == mostRemoved) answer_.removed.erase(answer_.removed.begin());
  answer_.removed.push_back(std::move(answer_.exhibits.back()));
  answer_.exhibits.pop_back();
  showAttached();
  changed_();
  return true;
}

bool AnswerBox::bringBack() {
  if (answer_.removed.empty()) return false;
  answer_.exhibits.push_back(std::move(answer_.removed.back()));
  answer_.removed.pop_back();
  showAttached();
  changed_();
  return true;
}

void AnswerBox::showAttached() {
  QStringList titles;
  for (const Exhibit& exhibit : answer_.exhibits) titles << exhibit.title;
  attached_->setText(titles.isEmpty() ? QString() : tr("%1 added").arg(titles.size()));
  attached_->setToolTip(plainToolTip(titles.join('\n')));
  detach_->setVisible(!titles.isEmpty());
  bringBack_->setVisible(!answer_.removed.empty());
}

}  // namespace proxlens::ui
