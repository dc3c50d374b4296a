// Formats that we only read or only name, on made inputs and on the optional public samples.
#include <numeric>

#include "tests/core/io/support.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace test;
using namespace std::literals;
using Values = std::vector<double>;

// A variable of doubles that count up from 0, in a MATLAB file of version 5.
std::string matlabVariable(const std::string& name, const std::vector<std::int32_t>& sides) {
  const auto element = [](std::uint32_t type, std::string bytes) {
    const std::string tag = packed<std::uint32_t>({type, static_cast<std::uint32_t>(bytes.size())});
    bytes.resize((bytes.size() + 7) / 8 * 8);
    return tag + bytes;
  };
  Values values(std::accumulate(sides.begin(), sides.end(), 1, std::multiplies()));
  std::iota(values.begin(), values.end(), 0);
  return element(14, element(6, packed<std::uint32_t>({6, 0})) + element(5, packed(sides)) +
                         element(1, name) + element(9, packed(values)));
}

// One uncompressed row of two pixels, with the channels B, G and R.
std::string smallExr(const std::vector<std::int32_t>& displayWindow = {5, 7, 6, 7}) {
  const auto words = [](const std::vector<std::int32_t>& values) { return packed(values); };
  const auto attribute = [&](const std::string& name, const std::string& type,
                             const std::string& value) {
    return name + '\0' + type + '\0' + words({static_cast<int>(value.size())}) + value;
  };
  std::string channels;
  for (const char name : "BGR"sv) channels += std::string{name, '\0'} + words({2, 0, 1, 1});
  std::string bytes = "v/1\1" + words({2}) + attribute("channels", "chlist", channels + '\0') +
                      attribute("compression", "compression", "\0"s) +
                      attribute("dataWindow", "box2i", words({5, 7, 6, 7})) +
                      attribute("displayWindow", "box2i", words(displayWindow)) +
                      attribute("lineOrder", "lineOrder", "\0"s) + '\0';
  bytes += words({static_cast<int>(bytes.size()) + 8, 0});
  return bytes + words({7, 24}) + packed<float>({1, 2, 3, 4, 5, 0.25F});
}

}  // namespace

class MakersFilesTest : public QObject {
  Q_OBJECT

 private slots:
  void otherFormatsAreRefusedByName() {
    for (const auto& [start, name] : {std::pair{"ZISRAWFILE"s, "CZI"},
                                      {"\xda\xce\xbe\x0a", "ND2"},
                                      {"p\0\0\0\0\0\0\0*\0\0\0\0<\0L\0M\0S\0"s, "LIF"},
                                      {"LUCAM-RECORDER", "SER"},
                                      {"8BPS", "PSD"},
                                      {"\0\0\0\x14"
                                       "ftypisom"s,
                                       "video"},
                                      {"XISF0100", "XISF"},
                                      {"GIF89a", "GIF"},
                                      {"v/1\1", "EXR"},
                                      {"MATLAB 5.0 MAT-file", "MATLAB"},
                                      {"FUJIFILMCCD-RAW ", "raw"},
                                      {"\xff\x0a", "JPEG XL"},
                                      {"\0\0\0\x14"
                                       "ftypheic"s,
                                       "heif"}}) {
      VERIFY_REFUSED(decodeImage(start + std::string(512, '\0'), "a"), name);
    }
    const ScratchFolder folder;
    writeFile(folder / ".zarray", "{}", false);
    VERIFY_REFUSED(readImage(folder.path()), "Zarr");
  }

  void aFileOfOnePictureHasNoOtherSeries() {
    const std::string png = encodeImage(counting({2, 2}, SampleType::uint8), ".png");
    QCOMPARE(opened(png, "1").shape().width, 2);
    VERIFY_REFUSED(opened(png, "2"), "has only 1");
  }

  void aLastAxisOfOneIsAGreyChannel() {
    std::string npy = encodeImage(counting({5, 6}, SampleType::uint8), ".npy");
    npy.replace(npy.find("(6"), 12, "(6, 5, 1), }");
    QVERIFY(opened(npy).pixels == counting({5, 6}, SampleType::uint8).pixels);
  }

  void gifIsReadUnlessCut() {
    const std::string gif =
        "GIF89a\2\0\1\0\x80\0\0\xff\0\0\0\0\xff,\0\0\0\0\2\0\1\0\0\2\2\x44\x0a\0;"s;
    QCOMPARE(pixelOf(opened(gif), 0), (Values{255, 0, 0}));
    QCOMPARE(pixelOf(opened(gif), 1), (Values{0, 0, 255}));
    for (std::size_t size = 1; size < gif.size() - 1; ++size)
      VERIFY_REFUSED(decodeImage(gif.substr(0, size), "a"), "truncated");
    std::string vast = gif;
    vast.replace(6, 4, "\xff\x7f\xff\x7f");
    VERIFY_REFUSED(decodeImage(vast, "a"), "beyond the limit");
  }

  void matlabVariablesCanBeChosen() {
    if (!isRead("MATLAB")) QSKIP("This build lacks matio.");
    std::string file = "MATLAB 5.0 MAT-file";
    file.resize(124, ' ');
    file += "\0\1IM"s + matlabVariable("gain", {1, 1}) + matlabVariable("psf", {2, 3}) +
            matlabVariable("photo", {2, 4, 3});
    const Opened largest = opened(file);
    QVERIFY(largest.colour && largest.warnings.contains("2 variables"));
    QCOMPARE(pixelOf(largest, 3, 1), (Values{7, 15, 23}));
    QVERIFY(
        std::ranges::equal(decodeImage(file, "a", {"psf"}).pixels, std::array{0, 2, 4, 1, 3, 5}));
    VERIFY_REFUSED(opened(file, "none"), "'photo'");
    VERIFY_REFUSED(opened(file.substr(0, file.size() - 8)), "truncated");
  }

  void matlabsOwnWorkspaceIsNoPicture() {
    if (!isRead("MATLAB")) QSKIP("This build lacks matio.");
    std::string file = "MATLAB 5.0 MAT-file";
    file.resize(124, ' ');
    file += "\0\1IM"s + matlabVariable("", {1, 99});
    VERIFY_REFUSED(opened(file), "no matrix");
    const Opened psf = opened(file + matlabVariable("psf", {2, 3}));
    QVERIFY(psf.shape() == (Shape{3, 2}) && psf.warnings.isEmpty());
  }

  void aPngMayHaveItsExifAfterItsPixels() {
    // Orientation 6, with the chunk's length and checksum.
    const std::string chunk =
        QByteArray::fromHex(
            "0000001a655849664d4d002a00000008000101120003000000010006000000000000d6674b69")
            .toStdString();
    std::string png = encodeImage(counting({3, 2}, SampleType::uint8), ".png");
    png.insert(png.size() - 12, chunk);
    const Image image = opened(png);
    QVERIFY(image.shape() == (Shape{2, 3}));
    QVERIFY(std::ranges::equal(image.pixels, std::array{3, 0, 4, 1, 5, 2}));
  }

  void aCr2NeverGivesItsPreview() {
    MadeTiff file;
    file.add("CR\2\0\0\0\0\0"s);
    file.addDirectory(file.page({2, 2}, 8, "abcd", {{271, tiffText("Canon")}}));
    VERIFY_REFUSED(opened(file.bytes()), "raw");
  }

  void exrIsReadAsFloats() {
    if (!isRead("EXR")) QSKIP("This build lacks OpenEXR.");
    const std::string exr = smallExr();
    QCOMPARE(pixelOf(opened(exr), 1), (Values{0.25, 4, 2}));
    VERIFY_REFUSED(opened(exr.substr(0, exr.size() - 3)), "truncated");
  }

  void anExrIsItsDisplayWindow() {
    if (!isRead("EXR")) QSKIP("This build lacks OpenEXR.");
    const Opened larger = opened(smallExr({3, 6, 7, 8}));
    QVERIFY(larger.shape() == (Shape{5, 3, 1, 3}) && larger.warnings.isEmpty());
    QCOMPARE(pixelOf(larger, 3, 1), (Values{0.25, 4, 2}));
    QCOMPARE(pixelOf(larger, 1, 1), (Values{0, 0, 0}));
    const Opened shifted = opened(smallExr({6, 7, 8, 7}));
    QVERIFY(shifted.shape() == (Shape{3, 1, 1, 3}) && shifted.warnings.contains("display window"));
    QCOMPARE(pixelOf(shifted), (Values{0.25, 4, 2}));
  }

  // The means are those that tifffile, mrcfile, SciPy, Pillow, heif-convert and djxl give.
  void thePublicSamplesAreRead() {
    const std::filesystem::path folder = optionalData("makers");
    if (!exists(folder)) QSKIP("The optional data is not here.");
    struct Sample {
      const char* name;
      const char* format;
      Shape shape;
      double mean;
    };
    for (const Sample& sample : {Sample{"zeiss.lsm", "LSM", {512, 512, 1, 3}, 2.94418},
                                 {"ndtiff_v3.tif", "TIFF", {32, 32, 1, 10}, 3276.19},
                                 {"multifile-Z3.ome.tiff", "TIFF", {18, 24, 5}, 145.586},
                                 {"EMD-3197.mrc", "MRC", {20, 20, 20}, 0.783612},
                                 {"toxo.dv", "DeltaVision", {128, 128, 17, 2}, 270.93},
                                 {"test.xisf", "XISF", {8, 10}, 4.875},
                                 {"test3dmatrix_7.4_GLNX86.mat", "MATLAB", {3, 2, 4}, 12.5},
                                 {"exiftool_GIF.gif", "GIF", {8, 8, 1, 3}, 85},
                                 {"sample.heif", "HEIC", {640, 426, 1, 3}, 52.4956},
                                 {"rgb.avif", "AVIF", {32, 32, 1, 3}, 239.076},
                                 {"rgb.jxl", "JPEG XL", {1000, 1000, 1, 3}, 109.28}}) {
      if (!isRead(sample.format)) continue;
      const Image image = readImage(folder / sample.name);
      QVERIFY2(image.shape() == sample.shape, sample.name);
      const double mean =
          std::accumulate(image.pixels.begin(), image.pixels.end(), 0.0) / image.shape().size();
      QVERIFY2(std::abs(mean / sample.mean - 1) < 1e-5, sample.name);
      const std::string bytes = readFile(folder / sample.name, 1 << 24);
      QVERIFY_THROWS_EXCEPTION(InputError,
                               decodeImage(bytes.substr(0, bytes.size() / 3), sample.name));
    }
    for (const auto& [name, cause] : {std::pair{"tiles.czi", "CZI"},
                                      {"cluster.nd2", "ND2"},
                                      {"leica.lif", "LIF"},
                                      {"exiftool_CanonRaw.cr3", "raw"},
                                      {"exiftool_FujiFilm.raf", "raw"}}) {
      VERIFY_REFUSED(readImage(folder / name), cause);
    }
  }
};

PROXLENS_SUITE(MakersFilesTest)

}  // namespace proxlens

#include "makers_files_test.moc"
