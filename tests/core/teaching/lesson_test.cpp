#include <QStringEncoder>
#include <QTest>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/io/text_file.h"
#include "core/teaching/lesson.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"

using namespace proxlens;

namespace {

const QString head = "---\nversion: 1\n---\n# Title\n";

std::string sample() {
  return readText(test::sourcePath("tests/data/lessons/version-1.md"));
}

QString withButton(const QString& lines) {
  return head + "```button Go\n" + lines + "\n```\n";
}

}  // namespace

class LessonTest : public QObject {
  Q_OBJECT

 private slots:
  void versionOneKeepsItsMeaning() {
    const Lesson lesson = parseLesson(sample());
    QCOMPARE(lesson.title, "Every key of version 1");
    QCOMPARE(lesson.blocks.size(), 7U);
    QVERIFY(std::get<std::string>(lesson.blocks[6]).find("Not a button") != std::string::npos);

    const auto& button = std::get<LessonButton>(lesson.blocks[1]);
    QVERIFY(button.picture == (LessonPicture{"camera", Region{180, 60, 0, 128, 96}, 2}));
    QCOMPARE(loadPicture(*button.picture).shape(), (Shape{64, 48}));
    QVERIFY(button.display ==
            (LessonDisplay{"side-by-side", {"gap", "steplength"}, "blur-applications", true}));
    QCOMPARE(button.against, 0);

    const Recipe& plain = button.runs[0].recipe;
    const std::optional<Simulation>& simulation = button.simulation;
    QCOMPARE(simulation->peak, 100);
    QCOMPARE(simulation->seed, 7U);
    QCOMPARE(plain.channels[0].psf.toString(), simulation->psfs[0].toString());
    QCOMPARE(plain.channels[0].noise.toString(), "gaussian:sigma=2");
    QCOMPARE(plain.boundary.name(), "periodic");
    const Recipe& scaled = button.runs[1].recipe;
    QCOMPARE(scaled.method.toString(), "sgp:steplength=ritz");
    QCOMPARE(scaled.channels[0].psf.number("sigma"), 1.1);
    QCOMPARE(scaled.channels[0].noise.name(), "poisson");
    QCOMPARE(scaled.channels[0].prior.number("weight"), 0.1);
    QCOMPARE(scaled.boundary.name(), "reflective");
    QCOMPARE(scaled.constraint.number("max"), 100);
    QCOMPARE(scaled.start, "flat");
    QCOMPARE(scaled.iterations, 12);
    QCOMPARE(scaled.tolerance, 0);
    QCOMPARE(scaled.precision, Precision::float64);
  }

  void everyEncodingReadsTheSame() {
    const QString text = QString::fromStdString(sample()) + "\nσ ≤ ½\n";
    const Lesson clean = parseLesson(text.toStdString());
    for (const char* ending : {"\n", "\r\n", "\r"}) {
      for (const auto encoding :
           {QStringEncoder::Utf8, QStringEncoder::Utf16LE, QStringEncoder::Utf16BE}) {
        QStringEncoder encode(encoding, QStringEncoder::Flag::WriteBom);
        const QByteArray bytes = encode(QString(text).replace("\n", ending));
        QVERIFY(parseLesson(bytes.toStdString()) == clean);
      }
    }
    QVERIFY(parseLesson(withButton("Method: SGP\nVIEW: Error").toStdString()) ==
            parseLesson(withButton("method: sgp\nview: error").toStdString()));
  }

  void faultsAreNamed_data() {
    QTest::addColumn<QString>("text");
    QTest::addColumn<QString>("message");
    const auto row = [](const char* name, const QString& text, const QString& message) {
      QTest::newRow(name) << text << message;
    };
    row("empty", "", "This is not a lesson");
    row("plain Markdown", "# Notes\n", "'version: 1'");
    row("newer", "---\nversion: 2\nnew things\n---\n", "newer ProxLens");
    row("odd version", "---\nversion: one\n---\n", "Line 2: The version must be 1");
    row("no title", "---\nversion: 1\n---\ntext", "no title");
    row("open header", "---\nversion: 1\n", "Line 1: This block is never closed");
    row("run in header", "---\nversion: 1\nrun: a\n---\n# T", "Line 3: A run belongs");
    row("open button", head + "```button Go\nmethod: sgp\n", "Line 5: This block is never closed");
    row("no label", head + "```button\n```\n", "no label");
    row("no colon", withButton("sgp"), "Line 6: Expected 'key: value'");
    row("misspelt key", withButton("metod: sgp"), "Line 6: There is no key 'metod'. Did you mean");
    row("misspelt value", withButton("view: residul"), "Did you mean 'residual'");
    row("twice", withButton("method: sgp\nmethod: gp"), "Line 7: method is given twice");
    row("absurd", withButton("simulate-psf: gaussian:sigma=1e9"), "Line 6");
    row("not a number", withButton("prior: tv:weight=nan"), "Line 6");
    row("unsuited", withButton("prior: tv\nmethod: wiener"), "needs");
    row("unsuited landscape", withButton("landscape: l1\nmethod: sgp"), "needs");
    row("short crop", withButton("picture: camera\ncrop: 1, 2"), "four numbers");
    row("late key", withButton("run: a\nview: error"), "above the first run");
    row("unknown rival", withButton("against: c\nrun: a\nrun: b"), "Line 6: against must name");
    row("file as picture", withButton("picture: photo.png"), "There is no sample");
    row("file as PSF", withButton("psf: file:path=psf.tif"), "cannot open files");
    row("path as PSF", withButton("simulate-psf: psf.tif"), "Line 6");
    row("file as start", withButton("start: start.tif"), "start cannot be");
    row("mask", withButton("mask: mask.png"), "There is no key 'mask'");
    row("many runs", withButton(QString("run: a\n").repeated(9)), "at most 8 runs");
    row("many buttons", head + QString("```button a\n```\n").repeated(61), "at most 60 buttons");
    row("many lines", head + QString("a\n").repeated(2000), "more than 2000 lines");
    row("many bytes", head + QString(300000, 'a'), "larger than 256");
    row("deep quotes", head + QString(500, '>') + " a", "Line 5: Quotes, lists or brackets");
    row("deep lists", head + QString("- ").repeated(500) + "a", "nest more than");
    row("deep brackets", head + QString("![").repeated(500), "nest more than");
    row("long table", head + "a|b\n---|---\n" + QString("c\n").repeated(500), "at most 1000 cells");
    row("wide table", head + QString("|-").repeated(500), "at most 12 columns");
  }
  void faultsAreNamed() {
    QFETCH(QString, text);
    QFETCH(QString, message);
    try {
      parseLesson(text.toStdString());
      QFAIL("It was accepted.");
    } catch (const InputError& error) {
      QVERIFY2(QString(error.what()).contains(message), error.what());
    }
  }

  void aDamagedLessonIsReadOrRefusedButNothingElse() {
    const std::string whole = sample();
    Random random(5);
    const auto anywhere = [&] { return static_cast<std::size_t>(random.uniform() * whole.size()); };
    int refused = 0;
    constexpr int attempts = 1500;
    for (int attempt = 0; attempt < attempts; ++attempt) {
      std::string text = whole;
      const std::size_t at = anywhere();
      text.replace(at, attempt % 7, whole.substr(anywhere(), attempt % 11));
      try {
        QVERIFY(!parseLesson(text).title.empty());
      } catch (const InputError&) {
        ++refused;
      }
    }
    QVERIFY(refused > 0 && refused < attempts);
  }
};

PROXLENS_SUITE(LessonTest)
#include "lesson_test.moc"
