#include <QJsonArray>
#include <QTest>

#include "core/io/embedded/exif.h"
#include "tests/app/support/cli_driver.h"
#include "tests/core/io/support.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

class FileOptionsTest : public QObject {
  Q_OBJECT

  const QString quickly_ =
      " --psf gaussian:sigma=1 --noise gaussian:sigma=1 --prior tv:weight=1 --iterations 2";

 private slots:
  void everyCommandReadsTheSeriesThatIsNamed() {
    MadeTiff file;
    file.addDirectory(file.page({16, 16, 1, 4}, 8, std::string(1024, 'a'),
                                {{262, tiffShorts({2})}, {338, tiffShorts({0})}}));
    const CliDriver cli;
    cli.write("a.tif", QByteArray::fromStdString(file.bytes()));
    QCOMPARE(cli.succeed("info a.tif --json").json()["series"].toArray().size(), 2);
    QCOMPARE(cli.succeed("info a.tif --json --series 2").json()["channels"].toInt(), 4);
    cli.succeed("convert a.tif b.tif --series 2");
    cli.succeed("deblur a.tif -o c.tif --series 2" + quickly_);
    cli.succeed("batch a.tif -o d --series 2" + quickly_);
    for (const char* name : {"b.tif", "c.tif", "d/a.tif"}) QCOMPARE(cli.load(name).channels(), 4);

    cli.succeed("race a.tif -o e --series 2 --method fista" + quickly_);
    cli.succeed("sweep a.tif -o f --series 2 --vary prior.weight=1,2" + quickly_);
    for (const char* name : {"e/race-1.tif", "f/sweep-1.tif"})
      QCOMPARE(cli.load(name).channels(), 4);
    QCOMPARE(cli.run("compare a.tif b.tif").code, 2);
    cli.succeed("compare a.tif b.tif --series 2");
    cli.succeed("compare b.tif a.tif --truth-series 2");
    const QString psf = "psf gaussian:sigma=1 -o g.tif --force --series ";
    cli.succeed(psf + "2 --image a.tif");
    QCOMPARE(cli.run(psf + "3 --image a.tif").code, 2);
    QVERIFY(cli.run(psf + "2").err.contains("--image"));
  }

  void everyCommandLeavesOutWhatIsPrivate() {
    if (opened(madeLocatedTiff()).metadata.exif.empty()) QSKIP("This build lacks Exiv2.");
    for (const QString option : {"", " --keep-location", " --strip-metadata"}) {
      const CliDriver cli;
      cli.write("a.tif", QByteArray::fromStdString(madeLocatedTiff()));
      cli.succeed("convert a.tif b.png" + option);
      cli.succeed("simulate a.tif -o c.jpg --save-truth d.tif" + option);
      for (const QString command :
           {"deblur a.tif -o e.jpg", "batch a.tif -o f", "race a.tif -o g --method fista",
            "sweep a.tif -o h --vary prior.weight=1,2"})
        cli.succeed(command + quickly_ + option);
      for (const char* name :
           {"b.png", "c.jpg", "d.tif", "e.jpg", "f/a.tif", "g/race-1.tif", "h/sweep-1.tif"}) {
        const std::string exif = cli.load(name).metadata.exif;
        QCOMPARE(hasLocation(exif), option == " --keep-location");
        QCOMPARE(exif.empty(), option == " --strip-metadata");
      }
    }
  }

  void aSavedRecipeNamesNoFolderAndStillFindsItsFiles() {
    const CliDriver cli;
    cli.write("a.tif", QByteArray::fromStdString(madeLocatedTiff()));
    QCOMPARE(cli.shell("mkdir private kept").code, 0);
    const QString run =
        "deblur a.tif -o first.npy --force --iterations 2 --prior none --save-recipe kept/r.json "
        "--psf ";
    for (const char* psf : {"disk:radius=1", "disk:radius=2", "disk:radius=2"}) {
      cli.succeed(QString("psf %1 -o private/k.csv --force").arg(psf));
      QVERIFY(cli.succeed(run + cli.path("private/k.csv")).err.contains("r.files"));
    }
    QVERIFY(!cli.read("kept/r.json").contains("private"));
    QCOMPARE(cli.shell("ls kept/r.files; rm -r private; mv kept moved").out, "2-k.csv\nk.csv\n");
    cli.succeed("deblur a.tif -o second.npy --recipe moved/r.json");
    QCOMPARE(cli.read("second.npy"), cli.read("first.npy"));
  }

  void aRawFileAndItsTwinBothGetResults() {
    if (!isRead("camera raw")) QSKIP("This build lacks LibRaw.");
    const CliDriver cli;
    cli.write("a.dng", QByteArray::fromStdString(madeDng(16000)));
    cli.succeed("convert a.dng a.jpg");
    cli.succeed("batch . -o kept --format jpg" + quickly_);
    cli.succeed("batch . -o bare --format jpg --strip-metadata" + quickly_);
    for (const QString name : {"a.jpg", "a.dng.jpg"}) {
      QVERIFY(cli.load("kept/" + name).metadata.exif == cli.load("a.dng").metadata.exif);
      QVERIFY(cli.load("bare/" + name).metadata.exif.empty());
    }
  }
};

PROXLENS_SUITE(FileOptionsTest)

#include "file_options_test.moc"
