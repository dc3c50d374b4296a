#include <QMenu>

#include "ui/teaching/builder/method_builder.h"
#include "ui/teaching/filters/singular_values_page.h"
#include "ui/teaching/homework/marks_page.h"
#include "ui/teaching/landscape/landscape_page.h"
#include "ui/teaching/lessons/lesson_panel.h"
#include "ui/teaching/pages.h"
#include "ui/teaching/step/step_page.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

struct Teaching {
  Q_DECLARE_TR_FUNCTIONS(Teaching)
};

// Gives the focus to what a lesson asks its reader to work: the iterations, or else the runs.
void focusWhatIsShown(const QWidget& window) {
  for (const auto& [page, name] : {std::pair{pages::landscape, "iteration"},
                                   {pages::insideTheStep, "next"},
                                   {"sidebar", "runList"}}) {
    const auto* shown = window.findChild<QWidget*>(page);
    if (shown != nullptr && shown->isVisible()) return shown->findChild<QWidget*>(name)->setFocus();
  }
}

}  // namespace

// Adds Lessons, Inside the step, Landscape and Build a method to the Learn menu.
void installTeaching(Workbench& workbench) {
  workbench.addPanel(
      {pages::lessons, Teaching::tr("Lesson"), [&] { return new LessonPanel(workbench); }});
  workbench.addPanel(
      {pages::buildAMethod, Teaching::tr("Build"), [&] { return new MethodBuilder(workbench); }});
  workbench.addPage({pages::insideTheStep, Teaching::tr("Inside the step"),
                     [&] { return new StepPage(workbench.session()); }});
  workbench.addPage({.id = pages::landscape,
                     .title = Teaching::tr("Landscape"),
                     .make = [&] { return new LandscapePage(workbench.session()); },
                     .keepsForms = false});
  workbench.addPage({.id = pages::singularValues,
                     .title = Teaching::tr("Singular values"),
                     .make = [&] { return new SingularValuesPage(workbench.session()); },
                     .keepsPlots = true});
  workbench.addPage({pages::marks, Teaching::tr("Marks"), [] { return new MarksPage; }});

  const auto lessons = [&] {
    return static_cast<LessonPanel*>(workbench.showPage(pages::lessons));
  };
  workbench.addAction(
      Menu::learn,
      {"showLessons", Teaching::tr("&Lessons"), "lesson", QKeySequence("Ctrl+Shift+L"),
       Teaching::tr("A short course on deblurring and its methods"), true},
      [lessons] { lessons()->focusText(); });
  workbench.addAction(
      Menu::learn,
      {.id = "switchLessonFocus",
       .text = Teaching::tr("&Go between lesson and view"),
       .shortcut = Qt::Key_F6,
       .help = Teaching::tr("From the lesson's text to its runs or iterations, and back")},
      [&workbench, lessons] {
        const QWidget& window = *workbench.widget();
        const auto* panel = window.findChild<QWidget*>(pages::lessons);
        const bool reading = panel != nullptr && panel->isAncestorOf(window.focusWidget());
        reading ? focusWhatIsShown(window) : lessons()->focusText();
      });
  workbench.addAction(Menu::learn,
                      {"openLessonFolder",
                       Teaching::tr("Open a &folder of lessons…"),
                       {},
                       {},
                       Teaching::tr("Add a teacher's own lessons to the list")},
                      [&workbench, lessons] {
                        const auto folder =
                            askFolder(workbench.widget(), Teaching::tr("Open a folder of lessons"));
                        if (folder.empty()) return;
                        lessons()->openFolder(folder);
                      });
  workbench.addAction(Menu::learn,
                      {.id = "saveHandIn",
                       .text = Teaching::tr("Save a page to &hand in…"),
                       .help = Teaching::tr("Your answers to the open lesson, with their plots")},
                      [lessons] { lessons()->saveHandIn(); });
  QAction* worked =
      workbench.addAction(Menu::learn,
                          {.id = "showWorkedAnswers",
                           .text = Teaching::tr("Show the &worked answers"),
                           .help = Teaching::tr("For teachers: an answer under each exercise")},
                          [] {});
  worked->setCheckable(true);
  QObject::connect(worked, &QAction::toggled, worked,
                   [lessons](bool on) { lessons()->setWorkedAnswersShown(on); });
  workbench.addAction(Menu::learn,
                      {.id = "saveWorkedAnswers",
                       .text = Teaching::tr("Sa&ve the worked answers…"),
                       .help = Teaching::tr("For teachers: those of the open lesson, as one page")},
                      [lessons] { lessons()->saveWorkedAnswers(); });
  workbench.addAction(Menu::learn,
                      {.id = "saveStudentsCopy",
                       .text = Teaching::tr("Save a student's &copy…"),
                       .help = Teaching::tr("For teachers: the open lesson without its answers")},
                      [lessons] { lessons()->saveStudentsCopy(); });
  workbench.addAction(
      Menu::learn,
      {.id = "markHandIns",
       .text = Teaching::tr("&Mark a folder of hand-ins…"),
       .help = Teaching::tr("For teachers: marks, answers by question, and predictions")},
      [&workbench, lessons] {
        const auto folder =
            askFolder(workbench.widget(), Teaching::tr("Mark a folder of hand-ins"));
        if (folder.empty()) return;
        std::vector<CourseEntry> course = lessons()->course();
        static_cast<MarksPage*>(workbench.showPage(pages::marks))->mark(folder, std::move(course));
      });
  workbench.menu(Menu::learn)->addSeparator();
  workbench.addAction(
      Menu::learn,
      {"showInsideTheStep",
       Teaching::tr("&Inside the step"),
       {},
       QKeySequence("Ctrl+Shift+I"),
       Teaching::tr("The method's pseudocode, trials and arrays, one iteration at a time")},
      [&] { static_cast<StepPage*>(workbench.showPage(pages::insideTheStep))->ensureStep(); });
  workbench.addAction(Menu::learn,
                      {"showLandscape",
                       Teaching::tr("L&andscape"),
                       {},
                       QKeySequence("Ctrl+Shift+A"),
                       Teaching::tr("Watch the methods walk a problem with two unknowns")},
                      [&] { workbench.showPage(pages::landscape); });
  workbench.addAction(Menu::learn,
                      {.id = "showSingularValues",
                       .text = Teaching::tr("&Singular values"),
                       .help = Teaching::tr("The Picard plot, and the filter factors of the runs")},
                      [&] { workbench.showPage(pages::singularValues); });
  workbench.addAction(Menu::learn,
                      {"showBuildAMethod",
                       Teaching::tr("&Build a method"),
                       {},
                       QKeySequence("Ctrl+Shift+B"),
                       Teaching::tr("Combine a metric, a steplength, a search and an inertia")},
                      [&] { workbench.showPage(pages::buildAMethod); });
  workbench.menu(Menu::learn)->addSeparator();
}

}  // namespace proxlens::ui
