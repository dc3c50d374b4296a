#include <QAbstractButton>
#include <QApplication>
#include <QComboBox>
#include <QDir>
#include <QLabel>
#include <QLineEdit>
#include <QSplitter>
#include <QTest>
#include <QTextDocumentFragment>
#include <QTreeWidget>

#include "core/io/text_file.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"
#include "tests/ui/support/lesson_steps.h"
#include "ui/forms/choice_form.h"
#include "ui/plots/curve_plot.h"
#include "ui/teaching/landscape/landscape_view.h"
#include "ui/typeset/rich_text.h"
#include "ui/workbench/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::ui;
using namespace proxlens::test::lessons;
using test::WindowDriver;

namespace {

const QString head = "---\nversion: 1\n---\n# Title\n";

QString sliderText(WindowDriver& driver, int slider) {
  return driver.find<QLineEdit>(QStringLiteral("lessons/slider%1/number").arg(slider))->text();
}

// A list is wholly covered by its own viewport.
bool inSight(const QWidget* widget) {
  const auto* list = qobject_cast<const QAbstractScrollArea*>(widget);
  return !(list != nullptr ? list->viewport() : widget)->visibleRegion().isEmpty();
}

}  // namespace

class LessonPanelTest : public QObject {
  Q_OBJECT

 private slots:
  void textRefersToNothingOutsideItself() {
    const QString html = RichText().ofMarkdown(
        "![a figure](figure.png) [a link](notes.txt) <b>bold</b> <img src=\"figure.png\">\n\n"
        "<style>p { color: red }</style>\n\n[![inner](figure.png)](notes.txt) ![](figure.png)\n\n"
        "| a | b |\n|---|---|\n| ![cell](figure.png) | [c][d] |\n\n[d]: notes.txt\n",
        QFont());
    QVERIFY2(!html.contains("<img") && !html.contains("href") && !html.contains("notes.txt"),
             qPrintable(html));
    const QString shown = QTextDocumentFragment::fromHtml(html).toPlainText();
    for (const char* part : {"[a figure]", "a link", "<b>bold</b>", "<style>", "[cell]"}) {
      QVERIFY2(shown.contains(part), qPrintable(shown));
    }
  }

  void aTeachersFolderOpensAndItsButtonsWork() {
    WindowDriver driver;
    save(driver, "10-last.md", (head + "text").toStdString());
    save(driver, "9-keys.md", sample());
    openCourse(driver);
    QCOMPARE(driver.find<QLabel>("lessons/title")->text(), "Every key of version 1");
    QVERIFY(driver.session().runs().all().empty());  // Opening a lesson runs nothing.
    driver.click("lessons/button5");
    QVERIFY(driver.warning().contains("Open one first"));

    press(driver, 1);
    QCOMPARE(runNames(driver), (QStringList{"Plain", "Scaled"}));
    QCOMPARE(driver.session().runs().rival()->name, "Plain");
    QCOMPARE(driver.find<QComboBox>("view")->currentText(), "Side by side");
    QCOMPARE(driver.find<QComboBox>("lowerPlot/quantity")->currentText(), "Steplength");
    QCOMPARE(driver.find<QComboBox>("lowerPlot/abscissa")->currentText(), "by blurs");
    QCOMPARE(driver.session().runs().selected()->result->total.iteration, 12);
    QVERIFY(driver.find<QAbstractButton>("lessons/button1")->isChecked());
    QVERIFY(!driver.session().editor().modified());

    press(driver, 2);
    QCOMPARE(driver.session().runs().all().size(), 1U);
    QCOMPARE(driver.session().runner().state(), Runner::State::paused);
    QCOMPARE(driver.find<QLabel>("inside-the-step/heading")->text(), "GP, iteration 1");
    // That run is the button's too, so the next clears it.
    driver.click("inside-the-step/restart");
    driver.waitUntilIdle();
    QVERIFY(!driver.session().editor().modified());
    press(driver, 3);
    QCOMPARE(driver.find<QComboBox>("landscape/problems")->currentData(), "constraint");
    QCOMPARE(driver.find<QTreeWidget>("landscape/methods")->currentItem()->text(0), "Short steps");
    press(driver, 5);
    QCOMPARE(runNames(driver), QStringList{"On your own picture"});
    QCOMPARE(driver.session().recipe().channels[0].psf.number("sigma"), 1);
    press(driver, 4);
    QCOMPARE(driver.find<QLabel>("build-a-method/name")->text(), "This is GP");

    driver.trigger("showLessons");
    driver.click("lessons/next");
    QCOMPARE(driver.find<QComboBox>("lessons/titles")->currentData(), "10-last");
    QCOMPARE(QDir(driver.path("course")).entryList(QDir::Files | QDir::Hidden).size(), 2);

    driver.restart();
    driver.trigger("showLessons");
    driver.choose("lessons/titles", "9-keys");
    QCOMPARE(driver.find<QLabel>("lessons/title")->text(), "Every key of version 1");
  }

  void aSliderDrivesThePictureAndTheCurves() {
    WindowDriver driver;
    openSecondSample(driver);
    driver.slide("lessons/slider1/slider", 1);  // Before any press.
    test::waitForLesson(driver);
    const std::vector<Run>& runs = driver.session().runs().all();
    QCOMPARE(runNames(driver), (QStringList{"Plain", "Inertial"}));
    for (const Run& run : runs) QCOMPARE(priorWeightOf(run), 10);

    // From now on there is never a moment without a result.
    bool gap = false;
    const QObject watcher;
    connect(&driver.session(), &Session::pictureChanged, &watcher,
            [&] { gap = gap || !driver.session().runs().selected()->result; });
    const auto plain = runs[0].result;
    setSlider(driver, 2, "9");
    QVERIFY(runs[0].result == plain);
    setSlider(driver, 5, "2");
    setSlider(driver, 1, "0.5");
    QVERIFY(!gap);
    QVERIFY(!driver.session().editor().modified());
    QVERIFY(driver.session().settings() == runs[1].settings);
    QCOMPARE(driver.workbench().plots()[0]->chart().curves.at(1).y.back(),
             runs[1].result->total.objective);
    const Array<double> slid = *driver.session().view().layers().back().doubles;

    // The button leaves its sliders alone, and gives the same picture.
    disconnect(&driver.session(), nullptr, &watcher, nullptr);
    driver.trigger("dark");
    press(driver, 1);
    driver.trigger("dark");
    QCOMPARE(sliderText(driver, 1), "0.5");
    QCOMPARE(runs.size(), 2U);
    QCOMPARE(runs[1].settings.recipe.method.number("a"), 9);
    QCOMPARE(runs[1].settings.simulation->psfs[0].number("sigma"), 2);
    QVERIFY(runs[1].result->image.pixels == slid);
  }

  void aRaceTakesTheWeightThatTheStudentSet() {
    WindowDriver driver;
    openSecondSample(driver);
    press(driver, 1);
    clickLeftTab(driver, 0);
    driver.type("prior/weight/number", "1");
    driver.waitUntilIdle();
    clickLeftTab(driver, 1);
    QCOMPARE(sliderText(driver, 1), "1");
    press(driver, 1);
    QCOMPARE(runNames(driver), (QStringList{"Your FISTA", "Plain", "Inertial"}));
    for (const Run& run : driver.session().runs().all()) QCOMPARE(priorWeightOf(run), 1);
  }

  void aLandscapeFollowsSlidersAndSettings() {
    WindowDriver driver;
    openSecondSample(driver);
    press(driver, 1);
    press(driver, 2);
    auto* map = driver.find<LandscapeView>("map");
    const auto path = [&] { return map->trails().at(0).walk.footsteps; };
    QTest::keyClick(map, Qt::Key_Up);
    const std::vector<Footstep> before = path();
    setSlider(driver, 8, "200");
    QCOMPARE(driver.find<QLineEdit>("landscape/conditioning/number")->text(), "200");
    QVERIFY(path()[0].place == before[0].place);
    QVERIFY(path()[5].place != before[5].place);
    setSlider(driver, 9, "8");
    QCOMPARE(path()[3].record.inertia, 0.1);  // (k − 1)/(k + a) at k = 2.
    driver.type("landscape/a/number", "3");
    QCOMPARE(sliderText(driver, 9), "3");

    clickLeftTab(driver, 0);
    driver.find<ChoiceForm>("settings/method")->setAdvancedShown(true);
    driver.type("settings/a/number", "18");
    QCOMPARE(path()[3].record.inertia, 0.05);
    clickLeftTab(driver, 1);
    QCOMPARE(sliderText(driver, 9), "18");
  }

  void theReaderKeepsTheirPlace() {
    WindowDriver driver;
    driver.trigger("showLessons");
    driver.choose("lessons/titles", "17-restart");
    QVERIFY(QTest::qWaitForWindowActive(&driver.window()));
    driver.click("lessons/exercise1/button4");
    QWidget* button = driver.find("lessons/button4");
    const auto place = [&] { return button->mapTo(&driver.window(), QPoint()).y(); };
    QCOMPARE(QApplication::focusWidget(), button);
    driver.trigger("switchLessonFocus");
    QCOMPARE(QApplication::focusWidget(), driver.find("landscape/iteration"));
    driver.trigger("switchLessonFocus");
    QCOMPARE(QApplication::focusWidget(), button);

    const int before = place();
    const int width = button->width();
    driver.find<QSplitter>("columns")->setSizes({width + 140, 850, 0});
    QCoreApplication::processEvents();
    QVERIFY(button->width() > width + 50);
    QCOMPARE(place(), before);
  }

  void tabGoesDownTheLessonAndRoundTheWindow_data() {
    QTest::addColumn<int>("button");
    QTest::addColumn<QStringList>("beside");
    QTest::newRow("picture") << 1 << QStringList{"mainView", "runList"};
    QTest::newRow("landscape") << 2
                               << QStringList{"map", "landscape/methods", "landscape/a/slider"};
  }
  void tabGoesDownTheLessonAndRoundTheWindow() {
    QFETCH(int, button);
    QFETCH(QStringList, beside);
    WindowDriver driver;
    openSecondSample(driver);
    driver.trigger("presentation");
    press(driver, button);
    driver.window().activateWindow();
    QVERIFY(QTest::qWaitForWindowActive(&driver.window()));
    QStringList faults;
    for (const Qt::Key key : {Qt::Key_Tab, Qt::Key_Backtab}) {
      QWidget* first = driver.find("lessons/titles");
      first->setFocus();
      QWidgetList visited;
      while (!visited.contains(QApplication::focusWidget())) {
        visited << QApplication::focusWidget();
        if (!inSight(visited.back())) faults << visited.back()->objectName() + " is unseen";
        QTest::keyClick(visited.back(), key);
      }
      if (QApplication::focusWidget() != first) faults << "it sticks";
      if (key == Qt::Key_Backtab) std::ranges::reverse(visited);
      qsizetype before = -1;
      for (const char* name :
           {"prediction1/choice1", "button1", "slider1/slider", "slider4/words", "button2",
            "exercise1/answer", "exercise1/attach", "exercise2/answer", "handIn"}) {
        const qsizetype at = visited.indexOf(driver.find(QString("lessons/") + name));
        if (at <= std::exchange(before, at)) faults << QString(name) + " is out of turn";
      }
      for (const QString& name : beside) {
        if (!visited.contains(driver.find(name))) faults << name + " is never reached";
      }
    }
    driver.trigger("presentation");
    QCOMPARE(faults.join("; "), "");
  }

  void aLessonAsksBeforeItReplacesUnsavedWork() {
    WindowDriver driver;
    driver.openSmallPicture();
    driver.session().runner().run("Mine");
    driver.waitUntilIdle();
    save(driver, "keys.md", sample());
    openCourse(driver);
    driver.answerNextDialog("Cancel");
    press(driver, 1);
    QCOMPARE(runNames(driver), QStringList{"Mine"});
    driver.answerNextDialog("Discard");
    press(driver, 1);
    QCOMPARE(runNames(driver), (QStringList{"Plain", "Scaled"}));
  }

  void aFaultIsShownUntilTheTeacherMendsIt() {
    WindowDriver driver;
    QDir().mkpath(driver.path("course"));
    openCourse(driver);
    QVERIFY(driver.warning().contains("holds no lesson"));

    save(driver, "a.md", withButton("metod: sgp").toStdString());
    openCourse(driver);
    QVERIFY(driver.find<QLabel>("lessons/fault")->text().contains("Did you mean 'method'"));
    save(driver, "a.md",
         "---\nversion: 1\n---\n# <b>A & B</b>\n```button C & D\npicture: camera\n"
         "crop: 500, 0, 64, 64\n```\n");
    driver.waitUntil([&] { return driver.find<QLabel>("lessons/title")->text() == "<b>A & B</b>"; },
                     20);
    QCOMPARE(driver.find<QLabel>("lessons/title")->textFormat(), Qt::PlainText);
    driver.click("lessons/button1");
    QVERIFY(driver.warning().contains("reaches outside the sample"));
  }

  void aPresentationEnlargesTheLessonAndKeepsItsButtons() {
    WindowDriver driver;
    save(driver, "keys.md", sample());
    openCourse(driver);
    const auto height = [&] { return driver.find("lessons/text")->heightForWidth(2000); };
    const int usual = height();
    driver.trigger("presentation");
    press(driver, 1);
    const int enlarged = height();
    const bool runsShown = driver.find("runList")->isVisible();
    clickLeftTab(driver, 0);
    const bool settingsShown = driver.find("settings")->isVisible();
    driver.trigger("presentation");
    QVERIFY(enlarged > 1.25 * usual);
    QVERIFY(runsShown && settingsShown);
    QCOMPARE(runNames(driver), (QStringList{"Plain", "Scaled"}));
  }

  void theExampleInTheManualIsALesson() {
    const std::string page = readText(test::sourcePath("docs/lessons.md"));
    const std::string opening = "````markdown\n";
    const std::size_t begin = page.find(opening) + opening.size();
    WindowDriver driver;
    save(driver, "example.md", page.substr(begin, page.find("````", begin) - begin));
    openCourse(driver);
    press(driver, 1);
    QCOMPARE(driver.session().runs().all().size(), 2U);
    QCOMPARE(driver.warning(), "");
  }
};

PROXLENS_SUITE(LessonPanelTest)
#include "lesson_panel_test.moc"
