#pragma once

#include <QKeySequence>
#include <QString>
#include <functional>
#include <vector>

#include "ui/plots/trace_chart.h"
#include "ui/session/notices.h"
#include "ui/viewer/render.h"

class QAction;
class QMenu;
class QWidget;

namespace proxlens::ui {

class CurvePlot;
class Session;

enum class Menu { file, exports, edit, view, run, learn, help };

enum class View { wipe, sideBySide, restored, residual, error, spectrum, profile };

// What gets the room while a lesson is presented.
enum class Large { plots, upperPlot, lowerPlot, picture, text };

struct ActionSpec {
  QString id;  // The action's object name, by which tests find it.
  QString text;
  QString icon;  // A name in resources/icons, or empty.
  QKeySequence shortcut;
  QString help;  // For the tooltip and the status bar.
  bool onToolbar = false;
};

// A page shares the central area with the picture, under a tab. A panel shares the left column,
// about 300 pixels wide, with the forms, and stays during a presentation.
struct PageSpec {
  QString id;  // The widget's object name.
  QString title;
  // Called once, when the page is first shown. Closing its tab only hides it.
  std::function<QWidget*()> make;
  // What stays beside a page. Panels ignore these.
  bool keepsForms = true;
  bool keepsPlots = false;
};

// What the main window offers to a feature. A feature is a function `void installX(Workbench&)`,
// named in ui/window/features.cpp.
class Workbench {
 public:
  virtual ~Workbench() = default;

  virtual Session& session() = 0;
  virtual QWidget* widget() = 0;  // The parent for dialogs and for a feature's own objects.

  virtual QMenu* menu(Menu menu) = 0;
  // Whatever `triggered` throws is shown as a warning.
  virtual QAction* addAction(Menu menu, const ActionSpec& spec,
                             std::function<void()> triggered) = 0;

  virtual void addPage(PageSpec spec) = 0;
  virtual void addPanel(PageSpec spec) = 0;
  // Brings a page or a panel to the front. "picture" and "settings" are the window's own.
  virtual QWidget* showPage(const QString& id) = 0;
  virtual void offerPanel(
      const QString& id) = 0;  // Opens its tab without bringing it to the front.

  // In the bar above the picture, for as long as the cause holds.
  virtual void warn(Cause cause, const QString& message) = 0;
  virtual void inform(const QString& message) = 0;  // In the status bar.
  // Asks about unsaved work before another picture replaces it. False where the user declines.
  virtual bool mayReplaceDocument() = 0;
  // For a feature with unsaved work of its own. The window stays open where this returns false.
  virtual void askBeforeClosing(std::function<bool()> mayClose) = 0;

  virtual void setView(View view) = 0;
  virtual Display display() const = 0;  // How the picture is shown now.
  // The two plots beside the picture: 0 is the upper.
  virtual void setPlot(int index, const TraceOptions& options) = 0;
  virtual std::vector<CurvePlot*> plots() const = 0;
  virtual void setLarge(Large large) = 0;
};

void installFeatures(Workbench& workbench);

}  // namespace proxlens::ui
