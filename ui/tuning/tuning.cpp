#include <QCoreApplication>

#include "ui/session/session.h"
#include "ui/tuning/compare_page.h"
#include "ui/tuning/sweep_page.h"
#include "ui/workbench/workbench.h"

namespace proxlens::ui {
namespace {

struct TuningText {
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
  install<ComparePage>(workbench, "race", TuningText::tr("Compare"),
                       {"compare", TuningText::tr("Com&pare"), "compare", TuningText::tr("Ctrl+M"),
                        TuningText::tr("Race several methods on this picture"), true});
  install<SweepPage>(workbench, "sweeps", TuningText::tr("Sweep"),
                     {"sweep", TuningText::tr("S&weep"), "sweep", TuningText::tr("Ctrl+J"),
                      TuningText::tr("Try a range of the weight, or of any other setting"), true});
  // The studies of a project get their tabs back.
  Session& session = workbench.session();
  QObject::connect(&session, &Session::studiesLoaded, workbench.widget(), [&workbench, &session] {
    if (session.studies().race()) workbench.showPage("race");
    if (session.studies().sweep()) workbench.showPage("sweeps");
  });
}

}  // namespace proxlens::ui
