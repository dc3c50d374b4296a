#include <QRegularExpression>
#include <QStringEncoder>
#include <QTest>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/io/text_file.h"
#include "core/solvers/catalogue.h"
#include "core/teaching/lesson.h"
#include "core/teaching/method_names.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"

using namespace proxlens;

namespace {

const QString head = "---\nversion: 1\n---\n# Title\n";

const QString newHead = "---\nversion: 2\n---\n# Title\n";

std::string sample(int version = 1) {
  return readText(
      test::sourcePath("tests/data/lessons/version-" + std::to_string(version) + ".md"));
}

QString block(const QString& opening, const QString& lines) {
  return "```" + opening + '\n' + lines + "\n```\n";
}

QString withSlider(const QString& button, const QString& slider) {
  return newHead + block("button Go", button) + block("slider S", slider);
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

  void versionTwoKeepsItsMeaning() {
    const Lesson lesson = parseLesson(sample(2));
    QVERIFY(lesson.all<LessonPrediction>() ==
            (std::vector<LessonPrediction>{
                {"Which ends lower?", {"Plain", "Inertial", "Neither"}, 1, 0}}));
    const std::vector<LessonReveal> reveals = lesson.all<LessonReveal>();
    QCOMPARE(reveals.size(), 2U);
    QCOMPARE(reveals[0].text, "**Notice** that inertia wins.\n");
    QCOMPARE(reveals[1].button, 1);
    QVERIFY(reveals[1].text.find("```text") != std::string::npos);
    QCOMPARE(lesson.all<LessonTask>().size(), 2U);
    QVERIFY(lesson.all<LessonAnswer>() ==
            (std::vector<LessonAnswer>{{"The grain *grows*.\n"}, {""}}));
    QCOMPARE(lesson.all<LessonButton>().at(1).conditioning, 20);

    const std::vector<LessonSlider> sliders = lesson.all<LessonSlider>();
    QVERIFY(sliders.at(0) == (LessonSlider{.label = "Weight",
                                           .setting = "prior",
                                           .key = "weight",
                                           .runs = {0, 1},
                                           .low = 0.01,
                                           .high = 10,
                                           .logarithmic = true,
                                           .start = "0.1",
                                           .value = "0.1"}));
    QVERIFY(sliders.at(1).runs == std::vector{1});  // Only FISTA has a damping.
    QVERIFY(sliders.at(2).runs == std::vector{0});
    QCOMPARE(sliders.at(2).kind, Parameter::Kind::integer);
    QVERIFY(sliders.at(3).words == (std::vector<std::string>{"on", "off"}));
    QCOMPARE(sliders.back().button, 2);
  }

  void versionOneHasNoNewBlocks() {
    const Lesson lesson = parseLesson((head + block("answer", "42")).toStdString());
    QCOMPARE(std::get<std::string>(lesson.blocks.at(0)), "```answer\n42\n```\n");
  }

  void slidersChangeOnlyWhatTheyName() {
    const Lesson lesson = parseLesson(sample(2));
    std::vector<LessonSlider> sliders = lesson.all<LessonSlider>();
    std::erase_if(sliders, [](const LessonSlider& slider) { return slider.button != 0; });
    const LessonButton before = lesson.all<LessonButton>()[0];
    QVERIFY(withSliders(before, sliders) == before);

    const std::vector<std::string> values{"2", "5", "7", "off", "3", "80", "4"};
    QCOMPARE(sliders.size(), values.size());
    for (std::size_t index = 0; index < values.size(); ++index)
      sliders[index].value = values[index];
    const LessonButton after = withSliders(before, sliders);
    const Recipe& plain = after.runs[0].recipe;
    const Recipe& inertial = after.runs[1].recipe;
    QCOMPARE(plain.channels[0].prior.number("weight"), 2);
    QCOMPARE(inertial.channels[0].prior, plain.channels[0].prior);
    QCOMPARE(inertial.method.number("a"), 5);
    QCOMPARE(inertial.method.text("inertia"), "off");
    QCOMPARE(plain.iterations, 7);
    QCOMPARE(inertial.iterations, 12);
    QCOMPARE(after.simulation->peak, 80);
    QCOMPARE(after.simulation->seed, 4U);
    // One run knew the blur, and the other was told a wrong one.
    QCOMPARE(after.simulation->psfs[0].number("sigma"), 3);
    QCOMPARE(inertial.channels[0].psf.number("sigma"), 3);
    QCOMPARE(plain.channels[0].psf.number("sigma"), 1.1);
  }

  void everyAbbreviationInATitleIsSpeltOut() {
    for (const Entry& entry : methodCatalogue().entries) {
      const QString full = QString::fromStdString(titleInFull(entry.title));
      QVERIFY2(!full.contains(QRegularExpression("[A-Z]{2}")), qPrintable(full));
    }
    QCOMPARE(titleInFull("Double FB, Kankam search"), "Double forward-backward, Kankam search");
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
    row("plain Markdown", "# Notes\n", "'version: 3'");
    row("newer", "---\nversion: 4\nnew things\n---\n", "newer ProxLens");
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
    const QString go = block("button Go", "");
    const QString asked = block("predict Which?", "right: a\nwrong: b");
    const QString weight = "prior: tv:weight=1";
    const QString slides = "sets: prior.weight\nfrom: 0.1\nto: 10";
    row("slider first", newHead + block("slider S", slides), "Line 5: A slider needs a button");
    row("slider key", withSlider(weight, "form: 1"), "Line 9: A slider has no key 'form'");
    row("slider idle", withSlider(weight, "from: 1"), "sets nothing");
    row("slider twice", withSlider(weight, slides + "\nto: 3"), "Line 12: to is given twice");
    row("slider target", withSlider(weight, "sets: view"), "cannot set 'view'");
    row("slider parameter", withSlider(weight, "sets: prior.wait"), "no prior.wait");
    row("slider no data", withSlider(weight, "sets: seed"), "no seed");
    row("slider no range", withSlider(weight, "sets: prior.weight"), "needs 'from'");
    row("slider range", withSlider(weight, "sets: prior.weight\nfrom: -1\nto: 2"), "must be");
    row("slider log", withSlider(weight, "sets: prior.weight\nfrom: 0\nto: 2\nscale: log"),
        "above 0");
    row("slider auto", withSlider("prior: tv", slides), "at auto. Give the button a number");
    row("slider run", withSlider(weight, slides + "\nrun: c"), "no run 'c'");
    row("slider runs", withSlider(weight + "\nrun: a\nrun: b\nprior: tv:weight=2", slides),
        "The runs differ");
    row("slider landscape", withSlider("landscape: valley", slides), "On a landscape");
    row("slider picture", withSlider(weight, "sets: conditioning"), "Only a landscape");
    row("conditioning", newHead + block("button Go", "landscape: cauchy\nconditioning: 3"),
        "no conditioning");
    row("lone prediction", newHead + asked, "Line 5: The prediction needs a button");
    row("two predictions", newHead + asked + asked + go, "before the next");
    row("no right", newHead + block("predict Q", "wrong: a\nwrong: b") + go, "one right choice");
    row("odd choice", newHead + block("predict Q", "maybe: a") + go, "Line 6: Write each choice");
    row("early reveal", newHead + block("reveal", "a"), "A reveal needs a button");
    row("open reveal", newHead + go + "```reveal\na\n" + go, "Line 8: This block is never closed");
    row("labelled reveal", newHead + go + block("reveal it", ""), "on the line below");
    row("deep reveal", newHead + go + block("reveal", QString(500, '>') + " a"), "nest more than");
    row("open exercise", newHead + block("exercise", "a"), "Line 5: The exercise never ends");
    row("lone answer", newHead + block("answer", "a"), "needs an exercise");
    row("many blocks", newHead + go + block("reveal", "a").repeated(121), "at most 120");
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

  void aDamagedLessonIsReadOrRefusedButNothingElse_data() {
    QTest::addColumn<int>("version");
    for (int version = 1; version <= lessonVersion; ++version)
      QTest::addRow("%d", version) << version;
  }
  void aDamagedLessonIsReadOrRefusedButNothingElse() {
    QFETCH(int, version);
    const std::string whole = sample(version);
    Random random(5);
    const auto anywhere = [&] { return static_cast<std::size_t>(random.uniform() * whole.size()); };
    int refused = 0;
    constexpr int attempts = 1500;
    for (int attempt = 0; attempt < attempts; ++attempt) {
      std::string text = whole;
      const std::size_t at = anywhere();
      text.replace(at, attempt % 7, whole.substr(anywhere(), attempt % 11));
      try {
        QVERIFY(!parseLesson(text, test::sourcePath("tests/data/lessons")).title.empty());
      } catch (const InputError&) {
        ++refused;
      }
    }
    QVERIFY(refused > 0 && refused < attempts);
  }
};

PROXLENS_SUITE(LessonTest)
#include "lesson_test.moc"
