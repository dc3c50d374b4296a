// The axes, calibration and optics that microscopy programs put in their files.
#include <fmt/format.h>

#include "tests/core/io/support.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace test;
using namespace std::literals;
using Values = std::vector<double>;

Opened fromImageJ(const std::string& lines, int pages = 1, TiffTags more = {}, int first = 0) {
  more.insert({{270, tiffText("ImageJ=1.53t\n" + lines)},
               {282, tiffRatios({5, 1})},
               {283, tiffRatios({5, 1})},
               {296, tiffShorts({1})}});
  return opened(MadeTiff().addNumberedPages(pages, more, first).bytes());
}

std::string omeXml(const std::string& body, const std::string& uuid = "own") {
  return fmt::format(R"(<?xml version="1.0"?><OME UUID="urn:uuid:{}">{}</OME>)", uuid, body);
}

std::string omeImage(const std::string& name, const Shape& shape, const std::string& content) {
  return fmt::format(
      R"(<Image Name="{}"><Pixels DimensionOrder="XYZCT" SizeZ="{}" SizeC="{}" PhysicalSizeX="0.1">{}</Pixels></Image>)",
      name, shape.depth, shape.channels, content);
}

std::string omeRun(const std::string& file, int count, int channel = 0) {
  return fmt::format(
      R"(<TiffData IFD="0" PlaneCount="{1}" FirstC="{2}"><UUID FileName="{0}.tif">urn:uuid:{0}</UUID></TiffData>)",
      file, count, channel);
}

std::string omeTiff(const std::string& xml, int pages, int first = 0) {
  return MadeTiff().addNumberedPages(pages, {{270, tiffText(xml)}}, first).bytes();
}

Opened withOptics(const std::string& model, const std::string& channels) {
  const std::string instrument = fmt::format(
      R"(<Instrument><Microscope Model="{}"/><Objective ID="a" LensNA="1.4" Immersion="Oil" NominalMagnification="63"/></Instrument>)",
      model);
  return opened(omeTiff(omeXml(instrument + omeImage("a", {2, 2, 2, 2}, channels)), 4));
}

}  // namespace

class MicroscopeFilesTest : public QObject {
  Q_OBJECT

 private slots:
  void imageJLeavesOutASpacingOfOne() {
    const Image image = fromImageJ("images=5\nslices=5\nunit=\\u00B5m\n", 5);
    QCOMPARE(image.metadata.spacingZ, 1000.0);
    QCOMPARE(fromImageJ("images=5\nslices=5\n", 5).metadata.spacingZ, 0.0);
    Image unknown = image;
    unknown.metadata.spacingZ = 0;
    QCOMPARE(rewritten(unknown, ".tif").metadata.spacingZ, 0.0);
  }

  void imageJUnitsAreUnescaped() {
    QCOMPARE(fromImageJ("unit=\\u00C5\n").metadata.spacingY, 0.02);
    QCOMPARE(fromImageJ("unit=\\u03BCm\n").metadata.spacingY, 200.0);
    QCOMPARE(fromImageJ("unit=\xb5m\n").metadata.spacingY, 200.0);
    const Metadata mixed = fromImageJ("unit=\\u00B5m\nyunit=nm\n").metadata;
    QCOMPARE(mixed.spacingX, 200.0);
    QCOMPARE(mixed.spacingY, 0.2);
  }

  void imageJValuesAreTheMeasurement() {
    QCOMPARE(fromImageJ("", 1, {{262, tiffShorts({0})}}, 4000).pixels[0], 4000.0);
    const Image withSign = fromImageJ("cf=0\nc0=-32768.0\nc1=1.0\n", 1, {}, 32700);
    QCOMPARE(withSign.pixels[0], -68.0);
    QVERIFY(withSign.type == SampleType::int16);
    QCOMPARE(fromImageJ("cf=0\nc0=1\nc1=0.5\n", 1, {}, 5).pixels[0], 3.5);
    const Opened curved = fromImageJ("cf=3\nc0=1\nc1=0.5\n", 1, {}, 5);
    QCOMPARE(curved.pixels[0], 5.0);
    QVERIFY(curved.warnings.contains("curve"));
  }

  void theFrameIntervalIsKept() {
    Image film = fromImageJ("images=3\nframes=3\nfinterval=2.5\ntunit=min\n", 3);
    QCOMPARE(film.metadata.frameInterval, 150.0);
    QCOMPARE(rewritten(film, ".tif").metadata.frameInterval, 150.0);
    QCOMPARE(rewritten(film, ".fits").metadata.frameInterval, 150.0);
    film.metadata.channelNames = {"GFP"};  // So that it is written as OME.
    QCOMPARE(rewritten(film, ".tif").metadata.frameInterval, 150.0);
  }

  void anOmeFileFindsItsOwnSeries() {
    const std::string body = omeImage("first", {2, 2, 3, 2}, omeRun("other", 6)) +
                             omeImage("second", {2, 2, 6, 1}, omeRun("own", 6));
    const std::string renamed = omeTiff(omeXml(body), 6);
    const Opened image = opened(renamed);
    QVERIFY(image.shape() == (Shape{2, 2, 6, 1}));
    QVERIFY(image.warnings.contains("2 series"));
    QVERIFY(opened(renamed, "second").warnings.isEmpty());
    VERIFY_REFUSED(opened(renamed, "1"), "'other.tif' is missing");
    VERIFY_REFUSED(opened(renamed, "3"), "'3' is not among its series");
  }

  void omeSeriesMayDifferInSize() {
    const std::string body = omeImage("small", {2, 2}, R"(<TiffData IFD="0"/>)") +
                             omeImage("wide", {3, 1}, R"(<TiffData IFD="1"/>)");
    MadeTiff file;
    file.addNumberedPages(1, {{270, tiffText(omeXml(body))}});
    file.addDirectory(file.page({3, 1}, 8, "abc"));
    QVERIFY(std::ranges::equal(opened(file.bytes(), "wide").pixels, "abc"sv));
  }

  void anOmeSetIsReadFromAnyOfItsFiles() {
    const ScratchFolder folder;
    const std::string set =
        omeImage("set", {2, 2, 3, 2},
                 R"(<Channel Name="A"/><Channel Name="B"/>)" + omeRun("a", 3) + omeRun("b", 3, 1));
    const std::string pointer = R"(<BinaryOnly MetadataFile="set.companion.ome"/>)";
    writeFile(folder / "set.companion.ome", omeXml(set, "set"), false);
    writeFile(folder / "a.tif", omeTiff(omeXml(pointer, "a"), 3), false);
    writeFile(folder / "b.tif", omeTiff(omeXml(pointer, "b"), 3, 10), false);
    for (const char* name : {"a.tif", "b.tif", "set.companion.ome"}) {
      const Opened image = openedFile(folder / name);
      QCOMPARE(pixelOf(image, 0, 0, 2), (Values{2, 12}));
      QCOMPARE(image.warnings, "");
    }
    std::filesystem::remove(folder / "a.tif");
    const Opened part = openedFile(folder / "b.tif");
    QVERIFY(part.warnings.contains("'a.tif' is missing"));
    QVERIFY(part.shape() == (Shape{2, 2, 3, 1}) && part.metadata.channelNames.at(0) == "B");
    std::filesystem::remove(folder / "set.companion.ome");
    QVERIFY(openedFile(folder / "b.tif").warnings.contains("set.companion.ome"));
  }

  void anOmeSetStaysInItsFolder() {
    const ScratchFolder folder;
    makeFolder(folder / "inner");
    writeFile(folder / "b.tif", omeTiff("", 1), false);
    writeFile(
        folder / "inner/a.tif",
        omeTiff(omeXml(omeImage("", {2, 2, 1, 2}, omeRun("a", 1) + omeRun("../b", 1, 1)), "a"), 1),
        false);
    QCOMPARE(openedFile(folder / "inner/a.tif").channels(), 1);
  }

  void omeOpticsAreKeptForEachChannel() {
    const std::string channels =
        R"(<Channel AcquisitionMode="LaserScanningConfocalMicroscopy" EmissionWavelength="520" ExcitationWavelength="488" PinholeSize="99.18"/>)"
        R"(<Channel Name="B" AcquisitionMode="WideField" EmissionWavelength="0.6" EmissionWavelengthUnit="um"/>)";
    const Opened known = withOptics("LSM 880", channels);
    QVERIFY(known.metadata.optics == (Optics{1.4, 1.515, {520, 600}, {488, 0}, {2, 0}}));
    QCOMPARE(known.warnings, "");
    QVERIFY(rewritten(known, ".tif").metadata.optics == known.metadata.optics);
    const Opened unknown = withOptics("Home made", channels);
    QCOMPARE(unknown.metadata.optics.pinholes, (Values{1, 0}));
    QVERIFY(unknown.warnings.contains("pinhole"));
    QVERIFY(withOptics("", R"(<Channel AcquisitionMode="STED" EmissionWavelength="520"/>)")
                .metadata.optics.wavelengths.empty());
  }

  // As ZEN gives them in a file from an LSM 880 with a 63x/1.4 objective.
  void pinholesAgreeWithZeisssOwnAiryUnits() {
    for (const auto& [emission, units] : {std::pair{"653.597", 4.08}, {"450", 5.93}}) {
      const std::string channel =
          "<Channel AcquisitionMode='LaserScanningConfocalMicroscopy' PinholeSize='254.4364' "
          "EmissionWavelength='"s +
          emission + "'/>";
      QCOMPARE(withOptics("LSM 880", channel + channel).metadata.optics.pinholes.at(0), units);
    }
  }

  void lsmHasItsAxesVoxelsAndOptics() {
    for (int channels = 1; channels <= 4; ++channels) {
      const Opened image = opened(madeLsm(3, channels, 2));
      QCOMPARE(image.warnings,
               "The file does not name the microscope, so its pinhole is put in Airy units as for "
               "an LSM 880. ");
      QVERIFY(image.shape() == (Shape{2, 2, 3, 2 * channels}) && image.timePoints == 2 &&
              !image.colour);
      QCOMPARE(pixelOf(image, 1, 1, 2).back(), 120.0 + channels - 1);
      const Metadata& metadata = image.metadata;
      QCOMPARE((Values{metadata.spacingX, metadata.spacingZ, metadata.frameInterval}),
               (Values{100, 300, 2.5}));
      const Optics& optics = metadata.optics;
      QCOMPARE((Values{optics.aperture, optics.immersionIndex, optics.pinholes.at(0)}),
               (Values{1.4, 1.515, 1.1}));
      QCOMPARE((Values{optics.wavelengths.back(), optics.excitations.back()}),
               (Values{450.0 + 70 * channels, 418.0 + 70 * channels}));
    }
  }

  void microManagerNamesEachPagesPlace() {
    const Image image = opened(madeNdTiff());
    QCOMPARE(image.timePoints, 3);
    QCOMPARE(pixelOf(image), (Values{0, 1, 2, 3, 4, 5}));
    QCOMPARE(image.metadata.channelNames, (std::vector{"GFP"s, "DAPI"s}));
    QCOMPARE((Values{image.metadata.spacingX, image.metadata.frameInterval}), (Values{250, 1.5}));
  }

  void mrcAndDeltaVisionHaveTheirAxes() {
    const Image map = opened(madeMrc(false));
    QVERIFY(map.shape() == (Shape{3, 2, 12}));
    QCOMPARE((Values{map.pixels(2, 1, 11), map.metadata.spacingX, map.metadata.spacingZ}),
             (Values{11, 1, 2}));
    const Image stack = opened(madeMrc(true));
    QCOMPARE(pixelOf(stack, 0, 0, 1), (Values{2, 3, 8, 9}));
    QCOMPARE(stack.metadata.optics.wavelengths, (Values{525, 632}));
    QCOMPARE(stack.metadata.spacingZ, 300.0);
    VERIFY_REFUSED(opened(madeMrc(true).substr(0, 1100)), "truncated");
  }
};

PROXLENS_SUITE(MicroscopeFilesTest)

}  // namespace proxlens

#include "microscope_files_test.moc"
