#include "ui/batch/batch_dialog.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {

void installBatch(Workbench& workbench) {
  const ActionSpec spec{.id = "batch",
                        .text = BatchDialog::tr("Restore &many files…"),
                        .shortcut = QKeySequence("Ctrl+B"),
                        .help = BatchDialog::tr("Apply these settings to a list of files")};
  workbench.addAction(Menu::file, spec, [&workbench] {
    // It keeps its list between showings.
    auto* dialog = workbench.widget()->findChild<QDialog*>("batchDialog");
    if (dialog == nullptr) dialog = new BatchDialog(workbench.session(), workbench.widget());
    dialog->show();
    dialog->raise();
    dialog->activateWindow();
  });
}

}  // namespace proxlens::ui
