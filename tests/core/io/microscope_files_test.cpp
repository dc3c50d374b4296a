// The axes, calibration and optics that microscopy programs put in their files.
#include <fmt/format.h>

#include "core/workflow/batch/batch.h"
#include "tests/core/io/support.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using namespace test;
using namespace std::literals;
using Numbers = std::vector<double>;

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

// A slice in each file, whose value is its number. The attributes are those of each TiffData.
std::string omeSlices(int count, const std::string& attributes, const std::string& set = "") {
  std::string runs;
  for (int z = count - 1; z >= 0; --z) {
    runs += fmt::format(
        R"(<TiffData FirstZ="{0}" {1}><UUID FileName="{0}.tif">urn:uuid:{2}{0}</UUID></TiffData>)",
        z, attributes, set);
  }
  return omeImage("", {2, 2, count}, runs);
}

void writeSlices(const ScratchFolder& folder, int count, const std::string& attributes = "") {
  for (int z = 0; z < count; ++z) {
    writeFile(folder / fmt::format("{}.tif", z),
              omeTiff(omeXml(omeSlices(count, attributes), std::to_string(z)), 1, z), true);
  }
}

Numbers slicesOf(const Image& image, Index channel = 0) {
  Numbers values;
  for (Index z = 0; z < image.shape().depth; ++z) values.push_back(image.pixels(0, 0, z, channel));
  return values;
}

Opened withModulo(const std::string& element, const std::string& reference = "m") {
  return opened(omeTiff(
      omeXml(fmt::format(
          R"(<Image><Pixels DimensionOrder="XYZCT" SizeZ="6" SizeC="2"><Channel Name="A"/><TiffData/></Pixels><AnnotationRef ID="{}"/></Image>)"
          R"(<StructuredAnnotations><XMLAnnotation ID="m"><Value><Modulo>{}</Modulo></Value></XMLAnnotation></StructuredAnnotations>)",
          reference, element)),
      12));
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

  void imageJPalettesAreColourOnlyWhereItSaysSo() {
    std::vector<std::uint16_t> palette(768);
    palette[97] = 0x1000, palette[256 + 97] = 0x2000, palette[512 + 97] = 0x3000;
    for (const auto& [line, wanted] :
         {std::pair{"8bitcolor=true\n", Numbers{16, 32, 48}}, {"", {97}}}) {
      MadeTiff file;
      file.addDirectory(file.page({1, 1}, 8, "a",
                                  {{262, tiffShorts({3})},
                                   {270, tiffText("ImageJ=1.53t\n"s + line)},
                                   {320, tiffShorts(palette)}}));
      QCOMPARE(pixelOf(opened(file.bytes())), wanted);
    }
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
      QCOMPARE(pixelOf(image, 0, 0, 2), (Numbers{2, 12}));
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

  void omeFilesAreKnownByTheirUuids() {
    const ScratchFolder folder;
    writeSlices(folder, 3);
    std::filesystem::rename(folder / "1.tif", folder / "renamed.tif");
    std::filesystem::rename(folder / "2.tif", folder / "1.tif");
    QCOMPARE(slicesOf(openedFile(folder / "0.tif")), (Numbers{0, 1, 2}));
    QCOMPARE(slicesOf(openedFile(folder / "1.tif")), (Numbers{0, 1, 2}));

    std::filesystem::remove(folder / "1.tif");
    writeFile(folder / "2.tif", omeTiff(omeXml(omeSlices(3, "", "other"), "other2"), 1, 99), false);
    const Opened part = openedFile(folder / "0.tif");
    QCOMPARE(slicesOf(part), (Numbers{0, 1}));
    QVERIFY(part.warnings.contains("'2.tif' is missing"));
  }

  void aCompanionOfAnotherSetIsNotBelieved() {
    const ScratchFolder folder;
    writeFile(folder / "0.tif",
              omeTiff(omeXml(R"(<BinaryOnly MetadataFile="a.ome" UUID="urn:uuid:a"/>)", "0"), 1),
              false);
    writeFile(folder / "a.ome", omeXml(omeSlices(1, "", "other"), "b"), false);
    const Opened alone = openedFile(folder / "0.tif");
    QVERIFY(alone.metadata.spacingX == 0 && alone.warnings.contains("another set"));
    writeFile(folder / "a.ome", omeXml(omeSlices(1, ""), "b"), true);
    QCOMPARE(openedFile(folder / "0.tif").metadata.spacingX, 100.0);
  }

  void aCompanionMayDescribePlainFiles() {
    const ScratchFolder folder;
    writeFile(folder / "set.ome", omeXml(omeSlices(2, ""), "set"), false);
    writeFile(folder / "0.tif", omeTiff("", 1, 0), false);
    writeFile(folder / "1.tif", omeTiff("", 1, 1), false);
    QCOMPARE(slicesOf(openedFile(folder / "set.ome")), (Numbers{0, 1}));
  }

  void omePlaneCountsMayBeLeftOut() {
    const ScratchFolder folder;
    for (const char* attributes : {"", R"(IFD="0")"}) {
      writeSlices(folder, 12, attributes);
      const Opened stack = openedFile(folder / "5.tif");
      QCOMPARE(slicesOf(stack), (Numbers{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}));
      QCOMPARE(stack.warnings, "");
      const std::string set = omeImage(
          "", {2, 2, 3, 2},
          fmt::format(
              R"(<TiffData {0}><UUID>urn:uuid:a</UUID></TiffData><TiffData {0} FirstC="1"><UUID>urn:uuid:b</UUID></TiffData>)",
              attributes));
      writeFile(folder / "a.tif", omeTiff(omeXml(set, "a"), 3), true);
      writeFile(folder / "b.tif", omeTiff(omeXml(set, "b"), 3, 10), true);
      QCOMPARE(slicesOf(openedFile(folder / "a.tif"), 1), (Numbers{10, 11, 12}));
    }
  }

  void anOmeModuloAxisIsNotDepth() {
    for (
        const char* element :
        {R"(<ModuloAlongZ Type="phase" Start="0" Step="0.1" End="0.2"/>)",
         R"(<ModuloAlongZ Type="phase"><Label>0</Label><Label>120</Label><Label>240</Label></ModuloAlongZ>)"}) {
      const Opened image = withModulo(element);
      QVERIFY(image.timePoints == 3 && image.warnings.contains("'phase', of 3 steps"));
      QCOMPARE(pixelOf(image, 0, 0, 0), (Numbers{0, 6, 1, 7, 2, 8}));
      QCOMPARE(pixelOf(image, 0, 0, 1), (Numbers{3, 9, 4, 10, 5, 11}));
      QCOMPARE(withModulo(element, "another").shape().depth, 6);
    }
    QCOMPARE(withModulo(R"(<ModuloAlongC Start="1" End="2"/>)").metadata.channelNames,
             (std::vector{"A"s, "A"s}));
    const Opened uneven = withModulo(R"(<ModuloAlongZ Start="1" End="4"/>)");
    QVERIFY(uneven.shape().depth == 6 && uneven.warnings.contains("do not divide"));
  }

  void oneFileStandsForAnOmeSetInABatch() {
    const ScratchFolder folder;
    const auto planned = [&](const std::string& series = {}) {
      std::string names;
      for (const BatchItem& item : planBatch(
               {.inputs = {folder.path().string()}, .folder = folder / "out", .reading = {series}}))
        names += item.output.filename().string() + ' ';
      return names;
    };
    writeSlices(folder, 4);
    QCOMPARE(planned(), "0.tif "s);
    writeFile(folder / "set.ome", omeXml(omeSlices(4, ""), "set"), false);
    QCOMPARE(planned(), "set.ome.tif "s);
    std::filesystem::remove(folder / "set.ome");
    // With a gap among its slices it is no stack, and each file is a picture of its own.
    std::filesystem::remove(folder / "2.tif");
    QCOMPARE(planned(), "0.tif 1.tif 3.tif "s);
    const std::string positions = omeImage("a", {2, 2}, omeRun("3", 1)) +
                                  omeImage("b", {2, 2, 1, 2}, omeRun("0", 1) + omeRun("1", 1, 1));
    for (const std::string name : {"0", "1", "3"})
      writeFile(folder / (name + ".tif"), omeTiff(omeXml(positions, name), 1), true);
    QCOMPARE(planned(), "0.tif 3.tif "s);
    QCOMPARE(planned("b"), "0.tif "s);
  }

  void anOutputNamedOmeIsOme() {
    for (const Shape& shape : {Shape{2, 2}, Shape{2, 2, 3}}) {
      Image image = counting(shape, SampleType::uint16);
      image.metadata.spacingX = image.metadata.spacingY = 100;
      image.metadata.optics = {1.2, 1.333, {510}};
      for (const char* extension : {".ome.tif", ".OME.TIFF"}) {
        const Image copy = rewritten(image, extension);
        QVERIFY(copy.pixels == image.pixels && copy.metadata == image.metadata);
      }
    }
  }

  void onlyOilIsInferredFromTheAperture() {
    const auto indexOf = [](const std::string& objective, const std::string& settings = "") {
      return opened(
                 omeTiff(
                     omeXml(fmt::format(
                         R"(<Objective ID="a" {}/><Image><ObjectiveSettings ID="a" {}/><Pixels DimensionOrder="XYZCT"/></Image>)",
                         objective, settings)),
                     1))
          .metadata.optics.immersionIndex;
    };
    QCOMPARE(indexOf("LensNA='1.4' Immersion='Other'"), 1.515);
    QCOMPARE(indexOf("LensNA='1.45' Immersion='Air'"), 1.515);
    QCOMPARE(indexOf("LensNA='1.2'"), 0.0);
    QCOMPARE(indexOf("LensNA='1.2' Immersion='Water'", "RefractiveIndex='1'"), 1.333);
    QCOMPARE(indexOf("LensNA='1.2' Immersion='Multi'", "RefractiveIndex='1.47'"), 1.47);
  }

  void anOmeMicroSignMayBeOneByte() {
    QCOMPARE(opened(omeTiff(omeXml("<Image><Pixels DimensionOrder='XYZCT' PhysicalSizeX='0.2' "
                                   "PhysicalSizeXUnit='\xb5m'/></Image>"),
                            1))
                 .metadata.spacingX,
             200.0);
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
    QCOMPARE(unknown.metadata.optics.pinholes, (Numbers{1, 0}));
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
      QCOMPARE((Numbers{metadata.spacingX, metadata.spacingZ, metadata.frameInterval}),
               (Numbers{100, 300, 2.5}));
      const Optics& optics = metadata.optics;
      QCOMPARE((Numbers{optics.aperture, optics.immersionIndex, optics.pinholes.at(0)}),
               (Numbers{1.4, 1.515, 1.1}));
      QCOMPARE((Numbers{optics.wavelengths.back(), optics.excitations.back()}),
               (Numbers{450.0 + 70 * channels, 418.0 + 70 * channels}));
    }
  }

  void microManagerNamesEachPagesPlace() {
    const Image image = opened(madeNdTiff());
    QCOMPARE(image.timePoints, 3);
    QCOMPARE(pixelOf(image), (Numbers{0, 1, 2, 3, 4, 5}));
    QCOMPARE(image.metadata.channelNames, (std::vector{"GFP"s, "DAPI"s}));
    QCOMPARE((Numbers{image.metadata.spacingX, image.metadata.frameInterval}), (Numbers{250, 1.5}));
  }

  void mrcAndDeltaVisionHaveTheirAxes() {
    const Image map = opened(madeMrc(false));
    QVERIFY(map.shape() == (Shape{3, 2, 12}));
    QCOMPARE((Numbers{map.pixels(2, 1, 11), map.metadata.spacingX, map.metadata.spacingZ}),
             (Numbers{11, 1, 2}));
    const Image stack = opened(madeMrc(true));
    QCOMPARE(pixelOf(stack, 0, 0, 1), (Numbers{2, 3, 8, 9}));
    QCOMPARE(stack.metadata.optics.wavelengths, (Numbers{525, 632}));
    QCOMPARE(stack.metadata.spacingZ, 300.0);
    VERIFY_REFUSED(opened(madeMrc(true).substr(0, 1100)), "truncated");
  }

  void mrcValuesKeepTheirSign() {
    const auto read = [](std::int32_t mode, const std::vector<float>& range,
                         const std::string& values, std::int32_t version = 0) {
      std::string bytes = madeMrc(false).substr(0, 1040) + values;
      place<std::int32_t>(bytes, 0, {2, 2, 1, mode});
      place(bytes, 76, range);
      place<std::int32_t>(bytes, 108, {version});
      const Image image = opened(bytes);
      return Numbers(image.pixels.begin(), image.pixels.end());
    };
    const std::string grey = packed<std::uint8_t>({120, 126, 130, 200});
    QCOMPARE(read(0, {120, 200}, grey), (Numbers{120, 126, 130, 200}));
    QCOMPARE(read(0, {120, 200}, grey, 20140), (Numbers{120, 126, 130, 200}));
    QCOMPARE(read(0, {-126, 126}, grey), (Numbers{120, 126, -126, -56}));
    // With no range, the standard decides if the file names it, and otherwise the picture does.
    QCOMPARE(read(0, {0, -1}, grey, 20141), (Numbers{120, 126, -126, -56}));
    QCOMPARE(read(0, {0, 0}, grey), (Numbers{120, 126, 130, 200}));
    QCOMPARE(read(0, {0, 0}, packed<std::int8_t>({-3, 2, -1, 9})), (Numbers{-3, 2, -1, 9}));
    const std::string wide = packed<std::uint16_t>({0, 1, 2, 65000});
    QCOMPARE(read(1, {0, 65000}, wide).back(), 65000.0);
    QCOMPARE(read(1, {-536, 2}, wide).back(), -536.0);
  }
};

PROXLENS_SUITE(MicroscopeFilesTest)

}  // namespace proxlens

#include "microscope_files_test.moc"
