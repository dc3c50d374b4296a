// What the values of a photograph's file mean, and what of it reaches the output.
#include <zlib.h>

#include <QBuffer>
#include <QColorSpace>
#include <QImage>
#include <QImageWriter>
#include <QtEndian>

#include "core/image/light_curve.h"
#include "core/io/embedded/colour_profile.h"
#include "core/io/embedded/exif.h"
#include "tests/core/io/support.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace test;
using namespace std::literals;
using Values = std::vector<double>;

Opened onePixel(const std::string& samples, int photometric, TiffTags more = {},
                const std::string& series = {}) {
  MadeTiff file;
  more[262] = tiffShorts({static_cast<std::uint16_t>(photometric)});
  file.addDirectory(file.page({1, 1, 1, std::ssize(samples)}, 8, samples, more));
  return opened(file.bytes(), series);
}

std::string bigWords(const std::vector<quint32>& words) {
  std::string bytes;
  for (const quint32 word : words) bytes += packed<quint32>({qbswap(word)});
  return bytes;
}

std::string withChunk(std::string png, const std::string& chunk) {
  const auto check =
      static_cast<quint32>(crc32(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size()));
  return png.insert(33,
                    bigWords({static_cast<quint32>(chunk.size() - 4)}) + chunk + bigWords({check}));
}

Image colours() {
  return counting({8, 8, 1, 3}, SampleType::uint8);
}

std::string jpegWith(const Image& image, const MadeTiff& exif) {
  const std::string block = "Exif\0\0"s + exif.bytes();
  return encodeImage(image, ".jpg")
      .insert(2, "\xff\xe1" + bigWords({static_cast<quint32>(block.size() + 2)}).substr(2) + block);
}

Image evenColour(const Values& colour, SampleType type = SampleType::uint8) {
  Image image = counting({8, 8, 1, 3}, type);
  for (Index i = 0; i < image.pixels.size(); ++i) image.pixels[i] = colour[i / 64];
  return image;
}

Opened colourSample(const std::string& name) {
  return openedFile(sourcePath("tests/data/colour/" + name));
}

// On its side, with a place, a lens, a maker's note and a thumbnail.
std::string jpegWithExif() {
  MadeTiff exif;
  const std::uint32_t photo = exif.addDirectory({{33434, tiffRatios({1, 60})},
                                                 {37500, {7, 6, "secret"}},
                                                 {40962, tiffLongs({4000})},
                                                 {42036, tiffText("Lens 50")}},
                                                false);
  const std::uint32_t where = exif.addDirectory({{2, tiffRatios({51, 1, 30, 1, 0, 1})}}, false);
  exif.addDirectory({{271, tiffText("Maker")},
                     {274, tiffShorts({6})},
                     {306, tiffText("2020:01:02 03:04:05")},
                     {33432, tiffText("Nobody")},
                     {34665, tiffLongs({photo})},
                     {34853, tiffLongs({where})}});
  exif.addDirectory({{513, tiffLongs({exif.add("thumbnail")})}, {514, tiffLongs({9})}});
  return jpegWith(counting({8, 4}, SampleType::uint8), exif);
}

std::vector<int> exifTags(const Image& image) {
  std::vector<int> tags;
  for (const ExifField& field : exifFields(image.metadata.exif)) tags.push_back(field.tag);
  return tags;
}

}  // namespace

class PhotographFilesTest : public QObject {
  Q_OBJECT

 private slots:
  void aColourPhotographKeepsItsDepthInTiff() {
    Image image = colours();
    QVERIFY(rewritten(image, ".tif").type == SampleType::uint8);
    QVERIFY(rewritten(image, ".tif", {Depth::float32}).type == SampleType::float32);
    QVERIFY(rewritten(counting({8, 8}, SampleType::uint8), ".tif").type == SampleType::float32);
    image.metadata.bottomUp = true;  // Restored stars go far beyond the top.
    QVERIFY(rewritten(image, ".tif").type == SampleType::float32);
  }

  void twoStripsHaveLengthsThatImageJReads() {
    const std::string tiff = encodeImage(counting({160, 160, 1, 3}, SampleType::uint8), ".tif");
    QVERIFY(tiff.find(packed<std::uint16_t>({279, 4, 2, 0})) != std::string::npos);
  }

  void premultipliedAlphaIsDividedOut() {
    const Image image = onePixel("\x80\x40\x00\x80"s, 2, {{338, tiffShorts({1})}});
    QCOMPARE(pixelOf(image), (Values{255, 128, 0}));
    QCOMPARE(image.alpha[0], 128.0);
  }

  void extraChannelsDoNotHideTheColour() {
    const TiffTags extras{{338, tiffShorts({2, 0})}};
    const Opened image = onePixel("\1\2\3\4\5", 2, extras);
    QVERIFY(image.colour && image.alpha[0] == 4 && image.warnings.contains("all channels"));
    QCOMPARE(pixelOf(onePixel("\1\2\3\4\5", 2, extras, "all channels")), (Values{1, 2, 3, 4, 5}));
  }

  void labBecomesSrgb() {
    if (!managesColour()) QSKIP("This build lacks Little CMS.");
    QVERIFY(isNear(pixelOf(onePixel("\xcc\0\0"s, 8)), {198, 198, 198}, 1));
    // The blue of the ColorChecker chart, as CIELAB and as ICCLAB.
    QVERIFY(isNear(pixelOf(onePixel("\x49\x0e\xce", 8)), {35, 63, 146}, 1));
    QVERIFY(isNear(pixelOf(onePixel("\x49\x8e\x4e", 9)), {35, 63, 146}, 1));
  }

  void pngGammaGivesTheCurve() {
    if (!managesColour()) QSKIP("This build lacks Little CMS.");
    const std::string plain = encodeImage(colours(), ".png");
    const Image linear = opened(withChunk(plain, "gAMA" + bigWords({100000})));
    QVERIFY(std::abs(LightCurve(linear).toLight(128.0) - 128) < 0.01);
    QVERIFY(rewritten(linear, ".jpg").metadata.toneCurve == linear.metadata.toneCurve);
    QVERIFY(opened(withChunk(plain, "gAMA" + bigWords({45455}))) == colours());
    const Image wide = opened(withChunk(
        plain, "cHRM" + bigWords({31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600})));
    QVERIFY(wide.metadata.toneCurve.empty());
    std::uint32_t red = 0xffc04040;
    ToSrgb::forScreen(wide.metadata.colourProfile)->convert({&red, 1});
    QVERIFY(qRed(red) > 0xe0);
  }

  void linearLightFollowsTheProfile() {
    if (!managesColour()) QSKIP("This build lacks Little CMS.");
    Image image = colours();
    image.metadata.colourProfile =
        QColorSpace(QColorSpace::Primaries::AdobeRgb, 1.8F).iccProfile().toStdString();
    const LightCurve curve(rewritten(image, ".png"));
    for (const double value : {-3.0, 0.0, 10.0, 128.0, 255.0, 300.0}) {
      QVERIFY(std::abs(curve.toValue(curve.toLight(value)) - value) < 1e-6);
    }
    QVERIFY(std::abs(curve.toLight(128.0) - 255 * std::pow(128 / 255.0, 1.8)) < 0.05);
    image.metadata.colourProfile = QColorSpace(QColorSpace::DisplayP3).iccProfile().toStdString();
    QVERIFY(rewritten(image, ".png").metadata.toneCurve.empty());
  }

  void aCamerasMarkOfAdobeRgbBecomesAProfile() {
    MadeTiff exif;
    const std::uint32_t mark = exif.addDirectory({{1, tiffText("R03")}}, false);
    const std::uint32_t photo =
        exif.addDirectory({{40961, tiffShorts({65535})}, {40965, tiffLongs({mark})}}, false);
    exif.addDirectory({{34665, tiffLongs({photo})}});
    const Image image = opened(jpegWith(evenColour({60, 160, 60}), exif));
    if (!managesColour() || image.metadata.exif.empty())
      QSKIP("This build lacks Little CMS or Exiv2.");
    for (const char* extension : {".jpg", ".png", ".tif", ".webp"})
      QVERIFY(rewritten(image, extension, {.stripMetadata = true}).metadata.colourProfile ==
              adobeRgbProfile());
  }

  void aFormatWithoutProfilesGetsSrgb() {
    if (!managesColour()) QSKIP("This build lacks Little CMS.");
    Image image = evenColour({160, 100, 60});
    image.metadata.colourProfile = QColorSpace(QColorSpace::AdobeRgb).iccProfile().toStdString();
    const QColor wanted = QColorSpace(QColorSpace::AdobeRgb)
                              .transformationToColorSpace(QColorSpace::SRgb)
                              .map(QColor(160, 100, 60));
    for (const char* extension : {".bmp", ".ppm"}) {
      QVERIFY(isNear(pixelOf(rewritten(image, extension)),
                     {1.0 * wanted.red(), 1.0 * wanted.green(), 1.0 * wanted.blue()}, 1));
    }
    const Opened values = rewritten(image, ".npy");
    QVERIFY(values.pixels == image.pixels && values.warnings.contains("colour profile"));
    Image grey = counting({8, 8}, SampleType::uint8, 55);
    grey.metadata.colourProfile = makeProfile(
        srgbPrimaries, [](double level) { return level; }, false);
    QCOMPARE(rewritten(grey, ".webp").pixels[0], 128.0);
  }

  // Reference white is half of the light at PQ's peak once pressed, and 0.6 of that at HLG's.
  void pqAndHlgAreShownForAnOrdinaryScreen() {
    if (!managesColour() || !isRead("JPEG XL")) QSKIP("This build lacks Little CMS or libjxl.");
    for (const auto& [name, code, level, shown] :
         {std::tuple{"pq"s, '\x10', 0.5807, 189.0}, {"hlg"s, '\x12', 0.75, 203.0}}) {
      const auto png = [transfer = code](double value, char fullRange) {
        return opened(
            withChunk(encodeImage(evenColour(Values(3, value), SampleType::uint16), ".png"),
                      "cICP\x09"s + transfer + '\0' + fullRange));
      };
      for (const Opened& image : {png(65535 * level, 1), png(256 * (16 + 219 * level), 0),
                                  colourSample("paper-" + name + ".jxl")}) {
        QVERIFY(image.warnings.contains("high dynamic range"));
        QVERIFY(isNear(pixelOf(rewritten(rewritten(image, ".jpg"), ".bmp")), Values(3, shown), 1));
      }
    }
  }

  void limitedGreyIsExpanded() {
    if (!isRead("AVIF")) QSKIP("This build lacks libheif.");
    for (const auto& [name, step] :
         {std::pair{"limited-8.avif", 1.0}, {"limited-10.avif", 257.0}}) {
      const Image image = colourSample(name);
      QVERIFY(isNear({image.pixels(4, 4), image.pixels(12, 4), image.pixels(20, 4, 0, 2)},
                     {0, 128 * step, 255 * step}, step));
    }
  }

  void lossyJpegXlKeepsItsShadowsAndItsGamut() {
    if (!managesColour() || !isRead("JPEG XL")) QSKIP("This build lacks Little CMS or libjxl.");
    const Image image = colourSample("lossy-with-profile.jxl");
    for (Index level = 0; level < 32; ++level)
      QVERIFY(isNear(pixelOf(image, 8 * level + 4, 4), Values(3, level), 2));
    QVERIFY(isNear(pixelOf(image, 100, 28), {20, 200, 40}, 4));
  }

  void jpegXlFromAJpegIsLossyAndBringsItsMetadata() {
    if (!isRead("JPEG XL")) QSKIP("This build lacks libjxl.");
    const Image image = colourSample("from-jpeg.jxl");
    QVERIFY(image.metadata.lossy && !colourSample("paper-pq.jxl").metadata.lossy);
    const Opened copy = rewritten(image, ".png");
    QVERIFY(copy.warnings.contains("credits in its XMP"));
    QVERIFY(exifTags(copy) == std::vector{272} || copy.warnings.contains("Exiv2"));
  }

  void pgmKeepsItsWhite() {
    Image image = opened("P5 2 1 4095 \x0f\xff\x08\x00"s);
    QCOMPARE(clippingLevelOf(image.type, image.metadata), 4095.0);
    QVERIFY(std::ranges::equal(rewritten(image, ".bmp").pixels, std::array{255, 128}));
    image.pixels[0] = 5000;
    const Opened copy = rewritten(image, ".pgm");
    QVERIFY(copy.metadata.whiteLevel == 4095 && copy.pixels[0] == 4095 &&
            copy.warnings.contains("0 to 4095"));
    QCOMPARE(rewritten(image, ".tif", {Depth::original}).pixels[0], 5000.0);
  }

  void aWholeJpegNeedsNoEndMarker() {
    for (const bool progressive : {false, true}) {
      QBuffer buffer;
      QImageWriter writer(&buffer, "jpeg");
      writer.setProgressiveScanWrite(progressive);
      QVERIFY(
          writer.write(QImage::fromData(QByteArray::fromStdString(encodeImage(colours(), ".png")))
                           .scaled(40, 40)));
      const std::string whole = buffer.data().toStdString();
      for (const std::string& trailer : {""s, "\0\0Image_UTC_Data\xff\x13SEFT"s}) {
        const Opened image = opened(whole.substr(0, whole.size() - 2) + trailer);
        QVERIFY(image.pixels == opened(whole).pixels && image.warnings.contains("end marker"));
      }
      for (std::size_t size = whole.find("\xff\xda"); size < whole.size() - 2; ++size) {
        VERIFY_REFUSED(decodeImage(whole.substr(0, size), "a"), "truncated");
      }
    }
  }

  void exifReachesTheOutputUpright() {
    const Image image = opened(jpegWithExif());
    if (image.metadata.exif.empty() && sentences(image.metadata.uncarried).contains("Exiv2"))
      QSKIP("This build lacks Exiv2.");
    const std::vector<int> kept{2, 271, 306, 33432, 33434, 42036};
    for (const char* extension : {".jpg", ".png", ".tif"}) {
      const Opened copy = rewritten(image, extension, {.keepLocation = true});
      QCOMPARE(exifTags(copy), kept);
      QVERIFY(copy.metadata.exif == image.metadata.exif && copy.shape() == (Shape{4, 8}));
      QVERIFY(copy.warnings.contains("private notes"));
      QVERIFY(encodeImage(image, extension).find("thumbnail") == std::string::npos);
      const Opened bare = rewritten(image, extension, {.stripMetadata = true});
      QVERIFY(bare.metadata.exif.empty() && bare.warnings.isEmpty());
    }
    QVERIFY(rewritten(image, ".bmp").warnings.contains("EXIF"));
  }

  void aGainMapIsNamed() {
    const std::string plain = encodeImage(colours(), ".jpg");
    QVERIFY(
        rewritten(opened(plain + plain + "hdrgm:Version"), ".jpg").warnings.contains("gain map"));
    QCOMPARE(rewritten(opened(plain), ".jpg").warnings, "");
  }

  void anIsoGainMapIsNamed() {
    if (!isRead("AVIF")) QSKIP("This build lacks libheif.");
    std::string avif = readFile(sourcePath("tests/data/colour/limited-8.avif"), 1 << 16);
    QCOMPARE(rewritten(opened(avif), ".jpg").warnings, "");
    avif.replace(avif.find("miaf"), 4, "tmap");  // The brand that such a file must have.
    QVERIFY(rewritten(opened(avif), ".jpg").warnings.contains("gain map"));
  }

  void aDngIsCroppedAsItAsks() {
    if (!isRead("camera raw")) QSKIP("This build lacks LibRaw.");
    // Columns 10 to 49 and rows 6 to 35 of the sensor, whose columns from 44 on are clipped.
    const TiffTags crop{{50719, tiffRatios({12, 2, 4, 1})},
                        {50720, tiffShorts({40, 30})},
                        {50829, tiffLongs({2, 4, 46, 62})}};
    const Image upright = opened(madeDng(16000, crop));
    QVERIFY(upright.shape() == (Shape{40, 30, 1, 3}));
    QVERIFY(upright.pixels(30, 9) < 7000 && upright.pixels(37, 9) == 65535);
    const Image turned = opened(madeDng(16000, crop, {{274, tiffShorts({8})}}));
    QVERIFY(turned.shape() == (Shape{30, 40, 1, 3}));
    for (Index x = 0; x < 40; ++x) QCOMPARE(pixelOf(turned, 9, 39 - x), pixelOf(upright, x, 9));
  }

  void baselineExposureBrightensADng() {
    if (!isRead("camera raw")) QSKIP("This build lacks LibRaw.");
    const Image plain = opened(madeDng(16000));
    const Image lifted =
        opened(madeDng(16000, {}, {{50730, {10, 1, packed<std::int32_t>({3, 2})}}}));
    QVERIFY(lifted.pixels == plain.pixels);
    QCOMPARE(lifted.metadata.development->gain, std::exp2(1.5) * plain.metadata.development->gain);
  }

  void rawIsLinearAndClipsAtTheTop() {
    if (!isRead("camera raw")) QSKIP("This build lacks LibRaw.");
    // The second sensor clips below the level that its file states.
    for (const int clipping : {16000, 13000}) {
      const Image image = opened(madeDng(clipping));
      QVERIFY(image.shape() == (Shape{64, 48, 1, 3}));
      const double green = 65535.0 * 1500 / (clipping - 500);
      QVERIFY(isNear(pixelOf(image, 20, 20), {0.5 * green, green, 0.8 * green}, 4));
      QCOMPARE(pixelOf(image, 56, 20), (Values{65535, 65535, 65535}));
      QCOMPARE(LightCurve(image).toLight(1000.0), 1000.0);
    }
  }

  void rawIsDevelopedForViewingOnly() {
    if (!isRead("camera raw")) QSKIP("This build lacks LibRaw.");
    const Image image = opened(madeDng(16000));
    const Opened jpeg = rewritten(image, ".jpg");
    const double grey = jpeg.pixels(20, 20);
    QVERIFY(grey > 110 && grey < 150 && isNear(pixelOf(jpeg, 20, 20), {grey, grey, grey}, 1));
    QVERIFY(isNear(pixelOf(jpeg, 58, 20), {255, 255, 255}, 1));
    QCOMPARE(jpeg.warnings, "");
    QVERIFY(isNear(pixelOf(rewritten(image, ".tif"), 20, 20), Values(3, 257 * grey), 300));
    QVERIFY(rewritten(image, ".fits").pixels == image.pixels);
    const Image floats = rewritten(image, ".tif", {Depth::float32});
    QVERIFY(floats.pixels == image.pixels &&
            floats.metadata.development == image.metadata.development);
  }

  void aRawDirectoryEndsWithItsFile() {
    // Phase One's header, whose directory claims 2³² − 1 entries.
    const std::string file = "12345678IIIICwaR\x0c\0\0\0\xff\xff\xff\xff"s + std::string(64, '\0');
    VERIFY_REFUSED(decodeImage(file, "a"), "raw");
  }

  void aRawFileNeverGivesItsPreview() {
    std::string nef = madeDng(16000);
    nef.replace(nef.find("\x12\xc6\1\0"sv), 2, "\x11\xc6");  // No longer a DNG.
    try {
      const Opened unknown = opened(nef);
      QCOMPARE(unknown.shape().width, 64);
      QVERIFY(unknown.warnings.contains("this camera's colours"));
    } catch (const InputError& error) {
      QVERIFY(QString(error.what()).contains("raw"));
    }
    const std::string dng = madeDng(16000);
    VERIFY_REFUSED(opened(dng.substr(0, dng.size() / 2)), "truncated");
  }
};

PROXLENS_SUITE(PhotographFilesTest)

}  // namespace proxlens

#include "photograph_files_test.moc"
