#pragma once

#include <QStringList>
#include <array>

namespace proxlens::ui {

// The three ways into the window. Each shows only what its work needs; the menus hold everything.
enum class Workspace { sharpen, compare, learn };

struct WorkspaceSpec {
  Workspace workspace;
  QString id;
  QString title;
  QString icon;
  QString summary;
  QStringList hiddenTools;  // Actions that stay off the toolbar.
  QStringList panels;       // The tabs that stay open on entering it.
};

const std::array<WorkspaceSpec, 3>& workspaces();
const WorkspaceSpec& specOf(Workspace workspace);

// Where the user is once this page or panel has been opened.
Workspace workspaceAfterOpening(const QString& page, Workspace before);

// The one in which the last picture was open. A file that is opened from outside goes there.
Workspace savedWorkspace();
void saveWorkspace(Workspace workspace);

}  // namespace proxlens::ui
