// Bad input and accidents, brought upon the real program.
#include <QFileInfo>
#include <QTest>
#include <cmath>

#include "core/io/image_file.h"
#include "core/recipe/recipe_json.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using test::CliDriver;
using test::CliRun;

const QString quickly = " --noise gaussian:sigma=1 --prior hs:weight=0.1,delta=1 ";
// A solve that would outlast the test.
const QString endlessly =
    " --noise gaussian:sigma=1 --method landweber --prior none --iterations 1000000 --tolerance 0 ";

// Empty where the command ends with exit 2 and one line that has the cause, and leaves no file. It
// gets 3 GB of addresses and 2 s of processor time, which unlike the clock's is not others' load.
QString refusalFault(const CliDriver& cli, const QString& command, const QString& cause) {
  const QStringList before = cli.files();
  const CliRun run = cli.shell("ulimit -v 3000000; ulimit -t 2; exec proxlens-cli " + command);
  if (run.code == 2 && run.err.count('\n') == 1 && run.err.contains(cause) &&
      cli.files() == before) {
    return {};
  }
  return QString("%1 gave exit %2 and: %3").arg(command).arg(run.code).arg(run.err);
}

#define VERIFY_REJECTED(command, cause)                      \
  do {                                                       \
    const QString fault = refusalFault(cli, command, cause); \
    QVERIFY2(fault.isEmpty(), qPrintable(fault));            \
  } while (false)

Image smallPicture() {
  Image image = test::blocks({48, 40});
  image.type = SampleType::uint8;
  return image;
}

// Whether the process has begun to fill a file in the folder, named or not, other than its input.
bool isSaving(const QProcess& process, const CliDriver& cli, const QString& input) {
  const std::filesystem::path open = QString("/proc/%1/fd").arg(process.processId()).toStdString();
  std::error_code gone;
  for (const auto& entry : std::filesystem::directory_iterator(open, gone)) {
    const QString target = read_symlink(entry.path(), gone).c_str();
    const auto size = std::filesystem::file_size(entry.path(), gone);
    if (!gone && size > 0 && target.startsWith(cli.path("")) && !target.endsWith(input))
      return true;
  }
  return false;
}

}  // namespace

class RobustnessTest : public QObject {
  Q_OBJECT

 private slots:
  void brokenFilesAreRefused() {
    const CliDriver cli;
    for (const FormatName& format : imageFormats()) {
      const QString name = "cut" + QString::fromStdString(format.extensions.front());
      cli.save(name, smallPicture());
      const QByteArray whole = cli.read(name);
      cli.write(name, whole.left(whole.size() * 2 / 3));
      VERIFY_REJECTED("deblur " + name + " -o out.tif --psf none", "truncated");
    }
    cli.write("empty.png", "");
    VERIFY_REJECTED("deblur empty.png -o out.tif --psf none", "'empty.png': the file is empty");
    VERIFY_REJECTED("deblur . -o out.tif --psf none", "is a folder");
    cli.save("blank.npy", Array<double>(Shape{8, 8}, NAN));
    VERIFY_REJECTED("deblur blank.npy -o out.tif --psf none", "no finite pixel");
    cli.save("vast.npy", Array<double>(Shape{8, 8}, -3e38));
    VERIFY_REJECTED("deblur vast.npy -o out.tif --psf none", "values reach -3e+38");
    VERIFY_REJECTED("deblur sample:camera -o out.tif --psf empty.png", "empty");
  }

  // Each claims gigabytes. Compression hides that from the size of the file.
  void lyingHeadersAreRefused() {
    const CliDriver cli;
    cli.save("lie.jpg", smallPicture());
    QByteArray jpeg = cli.read("lie.jpg");
    jpeg.replace(jpeg.indexOf("\xff\xc0") + 5, 4, "\x75\x30\x75\x30");
    cli.write("lie.jpg", jpeg + QByteArray(2 << 20, '\0'));
    cli.write("lie.pgm", "P5 60000 60000 255 abc");
    cli.write("vast.pgm", "P5 99999999 2 255 abc");
    for (const QString command : {"deblur %1 -o out.tif --psf none", "convert %1 out.tif"}) {
      VERIFY_REJECTED(command.arg("lie.jpg"), "truncated");
      VERIFY_REJECTED(command.arg("lie.pgm"), "header is wrong");
      VERIFY_REJECTED(command.arg("vast.pgm"), "beyond the limit");
    }
  }

  void absurdParametersAreRefused() {
    const CliDriver cli;
    cli.save("in.png", smallPicture());
    for (const auto& [options, cause] : {std::pair{"gaussian:sigma=1e9", "sigma"},
                                         {"gaussian:sigma=nan", "sigma"},
                                         {"disk:radius=-3", "radius"},
                                         {"box:size=100000", "size"},
                                         {"gaussian:sigam=2", "Did you mean 'sigma'?"},
                                         {"none --prior hs:weight=inf", "weight"},
                                         {"none --iterations -1", "iterations"},
                                         {"none --memory lots", "not a size"},
                                         {"none --memory 1M", "The least that would do"}}) {
      VERIFY_REJECTED(QString("deblur in.png -o out.tif --psf ") + options, cause);
    }
  }

  void aBlurFarWiderThanThePictureIsRefused() {
    const CliDriver cli;
    cli.save("in.png", smallPicture());
    cli.save("wide.npy", Array<double>(Shape{300, 300}, 1));
    for (const QString psf : {"disk:radius=1000", "gaussian:sigma=500", "motion:length=2000",
                              "motion:length=2000,angle=30", "wide.npy"}) {
      VERIFY_REJECTED("deblur in.png -o out.tif --psf " + psf, "far larger than the picture");
    }
  }

  void badRecipesAreRefused() {
    const CliDriver cli;
    for (const auto& [text, cause] :
         {std::pair<QByteArray, QString>{"{\"version\": 1, ", "r.json"},
          {QByteArray(100'000, '['), "deep"},
          {"{\"version\": 1" + QByteArray(70 << 20, ' ') + "}", "too large"},
          {"{\"version\": 999}", "newer"}}) {
      cli.write("r.json", text);
      VERIFY_REJECTED("deblur sample:camera -o out.tif --recipe r.json", cause);
    }
  }

  void badOutputsAreFoundBeforeTheSolve() {
    const CliDriver cli;
    cli.write("there.tif", "earlier");
    const QString solve = "deblur sample:camera --psf box:size=5" + endlessly;
    VERIFY_REJECTED(solve + "-o there.tif", "already exists");
    VERIFY_REJECTED(solve + "-o out.tif --trace there.tif", "already exists");
    VERIFY_REJECTED(solve + "-o nowhere/out.tif", "does not exist");
    VERIFY_REJECTED(solve + "-o there.tif/out.tif", "Cannot write");
    VERIFY_REJECTED(solve + "-o out.jpg --depth 16", "cannot hold");
    VERIFY_REJECTED("psf blind --image sample:camera -o out.jpg --depth 16", "'out.jpg': JPEG");
    VERIFY_REJECTED("race sample:camera --psf box" + endlessly + "-o new/" + QString(300, 'a'),
                    "too long");
    QCOMPARE(cli.read("there.tif"), "earlier");
  }

  void namesStayTextInHeaders() {
    const CliDriver cli;
    const QString name = "=a'\"<script>$(touch b)&\nEND     画像[1].fits";
    cli.save("in.png", smallPicture());
    cli.save(name, Array<double>(Shape{3, 3}, 1));
    for (const QString output : {"out.fits", "out.tif", "out.png"}) {
      const CliRun run =
          cli.shell("proxlens-cli deblur in.png --psf ./=* --iterations 1 -o " + output + quickly);
      QVERIFY2(run.code == 0, qPrintable(run.err));
      QVERIFY(output == "out.fits" || !cli.read(output).contains("<script>"));
      const Recipe recipe = recipeFromJson(cli.load(output).metadata.provenance);
      QVERIFY(recipe.channels[0].psf.text("path").ends_with(name.toStdString()));
    }
    QCOMPARE(cli.files().size(), 5);
  }

  void controlCharactersNeverReachTheTerminal() {
    const CliDriver cli;
    cli.write("r.json", "{\"version\": 1, \"a\\n\\u001b[2J\": 1}");
    VERIFY_REJECTED("deblur sample:camera -o out.tif --recipe r.json", "'a\\x0a\\x1b[2j'");
    VERIFY_REJECTED("psf 'box:size=1\n2' -o out.tif", "'1\\x0a2'");
    cli.save("in.png", smallPicture());
    cli.write("\033.csv", "1,2,1");
    for (const QString& command :
         {"deblur in.png -o a.tif --iterations 1" + quickly + "--psf ", QString("psf -o b.tif ")}) {
      const QString said = cli.succeed(command + "\033.csv").out;
      QVERIFY2(said.contains("\\x1b.csv") && !said.contains('\033'), qPrintable(said));
    }
  }

  void aWriteThatFailsHarmsNothing() {
    const CliDriver cli;
    for (const FormatName& format : imageFormats()) {
      const QString name = "out" + QString::fromStdString(format.extensions.front());
      cli.write(name, "earlier");
      const QStringList before = cli.files();
      const CliRun run =
          cli.shell("ulimit -f 16; exec proxlens-cli convert --force sample:camera " + name);
      QCOMPARE(run.code, 1);
      QVERIFY2(run.err.contains(name) && run.err.contains("too large"), qPrintable(run.err));
      QCOMPARE(cli.read(name), "earlier");
      QCOMPARE(cli.files(), before);
    }
  }

  void aFullDiskHarmsNothing() {
    const CliDriver cli;
    // A tiny disk that only this shell sees.
    const QString onTinyDisk =
        "mkdir -p disk; unshare -rm sh -ec 'mount -t tmpfs -o size=256k tmpfs disk; cd disk; %1'";
    if (cli.shell(onTinyDisk.arg("true")).code != 0) QSKIP("A disk cannot be mounted here.");
    for (const QString tiles : {"", "--memory 48M"}) {
      const CliRun run = cli.shell(onTinyDisk.arg(
          "echo earlier >out.tif; proxlens-cli deblur sample:camera -o out.tif --force --psf "
          "box:size=3 --iterations 1" +
          quickly + tiles + " || echo exit $?; ls -A; cat out.tif"));
      QVERIFY2(run.err.contains("No space left"), qPrintable(run.err));
      QCOMPARE(run.out, "exit 1\nout.tif\nearlier\n");
    }
  }

  void aKillDuringASaveHarmsNothing() {
    if (!QFileInfo::exists("/proc/self/fd")) QSKIP("Open files cannot be watched here.");
    const CliDriver cli;
    cli.save("in.npy", Array<double>(Shape{4000, 4000}, 300), SampleType::uint16);
    cli.write("old.tif", "earlier");
    for (const QString name : {"old.tif", "new.fits"}) {
      const auto process = cli.start("convert --force --depth double in.npy " + name);
      while (!isSaving(*process, cli, "in.npy")) QVERIFY(!process->waitForFinished(1));
      process->kill();
      QCOMPARE(CliDriver::finish(*process).code, -1);
    }
    QCOMPARE(cli.read("old.tif"), "earlier");
    QVERIFY(!cli.files().contains("new.fits"));
  }

  void runningOutOfMemoryHarmsNothing() {
    const CliDriver cli;
    cli.save("in.npy", Array<double>(Shape{5000, 5000}, 9), SampleType::uint8);
    cli.write("out.tif", "earlier");
    const CliRun run = cli.shell(
        "ulimit -v 500000; exec proxlens-cli simulate in.npy -o out.tif --force --psf "
        "disk:radius=9 "
        "--noise gaussian:sigma=1 --threads 1");
    QCOMPARE(run.code, 1);
    QVERIFY2(run.err.contains("Out of memory"), qPrintable(run.err));
    QCOMPARE(cli.read("out.tif"), "earlier");
    QCOMPARE(cli.files(), (QStringList{"in.npy", "out.tif"}));
  }

  void anInterruptSavesTheLastIterate() {
    for (const QString tiles : {"", "--memory 48M"}) {
      const CliDriver cli;
      const Image data = test::blurredBlocks({400, 400}, "box:size=5", "gaussian:sigma=1").data;
      cli.save("in.npy", data);
      // Half a second of the processor's time is well into the solve, however busy the machine.
      const CliRun run =
          cli.shell("proxlens-cli deblur in.npy -o out.npy --json --threads 1 --psf box:size=5" +
                    endlessly + tiles +
                    " & until [ $(cut -d' ' -f14 /proc/$!/stat) -ge 50 ]; do sleep 0.05; done; "
                    "kill -INT $!; wait $!");
      QCOMPARE(run.code, 130);
      QCOMPARE(run.json()["stop_reason"], "stopped");
      QVERIFY(run.json()["iterations"].toInt() > 0);
      const Image saved = cli.load("out.npy");
      QVERIFY(std::abs(saved.pixels(20, 20) - data.pixels(20, 20)) > 1e-3);
      // The tiles that were not reached hold the data.
      QCOMPARE(std::abs(saved.pixels(390, 390) - data.pixels(390, 390)) < 1e-3, !tiles.isEmpty());
    }
  }
};

PROXLENS_SUITE(RobustnessTest)

}  // namespace proxlens

#include "robustness_test.moc"
