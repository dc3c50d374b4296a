#include <QAbstractButton>
#include <QComboBox>
#include <QDir>
#include <QLabel>
#include <QTest>
#include <QTextDocumentFragment>
#include <QTreeWidget>

#include "core/io/atomic_file.h"
#include "core/io/text_file.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/teaching/lesson_text.h"
#include "ui/workbench/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::ui;
using test::WindowDriver;

namespace {

const QString head = "---\nversion: 1\n---\n# Title\n";

std::string sample() {
  return readText(test::sourcePath("tests/data/lessons/version-1.md"));
}

QString withButton(const QString& lines) {
  return head + "```button Go\n" + lines + "\n```\n";
}

void save(const WindowDriver& driver, const QString& name, const std::string& text) {
  QDir().mkpath(driver.path("course"));
  writeFile(toPath(driver.path("course/" + name)), text, true);
}

void openCourse(WindowDriver& driver) {
  driver.triggerWithFile("openLessonFolder", driver.path("course"));
}

void press(WindowDriver& driver, int button) {
  driver.click(QStringLiteral("lessons/button%1").arg(button));
  driver.waitUntilIdle();
}

QStringList runNames(WindowDriver& driver) {
  QStringList names;
  for (const Run& run : driver.session().runs().all()) names << run.name;
  return names;
}

}  // namespace

class LessonPanelTest : public QObject {
  Q_OBJECT

 private slots:
  void textRefersToNothingOutsideItself() {
    const QString html = inertRichText(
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

  void theStudentsOwnRunsAreKept() {
    WindowDriver driver;
    save(driver, "keys.md", sample());
    save(driver, "other.md", withButton("picture: phantom\nshrink: 8\nprior: none").toStdString());
    openCourse(driver);
    press(driver, 1);
    driver.session().runner().run("Mine");
    driver.waitUntilIdle();
    press(driver, 1);
    QCOMPARE(runNames(driver), (QStringList{"Mine", "Plain", "Scaled"}));

    driver.click("lessons/next");
    driver.answerNextDialog("Discard");
    press(driver, 1);
    QCOMPARE(runNames(driver), QStringList{"Go"});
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
    driver.trigger("presentation");
    QVERIFY(enlarged > 1.25 * usual);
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
