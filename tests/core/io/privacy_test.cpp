// What a saved picture tells of its maker.
#include "core/io/embedded/colour_profile.h"
#include "core/io/embedded/exif.h"
#include "core/io/embedded/file_names.h"
#include "core/io/embedded/fits_privacy.h"
#include "core/recipe/recipe_json.h"
#include "tests/core/io/support.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace test;
using namespace std::literals;
using Cards = std::vector<std::string>;

const Cards skyCards{"CRVAL1  = 202.47", "LATPOLE = 47.2", "EXPTIME = 30.", "OBJECT  = 'M 51'"};
const Cards equipmentCards{"OBSERVER= 'Somebody'", "TELESCOP= 'Refractor'", "FLATCOR = 'done'",
                           "VELOCITY= 3", "GLON    = 104.8 / galactic longitude"};
const Cards siteCards{
    "SITELAT = '48 08 00'", "OBSGEO-X= 4177000.", "LONG-OBS= 11.58",
    "CENTALT = 61.2",       "AIRMASS = 1.14",     "HIERARCH ESO TEL GEOLAT = -24.6",
    "OBSERVAT= 'The gar&'", "CONTINUE  'den'",    "HISTORY Latitude set to 48.1",
    "P1      = 48.1 / site"};

Cards joinedCards(std::initializer_list<Cards> groups) {
  Cards all;
  for (const Cards& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

}  // namespace

class PrivacyTest : public QObject {
  Q_OBJECT

 private slots:
  void thePositionIsKeptOnlyOnRequest() {
    const Image image = opened(madeLocatedTiff());
    if (image.metadata.exif.empty()) QSKIP("This build lacks Exiv2.");
    for (const char* extension : {".jpg", ".png", ".tif"}) {
      const Opened usual = rewritten(image, extension);
      QVERIFY(!hasLocation(usual.metadata.exif) && usual.warnings.contains("--keep-location"));
      QVERIFY(usual.metadata.exif.find("Model 1") != std::string::npos);
      QVERIFY(encodeImage(image, extension).find("Home town") == std::string::npos);
      const Opened kept = rewritten(image, extension, {.keepLocation = true});
      QVERIFY(hasLocation(kept.metadata.exif) && kept.warnings.isEmpty());
      QVERIFY(encodeImage(image, extension, {.keepLocation = true}).find("private") ==
              std::string::npos);
      QVERIFY(rewritten(image, extension, {.stripMetadata = true, .keepLocation = true})
                  .metadata.exif.empty());
    }
  }

  void anEmbeddedRecipeNamesNoFolder() {
    Image image = counting({8, 8}, SampleType::uint8);
    image.metadata.provenance = toJson(
        recipeOf("--psf private/lens.tif --mask C:\\private\\dust.png --start /private/data"));
    for (const char* extension : {".jpg", ".png", ".tif", ".fits"}) {
      QVERIFY(recipeFromJson(rewritten(image, extension).metadata.provenance) ==
              recipeOf("--psf lens.tif --mask dust.png --start ./data"));
      QVERIFY(recipeFromJson(
                  rewritten(image, extension, {.stripMetadata = true}).metadata.provenance) ==
              recipeOf("--psf psf.tif --mask mask.png --start start"));
    }
  }

  void theSiteStaysInFits() {
    Image frame = counting({8, 8}, SampleType::uint8);
    frame.metadata.fitsCards = joinedCards({skyCards, siteCards, equipmentCards});
    QCOMPARE(rewritten(frame, ".fits").metadata.fitsCards, frame.metadata.fitsCards);
    for (const char* extension : {".jpg", ".png", ".tif"}) {
      QCOMPARE(rewritten(frame, extension, {.keepLocation = true}).metadata.fitsCards,
               joinedCards({skyCards, equipmentCards}));
    }
    for (const char* extension : {".fits", ".png"})
      QCOMPARE(rewritten(frame, extension, {.stripMetadata = true}).metadata.fitsCards, skyCards);
  }

  void anotherProgramsPathsLoseTheirFolders() {
    QCOMPARE(disclosedCards({"FLAT    = '/home/a b/flat.fit' / in km/s",
                             "HISTORY C:\\Users\\a\\dark.fit taken from /data/b/light.fit",
                             "DARK    = '/home/a/lo&'", "CONTINUE  'ng/dark.fit'"},
                            FitsDisclosure::all),
             (Cards{"FLAT    = 'flat.fit' / in km/s", "HISTORY dark.fit taken from light.fit",
                    "DARK    = 'dark.fit'"}));
    for (const std::string text :
         {"12/05/98", "https://example.org/a/b", "f/2.8 / 50 mm", "Jy/beam"})
      QCOMPARE(withoutFolders(text), text);
  }

  void foldersGoFromLongHistoryAndComments() {
    const std::string line = "Dark: /home/alice/" + std::string(50, 'x') + "/Backyard/dark.fits";
    QCOMPARE(disclosedCards(
                 {"HISTORY " + line.substr(0, 72), "HISTORY " + line.substr(72),
                  "HISTORY file:///home/alice/b.fits", "GAIN    = 2 / from /home/alice/gain.txt"},
                 FitsDisclosure::all),
             (Cards{"HISTORY Dark: dark.fits", "HISTORY b.fits", "GAIN    = 2 / from gain.txt"}));
    QCOMPARE(disclosedCards({"EXPTIME = 30 / set by the observer"}, FitsDisclosure::anonymous),
             Cards{"EXPTIME = 30"});
  }

  void strippedTablesKeepTheirLayout() {
    const auto block = [](const Cards& cards) {
      std::string bytes;
      for (std::string card : cards) bytes += card.append(80 - card.size(), ' ');
      return bytes.append(2880 - bytes.size(), ' ');
    };
    const std::string data(2880, 'x');
    QCOMPARE(
        anonymousTables(block({"XTENSION= 'IMAGE'", "INSTRUME= 'A'", "CRPIX1  = 1", "END"}) + data),
        block({"XTENSION= 'IMAGE'", "", "CRPIX1  = 1", "END"}) + data);
  }

  void aStrippedProfileKeepsItsColoursAndLosesItsName() {
    if (!managesColour()) QSKIP("This build lacks Little CMS.");
    Image image = counting({8, 8, 1, 3}, SampleType::uint8);
    image.metadata.colourProfile = makeProfile(
        srgbPrimaries, [](double level) { return level * level * level; }, true, "Screen 42");
    const Image bare = rewritten(image, ".png", {.stripMetadata = true});
    QVERIFY(image.metadata.colourProfile.find("4\0002"sv) != std::string::npos);
    QVERIFY(bare.metadata.colourProfile.find("4\0002"sv) == std::string::npos);
    QVERIFY(rewritten(bare, ".bmp").pixels == rewritten(image, ".bmp").pixels);
    QVERIFY(rewritten(bare, ".bmp").pixels != image.pixels);
  }

  void eachLossIsNamedOnce() {
    Image image = counting({8, 8}, SampleType::uint8);
    image.metadata.uncarried.assign(5, "the camera maker's private notes");
    QCOMPARE(rewritten(image, ".jpg").warnings,
             "Not carried over from the input: the camera maker's private notes. ");
  }
};

PROXLENS_SUITE(PrivacyTest)

}  // namespace proxlens

#include "privacy_test.moc"
