#include <QDir>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTest>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTreeWidget>

#include "tests/support/paths.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/manual/manual.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

QStringList fragmentsIn(const QString& file) {
  static const QRegularExpression heading("^#+ (.*)$", QRegularExpression::MultilineOption);
  QStringList all;
  for (const QRegularExpressionMatch& match : heading.globalMatch(QString(manualFile(file))))
    all << fragmentOf(match.captured(1));
  return all;
}

}  // namespace

class ManualTest : public QObject {
  Q_OBJECT

 private slots:
  void theContentsListEveryPage() {
    const QStringList files = QDir(sourcePath("docs").c_str()).entryList({"*.md"});
    QVERIFY(files.size() > 20);
    for (const QString& file : files)
      QVERIFY2(std::ranges::count(manualPages(), file, &ManualPage::file) == 1, qPrintable(file));
  }

  void everyLinkAndPictureLeadsSomewhere() {
    const QRegularExpression code("```.*?```|`[^`\n]*`|\n    [^\n]*",
                                  QRegularExpression::DotMatchesEverythingOption);
    const QRegularExpression link(R"(\]\(([^)\s:]+)\))");
    QStringList broken;
    int links = 0;
    for (const ManualPage& page : manualPages()) {
      for (const auto& match : link.globalMatch(QString(manualFile(page.file)).remove(code))) {
        const QUrl target(match.captured(1));
        const QString file = target.path().isEmpty() ? page.file : target.fileName();
        ++links;
        if (manualFile(file).isEmpty() ||
            (target.hasFragment() && !fragmentsIn(file).contains(target.fragment())))
          broken << page.file + ": " + match.captured(1);
      }
    }
    QVERIFY(links > 100);
    QVERIFY2(broken.isEmpty(), qPrintable(broken.join('\n')));
  }

  void helpOpensItAndItCanBeSearchedAndFollowed() {
    WindowDriver driver;
    driver.trigger("showManual");
    auto* page = driver.find<QTextBrowser>("manual/page");
    QVERIFY(page->isVisible() && page->toPlainText().startsWith("The window"));
    QCOMPARE(page->horizontalScrollBar()->maximum(), 0);

    emit page->anchorClicked(QUrl("models.md#choosing-the-weight"));
    QTRY_VERIFY(page->cursorForPosition({30, 8}).block().text() == "Choosing the weight");
    QTRY_COMPARE(driver.find<QTreeWidget>("manual/contents")->currentItem()->text(0), "Models");
    driver.click("manual/back");
    QVERIFY(page->toPlainText().startsWith("The window"));

    const auto* contents = driver.find<QTreeWidget>("manual/contents");
    const int groups = contents->topLevelItemCount();
    driver.type("manual/search", "deconwolf");
    QCOMPARE_LT(contents->topLevelItemCount(), groups);
    QCOMPARE(page->textCursor().selectedText().toLower(), "deconwolf");
  }
};

PROXLENS_SUITE(ManualTest)
#include "manual_test.moc"
