// What a stranger wrote, in a lesson or a file's name, is only ever shown.
#include <QAbstractItemView>
#include <QComboBox>
#include <QDir>
#include <QLabel>
#include <QTest>
#include <QTextDocument>

#include "core/io/atomic_file.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"

namespace proxlens {
namespace {

using test::WindowDriver;

const QString markup = "=<img src=\"absent.png\"><script>'a' & %1 $(b)";

// Counts the pictures that rich text asks for and does not find.
class Requests {
 public:
  Requests() {
    QTextDocument::setDefaultResourceProvider([this](const QUrl& url) {
      names << url.toString();
      return QVariant();
    });
  }
  ~Requests() { QTextDocument::setDefaultResourceProvider({}); }

  QStringList names;
};

// Draws the window, and each tooltip in it as Qt would: in a label that guesses whether it is rich.
void showEverything(QWidget& window) {
  QStringList tips;
  for (const QWidget* widget : window.findChildren<QWidget*>()) tips << widget->toolTip();
  for (const QAbstractItemView* view : window.findChildren<QAbstractItemView*>()) {
    const QAbstractItemModel& model = *view->model();
    for (int row = 0; row < model.rowCount(); ++row) {
      for (int column = 0; model.hasIndex(row, column); ++column) {
        tips << model.index(row, column).data(Qt::ToolTipRole).toString();
      }
    }
  }
  for (const QString& tip : tips.filter("absent")) QLabel(tip).grab();
  window.grab();
}

void openLesson(WindowDriver& driver, const QString& name, const QString& text) {
  QDir().mkpath(driver.path("course"));
  writeFile(driver.path("course/" + name).toStdString(), text.toStdString(), true);
  driver.triggerWithFile("openLessonFolder", driver.path("course"));
}

}  // namespace

class InertTextTest : public QObject {
  Q_OBJECT

 private slots:
  void anUnguardedLabelOrToolTipIsCaught() {
    const Requests requests;
    QLabel label;
    label.setText(markup);
    showEverything(label);
    QVERIFY(requests.names.contains("absent.png"));
    (new QWidget(&label))->setToolTip("<img src=\"absent-too.png\">");
    showEverything(label);
    QVERIFY(requests.names.contains("absent-too.png"));
  }

  void aLessonLoadsNothingAndItsNamesStayText() {
    WindowDriver driver;
    const Requests requests;
    const QString title = markup + QString(" and so on").repeated(12);
    const QString run = "run: " + markup + "\nmethod: gp\n```\n";
    openLesson(
        driver, "a.md",
        "---\nversion: 1\npicture: camera\nshrink: 8\nprior: none\n---\n# " + title + "\n" +
            markup +
            "\n\n![a](absent.png) ![&amp;](file:///absent.png) ![b][c] <file:///absent>\n\n"
            "## ![d](absent.png)\n\n> - [![e](absent.png)](absent.txt \"f\")\n\n"
            "<table background=\"absent.png\"><tr><td>g</td></tr></table>\n\n"
            "<link rel=\"stylesheet\" href=\"absent.css\">\n\n&lt;img src=\"absent.png\"&gt;\n\n"
            "~~~\"><img src=absent.png>\n</pre><img src=\"absent.png\">\n~~~\n\n[c]: absent.png\n\n"
            "```button " +
            markup + "\n" + run + "```button Walk\nlandscape: valley\n" + run);
    QCOMPARE(driver.text("lessons/title"), title);
    for (const char* button : {"lessons/button1", "lessons/button2"}) {
      driver.click(button);
      driver.waitUntilIdle();
      showEverything(driver.window());
    }
    QCOMPARE(driver.session().runs().selected()->name, markup);
    QVERIFY(driver.text("landscape/numbers").startsWith(markup));
    QVERIFY(!driver.text("lessons/text").contains("<a "));
    QCOMPARE(requests.names, QStringList());
    QCOMPARE(driver.window().width(), 1280);
    QCOMPARE_LT(driver.find("lessons")->width(), 400);
  }

  void fileNamesStayText() {
    WindowDriver driver;
    const Requests requests;
    const QString name = "=<img src='absent.png'>\n<script>%1.md";
    openLesson(driver, name, markup);
    QCOMPARE(driver.text("lessons/title"), name + " cannot be opened");

    driver.trigger("batch");
    driver.answerNextDialog(driver.path("course/" + name));
    driver.click("batchAdd");
    driver.click("batchStart");
    driver.waitUntil([&] { return driver.text("batchStatus").contains("1 failed"); });
    showEverything(driver.window());
    driver.find("batchDialog")->grab();
    QCOMPARE(requests.names, QStringList());
  }
};

PROXLENS_SUITE(InertTextTest)

}  // namespace proxlens

#include "inert_text_test.moc"
