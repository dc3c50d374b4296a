#include <QCoreApplication>

#include "ui/tuning/compare_page.h"
#include "ui/tuning/sweep_page.h"
#include "ui/window/workbench.h"

namespace proxlens::ui {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(Tuning)
};

// The page opens already at work, so one click shows what it is for.
template <class Page>
void install(Workbench& workbench, const QString& page, const QString& title,
             const ActionSpec& action) {
  workbench.addPage({page, title, [&workbench] { return new Page(workbench); }});
  workbench.addAction(Menu::run, action, [&workbench, page] {
    static_cast<Page*>(workbench.showPage(page))->startIfNew();
  });
}

}  // namespace

void installTuning(Workbench& workbench) {
  install<ComparePage>(workbench, "race", Text::tr("Compare"),
                       {"compare", Text::tr("Com&pare"), "compare", Text::tr("Ctrl+M"),
                        Text::tr("Race several methods on this picture"), true});
  install<SweepPage>(workbench, "sweeps", Text::tr("Sweep"),
                     {"sweep", Text::tr("S&weep"), "sweep", Text::tr("Ctrl+J"),
                      Text::tr("Try a range of the weight, or of any other setting"), true});
}

}  // namespace proxlens::ui
