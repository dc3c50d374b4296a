// No command writes over what it reads, and none that is interrupted early writes at all.
#include <fmt/format.h>

#include <QDirIterator>
#include <QTest>
#include <csignal>

#include "tests/app/support/cli_driver.h"
#include "tests/support/made_files.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using test::CliDriver;
using test::CliRun;

std::map<QString, QByteArray> contentsOf(const CliDriver& cli) {
  std::map<QString, QByteArray> contents;
  QDirIterator files(cli.path("."), QDir::Files | QDir::Hidden, QDirIterator::Subdirectories);
  while (files.hasNext()) {
    const QString path = QDir(cli.path(".")).relativeFilePath(files.next());
    contents[path] = cli.read(path);
  }
  return contents;
}

bool catchesInterrupts(const QProcess& process) {
  QFile status(QStringLiteral("/proc/%1/status").arg(process.processId()));
  if (!status.open(QIODevice::ReadOnly)) return false;
  const QString caught = QString(status.readAll()).section("SigCgt:", 1).section('\n', 0, 0);
  return (caught.trimmed().toULongLong(nullptr, 16) >> (SIGINT - 1) & 1) != 0;
}

}  // namespace

class OutputsTest : public QObject {
  Q_OBJECT

 private slots:
  void noOutputReplacesAnInputOrAnotherOutput_data() {
    QTest::addColumn<QString>("line");
    QTest::addColumn<QString>("cause");
    const auto row = [](const QString& line, const char* cause) {
      QTest::newRow(qPrintable(line)) << line << cause;
    };
    const QString deblur = "deblur in.tif -o out.tif --iterations 1 --psf k.tif ";
    for (const QString side : {"--save-psf ", "--trace ", "--save-recipe "}) {
      for (const char* input : {"in.tif", "old/../in.tif", "link.tif", "here/in.tif", "twin.tif"})
        row(deblur + side + input, "would replace the input");
      row(deblur + side + "k.tif", "would replace the PSF");
      row(deblur + side + "dangling.tif", "both name");
    }
    row(deblur + "--truth other.tif --trace other.tif", "would replace the truth");
    row(deblur + "--mask other.tif --trace other.tif", "would replace the mask");
    row(deblur + "--start other.tif --trace other.tif", "would replace the first iterate");
    row(deblur + "--recipe r.json --save-recipe r.json", "would replace the recipe");
    row(deblur + "--trace t.csv --save-psf here/t.csv", "both name");
    row("deblur in.tif --recipe r.json -o k.tif", "would replace the PSF");
    row("psf auto --image in.tif -o link.tif", "would replace the picture");
    row("simulate in.tif -o out.tif --save-truth in.tif", "would replace the input");
    row("simulate in.tif -o out.tif --psf k.tif --save-psf k.tif", "would replace the PSF");
    row("batch in.tif -o old --psf old/in.tif", "would replace the PSF");
    row("sweep old/sweep-2.tif -o old --psf k.tif", "would replace the input");
    row("race in.tif -o old --method sgp --psf k.tif --truth old/race-1.tif", "the truth");
  }

  void noOutputReplacesAnInputOrAnotherOutput() {
    QFETCH(QString, line);
    QFETCH(QString, cause);
    const CliDriver cli;
    cli.save("in.tif", test::blocks({24, 20}));
    cli.save("k.tif", Array<double>(Shape{3, 3}, 1));
    cli.write("r.json", R"({"version": 1, "psf": "k.tif"})");
    QCOMPARE(cli.shell("mkdir old; cp in.tif other.tif; cp k.tif old/in.tif; cp in.tif "
                       "old/sweep-2.tif; cp in.tif old/race-1.tif; ln in.tif twin.tif; ln -s "
                       "in.tif link.tif; ln -s . here; ln -s out.tif dangling.tif")
                 .code,
             0);
    const auto before = contentsOf(cli);
    const CliRun run = cli.run(line + " --force");
    QVERIFY2(run.code == 2 && run.err.contains(cause), qPrintable(run.err));
    QVERIFY(contentsOf(cli) == before);
  }

  void noOutputReplacesAnotherFileOfAnOmeSet() {
    const CliDriver cli;
    const auto plane = [](const std::string& name, int z) {
      return fmt::format(
          R"(<TiffData FirstZ="{1}" IFD="0" PlaneCount="1"><UUID FileName="{0}.tif">urn:uuid:{0}</UUID></TiffData>)",
          name, z);
    };
    for (const std::string name : {"a", "b"}) {
      const std::string xml = fmt::format(
          R"(<?xml version="1.0"?><OME UUID="urn:uuid:{}"><Image><Pixels DimensionOrder="XYZCT" )"
          R"(SizeX="8" SizeY="8" SizeZ="2" SizeC="1" SizeT="1" Type="uint8">{}{}</Pixels></Image></OME>)",
          name, plane("a", 0), plane("b", 1));
      test::MadeTiff file;
      file.addDirectory(file.page({8, 8}, 8, std::string(64, 'x'), {{270, test::tiffText(xml)}}));
      cli.write(QString::fromStdString(name) + ".tif", QByteArray::fromStdString(file.bytes()));
    }
    const CliRun run = cli.run("deblur a.tif -o out.tif --psf none --save-psf b.tif --force");
    QVERIFY2(run.code == 2 && run.err.contains("a file of the input"), qPrintable(run.err));
  }

  void aResultMayTakeThePlaceOfItsPicture() {
    const CliDriver cli;
    cli.save("in.tif", test::blocks({24, 20}));
    const QString options = " --force --psf box:size=3 --prior none --iterations 2";
    cli.succeed("deblur in.tif -o out.tif" + options);
    cli.succeed("deblur in.tif -o in.tif" + options);
    QVERIFY(cli.load("in.tif").pixels == cli.load("out.tif").pixels);
    cli.succeed("deblur in.tif -o out.tif --start out.tif" + options);
  }

  void anInterruptBeforeAnyIterationChangesNoFile_data() {
    QTest::addColumn<QString>("line");
    const QString sides = " --save-psf k.tif --trace t.csv --save-recipe r.json";
    QTest::newRow("deblur") << "deblur in.tif -o out.tif" + sides;
    QTest::newRow("region") << "deblur in.tif -o out.tif --region 9,9,900,900 --crop" + sides;
    QTest::newRow("tiles") << "deblur in.tif -o out.tif --psf box:size=5 --memory 80M" + sides;
    QTest::newRow("psf") << "psf auto --image in.tif -o k.tif";
    QTest::newRow("batch") << "batch in.tif -o old";
    QTest::newRow("race") << "race in.tif -o old --method sgp,fista";
    QTest::newRow("sweep") << "sweep in.tif -o old";
    QTest::newRow("reproduce") << "reproduce sfbem-deblur -o old";
  }

  void anInterruptBeforeAnyIterationChangesNoFile() {
    if (!QFileInfo::exists("/proc/self/status")) QSKIP("Signal handlers cannot be watched here.");
    QFETCH(QString, line);
    const CliDriver cli;
    cli.save("in.tif", test::blocks({1400, 1400}).pixels, SampleType::uint8);
    QDir().mkpath(cli.path("old"));
    for (const char* name : {"out.tif", "k.tif", "t.csv", "r.json", "old/in.tif", "old/race-1.tif",
                             "old/race.csv", "old/sweep.csv", "old/sfbem-deblur.md"})
      cli.write(name, "earlier");
    const auto before = contentsOf(cli);
    const auto process = cli.start(line + " --force --json");
    while (!catchesInterrupts(*process)) QVERIFY(!process->waitForFinished(1));
    kill(static_cast<pid_t>(process->processId()), SIGINT);
    const CliRun run = CliDriver::finish(*process);
    QVERIFY2(run.code == 130, qPrintable(run.err));
    QVERIFY(!run.json()["output"].isString());
    QVERIFY(contentsOf(cli) == before);
  }
};

PROXLENS_SUITE(OutputsTest)

}  // namespace proxlens

#include "outputs_test.moc"
