#include <fmt/format.h>
#include <zlib.h>

#include <QImage>
#include <QTest>
#include <QtEndian>
#include <cmath>

#include "core/base/random.h"
#include "core/image/sample_type.h"
#include "core/io/atomic_file.h"
#include "core/io/image_file.h"
#include "core/io/qt_image.h"
#include "tests/support/refusal.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace std::literals;

Image randomImage(Random& random, const Shape& shape, SampleType type, Index timePoints = 1) {
  Image image{.pixels = Array<double>(shape.withChannels(shape.channels * timePoints)),
              .timePoints = timePoints,
              .type = type};
  Range range = integerRange(type).value_or(Range{-1e6, 1e6});
  range = {std::max(range.low, -0x1p53), std::min(range.high, 0x1p53)};  // Exact as doubles.
  for (double& value : image.pixels) {
    value = withSampleType(type, [&]<class Sample>(Sample) {
      return static_cast<double>(static_cast<Sample>(random.uniform(range.low, range.high)));
    });
  }
  return image;
}

Image through(const Image& image, std::string_view extension, Depth depth = Depth::original) {
  Image read = decodeImage(encodeImage(image, extension, {.depth = depth}), extension);
  read.metadata.rowOrderStated = false;  // It tells of the file, not of the picture.
  return read;
}

void overwrite(std::string& bytes, std::size_t at, std::string_view with) {
  bytes.replace(at, with.size(), with);
}

}  // namespace

class ImageFileTest : public QObject {
  Q_OBJECT

  Random random_{7};

 private slots:
  void stacksRoundTrip() {
    for (int trial = 0; trial < 200; ++trial) {
      const auto side = [&](int most) { return Index{random_.integer(1, most)}; };
      const Shape shape{side(9), side(9), side(4), side(4)};
      Image image = randomImage(random_, shape, static_cast<SampleType>(trial % 10), side(2));
      image.colour = shape.channels == 3 && trial % 3 != 0;
      if (image.colour && trial % 4 == 0) {
        image.alpha =
            randomImage(random_, shape.withChannels(1), image.type, image.timePoints).pixels;
      }
      for (const std::string_view extension : {".tif", ".fits", ".npy"}) {
        Image expected = image;
        if (extension == ".fits") expected.alpha = {};
        if (extension == ".npy" && (shape.width == 3 || shape.width == 4) && !image.colour)
          continue;
        QVERIFY2(through(image, extension) == expected,
                 fmt::format("trial {}, {}, {}", trial, extension, describe(shape)).c_str());
      }
    }
  }

  void picturesRoundTrip() {
    for (int trial = 0; trial < 48; ++trial) {
      const Shape shape{random_.integer(1, 20), random_.integer(1, 20), 1, trial % 2 ? 3 : 1};
      const bool deep = trial % 4 > 1;
      Image image = randomImage(random_, shape, deep ? SampleType::uint16 : SampleType::uint8);
      image.colour = shape.channels == 3;
      QVERIFY(through(image, ".pnm") == image);
      QVERIFY(deep || through(image, ".bmp") == image);
      QVERIFY(deep || !image.colour || through(image, ".webp") == image);
      if (trial % 3 == 0)
        image.alpha = randomImage(random_, shape.withChannels(1), image.type).pixels;
      QVERIFY(through(image, ".png") == image);
      QVERIFY(through(image, ".tif") == image);
      const QByteArray png = QByteArray::fromStdString(encodeImage(image, ".png"));
      QVERIFY(fromQImage(QImage::fromData(png)) == image);
    }
  }

  void everyLevelOfSixteenBitsSurvives() {
    Image ramp{.pixels = Array<double>(Shape{256, 256}), .type = SampleType::uint16};
    for (Index i = 0; i < ramp.pixels.size(); ++i) ramp.pixels[i] = i;
    for (const char* extension : {".png", ".tif", ".fits", ".npy", ".pgm"}) {
      QVERIFY2(through(ramp, extension, Depth::automatic).pixels == ramp.pixels, extension);
    }
  }

  void integersClipAndSaySo() {
    const test::ScratchFolder folder;
    Image image{.pixels = Array<double>(Shape{5}), .type = SampleType::uint16};
    std::ranges::copy(std::array{300000.0, -4.0, 2.6, -0.3, std::nan("")}, image.pixels.begin());
    const WriteReport report = writeImage(folder / "a.png", image);
    QCOMPARE(report.clipped, 2);
    QVERIFY(report.warnings.at(0).starts_with("2 pixels were clipped"));
    QVERIFY(report.warnings.at(1).starts_with("1 pixel was missing"));
    QVERIFY(std::ranges::equal(readImage(folder / "a.png").pixels, std::array{65535, 0, 3, 0, 0}));

    QCOMPARE(writeImage(folder / "a.tif", image).clipped, 0);
    const Image floating = readImage(folder / "a.tif");
    QCOMPARE(floating.type, SampleType::float32);
    QVERIFY(floating.pixels[0] == 300000 && std::isnan(floating.pixels[4]));
    QCOMPARE(writeImage(folder / "a.npy", image, {.doublePrecision = true}).type,
             SampleType::float64);
  }

  void floatsTakeTheDepthTheyNeed() {
    const test::ScratchFolder folder;
    Image image{.pixels = Array<double>(Shape{2, 2}, 0.4)};
    QCOMPARE(writeImage(folder / "a.png", image).type, SampleType::uint16);
    QCOMPARE(readImage(folder / "a.png").pixels[0], 26214.0);
    image.pixels[3] = 255;
    QCOMPARE(writeImage(folder / "b.png", image).type, SampleType::uint8);
    image.pixels[3] = 256;
    QCOMPARE(writeImage(folder / "c.png", image).type, SampleType::uint16);
  }

  void missingIntegersStayMissing() {
    Image image = randomImage(random_, {3, 2, 2}, SampleType::int16);
    image.pixels(1, 1, 1) = NAN;
    for (const char* extension : {".tif", ".fits"}) {
      const Image read = through(image, extension);
      QVERIFY(std::isnan(read.pixels(1, 1, 1)) && read.pixels[0] == image.pixels[0]);
    }
  }

  void namesStayText() {
    const std::string name = "\"/><script>$(x) 'é'\n=1 END     &amp; 画像";
    Image image = randomImage(random_, {4, 4, 2, 2}, SampleType::float32);
    image.metadata = {.spacingX = 110,
                      .spacingY = 120,
                      .spacingZ = 300,
                      .bottomUp = true,
                      .channelNames = {name, "GFP"},
                      .fitsCards = {"CRVAL1  = 202.47"}};
    QVERIFY(through(image, ".fits") == image);
    image.metadata.provenance = name;
    QVERIFY(through(image, ".tif") == image);
    // Cards that came in another format's metadata cannot change how the pixels are read.
    image.metadata.fitsCards = {"BZERO   = 5", "END", "NAXIS1  = 1", "OBJECT  = 'a\nb'"};
    const Image read = through(image, ".fits");
    QVERIFY(read.pixels == image.pixels);
    QCOMPARE(read.metadata.fitsCards.at(0), "OBJECT  = 'a b'"s);
  }

  void contentDecidesTheFormat() {
    const test::ScratchFolder folder;
    const Image image = randomImage(random_, {4, 4}, SampleType::uint8);
#ifdef _WIN32
    const char* foreign = "été";
#else
    const char* foreign = "\xe9t\xe9";  // Not UTF-8.
#endif
    for (const std::string name : {"a.jpg", "!b[1](c.fits)", "-", foreign}) {
      writeFile(folder / name, encodeImage(image, ".fits"), false);
      QVERIFY(readImage(folder / name).pixels == image.pixels);
    }
    QCOMPARE(folder.names().size(), 4U);
    std::filesystem::remove(folder / foreign);  // Qt cannot spell it.
  }

  void everyTruncationIsRefused() {
    for (const FormatName& format : imageFormats()) {
      const bool stack = format.name == "TIFF" || format.name == "FITS" || format.name == "NPY";
      const Image image = randomImage(random_, {12, 10, stack ? 6 : 1}, SampleType::uint8);
      const std::string bytes = encodeImage(image, format.extensions.front());
      // A JPEG that lacks only its end marker has every pixel, and opens with a warning.
      const std::size_t needed = bytes.size() - (format.name == "JPEG" ? 2 : 0);
      for (std::size_t size = 0; size < needed; size += size < 300 ? 1 : 7) {
        VERIFY_REFUSED(decodeImage(bytes.substr(0, size), format.name),
                       size == 0 ? "empty" : "truncated");
      }
    }
  }

  void lyingHeadersAreRefused() {
    const Image image = randomImage(random_, {16, 16}, SampleType::uint8);
    std::string png = encodeImage(image, ".png");
    overwrite(png, 16, "\0\1\0\0\0\1\0\0"sv);
    const auto check = qToBigEndian<quint32>(crc32(0, reinterpret_cast<Bytef*>(&png[12]), 17));
    overwrite(png, 29, {reinterpret_cast<const char*>(&check), 4});
    std::string jpeg = encodeImage(image, ".jpg");
    overwrite(jpeg, jpeg.find("\xff\xc0") + 5, "\xf0\0\xf0\0"sv);
    std::string bmp = encodeImage(image, ".bmp");
    overwrite(bmp, 18, "\0\x70\0\0\0\x70\0\0"sv);
    std::string fits = encodeImage(image, ".fits");
    overwrite(fits, fits.find("NAXIS1") + 22, "16000000");
    std::string tiff = encodeImage(image, ".tif");
    overwrite(tiff, tiff.find("\0\1\3\0\1\0\0\0"sv), "\0\1\4\0\1\0\0\0\0\0\xf0\0"sv);
    std::string npy = encodeImage(image, ".npy");
    overwrite(npy, npy.find("(16"), "(900000, 900000), }");
    for (const std::string& bytes : {png, jpeg, bmp, fits, tiff, npy, "P5 90000 90000 255 ab"s}) {
      VERIFY_REFUSED(decodeImage(bytes, "a"), "header is wrong");
    }
    overwrite(npy, npy.find("(90"), "(4611686018427387904, 4), }");
    VERIFY_REFUSED(decodeImage(npy, "a"), "beyond the limit");
  }

  void whatIsNoPictureIsRefusedByName() {
    const test::ScratchFolder folder;
    VERIFY_REFUSED(readImage(folder.path()), "is a folder");
    VERIFY_REFUSED(readImage(folder / "none.png"), "none.png' does not exist");
    VERIFY_REFUSED(decodeImage("Dear reader, this is a letter.", "a\nb"), "'a\\x0ab': it is not a");
    const Image blank{.pixels = Array<double>(Shape{2, 2}, NAN)};
    VERIFY_REFUSED(through(blank, ".fits"), "no finite pixel");
    std::string npy = encodeImage(blank, ".npy");
    overwrite(npy, npy.find("<f4"), "<c8");
    VERIFY_REFUSED(decodeImage(npy, "a"), "complex");
  }

  void outputsAreCheckedBeforehand() {
    const test::ScratchFolder folder;
    const Image flat = randomImage(random_, {4, 4}, SampleType::uint8);
    writeImage(folder / "there.PNG", flat);
    VERIFY_REFUSED(checkImageOutput(folder / "there.PNG", flat), "already exists");
    VERIFY_REFUSED(checkImageOutput(folder / "no/a.png", flat), "does not exist");
    VERIFY_REFUSED(checkImageOutput(folder.path(), flat, {.force = true}), "is a folder");
    VERIFY_REFUSED(checkImageOutput(folder / "a.doc", flat), "extension");
    const std::string stem(300, 'a');
    VERIFY_REFUSED(checkImageOutput(folder / (stem + ".png"), flat), "too long");
    VERIFY_REFUSED(checkImageOutput(folder / "a.jpg", flat, {.depth = Depth::bits16}), "16 bits");
    VERIFY_REFUSED(checkImageOutput(folder / "a.png", ImageHeader{.shape = {4, 4, 2}}), "2 slices");
    checkImageOutput(folder / "there.PNG", flat, {.force = true});
    QCOMPARE(folder.names(), std::set{"there.PNG"s});
  }

  void aFileAppearsWholeOrNotAtAll() {
    const test::ScratchFolder folder;
    writeFile(folder / "a", "earlier", false);
    AtomicFile(folder / "a", true).append("abandoned");
    QCOMPARE(readFile(folder / "a", 99), "earlier"s);
#ifdef _WIN32  // MinGW's library knows no links.
    VERIFY_REFUSED(checkOutput(folder / "12:30", true), "allows none of");
    writeFile(folder / "a", "later", true);
#else
    std::filesystem::create_symlink("a", folder / "link");
    writeFile(folder / "link", "later", true);
#endif
    QCOMPARE(readFile(folder / "a", 99), "later"s);

    AtomicFile slow(folder / "b", false);
    writeFile(folder / "b", "quick", false);
    VERIFY_REFUSED(slow.commit(), "already exists");
    QCOMPARE(readFile(folder / "b", 99), "quick"s);
  }
};

PROXLENS_SUITE(ImageFileTest)

}  // namespace proxlens

#include "image_file_test.moc"
