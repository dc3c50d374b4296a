// HEIC files whose items refer to one another as those of iOS 18 do.
#include "tests/core/io/support.h"
#include "tests/support/made_heif.h"
#include "tests/support/suite.h"

namespace proxlens {

class HeifLayoutTest : public QObject {
  Q_OBJECT

  static bool isTheLightGrey(const Image& image) {
    return image.shape() == Shape{64, 64, 1, 3} &&
           test::isNear(test::pixelOf(image, 9, 9), {200, 200, 200}, 1);
  }

 private slots:
  void initTestCase() {
    if (!test::isRead("HEIC")) QSKIP("This build lacks libheif.");
  }

  void itemsMayBelongToTheToneMappedPictureToo() {
    for (const std::vector<int>& owners : {std::vector{1}, {1, 3}, {3, 1}}) {
      for (const char* type : {"auxl", "thmb"}) {
        for (const bool openEnded : {false, true}) {
          const test::Opened image = test::opened(test::madeHeic(
              {.references = {{type, 2, owners}, {"cdsc", 4, owners}}, .openEnded = openEnded}));
          QVERIFY(isTheLightGrey(image));
          QCOMPARE(image.metadata.provenance, std::string("{}"));
          QVERIFY(!image.warnings.contains("pictures"));
        }
      }
    }
  }

  void itemsMayBelongToItAlone() {
    for (const char* type :
         {"urn:mpeg:hevc:2015:auxid:2", "tag:apple.com,2023:photo:aux:styledeltamap"}) {
      QVERIFY(isTheLightGrey(test::opened(test::madeHeic(
          {.references = {{"auxl", 2, {3}}, {"cdsc", 4, {3}}}, .auxiliaryType = type}))));
    }
  }

  void picturesMayShareTheirAlphaAndMetadata() {
    const std::string file =
        test::madeHeic({.references = {{"auxl", 2, {1, 3}}, {"cdsc", 4, {1, 3}}},
                        .toneMapped = false,
                        .auxiliaryType = "urn:mpeg:hevc:2015:auxid:1"});
    for (const char* series : {"1", "2"}) {
      const Image image = test::opened(file, series);
      QVERIFY(isTheLightGrey(image) && !image.alpha.empty());
      QCOMPARE(image.alpha[0], 40.0);
      QCOMPARE(image.metadata.provenance, std::string("{}"));
    }
    VERIFY_REFUSED(test::opened(file, "3"), "not among its pictures");
  }

  void aToneMappedPrimaryItemGivesItsPicture() {
    QVERIFY(isTheLightGrey(test::opened(test::madeHeic({.primary = 3}))));
  }

  void thePrimaryPictureIsNoThumbnail() {
    QVERIFY(isTheLightGrey(test::opened(test::madeHeic({.references = {{"thmb", 1, {2}}}}))));
  }

  void theMajorBrandIsEnough() {
    QVERIFY(isTheLightGrey(test::opened(test::madeHeic({.brands = "MiHBtmap"}))));
  }

  void aFileThatIsCutShortIsRefused() {
    const std::string file = test::madeHeic({.references = {{"auxl", 2, {1, 3}}}});
    for (const std::size_t size : {100, 600, 1040})
      VERIFY_REFUSED(test::opened(file.substr(0, size)), "truncated");
  }
};

PROXLENS_SUITE(HeifLayoutTest)

}  // namespace proxlens

#include "heif_layout_test.moc"
