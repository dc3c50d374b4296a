// The axes and coordinates of FITS and XISF files, and how they look in other formats.
#include <fmt/format.h>

#include <QImage>

#include "core/image/region_sources.h"
#include "tests/core/io/support.h"
#include "tests/support/python.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace test;
using namespace std::literals;
using Values = std::vector<double>;

// A unit of bytes that count up from 0.
std::string fitsUnit(const std::vector<int>& sides, const std::vector<std::string>& more,
                     bool primary = true) {
  std::vector<std::string> cards{
      primary ? "SIMPLE  =                    T" : "XTENSION= 'IMAGE   '",
      "BITPIX  =                    8", fmt::format("NAXIS   = {:20}", sides.size())};
  int count = 1;
  for (std::size_t axis = 0; axis < sides.size(); count *= sides[axis++])
    cards.push_back(fmt::format("NAXIS{}  = {:20}", axis + 1, sides[axis]));
  if (!primary)
    cards.insert(cards.end(), {"PCOUNT  =                    0", "GCOUNT  =                    1"});
  cards.insert(cards.end(), more.begin(), more.end());
  cards.emplace_back("END");
  std::string bytes;
  for (const std::string& card : cards) bytes += fmt::format("{:80}", card);
  bytes.resize(2880, ' ');
  for (int i = 0; i < count; ++i) bytes += static_cast<char>(i);
  bytes.resize(5760);
  return bytes;
}

bool mentions(const std::string& bytes, std::string_view text) {
  return bytes.find(text) != std::string::npos;
}

Opened xisfWith(const std::string& children) {
  return opened(madeXisf("<Image geometry='2:1:1' sampleFormat='UInt8' location='inline:hex'>0102" +
                             children + "</Image>",
                         ""));
}

std::string plateSolution(const std::string& prefix, const std::string& projection) {
  std::string text = fmt::format("<Property id='{}ProjectionSystem' type='String'>{}</Property>",
                                 prefix, projection);
  for (const auto& [name, values] :
       {std::pair{"ReferenceCelestialCoordinates", Values{83.82, -5.39}},
        {"ReferenceImageCoordinates", {15, 10}},
        {"LinearTransformationMatrix", {-3e-4, 1e-4, -2e-4, -4e-4}}}) {
    text += fmt::format(
        "<Property id='{}{}' type='F64Vector' location='inline:base64'>{}</Property>", prefix, name,
        QByteArray::fromStdString(packed(values)).toBase64().toStdString());
  }
  return text;
}

// What astropy finds wrong with the picture as FITS, whose header is `h`.
QString astropyOn(const Image& image, const std::string& assertions) {
  const ScratchFolder folder;
  writeImage(folder / "a.fits", image);
  return runPython(
      {"-c",
       "import sys\nfrom astropy import wcs\nfrom astropy.io import fits\n"
       "file = fits.open(sys.argv[1])\nfile.verify('exception')\nh = file[0].header\n" +
           assertions,
       folder / "a.fits"});
}

}  // namespace

class SkyFilesTest : public QObject {
  Q_OBJECT

 private slots:
  void spectralAndStokesAxesAreNotDepth() {
    const Image cube = opened(fitsUnit({2, 2, 9}, {"CTYPE3  = 'VELO-LSR'"}));
    QVERIFY(cube.shape() == (Shape{2, 2, 1, 9}));
    QVERIFY(!opened(fitsUnit({2, 2, 3}, {"CTYPE3  = 'STOKES'"})).colour);
    QCOMPARE(opened(fitsUnit({2, 2, 4}, {"CTYPE3  = 'TIME'"})).timePoints, 4);
    QCOMPARE(opened(fitsUnit({2, 2, 4}, {})).shape().depth, 4);
  }

  void axesStayWhereTheirCardsCountThem() {
    for (const std::vector<int>& sides : {std::vector{2, 2, 1, 5}, {2, 2, 4, 5}, {2, 2, 4, 1}}) {
      for (const char* fourth : {"CTYPE4  = 'FREQ'", "CTYPE4  = 'Z'"}) {
        const std::string given = fitsUnit(sides, {"CTYPE3  = 'STOKES'", fourth});
        const Image image = opened(given);
        const std::string written =
            encodeImage(rewritten(image, ".tif", {Depth::original}), ".fits", {Depth::original});
        QCOMPARE(written.substr(0, 7 * 80), given.substr(0, 7 * 80));
        QVERIFY(written.substr(2880) == given.substr(2880));
        Image again = opened(written);
        again.metadata.rowOrderStated = image.metadata.rowOrderStated;
        QVERIFY(again == image);
      }
    }
  }

  void distortionCardsGoWithTheirTables() {
    const std::string table = fitsUnit({4, 4}, {"EXTNAME = 'WCSDVARR'"}, false);
    const Opened image = opened(
        fitsUnit({8, 8}, {"CRPIX1  = 4", "CPDIS1  = 'Lookup'", "DP1     = 'EXTVER: 1'"}) + table);
    QCOMPARE(image.warnings, "");
    const std::string whole = encodeImage(image, ".fits");
    QVERIFY(whole.ends_with(table) && mentions(whole, "CPDIS1"));
    const Opened part = rewritten(cropped(image, {1, 2, 0, 4, 4}), ".fits");
    QVERIFY(part.warnings.contains("tables"));
    QCOMPARE(part.metadata.fitsCards, std::vector{"CRPIX1  =           3.00000000"s});
    const Opened viaTiff = rewritten(image, ".tif");
    QVERIFY(viaTiff.warnings.contains("tables"));
    QVERIFY(!mentions(encodeImage(viaTiff, ".fits"), "DP1"));
  }

  void anyImageOfAFitsFileCanBeChosen() {
    const std::string file = fitsUnit({2, 2}, {}) + fitsUnit({3, 1}, {"EXTNAME = 'ERR'"}, false);
    QVERIFY(opened(file).warnings.contains("'ERR'"));
    QCOMPARE(opened(file, "ERR").shape().width, 3);
  }

  void aFrameIsUprightInPictureFormats() {
    Image frame = counting({16, 16}, SampleType::uint8);
    frame.metadata.bottomUp = true;
    for (const char* extension : {".png", ".jpg", ".bmp", ".pgm"}) {
      const QImage shown =
          QImage::fromData(QByteArray::fromStdString(encodeImage(frame, extension)));
      QVERIFY2(qGray(shown.pixel(0, 15)) < 5 && qGray(shown.pixel(0, 0)) > 235, extension);
    }
    QVERIFY(rewritten(frame, ".png") == frame);
    QVERIFY(rewritten(frame, ".jpg").pixels[0] < 5);
  }

  void aLongHeaderDoesNotCostAJpegItsRecipe() {
    Image frame = counting({8, 8}, SampleType::uint8);
    frame.metadata.fitsCards.assign(900, "COMMENT " + std::string(72, 'x'));
    frame.metadata.provenance = "{}";
    const Opened copy = rewritten(frame, ".jpg");
    QCOMPARE(copy.metadata.provenance, "{}"s);
    QVERIFY(copy.warnings.contains("FITS header"));
  }

  void xisfIsReadInEveryLayout() {
    const std::string samples = packed<std::uint16_t>({1, 2, 3, 4, 5, 600});
    const auto image = [](const std::string& attributes, const std::string& content = "") {
      return fmt::format(
          "<Image geometry='2:1:3' sampleFormat='UInt16' colorSpace='RGB' {}>{}</Image>",
          attributes, content);
    };
    const Image planar = opened(madeXisf(
        image("location='PLACE'", "<FITSKeyword name='EXPTIME' value='1.' comment=''/>"), samples));
    QVERIFY(planar.colour && planar.metadata.fitsCards.at(0).starts_with("EXPTIME ="));
    QCOMPARE(pixelOf(planar, 1), (Values{2, 4, 600}));
    QCOMPARE(pixelOf(opened(madeXisf(image("location='PLACE' pixelStorage='Normal'"), samples)), 1),
             (Values{4, 5, 600}));
    QCOMPARE(opened(madeXisf(image("location='PLACE' byteOrder='big'"), samples)).pixels[0], 256.0);
    const std::string text = QByteArray::fromStdString(samples).toBase64().toStdString();
    QVERIFY(
        opened(madeXisf(image("location='embedded'", "<Data encoding='base64'>" + text + "</Data>"),
                        ""))
            .pixels == planar.pixels);
    const std::string shuffled =
        qCompress(QByteArray("\1\2\3\4\5\x58\0\0\0\0\0\2", 12)).mid(4).toStdString();
    QVERIFY(
        opened(madeXisf(image("location='PLACE' compression='zlib+sh:12:2'"), shuffled)).pixels ==
        planar.pixels);
    VERIFY_REFUSED(
        opened(madeXisf(image("location='PLACE' compression='zlib:99999999999'"), shuffled)),
        "false size");
    VERIFY_REFUSED(opened(madeXisf(image("location='PLACE'"), samples).substr(0, 1030)),
                   "truncated");
  }

  // The second point is 10 pixels right and 20 down: 0.001° west and 0.01° south on the sky.
  void anXisfPlateSolutionReachesFits() {
    const std::string stale =
        "<FITSKeyword name='PC1_1' value='5'/><FITSKeyword name='CRVAL1' value='5'/>";
    const Opened image = xisfWith(stale + plateSolution("PCL:AstrometricSolution:", "Gnomonic"));
    QCOMPARE(astropyOn(image,
                       "sky = wcs.WCS(h).wcs_pix2world([[14.5, 9.5], [24.5, 29.5]], 0)\n"
                       "assert abs(sky - [[83.82, -5.39], [83.81899554, -5.4]]).max() < 1e-8, sky"),
             "");
    QCOMPARE(xisfWith(plateSolution("AstrometricSolution:", "Gnomonic")).metadata.fitsCards,
             image.metadata.fitsCards);
    QCOMPARE(xisfWith(plateSolution("AstrometricSolution:", "Mercator")).metadata.fitsCards.at(0),
             "CTYPE1  = 'RA---MER'"s);
    QVERIFY(rewritten(xisfWith(plateSolution("AstrometricSolution:", "Unheard")), ".fits")
                .warnings.contains("its plate solution"));
    const std::string spline =
        "<Property id='PCL:AstrometricSolution:SplineWorldTransformation:Version'/>";
    QVERIFY(
        rewritten(xisfWith(plateSolution("PCL:AstrometricSolution:", "Gnomonic") + spline), ".fits")
            .warnings.contains("distortion"));
  }

  void longXisfKeywordsStayWhole() {
    const Opened image = xisfWith(fmt::format(
        R"(<FITSKeyword name="FOCUSPOSITION" value="12" comment="{0}"/><FITSKeyword name="FOCUSPOSERROR" value="-1.5e-3"/>)"
        R"(<FITSKeyword name="NOTE" value="'{0}''s {0}'" comment="c"/><FITSKeyword name="HISTORY" value="" comment="{0}{0}"/>)"
        R"(<FITSKeyword name="object" value="Barnard's Loop"/><FITSKeyword name="ESO OBS NAME" value="'{0}'"/>)",
        std::string(66, 'x')));
    QCOMPARE(astropyOn(rewritten(image, ".fits"),
                       "x = 'x' * 66\n"
                       "assert (h['FOCUSPOSITION'], h['FOCUSPOSERROR']) == (12, -1.5e-3)\n"
                       "assert h['NOTE'] == x + \"'s \" + x and ''.join(h['HISTORY']) == x + x\n"
                       "assert h['OBJECT'] == \"Barnard's Loop\" and h['ESO OBS NAME'] == x"),
             "");
  }
};

PROXLENS_SUITE(SkyFilesTest)

}  // namespace proxlens

#include "sky_files_test.moc"
