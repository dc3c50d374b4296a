#include <QTest>
#include <QTextDocumentFragment>

#include "core/model/catalogue.h"
#include "core/solvers/catalogue.h"
#include "tests/support/paths.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"
#include "tests/ui/support/window_driver.h"
#include "ui/panels/formula.h"
#include "ui/teaching/widgets/code_box.h"
#include "ui/typeset/figure.h"
#include "ui/typeset/math_spans.h"
#include "ui/typeset/plain_math.h"
#include "ui/typeset/rich_text.h"
#include "ui/typeset/typeset.h"
#include "ui/workbench/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::ui;

namespace {

QRectF inkOf(const MathBox::Shape& shape) {
  const QRectF ink = shape.outline.boundingRect();
  const double scale = shape.scale / MathBox::Shape::unitsPerEm;
  return {shape.place + scale * ink.topLeft(), scale * ink.size()};
}

// Around the pixels of a label that are near this colour.
QRect inkOf(QWidget& label, const QColor& colour) {
  const QImage image = label.grab().toImage();
  QRect ink;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const QColor pixel = image.pixelColor(x, y);
      const int distance = std::abs(pixel.red() - colour.red()) +
                           std::abs(pixel.green() - colour.green()) +
                           std::abs(pixel.blue() - colour.blue());
      if (distance < 150) ink |= QRect(x, y, 1, 1);
    }
  }
  return ink;
}

QString formulasIn(const QString& text, bool markdown) {
  QStringList found;
  for (const MathSpan& span : splitAtMath(text, markdown)) {
    if (span.kind != MathSpan::Kind::text) found << span.text;
  }
  return found.join('|');
}

QByteArray svgOf(const QByteArray& body) {
  return "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' "
         "width='20' height='10'>" +
         body + "</svg>";
}

}  // namespace

class TypesetTest : public QObject {
  Q_OBJECT

 private slots:
  // The lengths are TeX's own, for Computer Modern.
  void boxesHaveTheirPlaces() {
    QVERIFY(std::abs(typeset("x+y")->whole().width - (0.572 + 0.778 + 0.526 + 2 * 4.0 / 18)) <
            0.005);
    const MathBox fraction = typeset("\\frac{x}{abc}", true)->whole();
    QCOMPARE(fraction.shapes.size(), 5U);
    const QRectF rule = inkOf(fraction.shapes[3]);
    const QRectF top = inkOf(fraction.shapes[4]);
    QVERIFY(std::abs(rule.center().y() + 0.25) < 0.005);  // The axis.
    QVERIFY(std::abs(rule.width() - (0.529 + 0.429 + 0.433)) < 0.005);
    QVERIFY(top.bottom() < rule.top() && inkOf(fraction.shapes[1]).top() > rule.bottom());
    QVERIFY(std::abs(top.center().x() - rule.center().x()) < 0.03);

    const MathBox root = typeset("\\sqrt{xyz}")->whole();
    const QRectF sign = inkOf(root.shapes.back());
    QVERIFY(sign.top() < -0.5 && std::abs(sign.right() - root.width) < 0.01);
    const MathBox script = typeset("x_k")->whole();
    QCOMPARE(script.shapes[1].scale, 0.7);
    QVERIFY(std::abs(script.shapes[1].place.y() - 0.15) < 0.005);
  }

  void aFormulaBreaksOnlyWhereItMustAndMay() {
    const auto formula = typeset(R"(f(a + b = c) + \|x - y\|^2 \le g(x) + 1)");
    QCOMPARE(formula->pieces.size(), 4U);
    const MathBox whole = formula->whole();
    QCOMPARE(formula->within(whole.width).height, whole.height);
    const MathBox broken = formula->within(0.8 * whole.width);
    QVERIFY(broken.height > 2 && broken.width <= 0.8 * whole.width);
    QCOMPARE(broken.shapes[0].scale, 1);
    const MathBox tiny = formula->within(2);
    QVERIFY(tiny.width <= 2 && tiny.shapes.size() == whole.shapes.size());
  }

  void aFormulaSitsOnTheBaselineInItsTextsColourAndSize() {
    RichText text{.mathAndLinks = true};
    int smaller = 0;
    for (const int pixels : {20, 40}) {
      // The second has a deep part that cannot be seen, so Qt centres its rectangle.
      for (const char* tex : {"$\\mathrm H$", "$\\mathrm H\\phantom{\\dfrac xy}$"}) {
        MathLabel label("label", "<span style='color: #f00'>H</span> <span style='color: #00f'>" +
                                     text.ofPlain(tex) + "</span>");
        label.setStyleSheet(QStringLiteral("font-size: %1px; background: white").arg(pixels));
        label.resize(400, 200);
        const QRect letter = inkOf(label, Qt::red);
        const QRect formula = inkOf(label, Qt::blue);
        QCOMPARE(formula.bottom(), letter.bottom());
        QVERIFY(std::abs(formula.height() - letter.height()) <= 0.15 * letter.height());
        QVERIFY(formula.height() > smaller);
      }
      smaller = pixels;
    }
  }

  void aWideFormulaStaysInItsColumn() {
    RichText text{.mathAndLinks = true};
    MathLabel label("label",
                    text.ofMarkdown(R"(- $$\color{blue}\frac{a+b+c+d+e+f+g+h+i+j+k}{2}$$)", {}));
    label.resize(150, label.heightForWidth(150));
    const QRect ink = inkOf(label, Qt::blue);
    QVERIFY(ink.top() > 0 && ink.height() > 10);
    QVERIFY(ink.width() > 80 && ink.right() < 149 && ink.bottom() < label.height() - 1);
  }

  void dollarsThatAreNoMathematicsStay() {
    QCOMPARE(formulasIn("$a$, $$b\nc$$ and $\\text{if $d$}$ $\\$$", true),
             "a|b\nc|\\text{if $d$}|\\$");
    QCOMPARE(formulasIn("$5 or $6, $ x $ or \\$a$ and 5$-6$7", true), "");
    QCOMPARE(formulasIn("`$a$` ``$b$ ` `` $c$\n```\n$d$\n\n$e$\n```\n$f\n\ng$", true), "c");
    QCOMPARE(formulasIn("$x_{1$ and $y$", false), "x_{1|y");
    QCOMPARE(RichText{.mathAndLinks = true}.ofPlain("\\$5 <b>"), "$5 &lt;b&gt;");
    const QString old = RichText().ofMarkdown("From $a$ to $$b$$", {});
    QCOMPARE(QTextDocumentFragment::fromHtml(old).toPlainText(), "From $a$ to $$b$$");
  }

  void markdownLeavesTexAlone() {
    RichText text{.mathAndLinks = true};
    const QString html =
        text.ofMarkdown("| $|a|*b*c$ | $x<y_1$ **$z_2$** |\n|---|---|\n| 1 | 2 |", {});
    QVERIFY(text.faults.empty());
    for (const char* part : {"alt=\"|a|*b*c\"", "alt=\"x&lt;y_1\"", "alt=\"z_2\"", "<table"})
      QVERIFY2(html.contains(part), part);
  }

  void badTexIsNamedAndShownAsTyped_data() {
    QTest::addColumn<QString>("tex");
    QTest::addColumn<QString>("reason");
    QTest::newRow("unknown") << "\\foo <b>"
                             << "Undefined control sequence: \\foo";
    QTest::newRow("open") << "\\frac{1}{"
                          << "expected '}'";
    QTest::newRow("file") << "\\input{notes.txt}"
                          << "Undefined control sequence";
    QTest::newRow("loop") << R"(\def\a{\a\a}\a)"
                          << "Too many expansions";
    QTest::newRow("doubling") << R"(\def\a#1{\a{#1#1}}\a{x})"
                              << "too complex";
    QTest::newRow("flood") << R"(\def\a{xxxxxxxxxx}\def\b{\a\a\a\a\a\a\a\a}\b\b\b\b\b\b\b\b)"
                           << "too large";
    QTest::newRow("deep") << QString(300, '{') + 'x' + QString(300, '}') << "too";
    QTest::newRow("long") << QString(2001, 'x') << "longer than";
  }
  void badTexIsNamedAndShownAsTyped() {
    QFETCH(QString, tex);
    QFETCH(QString, reason);
    RichText text{.mathAndLinks = true};
    const QString html = text.ofPlain('$' + tex + "$.");
    QCOMPARE(text.faults.size(), 1U);
    QVERIFY2(text.faults[0].reason.contains(reason), qPrintable(text.faults[0].reason));
    QCOMPARE(QTextDocumentFragment::fromHtml(html).toPlainText(), '$' + tex + "$.");
    QCOMPARE(typeset("y_{" + QString(QTest::currentDataTag()) + '}')->fault, "");
  }

  void theLongestFormulaIsNotTooComplex() {
    QCOMPARE(typeset(QString(R"(\frac{x_1^2}{y_k} + )").repeated(99) + '1', true)->fault, "");
  }

  void textPastItsDeadlineIsShownAsTyped() {
    RichText text{.mathAndLinks = true, .deadline = QDeadlineTimer(0)};
    QCOMPARE(text.ofPlain("$x<y$ $z$"), "$x&lt;y$ $z$");
    QCOMPARE(text.faults.size(), 1U);
    const QString many = RichText{.mathAndLinks = true, .formulasLeft = 2}.ofPlain("$x$ $y$ $z$");
    QVERIFY(many.count("<img") == 2 && many.endsWith("$z$"));
  }

  void referencesStayBesideTheLesson() {
    RichText text{.mathAndLinks = true, .folder = fromPath(test::sourcePath("tests/data/lessons"))};
    const QString html = text.ofMarkdown(
        "![a](../../../docs/images/lesson.png) ![b](https://example.org/b.png) [c](file:notes.txt) "
        "[d](../../../README.md) [e](none.md) $\\includegraphics{version-3-files/psf.png}$",
        {});
    QCOMPARE(text.faults.size(), 5U);
    QVERIFY(!html.contains("href") && !html.contains("src=\"figure"));
  }

  void figuresReferToNothingElse() {
    const QImage square = decodeFigure(
        svgOf("<defs><rect id='a' width='10' height='10'/></defs><use xlink:href='#a' x='10'/>"));
    QCOMPARE(square.deviceIndependentSize(), QSizeF(20, 10));
    QVERIFY(square.pixelColor(5, 5) == Qt::white && square.pixelColor(45, 5) == Qt::black);
    VERIFY_REFUSED(decodeFigure(svgOf("<image xlink:href='figure.png'/>")), "another file");
    VERIFY_REFUSED(decodeFigure("<?xml-stylesheet href='a.css'?>" + svgOf("")), "plain SVG");
    VERIFY_REFUSED(decodeFigure(svgOf("<g id='a'><use xlink:href='#a'/></g>")), "too complex");
    VERIFY_REFUSED(decodeFigure("\x89PNG cut"), "damaged");
    VERIFY_REFUSED(decodeFigure("words"), "SVG");
  }

  void ourOwnFormulasAreTypeset() {
    QCOMPARE(texOfPlain("3e-07 Σ √(a + √(b)) KL(Hx)"),
             R"(3\cdot10^{-7} \sum  \sqrt{a + \sqrt{b}} \operatorname{KL}(Hx))");
    CodeBox box(false);
    for (const Entry& entry : methodCatalogue().entries) {
      if (entry.name == "auto") continue;
      box.setLines(Pseudocode(toMethod(Choice(entry))).lines());
      QVERIFY2(box.text().contains("<img") && !box.text().contains('$'), qPrintable(box.text()));
    }
    FormulaLabel label("formula");
    const auto fault = [&](const Recipe& recipe) {
      showObjective(label, recipe);
      return typeset(label.tex())->fault.isEmpty() ? QString() : label.tex();
    };
    Recipe recipe;
    for (const Entry& entry : noiseCatalogue().entries) {
      recipe.channels[0].noise = Choice(entry);
      QCOMPARE(fault(recipe), "");
    }
    for (const Entry& entry : constraintCatalogue().entries) {
      recipe.constraint = Choice(entry);
      QCOMPARE(fault(recipe), "");
    }
    for (const Entry& entry : priorCatalogue().entries) {
      Choice& prior = recipe.channels[0].prior = Choice(entry);
      if (entry.name == "tv") prior.set("weight", 3.2e-12);
      QCOMPARE(fault(recipe), "");
    }
  }

  void theFormulaBarFitsASmallWindow() {
    test::WindowDriver driver;
    driver.openSmallPicture();
    driver.trigger("showLessons");
    driver.trigger("presentation");
    auto* bar = static_cast<FormulaLabel*>(driver.find("picture/formula"));
    Recipe recipe;
    recipe.channels[0].noise = Choice::parse("cauchy", noiseCatalogue());
    recipe.channels[0].prior = Choice::parse("hessian:weight=3.2e-7", priorCatalogue());
    recipe.constraint = Choice::parse("flux", constraintCatalogue());
    QCoreApplication::processEvents();
    showObjective(*bar, recipe);
    typeset(bar->tex());
    const QRect ink = inkOf(*bar, bar->palette().color(QPalette::WindowText));
    const QRect room = bar->rect().adjusted(1, 0, -1, -1);
    driver.trigger("presentation");
    QVERIFY(room.contains(ink) && ink.width() > 0.8 * room.width());
  }
};

PROXLENS_SUITE(TypesetTest)
#include "typeset_test.moc"
