// Lessons of version 3: their blocks, their files, and the numbers that are marked.
#include <QTemporaryDir>
#include <QTest>

#include "core/io/atomic_file.h"
#include "core/io/text_file.h"
#include "core/metrics/quality.h"
#include "core/teaching/lesson_measure.h"
#include "tests/support/paths.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

using namespace proxlens;

namespace {

const std::filesystem::path samples = test::sourcePath("tests/data/lessons");

Lesson thirdSample() {
  return parseLesson(readText(samples / "version-3.md"), samples);
}

std::string withNumber(const std::string& lines) {
  return "---\nversion: 3\n---\n# T\n```exercise\nDo.\n```\n```button Go\npicture: "
         "phantom\nshrink: 8\n"
         "simulate-psf: gaussian:sigma=1\nsimulate-noise: gaussian:sigma=10\nprior: none\n"
         "iterations: 60\ntolerance: 0\nrun: A\nmethod: fista\nrun: B\nmethod: ista\n```\n"
         "```number N\n" +
         lines + "\n```\n```answer\n```\n";
}

double rightOf(const std::string& lines) {
  const Lesson lesson = parseLesson(withNumber("tolerance: 0\nrun: A\n" + lines));
  return rightNumber(lesson, lesson.all<LessonNumber>()[0], 1);
}

}  // namespace

class LessonNumbersTest : public QObject {
  Q_OBJECT

 private slots:
  void versionThreeKeepsItsMeaning() {
    const Lesson lesson = thirdSample();
    QCOMPARE(lesson.week, 2);
    QCOMPARE(lesson.topic, "Gradient descent");
    QVERIFY(lesson.paged == Lesson::Paged::inPresentation && !lesson.sceneRuns);
    QCOMPARE(lesson.scene->display.large, "picture");
    QCOMPARE(loadPicture(*lesson.scene->picture).shape().width, 48);
    QCOMPARE(lesson.dataFiles.size(), 2U);
    const auto statements = lesson.all<LessonStatement>();
    QCOMPARE(statements.size(), 3U);
    QVERIFY(statements[0].name == "Smoothness" && statements[1].number == 2 &&
            statements[2].number == 0);
    const auto numbers = lesson.all<LessonNumber>();
    QVERIFY(numbers[0].points == 2 && numbers[0].toleranceText() == "± 0.01 dB");
    QVERIFY(numbers[0].measurement->button == 1 && numbers[0].measurement->run == 1);
    QCOMPARE(*numbers[1].value, 0.95);
    QVERIFY(dependsOnSeed(lesson, numbers[0]) && !dependsOnSeed(lesson, numbers[2]));
  }

  void versionTwoHasNoNewBlocks() {
    const Lesson lesson =
        parseLesson("---\nversion: 2\n---\n# T\n```theorem\n$5\n```\n```scene\n```\n");
    QVERIFY(lesson.blocks.size() == 1 && !lesson.scene && !lesson.hasMathAndLinks());
    VERIFY_REFUSED(
        parseLesson("---\nversion: 2\npsf: ./version-3-files/psf.png\n---\n# T", samples),
        "There is no PSF");
  }

  void faultsNameTheirLine() {
    VERIFY_REFUSED(parseLesson(withNumber("value: 1")), "Line 21: The number needs");
    VERIFY_REFUSED(parseLesson(withNumber("quantity: psrn")),
                   "Line 22: The button above has no quantity");
    VERIFY_REFUSED(parseLesson(withNumber("tolerance: 1\nquantity: psnr")), "several runs");
    VERIFY_REFUSED(parseLesson(withNumber("tolerance: 1\nvalue: 2\nquantity: psnr")), "not both");
    VERIFY_REFUSED(parseLesson(withNumber("tolerance: -1")), "Line 22");
    VERIFY_REFUSED(parseLesson(withNumber("value: 1/0")), "not a finite number");
    VERIFY_REFUSED(parseLesson(withNumber("set: prior.weight = 2")), "must name one slider");
    VERIFY_REFUSED(parseLesson("---\nversion: 3\n---\n# T\n```number N\n```"),
                   "Line 5: A number belongs");
    VERIFY_REFUSED(parseLesson("---\nversion: 3\nweek: 0\n---\n# T"), "Line 3: week");
    VERIFY_REFUSED(parseLesson("---\nversion: 3\n---\n# T\n```scene\n```"), "needs a picture");
    VERIFY_REFUSED(rightOf("quantity: psnr\nat: 61"), "ends at iteration 60");
  }

  void filesStayInTheLessonsFolder() {
    const QTemporaryDir scratch;
    const std::filesystem::path outer = scratch.path().toStdString();
    const std::filesystem::path folder = outer / "course";
    makeFolder(folder);
    copy_file(samples / "version-3-files/psf.png", outer / "private.png");
    writeFile(folder / "table.png", "1 2 1", true);
    create_symlink(outer / "private.png", folder / "link.png");
    create_directory_symlink(outer, folder / "up");
    const auto read = [&](const std::string& line) {
      parseLesson("---\nversion: 3\n" + line + "\n---\n# T", folder);
    };
    for (const std::string key : {"picture: ", "psf: ", "simulate-psf: "}) {
      VERIFY_REFUSED(read(key + "./../private.png"), "not in the lesson's folder");
      VERIFY_REFUSED(read(key + "./link.png"), "symbolic link");
      VERIFY_REFUSED(read(key + "./up/private.png"), "symbolic link");
      VERIFY_REFUSED(read(key + "./none.png"), "has no file");
      VERIFY_REFUSED(read(key + (outer / "private.png").string()), "Line 3");
    }
    VERIFY_REFUSED(read("psf: ./table.png"), "PNG, NPY or FITS");
  }

  void aStudentsCopyLacksOnlyTheAnswers() {
    const std::string copy = studentsCopy(readText(samples / "version-3.md"), samples);
    for (const char* secret :
         {"outweighs", "twenty", "quantity", "(39 - 1)", "\\kappa - 1", "set:"})
      QVERIFY2(copy.find(secret) == std::string::npos, secret);
    Lesson expected = thirdSample();
    for (auto& block : expected.blocks) {
      if (auto* answer = std::get_if<LessonAnswer>(&block)) answer->worked.clear();
      if (auto* number = std::get_if<LessonNumber>(&block)) {
        number->value.reset();
        number->measurement.reset();
      }
    }
    QVERIFY(parseLesson(copy, samples) == expected);
  }

  void aNumberIsMeasuredOnItsRun() {
    const LessonButton button = parseLesson(withNumber("tolerance: 0")).all<LessonButton>()[0];
    const Simulated made = simulate(loadPicture(*button.picture), *button.simulation);
    const double error = measureQuality(runOfButton(button, 0).image, made.truth, {}).relativeError;
    QVERIFY(std::abs(rightOf("quantity: relative-error") / error - 1) < 1e-4);
    // Without a prior the PSNR peaks early.
    const int best = static_cast<int>(rightOf("quantity: iteration\nat: best-psnr"));
    QVERIFY(best > 0 && best < 59);
    const auto psnr = [](int at) { return rightOf("quantity: psnr\nat: " + std::to_string(at)); };
    QVERIFY(psnr(best) > psnr(best - 1) && psnr(best) > psnr(best + 1));
    QVERIFY(rightOf("quantity: residual") < rightOf("quantity: residual\nat: 1"));

    const Lesson lesson = thirdSample();
    const LessonNumber own = lesson.all<LessonNumber>()[0];
    QCOMPARE(rightNumber(lesson, own, 7), rightNumber(lesson, own, 7));
    QVERIFY(rightNumber(lesson, own, 7) != rightNumber(lesson, own, 8));
  }

  void numbersAreReadAsStudentsTypeThem() {
    for (const char* text :
         {"0.25", " .25 ", "0,25", "0,250", "2.5e-1", "1/4", "+0.25", "0.25 dB", "0.25db"})
      QCOMPARE(readTypedNumber(text, "dB"), 0.25);
    QCOMPARE(readTypedNumber("−2", ""), -2);
    VERIFY_REFUSED(readTypedNumber("1,250", ""), "thousands");
    for (const char* text : {"", "about 3", "1/0", "3 4", "1,2,3", "nan"})
      VERIFY_REFUSED(readTypedNumber(text, ""), "not a number");
  }

  void aToleranceIncludesItsEnds() {
    const LessonNumber absolute{.tolerance = 0.1};
    QVERIFY(absolute.accepts(0.4, 0.3) && absolute.accepts(0.2, 0.3) &&
            !absolute.accepts(0.401, 0.3));
    const LessonNumber relative{.tolerance = 2, .relative = true};
    QVERIFY(relative.accepts(-102, -100) && !relative.accepts(-97.9, -100));
    QVERIFY(LessonNumber().accepts(43, 43) && !LessonNumber().accepts(43.01, 43));
  }

  void partsBeginAtHeadingsOutsideCode() {
    const std::vector<std::string> expected{"a\n```\n## code\n```\n", "## One\n### Deeper\n",
                                            "## Two"};
    QVERIFY(splitAtParts(expected[0] + expected[1] + expected[2]) == expected);
  }
};

PROXLENS_SUITE(LessonNumbersTest)
#include "lesson_numbers_test.moc"
