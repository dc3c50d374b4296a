#include "ui/window/menus.h"

#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QInputDialog>
#include <QMenu>
#include <QMessageBox>
#include <QSettings>
#include <QUndoStack>

#include "core/base/version.h"
#include "ui/manual/manual_window.h"
#include "ui/panels/display_bar.h"
#include "ui/session/run_text.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/viewer/picture_view.h"

namespace proxlens::ui {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(Menus)
};

constexpr const char* darkKey = "view/dark";
constexpr const char* liveKey = "run/live";
constexpr const char* timelineKey = "run/timelineMegabytes";

constexpr int mostMegabytes = 1 << 20;

int timelineMegabytes(const Session& session) {
  return static_cast<int>(session.runs().timelineCap() >> 20);
}

void setTimelineMegabytes(Session& session, int megabytes) {
  session.runs().setTimelineCap(static_cast<std::size_t>(std::clamp(megabytes, 0, mostMegabytes))
                                << 20);
}

// An action that is ticked while `isOn` says so.
template <class Sender>
QAction* addSwitch(Workbench& workbench, Menu menu, const ActionSpec& spec,
                   std::type_identity_t<Sender>* sender, void (Sender::*changed)(),
                   const std::function<bool()>& isOn, const std::function<void(bool)>& set) {
  QAction* action = workbench.addAction(menu, spec, [isOn, set] { set(!isOn()); });
  action->setCheckable(true);
  action->setChecked(isOn());
  QObject::connect(sender, changed, action, [action, isOn] { action->setChecked(isOn()); });
  return action;
}

void askTimelineCap(Workbench& workbench) {
  bool accepted = false;
  const int megabytes =
      QInputDialog::getInt(workbench.widget(), Text::tr("Timeline memory"),
                           Text::tr("Megabytes for earlier iterates (0 records none):"),
                           timelineMegabytes(workbench.session()), 0, mostMegabytes, 64, &accepted);
  if (!accepted) return;
  setTimelineMegabytes(workbench.session(), megabytes);
  QSettings().setValue(timelineKey, megabytes);
}

}  // namespace

void installEditMenu(Workbench& workbench) {
  Session& session = workbench.session();
  QUndoStack* stack = &session.history();
  QAction* undo =
      workbench.addAction(Menu::edit,
                          {"undo", Text::tr("&Undo"), "undo", QKeySequence::Undo,
                           Text::tr("Take back the last change of the settings or of the runs")},
                          [stack] { stack->undo(); });
  QAction* redo = workbench.addAction(Menu::edit, {"redo", Text::tr("&Redo"), "redo"},
                                      [stack] { stack->redo(); });
  redo->setShortcuts({Text::tr("Ctrl+Shift+Z"), Text::tr("Ctrl+Y")});
  undo->setEnabled(false);
  redo->setEnabled(false);
  QObject::connect(stack, &QUndoStack::canUndoChanged, undo, &QAction::setEnabled);
  QObject::connect(stack, &QUndoStack::canRedoChanged, redo, &QAction::setEnabled);

  workbench.menu(Menu::edit)->addSeparator();
  workbench.addAction(
      Menu::edit,
      {"copyCommand", Text::tr("Copy as &command"), "copy", Text::tr("Ctrl+Shift+C"),
       Text::tr("Copy the proxlens-cli line that gives the same pixels")},
      [&workbench, &session] {
        session.notices().withdraw({Cause::saving});
        session.runner().keepIterateAtCursor();
        session.runner().withResult([&workbench](const Run& run) {
          QGuiApplication::clipboard()->setText(commandOf(run));
          workbench.inform(Text::tr("The command is on the clipboard."));
        });
      });
}

void installViewMenu(Workbench& workbench, PictureView& picture) {
  for (int index = 0; index <= static_cast<int>(View::profile); ++index) {
    const auto view = static_cast<View>(index);
    workbench.addAction(Menu::view,
                        {QStringLiteral("view%1").arg(index + 1),
                         DisplayBar::title(view),
                         {},
                         Text::tr("Alt+%1").arg(index + 1)},
                        [&workbench, view] {
                          workbench.showPage("picture");
                          workbench.setView(view);
                        });
  }
  workbench.menu(Menu::view)->addSeparator();
  workbench
      .addAction(Menu::view, {"zoomIn", Text::tr("Zoom &in")},
                 [&picture] { picture.setZoom(picture.zoom() * 1.5); })
      ->setShortcuts({Text::tr("Ctrl++"), Text::tr("Ctrl+=")});
  workbench.addAction(Menu::view, {"zoomOut", Text::tr("Zoom &out"), {}, QKeySequence::ZoomOut},
                      [&picture] { picture.setZoom(picture.zoom() / 1.5); });
  workbench.addAction(Menu::view, {"zoomFit", Text::tr("&Fit"), {}, Text::tr("Ctrl+0")},
                      [&picture] { picture.fit(); });
  workbench.addAction(Menu::view,
                      {"zoomActual", Text::tr("&Actual pixels"), {}, Text::tr("Ctrl+1")},
                      [&picture] { picture.setZoom(1); });

  workbench.menu(Menu::view)->addSeparator();
  addSwitch(
      workbench, Menu::view, {"dark", Text::tr("&Dark theme"), {}, Text::tr("Ctrl+D")}, &theme(),
      &Theme::changed, [] { return theme().dark(); },
      [](bool on) {
        theme().setDark(on);
        QSettings().setValue(darkKey, on);
      });
  addSwitch(
      workbench, Menu::view,
      {"presentation", Text::tr("&Presentation"), "presentation", Qt::Key_F5,
       Text::tr("Larger type and lines, and no forms, for a projector")},
      &theme(), &Theme::changed, [] { return theme().presentation(); },
      [](bool on) { theme().setPresentation(on); });
  workbench.addAction(Menu::view, {"fullScreen", Text::tr("Full &screen"), {}, Qt::Key_F11},
                      [&workbench] {
                        workbench.widget()->setWindowState(workbench.widget()->windowState() ^
                                                           Qt::WindowFullScreen);
                      });
}

void installRunMenu(Workbench& workbench) {
  Session& session = workbench.session();
  session.runner().setLive(QSettings().value(liveKey, true).toBool());
  setTimelineMegabytes(session, QSettings().value(timelineKey, timelineMegabytes(session)).toInt());

  const auto add = [&](const char* id, const QString& text, const QKeySequence& keys,
                       const QString& help, std::function<void()> act) {
    return workbench.addAction(Menu::run, {id, text, id, keys, help, true}, std::move(act));
  };
  QAction* run = add("run", Text::tr("&Run"), Text::tr("Ctrl+R"),
                     Text::tr("Restore the picture and keep the run, or go on after a pause"),
                     [&session] { session.runner().run(); });
  QAction* pause =
      add("pause", Text::tr("&Pause"), Qt::Key_F9, Text::tr("Hold the run where it is"),
          [&session] { session.runner().pause(); });
  QAction* step = add("step", Text::tr("S&tep"), Qt::Key_F10, Text::tr("Make one iteration"),
                      [&session] { session.runner().step(); });
  QAction* stop =
      add("stop", Text::tr("&Stop"), Text::tr("Ctrl+."),
          Text::tr("End the run, the sweep or the race, and keep what it has"), [&session] {
            session.runner().stop();
            session.studies().stop();
          });
  addSwitch(
      workbench, Menu::run,
      {"live", Text::tr("&Live"), "live", Text::tr("Ctrl+L"),
       Text::tr("Restore again whenever a setting changes"), true},
      &session, &Session::stateChanged, [&session] { return session.runner().live(); },
      [&session](bool on) {
        session.runner().setLive(on);
        QSettings().setValue(liveKey, on);
      });
  workbench.addAction(Menu::run, {"timelineMemory", Text::tr("Timeline &memory…")},
                      [&workbench] { askTimelineCap(workbench); });
  workbench.menu(Menu::run)->addSeparator();

  const auto update = [=, &session] {
    run->setEnabled(session.document() != nullptr);
    step->setEnabled(session.document() != nullptr);
    pause->setEnabled(session.runner().atWork());
    stop->setEnabled(session.runner().state() != Runner::State::idle ||
                     session.studies().running());
  };
  QObject::connect(&session, &Session::stateChanged, run, update);
  update();
}

void installHelpMenu(Workbench& workbench) {
  const auto offer = [&workbench](const ActionSpec& spec, const char* page) {
    workbench.addAction(Menu::help, spec, [window = workbench.widget(), page] {
      auto* manual = static_cast<ManualWindow*>(window->findChild<QWidget*>("manual"));
      (manual != nullptr ? manual : new ManualWindow(window))->open(page);
    });
  };
  offer({"showManual", Text::tr("&Manual"), {}, QKeySequence::HelpContents}, "window.md");
  offer({"showPhotographs", Text::tr("Sharpening a &photograph")}, "photographs.md");
  offer({"showTeaching", Text::tr("&Teaching")}, "teaching.md");
  offer({"showGlossary", Text::tr("&Glossary")}, "glossary.md");
  workbench.menu(Menu::help)->addSeparator();
  workbench.addAction(Menu::help, {"about", Text::tr("&About ProxLens")}, [&workbench] {
    QMessageBox box(
        QMessageBox::NoIcon, Text::tr("About ProxLens"),
        Text::tr("<h3>ProxLens %1</h3><p>Deblurs images and shows the optimisation at work.</p>"
                 "<p>Free software under the GNU General Public License, version 3 or later, with "
                 "no warranty. Built on Qt, QCustomPlot, FFTW, Eigen, Highway and oneTBB.</p>")
            .arg(toQString(version())),
        QMessageBox::Close, workbench.widget());
    box.setIconPixmap(icon("proxlens").pixmap(64));
    box.exec();
  });
}

void applySavedTheme() {
  static const bool systemIsDark = QApplication::palette().window().color().lightness() < 128;
  theme().setPresentation(false);
  theme().setDark(QSettings().value(darkKey, systemIsDark).toBool());
  if (qApp->styleSheet().isEmpty()) theme().apply();
}

}  // namespace proxlens::ui
