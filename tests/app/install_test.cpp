#include <QTest>

#include "tests/app/support/cli_driver.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"

namespace proxlens {

class InstallTest : public QObject {
  Q_OBJECT

 private slots:
  void worksUnderAnyPrefix() {
    const test::CliDriver cli;
    const QString build = QString::fromStdString(test::buildPath("").string());
    const test::CliRun run = cli.shell(QString(R"(set -e
      cmake --install '%1' --prefix "$PWD/first" >/dev/null
      mv first 'moved here'
      cd 'moved here'
      bin/proxlens-cli convert sample:chelsea ../cat.png
      QT_QPA_PLATFORM=offscreen bin/proxlens --version
      gzip -dc share/man/man1/proxlens-cli.1.gz
      ls share/applications share/icons/hicolor/scalable/apps share/bash-completion/completions)")
                                           .arg(build));
    QVERIFY2(run.code == 0, qPrintable(run.err));
    QVERIFY(cli.load("cat.png").shape() == (Shape{451, 300, 1, 3}));
    for (const char* part : {".SS deblur", R"(\-\-psf)", "proxlens.desktop", "proxlens.svg"}) {
      QVERIFY2(run.out.contains(part), part);
    }
  }

  void bashCompletes_data() {
    QTest::addColumn<QString>("typed");
    QTest::addColumn<QString>("offered");
    QTest::newRow("command") << "repr"
                             << "reproduce";
    QTest::newRow("option") << "deblur a.png --bou"
                            << "--boundary";
    QTest::newRow("value") << "deblur a.png --boundary per"
                           << "periodic";
    QTest::newRow("argument") << "reproduce sgp-"
                              << "sgp-edges sgp-discrepancy";
    QTest::newRow("file") << "deblur a.png -o "
                          << "";
  }

  void bashCompletes() {
    QFETCH(QString, typed);
    QFETCH(QString, offered);
    const test::CliDriver cli;
    cli.write("complete", QString(R"(source <(proxlens-cli completion bash)
      COMP_LINE='proxlens-cli %1'
      COMP_POINT=${#COMP_LINE}
      _proxlens_cli
      echo "${COMPREPLY[*]}")")
                              .arg(typed)
                              .toUtf8());
    QCOMPARE(cli.shell("bash -e complete").out, offered + '\n');
  }
};

PROXLENS_SUITE(InstallTest)

}  // namespace proxlens

#include "install_test.moc"
