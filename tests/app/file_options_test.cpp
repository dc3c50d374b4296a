#include <QJsonArray>
#include <QTest>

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
