#include "ui/panels/check_list.h"

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>
#include <algorithm>

#include "ui/session/run_text.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {

CheckList::CheckList(Session& session)
    : session_(session),
      summary_(makeDisclosure("checks", {})),
      details_(plainLabel({}, LabelRole::muted)) {
  details_->setObjectName("checkDetails");
  details_->hide();
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(summary_);
  column->addWidget(details_);
  connect(summary_, &QToolButton::toggled, details_, &QWidget::setVisible);
  connect(&session, &Session::runsChanged, this, &CheckList::refresh);
  refresh();
}

void CheckList::refresh() {
  const Run* run = session_.runs().selected();
  const QStringList lines =
      run != nullptr && run->result ? checkLines(run->result->report) : QStringList();
  setHidden(lines.isEmpty());
  if (lines.isEmpty()) return;
  const Report& report = run->result->report;
  const auto passed = std::ranges::count_if(report.checks, &Check::passed);
  summary_->setText(report.checks.empty()
                        ? tr("No result passed its checks")
                        : tr("%1 of %2 checks passed").arg(passed).arg(report.checks.size()));
  summary_->setAccessibleName(summary_->text());
  details_->setText(lines.join('\n'));
}

}  // namespace proxlens::ui
