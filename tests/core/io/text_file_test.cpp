#include <QStringEncoder>
#include <QTest>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "core/io/csv.h"
#include "core/io/matrix_file.h"
#include "core/io/text_file.h"
#include "tests/support/refusal.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/suite.h"

namespace proxlens {

using namespace std::literals;

class TextFileTest : public QObject {
  Q_OBJECT

 private slots:
  void encodingsAndLineEndsReadAlike() {
    const test::ScratchFolder folder;
    using enum QStringConverter::Encoding;
    using enum QStringConverter::Flag;
    for (const auto& [encoding, mark] : {std::pair{Utf8, Default},
                                         {Utf8, WriteBom},
                                         {Utf16LE, WriteBom},
                                         {Utf16BE, WriteBom},
                                         {Utf32LE, WriteBom},
                                         {Utf32BE, WriteBom}}) {
      for (const char* end : {"\n", "\r\n", "\r"}) {
        const QString text = QString("Größe in µm\n1;2,5\n").replace("\n", end);
        const std::string bytes = QByteArray(QStringEncoder(encoding, mark)(text)).toStdString();
        writeFile(folder / "a.csv", bytes, true);
        QCOMPARE(readText(folder / "a.csv"), "Größe in µm\n1;2,5\n"s);
        QVERIFY(
            std::ranges::equal(readImageOrMatrix(folder / "a.csv").pixels, std::array{1., 2.5}));
      }
    }
    QVERIFY_THROWS_EXCEPTION(InputError, readText(folder / "a.csv", 5));
  }

  void otherEncodingsGiveTheirNumbersButNeverWrongLetters() {
    const test::ScratchFolder folder;
    writeFile(folder / "a.csv", "Lens 2\nGr\xf6\xdf in \xb5m\n1;2,5\n", true);
    QVERIFY(std::ranges::equal(readImageOrMatrix(folder / "a.csv").pixels, std::array{1., 2.5}));
    VERIFY_REFUSED(readText(folder / "a.csv"), "not UTF-8 text, from line 2");
    VERIFY_REFUSED(decodeWholeText("{\0}\0"s, "It"), "It is not UTF-8 text, from line 1");
    QCOMPARE(decodeWholeText("a\ufffd", "It"), "a\ufffd"s);
    // A number with a dash or a hard space must not pass for a label or a note.
    for (const std::string& table : {"1;2\n\2263;4\n5;6\n"s, "1\240;2;3\n4\240;5;6\n"s,
                                     "1;2\n3\240;4\240\n"s, "1\0;\0002\0"s}) {
      writeFile(folder / "a.csv", table, true);
      VERIFY_REFUSED(readImageOrMatrix(folder / "a.csv"), "not UTF-8");
    }
  }

  void tablesAsPeopleSaveThem() {
    for (const char* text : {
             "0.5,1,0\n2,1250.25,-3\n",
             "0.5, 1, 0,\n\n2, 1250.25, -3,",
             "0,5;1;0\n2;1250,25;-3\n;;\n",
             "sep=;\n0,5;1;0\n2;1.250,25;−3\n",
             "0,5\t1\t0\n2\t1250,25\t-3\n",
             "  0,5   1 0\n  2 1250,25  -3\n",
             "\"0,5\",\"1\",\"0\"\n\"2\",\"1250,25\",\"-3\"\n",
             "0.5,1,0\n2,\"1,250.25\",-3\n",
             "# made on 1.2.2024, 3, 4\n5e-1 1.0E+0 0 # top\n% note\n+2 1.25025e3 -3.\n",
             "PSF of lens 2; measured, twice\nA,B,C\n0.5,1,0\n2,1250.25,-3\nSum: 1250.75\n",
             "Sigma 2\n0.5 1 0\n2 1250.25 -3\n",
             "[0.5 1 0;\n 2 1250.25 -3];",
             "[[0.5, 1, 0],\n [2, 1250.25, -3]]",
             ",0,1,2\n0,0.5,1,0\n1,2,1250.25,-3\n",
             "0,1,2\n0.5,1,0\n2,1250.25,-3\n",
             "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.5,1,0\n\"2\",2,1250.25,-3\n",
             "top,0.5,1,0\nbottom,2,1250.25,-3\n",
             ",,,\n,0.5,1,0\n,2,1250.25,-3\n",
         }) {
      try {
        const Array<double> matrix = parseMatrix(text);
        QVERIFY2(matrix.shape() == (Shape{3, 2}), text);
        QVERIFY2(std::ranges::equal(matrix, std::array{0.5, 1., 0., 2., 1250.25, -3.}), text);
      } catch (const InputError& error) {
        QFAIL((text + " → "s + error.what()).c_str());
      }
    }
  }

  void shapesOfTables() {
    QCOMPARE(parseMatrix("1,2,1").shape(), (Shape{3, 1}));
    QCOMPARE(parseMatrix("0.25\n0.5\n0.25").shape(), (Shape{1, 3}));
    QCOMPARE(parseMatrix("0,1,2\n1,4,1\n2,1,0").shape(), (Shape{3, 3}));
    QCOMPARE(parseMatrix("1 2\n3 4\n\n5 6\n7 8").shape(), (Shape{2, 2, 2}));
    QCOMPARE(parseMatrix("1 2\n\n3 4\n\n5 6\n\n7 8").shape(), (Shape{2, 4}));
  }

  void doubtfulTablesNameTheLine() {
    for (const auto& doubtful : {
             std::pair{"0,25\n0,5\n0,25", "line 1 is ambiguous"},
             {"0,1,0,2,0,1\n0,2,0,4,0,2", "line 1 is ambiguous"},
             {"1,2,3\n1,05,3", "line 2 is ambiguous"},
             {"7\t1,250\n2\t3", "line 1 is ambiguous"},
             {"1,2,3\n\n4,5", "line 3 has 2 numbers, but line 1 has 3"},
             {"1,O.2,3\n4,5,6\n7,8,9", "line 1 has 'O.2'"},
             {"1,2,3\n4,5,6\n7,nan,9", "line 3 has 'nan'"},
             {"1,2,3\n4,#N/A,6\n7,8,9", "line 2 has '#N/A'"},
             {"1,2,3\n#N/A,5,6\n7,8,9", "line 2 has '#N/A'"},
             {"1,2,3\n4,,6", "line 2 has an empty cell"},
             {"1;2\n1.400;3", "line 2 is ambiguous"},
             {"only words", "no table"},
             {"", "no table"},
         }) {
      VERIFY_REFUSED(parseMatrix(doubtful.first), doubtful.second);
    }
  }

  void csvFieldsStayText() {
    QCOMPARE(csvField("run 1"), "run 1"s);
    QCOMPARE(csvField("-1.5"), "-1.5"s);
    QCOMPARE(csvField("=SUM(A1)"), "'=SUM(A1)"s);
    QCOMPARE(csvField("-a,\"b\"\n"), "\"'-a,\"\"b\"\"\n\""s);
  }
};

PROXLENS_SUITE(TextFileTest)

}  // namespace proxlens

#include "text_file_test.moc"
