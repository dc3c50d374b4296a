#include "ui/window/workspace.h"

#include <QCoreApplication>
#include <QSettings>

#include "ui/teaching/pages.h"

namespace proxlens::ui {
namespace {

struct WorkspaceText {
  Q_DECLARE_TR_FUNCTIONS(Workspace)
};

constexpr const char* workspaceKey = "window/workspace";

}  // namespace

const std::array<WorkspaceSpec, 3>& workspaces() {
  static const std::array<WorkspaceSpec, 3> all{
      {{Workspace::sharpen,
        "sharpen",
        WorkspaceText::tr("Sharpen a picture"),
        "brush",
        WorkspaceText::tr("A shaken or soft photograph, the sky, or a microscope's stack. ProxLens "
                          "finds the blur and undoes it."),
        {"run", "pause", "step", "live", "compare", "sweep", "showLessons"},
        {"photo", "frame"}},
       {Workspace::compare,
        "compare",
        WorkspaceText::tr("Compare methods"),
        "compare",
        WorkspaceText::tr("Set the blur, the noise, the prior and the method yourself. Race "
                          "methods, and sweep their parameters."),
        {"showLessons"},
        {"frame", pages::buildAMethod}},
       {Workspace::learn,
        "learn",
        WorkspaceText::tr("Learn"),
        "lesson",
        WorkspaceText::tr("A course in optimisation. Predict what a method will do, run it, and "
                          "see why."),
        {"open", "samples", "save", "compare", "sweep"},
        {pages::lessons, pages::buildAMethod}}}};
  return all;
}

const WorkspaceSpec& specOf(Workspace workspace) {
  return workspaces().at(static_cast<std::size_t>(workspace));
}

Workspace workspaceAfterOpening(const QString& page, Workspace before) {
  static const QStringList aboutThePicture{"picture", "settings", "photo",
                                           "frame",   "psfPage",  "header"};
  if (page == pages::lessons) return Workspace::learn;
  return before == Workspace::sharpen && !aboutThePicture.contains(page) ? Workspace::compare
                                                                         : before;
}

Workspace savedWorkspace() {
  return QSettings().value(workspaceKey) == specOf(Workspace::compare).id ? Workspace::compare
                                                                          : Workspace::sharpen;
}

void saveWorkspace(Workspace workspace) {
  if (workspace != Workspace::learn) QSettings().setValue(workspaceKey, specOf(workspace).id);
}

}  // namespace proxlens::ui
