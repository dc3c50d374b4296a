// Tiles and batches, through the real program.
#include <QDir>
#include <QJsonArray>
#include <QRegularExpression>
#include <QStandardPaths>
#include <QTest>
#include <cmath>

#include "core/metrics/quality.h"
#include "core/workflow/tiles/memory_need.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/paths.h"
#include "tests/support/photographs.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using test::CliDriver;
using test::CliRun;

const QString settled = " --noise gaussian:sigma=1 --prior hs:weight=0.1,delta=1 ";
const QString recipe = " --psf box:size=3 --iterations 5" + settled;

Image blurred(const Shape& shape, const std::string& psf, int seed = 1) {
  return test::blurredBlocks(shape, psf, "gaussian:sigma=1", seed).data;
}

// The cap that the program names when it refuses a tiny one, in mebibytes.
int leastCap(const CliDriver& cli, const QString& command) {
  const QString message = cli.run(command + " --memory 1M").err;
  return QRegularExpression("would do is --memory (\\d+)M").match(message).captured(1).toInt();
}

void saveFrames(const CliDriver& cli, int count) {
  QDir(cli.path("")).mkdir("in");
  for (int i = 1; i <= count; ++i) {
    cli.save(QString("in/frame%1.tif").arg(i), blurred({40, 30}, "box:size=3", i));
  }
}

}  // namespace

class LargeJobsTest : public QObject {
  Q_OBJECT

 private slots:
  void tilesShowNoSeam_data() {
    QTest::addColumn<QString>("name");
    QTest::addColumn<QString>("options");
    QTest::newRow("open") << "flat.tif" << settled;
    QTest::newRow("periodic") << "flat.npy" << settled + "--boundary periodic";
    QTest::newRow("reflective") << "flat.fits" << settled + "--boundary reflective";
    QTest::newRow("early stop") << "flat.tif"
                                << "--method richardson-lucy --iterations 20";
    QTest::newRow("learned")
        << "wide.tif"
        << QString("--noise gaussian:sigma=1 --prior learned:weight=1,roughness=0,white=255");
    QTest::newRow("stack") << "stack.tif" << settled;
    QTest::newRow("colour, alpha, mask")
        << "colour.tif" << settled + "--mask mask.npy --linear-light";
  }

  void tilesShowNoSeam() {
    QFETCH(const QString, name);
    QFETCH(const QString, options);
    const CliDriver cli;
    const bool colour = name.startsWith("colour");
    const Shape shape = colour                     ? Shape{260, 200, 1, 3}
                        : name.startsWith("stack") ? Shape{150, 60, 12}
                        : name.startsWith("wide")  ? Shape{330, 170}
                                                   : Shape{300, 270};
    Image data = blurred(shape, "gaussian:sigma=1.2");
    data.colour = colour;
    data.metadata.spacingX = data.metadata.spacingY = 110;
    Array<double> mask(shape.withChannels(1));
    for (Index x = 0; x < shape.width; ++x) mask(x, x / 2) = 1;
    if (colour) data.alpha = mask;
    cli.save(name, data);
    cli.save("mask.npy", mask);

    const QString command =
        QString("deblur %1 --psf gaussian:sigma=1.2 --json %2 -o ").arg(name, options);
    QCOMPARE(cli.succeed(command + "whole-" + name).json()["tiles"], 1);
    const int cap = leastCap(cli, command + "tiled-" + name);
    const QJsonObject tiled =
        cli.succeed(command + QString("tiled-%1 --memory %2M").arg(name).arg(cap)).json();
    QVERIFY(tiled["tiles"].toInt() > 1);
    QVERIFY(tiled["peak_memory"].toInteger() < qint64{cap} << 20);
    const Image ours = cli.load("tiled-" + name);
    const Image whole = cli.load("whole-" + name);
    const double agreement = psnr(ours.pixels, whole.pixels, defaultPeak(whole));
    qInfo("%d tiles in %d MiB (peak %lld): %.1f dB", tiled["tiles"].toInt(), cap,
          tiled["peak_memory"].toInteger() >> 20, agreement);
    QVERIFY(agreement >= 50);
    QVERIFY(ours.alpha == whole.alpha && ours.metadata.spacingX == whole.metadata.spacingX);
  }

  // One corner is far busier than the rest, so no single tile would tell the right weight.
  void tilesChooseAsTheWholeWould() {
    const CliDriver cli;
    Image scene = test::blocks({900, 700});
    for (Index i = 0; i < scene.pixels.size(); ++i) {
      if (i % 900 > 250 || i / 900 > 250) scene.pixels[i] = 100 + scene.pixels[i] / 5;
    }
    cli.save("scene.npy", scene);
    cli.succeed("simulate scene.npy -o in.npy --psf box:size=3 --noise gaussian:sigma=3");
    const QString command = "deblur in.npy --psf box:size=3 --iterations 15 --json -o ";
    const QJsonObject whole = cli.succeed(command + "whole.npy").json();
    const int cap = leastCap(cli, command + "tiled.npy");
    const QJsonObject tiled =
        cli.succeed(command + QString("tiled.npy --memory %1M").arg(cap)).json();
    QVERIFY(tiled["tiles"].toInt() > 1 && tiled["peak_memory"].toInteger() < qint64{cap} << 20);
    QVERIFY(std::abs(tiled["weight"].toDouble() / whole["weight"].toDouble() - 1) < 0.1);
    QCOMPARE(cli.run(command + QString("less.npy --memory %1M").arg(cap - 3)).code, 2);
  }

  void theEstimateOfMemoryCoversEachKindOfSolver() {
    const CliDriver cli;
    const auto peakOf = [&](const Shape& shape, const QString& options) {
      cli.save("in.npy", blurred(shape, "none"));
      const QString common = "deblur in.npy -o out.npy --force --json --tolerance 0 ";
      return cli.succeed(common + options).json()["peak_memory"].toDouble();
    };
    const double program = peakOf({96, 96}, "--psf disk:radius=2 --iterations 1" + settled);
    for (const auto& [method, prior, iterations] :
         {std::tuple{"auto", "hessian:weight=0.1,delta=1", 7},
          {"auto", "tv:weight=1", 2},
          {"vmila", "tv:weight=1", 4},
          {"chambolle-pock", "tv:weight=1", 1},
          {"pidsplit", "tv:weight=1", 1}}) {
      const QString options = QString(
                                  "--psf disk:radius=2 --noise poisson --boundary periodic "
                                  "--method %1 --prior %2 --iterations %3")
                                  .arg(method, prior)
                                  .arg(iterations);
      for (const Shape& shape : {Shape{400, 400}, Shape{100, 100, 16}}) {
        const double estimate = bytesToSolve(shape, {5, 5}, test::recipeOf(options.toStdString()));
        const double used = peakOf(shape, options) - program;
        QVERIFY2(used < estimate && used > estimate / 3,
                 qPrintable(QString("%1: %2 of %3").arg(options).arg(used).arg(estimate)));
      }
    }
  }

  void aFileLargerThanTheCapStaysUnderIt() {
    const CliDriver cli;
    // Mostly blank, as the corners of a mosaic are, which also keeps the test short.
    Array<double> mosaic(Shape{2600, 2500}, NAN);
    const Image patch = blurred({200, 200}, "box:size=3");
    for (Index y = 0; y < 200; ++y) std::copy_n(patch.pixels.row(y), 200, &mosaic(2300, 2200 + y));
    for (const QString name : {"in.tif", "in.fits", "in.npy"}) {
      cli.save(name, mosaic);
      QVERIFY(QFileInfo(cli.path(name)).size() > 48 << 20);
      const QString output = "out-" + name;
      const CliRun run =
          cli.succeed("deblur " + name + " --json --memory 48M -o " + output + recipe);
      QVERIFY(run.json()["peak_memory"].toInteger() < 48 << 20);
      const Image result = cli.load(output);
      QVERIFY(std::isnan(result.pixels(5, 5)));
      QVERIFY(std::abs(result.pixels(2400, 2300) - mosaic(2400, 2300)) < 50);
      QVERIFY(QFile::remove(cli.path(name)) && QFile::remove(cli.path(output)));
    }
  }

  void tilesAreUsedWhereTheMachineIsTooSmall() {
    const CliDriver cli;
    cli.save("in.npy", Array<double>(Shape{2600, 2600}, 9), SampleType::uint8);
    const CliRun run = cli.shell(
        "ulimit -v 450000; proxlens-cli deblur in.npy -o out.png --json --threads 1 --psf "
        "box:size=3 "
        "--iterations 1" +
        settled);
    QVERIFY2(run.code == 0, qPrintable(run.err));
    QVERIFY(run.json()["tiles"].toInt() > 1);
    QVERIFY(cli.load("out.png").pixels == Array<double>(Shape{2600, 2600}, 9));
  }

  void aBatchGoesOnPastABadFileAndSkipsWhatIsDone() {
    const CliDriver cli;
    saveFrames(cli, 3);
    const QByteArray good = cli.read("in/frame2.tif");
    cli.write("in/frame2.tif", good.left(999));
    cli.write("in/notes.txt", "not a picture");
    const CliRun first = cli.run("batch in -o out --json --quiet" + recipe);
    QCOMPARE(first.code, 2);
    QVERIFY(first.err.contains("frame2.tif") && first.err.contains("truncated"));
    QCOMPARE(first.json()["done"], 2);
    QCOMPARE(first.json()["files"][1]["status"], "failed");

    cli.write("in/frame2.tif", good);
    const QJsonObject second = cli.succeed("batch in -o out --json" + recipe).json();
    QVERIFY(second["done"] == 1 && second["skipped"] == 2);
    QCOMPARE(cli.succeed("batch in -o out --json --force" + recipe).json()["done"], 3);
    cli.succeed("deblur in/frame2.tif -o single.tif" + recipe);
    QCOMPARE(cli.read("out/frame2.tif"), cli.read("single.tif"));
  }

  void aBatchDoesNotCallASharpPictureRestored() {
    const CliDriver cli;
    cli.save("sharp.png", test::sharpPhotograph(160));
    QCOMPARE(cli.succeed("batch sharp.png -o out").out,
             "0 restored, 0 skipped as done before, 0 failed. 1 saved unchanged, with no blur "
             "undone.\n");
  }

  void anUnfinishedResultIsNotDone() {
    const CliDriver cli;
    saveFrames(cli, 3);
    for (const QString format : {"tif", "fits", "npy", "png", "jpg", "pgm", "bmp", "webp"}) {
      const QString command = "batch in -o out --json --format " + format + recipe;
      cli.succeed(command);
      const QByteArray first = cli.read("out/frame1." + format);
      const QByteArray second = cli.read("out/frame2." + format);
      cli.write("out/frame1." + format, "");
      cli.write("out/frame2." + format, second.left(second.size() * 2 / 3));
      const QJsonObject again = cli.succeed(command).json();
      QVERIFY2(again["done"] == 2 && again["skipped"] == 1, qPrintable(format));
      QVERIFY(cli.read("out/frame1." + format) == first &&
              cli.read("out/frame2." + format) == second);
    }
    cli.write("out/frame1.tif", "somebody's notes");
    const CliRun foreign = cli.run("batch in -o out" + recipe);
    QVERIFY2(foreign.code == 2 && foreign.err.contains("--force"), qPrintable(foreign.err));
    QCOMPARE(cli.read("out/frame1.tif"), "somebody's notes");
  }

  void slurmsThreadsAndMemoryGiveWayToTheUsers() {
    const CliDriver cli;
    const auto passed = [&](const QString& job, const QString& options) {
      return cli
          .shell(QString("env PROXLENS_CLI=echo SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=1 "
                         "SLURM_ARRAY_TASK_MAX=3 "
                         "SLURM_ARRAY_TASK_COUNT=3 SLURM_CPUS_PER_TASK=4 %1 bash '%2' %3")
                     .arg(job,
                          QString::fromStdString(test::sourcePath("scripts/slurm-batch").string()),
                          options))
          .out;
    };
    QCOMPARE(passed("SLURM_MEM_PER_NODE=900", "in"),
             "batch --shard 2/3 --threads 4 --memory 900M in\n");
    QCOMPARE(passed("SLURM_MEM_PER_CPU=500", "in --threads=1"),
             "batch --shard 2/3 --memory 2000M in --threads=1\n");
    QCOMPARE(passed("SLURM_MEM_PER_NODE=900", "--memory 1G --threads 2 in"),
             "batch --shard 2/3 --memory 1G --threads 2 in\n");
  }

  void aBatchThatWouldLoseAFileIsRefused() {
    const CliDriver cli;
    saveFrames(cli, 1);
    cli.save("frame1.npy", blurred({8, 8}, "none"));
    for (const auto& [options, cause] : {std::pair{"in -o in --force", "replace the input"},
                                         {"in frame1.npy -o out --format png", "both be saved"},
                                         {"in -o out --shard 0/2", "from 1 to N"},
                                         {"in -o out --shard 3/2", "from 1 to N"},
                                         {"in -o out --format tfi", "not a format"}}) {
      const CliRun run = cli.run(QString("batch ") + options + recipe);
      QVERIFY2(run.code == 2 && run.err.contains(cause), qPrintable(run.err));
    }
    QCOMPARE(cli.files(), (QStringList{"frame1.npy", "in"}));
  }

  void shardsUnderParallelSurviveAKill() {
    if (QStandardPaths::findExecutable("parallel").isEmpty())
      QSKIP("GNU parallel is not installed.");
    const CliDriver cli;
    saveFrames(cli, 7);
    cli.succeed("batch in -o single" + recipe);
    // Shard 2 has frames 2 and 5. The second is made a pipe, so that the kill finds it half done.
    cli.write("shard",
              ("echo $$ >pid$1; exec proxlens-cli batch in -o out --shard $1/3" + recipe).toUtf8());
    const QString parallel = "PARALLEL_HOME=$PWD parallel --will-cite --joblog log ";
    const CliRun killed =
        cli.shell("mv in/frame5.tif kept; mkfifo in/frame5.tif; " + parallel +
                  "-j3 sh shard ::: 1 2 3 & "
                  "exec 3>in/frame5.tif; kill -9 $(cat pid2); wait $! || echo failed $?; ls out");
    QVERIFY2(killed.out.contains("\nfailed 1\n"), qPrintable(killed.out + killed.err));
    QVERIFY(killed.out.contains("frame2.tif") && !killed.out.contains("frame5.tif"));

    const CliRun rerun = cli.shell("mv kept in/frame5.tif; " + parallel +
                                   "--resume-failed sh shard ::: 1 2 3; diff -r single out");
    QVERIFY2(rerun.code == 0, qPrintable(rerun.out + rerun.err));
    QCOMPARE(rerun.out, "1 restored, 1 skipped as done before, 0 failed.\n");
  }
};

PROXLENS_SUITE(LargeJobsTest)

}  // namespace proxlens

#include "large_jobs_test.moc"
