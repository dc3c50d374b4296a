// Our readers and writers against Pillow, tifffile, astropy and NumPy.
#include <fmt/format.h>

#include <QTest>
#include <cmath>
#include <cstring>

#include "core/base/error.h"
#include "core/image/sample_type.h"
#include "core/io/bytes.h"
#include "core/io/image_file.h"
#include "tests/core/io/support.h"
#include "tests/support/paths.h"
#include "tests/support/python.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;

// Runs a script of this folder.
QString python(const std::string& script, std::vector<fs::path> arguments) {
  arguments.insert(arguments.begin(), test::sourcePath("tests/core/io/" + script));
  return test::runPython(arguments);
}

// In the order of independent_reader.py: each time point's channels, and then its alpha.
std::vector<double> flattened(const Image& image) {
  std::vector<double> values;
  for (Index time = 0; time < image.timePoints; ++time) {
    const Array<double> part = channelsOf(image.pixels, time * image.channels(), image.channels());
    values.insert(values.end(), part.begin(), part.end());
    if (image.alpha.empty()) continue;
    const Array<double> alpha = channelsOf(image.alpha, time);
    values.insert(values.end(), alpha.begin(), alpha.end());
  }
  return values;
}

bool same(double ours, double theirs, double tolerance = 0) {
  return std::isnan(ours) ? std::isnan(theirs)
                          : ours == theirs || std::abs(ours - theirs) <= tolerance * std::abs(ours);
}

std::string disagreement(const fs::path& file, const fs::path& folder) {
  const std::string bytes = readFile(folder / (file.filename().string() + ".values"), 1 << 30);
  std::vector<double> theirs(bytes.size() / 8);
  std::memcpy(theirs.data(), bytes.data(), bytes.size());
  const Image image = readImage(file);
  const Shape& shape = image.shape();
  const Index layout[] = {image.timePoints, headerOf(image).planes(), shape.depth, shape.height,
                          shape.width,      image.colour ? 1 : 0};
  for (int i = 0; i < 6; ++i) {
    if (layout[i] != theirs[i]) return fmt::format("axis {}: {}, not {}", i, layout[i], theirs[i]);
  }
  // astropy applies BSCALE in single precision.
  const double tolerance = file.extension() == ".fits" ? 2e-7 : 0;
  const std::vector<double> ours = flattened(image);
  for (std::size_t i = 0; i < ours.size(); ++i) {
    const double value = theirs[6] > 0 ? std::floor(ours[i] / 256) : ours[i];
    if (same(value, theirs[i + 7], tolerance)) continue;
    return fmt::format("value {}: {}, not {}", i, value, theirs[i + 7]);
  }
  // A region must hold what the same part of the whole does.
  const Region region{shape.width / 3,       shape.height / 2,       shape.depth / 2,
                      (shape.width + 1) / 2, (shape.height + 2) / 3, (shape.depth + 1) / 2};
  const Image part = openImage(file)->read(region, 0, image.timePoints);
  const auto equal = [](double first, double second) { return same(first, second); };
  return std::ranges::equal(part.pixels, crop(image.pixels, region), equal) ? "" : "a region";
}

// Empty where every file reads alike.
QString disagreements(const std::vector<fs::path>& files) {
  const test::ScratchFolder folder;
  std::vector<fs::path> arguments{folder.path()};
  arguments.insert(arguments.end(), files.begin(), files.end());
  QString found = python("independent_reader.py", arguments);
  if (!found.isEmpty()) return found;
  for (const fs::path& file : files) {
    std::string fault;
    try {
      fault = disagreement(file, folder.path());
    } catch (const InputError& error) {
      fault = error.what();
    }
    if (!fault.empty()) found += fmt::format("\n{}: {}", file.filename().string(), fault).c_str();
  }
  return found;
}

std::vector<fs::path> filesIn(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files.push_back(entry.path());
  }
  return files;
}

#define VERIFY_NO_FAULT(faults)                   \
  do {                                            \
    const QString found = (faults);               \
    QVERIFY2(found.isEmpty(), qPrintable(found)); \
  } while (false)

}  // namespace

class IndependentFilesTest : public QObject {
  Q_OBJECT

  test::ScratchFolder made_;

 private slots:
  void initTestCase() { VERIFY_NO_FAULT(python("independent_writer.py", {made_.path()})); }

  void readsWhatOthersWrite() { VERIFY_NO_FAULT(disagreements(filesIn(made_.path()))); }

  void readsThePublicCollection() {
    const fs::path folder = test::optionalData("formats");
    if (!fs::exists(folder)) QSKIP("The optional data is not here.");
    std::vector<fs::path> files = filesIn(folder);
    std::erase_if(files, [](const fs::path& file) {
      const std::string name = file.filename().string();
      return name.starts_with("LICENSE") || name.starts_with("COPYRIGHT") || name == "tb.fits" ||
             name == "blank.fits";
    });
    QVERIFY(files.size() > 200);
    VERIFY_NO_FAULT(disagreements(files));
    for (const char* name : {"tb.fits", "blank.fits"}) {
      VERIFY_REFUSED(readImage(folder / "fits" / name), name);
    }
  }

  void othersReadWhatWeWrite() {
    const test::ScratchFolder folder;
    for (const std::string name :
         {"imagej.tif", "calibrated.ome.tif", "rgba_stack.tif", "planar.tif", "sky.fits",
          "alpha.webp", "deep.pgm", "profile.png", "i1.fits", "u8.fits", "i2_big.npy",
          "2x5x7x3.npy", "mode_L.bmp"}) {
      const Image image = readImage(made_ / name);
      for (const FormatName& format : imageFormats()) {
        const fs::path path = folder / (name + format.extensions.front());
        const bool flat = image.shape().depth == 1;
        if (flat || format.name == "TIFF" || format.name == "FITS" || format.name == "NPY") {
          writeImage(path, image, {.depth = Depth::original});
        }
      }
    }
    VERIFY_NO_FAULT(disagreements(filesIn(folder.path())));
  }

  void everyCompressionGivesTheSameRamp() {
    const Array<double> ramp = readImage(made_ / "ramp_raw.tif").pixels;
    QCOMPARE(ramp(49, 39), 1999.0 * 32);
    for (const char* name :
         {"packbits", "tiff_lzw", "deflate", "predictor", "tiled", "big_endian", "bigtiff"}) {
      QVERIFY2(readImage(made_ / fmt::format("ramp_{}.tif", name)).pixels == ramp, name);
    }
  }

  void tilesThatAHeaderOnlyClaimsAreRefused() {
    std::string bytes = readFile(made_ / "ramp_tiled.tif", 1 << 20);
    const std::string heightTag("\1\1\4\0\1\0\0\0", 8);
    bytes.at(bytes.find(heightTag) + heightTag.size() + 1) = 1;
    QVERIFY_THROWS_EXCEPTION(InputError, decodeImage(bytes, "tiled.tif"));
  }

  void aStackCutWithinItsDescriptionIsRefused() {
    const std::string bytes = readFile(made_ / "calibrated.ome.tif", 1 << 20);
    QCOMPARE_GT(bytes.rfind("</OME>"), bytes.size() - 20);
    VERIFY_REFUSED(decodeImage(bytes.substr(0, bytes.size() - 20), "a"), "truncated");
  }

  void tilesWithoutSizeAreRefused() {
    std::string bytes = readFile(made_ / "rice.fits", 1 << 20);
    bytes.replace(bytes.find("ZTILE1") + 10, 20, fmt::format("{:20}", 0));
    QVERIFY_THROWS_EXCEPTION(InputError, decodeImage(bytes, "rice.fits"));
  }

  void matlabFilesFromPythonAreRead() {
    if (!test::isRead("MATLAB")) QSKIP("This build lacks matio.");
    const test::ScratchFolder folder;
    VERIFY_NO_FAULT(python("independent_matlab.py", {folder.path()}));
    VERIFY_REFUSED(readImage(folder / "headless.mat"), "without MATLAB's header");
    try {
      readImage(folder / "uint8.mat");
    } catch (const InputError& error) {
      QVERIFY2(QString(error.what()).contains("built without HDF5"), error.what());
      QSKIP("This build lacks HDF5.");
    }
    using enum SampleType;
    for (const auto& [name, type] : {std::pair{"uint8.mat", uint8},
                                     {"int16.mat", int16},
                                     {"uint32.mat", uint32},
                                     {"float32.mat", float32},
                                     {"float64.mat", float64},
                                     {"bare.mat", uint16},
                                     {"classed.mat", float64}}) {
      const test::Opened image = test::openedFile(folder / name);
      QVERIFY2(image.type == type && image.pixels == test::counting({4, 2, 5}, type).pixels, name);
      QCOMPARE(image.warnings, "");
    }
    const fs::path several = folder / "several.mat";
    QCOMPARE(openImage(several)->header().series,
             (std::vector<std::string>{"mask", "picture", "waves"}));
    QVERIFY(std::ranges::equal(test::openedFile(several, "mask").pixels,
                               std::array{1, 0, 0, 0, 1, 0, 0, 0, 1}));
    VERIFY_REFUSED(test::openedFile(several, "waves"), "complex");
    VERIFY_REFUSED(readImage(folder / "lzf.mat"), "'lzf'");
    VERIFY_REFUSED(readImage(folder / "outside.mat"), "other files");
    const std::string bytes = readFile(folder / "bare.mat", 1 << 20);
    VERIFY_REFUSED(decodeImage(bytes.substr(0, bytes.size() - 9), "a"), "truncated");
  }

  void calibrationReachesTheOutput() {
    const test::ScratchFolder folder;
    for (const std::string name :
         {"imagej.tif", "calibrated.ome.tif", "sky.fits", "rice.fits", "profile.jpg"}) {
      Image image = readImage(made_ / name);
      image.metadata.provenance = "{\n  \"psf\": \"" + std::string(99, 'x') + "l'été & <b>\"\n}";
      writeImage(folder / (name == "profile.jpg" ? "profile.png" : name), image);
    }
    VERIFY_NO_FAULT(python("independent_metadata.py", {folder.path(), made_.path()}));
  }
};

PROXLENS_SUITE(IndependentFilesTest)

}  // namespace proxlens

#include "independent_files_test.moc"
