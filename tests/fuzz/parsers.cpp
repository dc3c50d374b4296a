// libFuzzer targets for the parsers that we wrote; scripts/fuzz runs them. Each must accept its
// input and keep its promises, or throw an InputError. PROXLENS_FUZZ_PARSER names the one to run,
// and its seeds are written to the folder PROXLENS_FUZZ_SEEDS.
#include <fmt/format.h>

#include <QApplication>
#include <cmath>
#include <cstdlib>
#include <set>
#include <source_location>
#include <sstream>

#include "core/base/error.h"
#include "core/base/shell.h"
#include "core/image/region_sources.h"
#include "core/io/atomic_file.h"
#include "core/io/formats/jpeg_segments.h"
#include "core/io/formats/photographs/heif_layout.h"
#include "core/io/formats/png_chunks.h"
#include "core/io/formats/stack_description.h"
#include "core/io/formats/stacks/ome_xml.h"
#include "core/io/formats/tiff_file.h"
#include "core/io/image_file.h"
#include "core/io/matrix_file.h"
#include "core/io/text_file.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/races/race_text.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/recipe_options.h"
#include "core/solvers/catalogue.h"
#include "core/teaching/lesson.h"
#include "tests/support/made_files.h"
#include "tests/support/made_heif.h"
#include "tests/support/manifest_changes.h"
#include "ui/classwork/hand_in.h"
#include "ui/project/project.h"
#include "ui/project/project_checks.h"
#include "ui/project/version_2.h"
#include "ui/typeset/figure.h"
#include "ui/typeset/rich_text.h"
#include "ui/typeset/svg_path.h"
#include "ui/typeset/typeset.h"

namespace proxlens {
namespace {

using Seeds = std::vector<std::string>;

void require(bool kept, std::source_location where = std::source_location::current()) {
  if (kept) return;
  fmt::print(stderr, "A promise was broken at line {}.\n", where.line());
  std::abort();
}

// What we wrote ourselves must not be refused.
void requireReadsBack(const std::function<bool()>& same) {
  try {
    require(same());
  } catch (const InputError& error) {
    fmt::print(stderr, "{}\n", error.what());
    require(false);
  }
}

std::vector<const Catalogue*> catalogues() {
  return {&psfCatalogue(),        &noiseCatalogue(),    &priorCatalogue(),
          &constraintCatalogue(), &boundaryCatalogue(), &methodCatalogue()};
}

// The first letter picks the catalogue.
void feedChoice(std::string_view bytes) {
  if (bytes.empty()) return;
  const Catalogue& catalogue = *catalogues()[static_cast<unsigned char>(bytes[0]) % 6];
  const Choice choice = Choice::parse(bytes.substr(1), catalogue);
  requireReadsBack([&] { return Choice::parse(choice.toString(), catalogue) == choice; });
  if (&catalogue == &methodCatalogue() && choice.name() != "auto") toMethod(choice);
}

Seeds choiceSeeds() {
  Seeds seeds;
  char letter = '0';
  for (const Catalogue* catalogue : catalogues()) {
    for (const Entry& entry : catalogue->entries) {
      std::string text = letter + entry.name;
      char mark = ':';
      for (const Parameter& parameter : entry.parameters) {
        text +=
            fmt::format("{}{}={}", std::exchange(mark, ','), parameter.key, parameter.defaultValue);
      }
      seeds.push_back(text);
    }
    ++letter;
  }
  return seeds;
}

Image smallImage(const Shape& shape, SampleType type, Index timePoints = 1) {
  Image image{.pixels = Array<double>(shape),
              .timePoints = timePoints,
              .colour = shape.channels == 3,
              .type = type};
  for (Index i = 0; i < shape.size(); ++i) image.pixels[i] = i;
  return image;
}

void feedImage(std::string_view bytes) {
  const Image image = decodeImage(bytes, "input");
  require(image.shape().channels == image.channels() * image.timePoints);
  require(!image.colour || image.channels() == 3);
}

void feedNpy(std::string_view bytes) {
  if (bytes.starts_with("\x93NUMPY")) feedImage(bytes);
}

void feedPnm(std::string_view bytes) {
  if (bytes.starts_with('P')) feedImage(bytes);
}

Seeds npySeeds() {
  Seeds seeds;
  for (int type = 0; type <= static_cast<int>(SampleType::float64); ++type) {
    const Shape shape{2, 3, 1 + type % 2, 1 + type % 4};
    const Image image = smallImage(shape, static_cast<SampleType>(type), type % 4 == 3 ? 2 : 1);
    seeds.push_back(encodeImage(image, ".npy", {.depth = Depth::original}));
  }
  seeds.push_back(seeds.back());
  seeds.back().replace(seeds.back().find("False"), 5, "True ");
  return seeds;
}

Seeds pnmSeeds() {
  return {"P1\n# Bits\n3 2\n010\n101\n", "P2 2 2 15 0 5 10 15\n",
          "P3 1 2 999 1 2 3 4 5 6\n",    "P4 9 1 ab",
          "P5 2 1 65535 abcd",           "P6 1 1 255 abc"};
}

// Only while the input stays in that format, so that the time goes on its parser.
void feedFormat(std::string_view bytes, std::initializer_list<std::string_view> names) {
  MemoryBytes file{std::string(bytes)};
  const Format* format = formatOfContent(file);
  if (format == nullptr || std::ranges::count(names, format->name) == 0) return;
  // A compressed picture may rightly be far larger than its file.
  const std::unique_ptr<ImageSource> source =
      format->open(std::make_unique<MemoryBytes>(std::string(bytes)), {});
  const ImageHeader& header = source->header();
  require(std::isfinite(header.metadata.spacingX) &&
          (!header.colour || header.shape.channels == 3));
  if (bytesToHold(header) < 1e7) source->read(header.frame(), 0, header.timePoints);
}

Seeds xisfSeeds() {
  return {
      test::madeXisf(
          "<Image geometry='2:1:3' sampleFormat='UInt8' colorSpace='RGB' location='PLACE' "
          "pixelStorage='Normal'>"
          "<FITSKeyword name='A' value='1' comment='b'/><ColorFilterArray pattern='RGGB'/>"
          "<Property id='AstrometricSolution:ReferenceImageCoordinates' type='F32Vector' "
          "location='inline:hex'>0000803f0000803f</Property>"
          "<ICCProfile location='inline:hex'>00ff</ICCProfile></Image>",
          "abcdef"),
      test::madeXisf(
          "<Image geometry='2:1:1' sampleFormat='UInt16' location='embedded'>"
          "<Data encoding='hex' compression='lz4+sh:4:2' subblocks='5,4'>4001020304</Data></Image>",
          "")};
}

void feedPngChunks(std::string_view bytes) {
  MemoryBytes file{std::string(bytes)};
  require(pngWithoutPixels(file).size() <= bytes.size());
}

void feedJpegEnd(std::string_view bytes) {
  require(findJpegEnd(bytes).offset <= bytes.size());
}

Seeds jpegSeeds() {
  return {encodeImage(smallImage({4, 4, 1, 3}, SampleType::uint8), ".jpg")};
}

void feedTable(std::string_view bytes) {
  const Array<double> table = parseMatrix(decodeText(bytes));
  require(!table.empty() && std::ranges::all_of(table, [](double x) { return std::isfinite(x); }));
}

Seeds tableSeeds() {
  using namespace std::literals;
  return {"1,2,1\n2,4,2\n1,2,1\n",
          "\xef\xbb\xbfMeasured PSF\r\n0,5;1.234,5\r\n2e-3;\"4\"\r\n",
          "# Slices\n1 2\n3 4\n\n5 6\n7 8 # Last\n",
          ",0,1\n0,0.25,0.5\n1,0.125,−1\n",
          "[[1.\t2.];\r [3.\t#N/A]]",
          "\377\3761\0|\0002\0\n\0"s};
}

void feedRace(std::string_view bytes) {
  const std::string stored = toJson(parseRaces(decodeText(bytes), "run"));
  requireReadsBack([&] { return toJson(parseRaces(stored, "run")) == stored; });
}

Seeds raceSeeds() {
  const std::string trace =
      "run,iteration,objective,seconds\nA,0,2,0\nA,1,1.5,0.1\n\"B, C\",0,2,0\n";
  return {trace, toJson(parseRaces(trace, "run"))};
}

// The description goes on a real file of twelve pages, so that what it claims is acted on.
void feedDescription(std::string_view bytes) {
  parseStackDescription(bytes, 3);
  // That takes a hundred times as long, so it is done once for each layout.
  const OmeDocument ome = parseOme(bytes);
  const std::optional<StackDescription> stack =
      ome.series.empty() ? parseStackDescription(bytes, 1) : ome.series[0].stack;
  static std::set<std::size_t> tried;
  if (!stack) return;
  std::string layout = fmt::format("{} {} {} {} {} {} {} {}", stack->depth, stack->channels,
                                   stack->timePoints, stack->order, stack->spacingX,
                                   stack->spacingZ, stack->resolutionUnit, bytes.size() % 4 == 0);
  layout += fmt::format(" {} {}", stack->valueOffset, stack->valueSlope);
  for (const OmeDocument::Series& series : ome.series) {
    for (const OmeDocument::Run& run : series.runs) {
      layout += fmt::format(" {} {} {} {} {} {}", run.z, run.channel, run.timePoint, run.directory,
                            run.count, run.file.empty());
    }
  }
  if (!tried.insert(std::hash<std::string>()(layout)).second) return;

  MemoryBytes tiff;
  {
    const TiffFile file(tiff, false);
    TIFFSetField(file, TIFFTAG_IMAGEDESCRIPTION, std::string(bytes).c_str());
    const unsigned char pages = bytes.size() % 4 == 0 ? 1 : 12;
    for (unsigned char page = 0; page < pages; ++page) {
      for (const int tag : {TIFFTAG_IMAGEWIDTH, TIFFTAG_IMAGELENGTH, TIFFTAG_PHOTOMETRIC}) {
        TIFFSetField(file, tag, 1);
      }
      TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, 8);
      require(TIFFWriteScanline(file, &page, 0, 0) == 1 && TIFFWriteDirectory(file) == 1);
    }
  }
  const Image image = decodeImage(tiff.bytes(), "input");
  const Metadata& metadata = image.metadata;
  require(std::isfinite(metadata.spacingX) && std::isfinite(metadata.spacingZ));
  requireReadsBack([&] {
    const Image again = decodeImage(encodeImage(image, ".tif"), "output");
    return again.pixels == image.pixels && again.timePoints == image.timePoints;
  });
}

ImageHeader calibratedStack() {
  return {.shape = {1, 1, 3, 2},
          .timePoints = 2,
          .metadata = {.spacingX = 110, .spacingZ = 300, .channelNames = {"DAPI", "<GFP>"}}};
}

Seeds imageJSeeds() {
  return {imageJDescription(calibratedStack(), "micron"),
          "ImageJ=1.54\nimages=12\nunit=\\u00B5m\nzunit=nm\nspacing=2\n",
          R"({"shape": [2, 6, 1, 1], "axes": "CZYX", "truncated": true})"};
}

Seeds omeSeeds() {
  return {omeDescription(calibratedStack()),
          R"(<OME><Pixels DimensionOrder="XYZTC" SizeZ="6" SizeC="2" PhysicalSizeX="5" )"
          R"(PhysicalSizeXUnit="nm"><TiffData FirstC="1" IFD="0" PlaneCount="6"/>)"
          R"(<TiffData FirstZ="0" FirstT="0" IFD="6" PlaneCount="6"/></Pixels></OME>)"};
}

void feedRecipe(std::string_view bytes) {
  const Recipe recipe = recipeFromJson(decodeText(bytes));
  requireReadsBack([&] { return recipeFromJson(toJson(recipe)) == recipe; });
  unsuitable(recipe);
  deblurCommand("in.tif", "out.tif", recipe);
}

Seeds recipeSeeds() {
  const Recipe busy = withSettings({}, {{"psf", "disk:radius=3"},
                                        {"psf", "file:path=beads.tif"},
                                        {"noise", "poisson:gain=2"},
                                        {"prior", "wavelet:weight=discrepancy"},
                                        {"method", "fista"},
                                        {"mask", "mask.png"},
                                        {"psf-grid", "3x2"},
                                        {"iterations", "20"}});
  return {toJson(Recipe{}), toJson(busy),
          R"({"Version": 1, "psf": "motion:length=9", "seconds": 2})"};
}

// An option and its value on each line.
void feedOptions(std::string_view bytes) {
  std::vector<Setting> settings;
  const std::string text = decodeText(bytes);
  if (text.find('\0') != std::string::npos) return;  // No command line can hold one.
  std::istringstream lines(text);
  for (std::string option, value; lines >> option && std::getline(lines >> std::ws, value);) {
    settings.push_back({option, value});
  }
  const Recipe recipe = withSettings({}, settings);
  requireReadsBack([&] { return recipeFromJson(toJson(recipe)) == recipe; });
  for (const Shell shell : {Shell::posix, Shell::commandPrompt}) shellQuoted(bytes, shell);
}

Seeds optionSeeds() {
  return {"mask brush:4,20,30,60,30/2,50,50\nregion 10,10,70,60\n",
          "psf gibson-lanni\npsf-grid 1x1x5\naxes T5Z8YX\nvoxel 110,300\n",
          "mosaic RGGB\nsaturation 60000\nflaws none\nstar-width 2\n",
          "psf auto:candidate=2\nprior learned:weight=2\nnoise camera\npsf-grid auto\n"};
}

void feedProject(std::string_view bytes) {
  MemoryBytes source{std::string(bytes)};
  ui::readProject(source, "input");
}

ui::Project smallProject() {
  const auto image = std::make_shared<const Image>(smallImage({3, 2}, SampleType::uint8));
  const ui::Document document{.name = "Seed", .image = image};
  ui::Project project;
  project.subject = {std::make_shared<const ui::Document>(document), image, image};
  project.settings.simulation.emplace();
  ui::Run run{.number = 1, .name = "Run", .subject = project.subject};
  run.take(std::make_shared<const Result>(
      Result{.image = *image,
             .psf = Blur({2}, std::vector(2, Array<double>(Shape{1}, 1)), {0, 0, 0, 3}),
             .recipe = withSettings({}, {{"region", "1,0,2,2"}, {"crop", ""}}),
             .trace = {{}, {}}}));
  project.runs = {run};
  return project;
}

Seeds projectSeeds() {
  const auto path = std::filesystem::path(std::getenv("PROXLENS_FUZZ_SEEDS")) / "0";
  ui::writeProject(path, smallProject());
  return {readFile(path, textFileLimit)};
}

// The checksums of a zip would stop nearly every change, so project.json is also fed alone, beside
// sound arrays.
void feedManifest(std::string_view bytes) {
  static const ui::Project project = smallProject();
  static const std::vector<ui::ZipEntry> entries = ui::entriesOf(project);
  try {
    const ui::Project read = ui::readVersion2([&](const std::string& name) {
      if (name == ui::manifestName) return std::string(bytes);
      const auto entry = std::ranges::find(entries, name, &ui::ZipEntry::name);
      if (entry == entries.end()) throw InputError("A part is missing.");
      return entry->bytes();
    });
    ui::requireSound(read);
    for (const ui::Run& run : read.runs) {
      if (run.resolved->cropped) cropped(run.result->image, run.resolved->region.value());
    }
    MemoryBytes saved;
    ui::writeZip(ui::entriesOf(read), saved);
    requireReadsBack(
        [&] { return ui::readProject(saved, "saved").runs.size() == read.runs.size(); });
  } catch (const ui::NewerProject& newer) {
    require(newer.version > ui::projectVersion);
  }
}

Seeds manifestSeeds() {
  const ui::Project project = smallProject();
  return {ui::entriesOf(project).front().bytes()};
}

// Few changes of bytes leave JSON well-formed, so here each four bytes name a change of one field.
void feedFields(std::string_view bytes) {
  static const test::ManifestChanger sound(manifestSeeds()[0]);
  test::ManifestChanger changer = sound;
  const auto number = [&](std::size_t at) {
    return std::size_t{static_cast<unsigned char>(bytes[at])} << 8 |
           static_cast<unsigned char>(bytes[at + 1]);
  };
  constexpr std::size_t mostBytes = 32;
  for (std::size_t at = 0; at + 4 <= std::min(bytes.size(), mostBytes); at += 4)
    changer.change(number(at), number(at + 2));
  feedManifest(changer.text());
}

void feedLesson(std::string_view bytes) {
  const Lesson lesson = parseLesson(bytes);
  require(!lesson.title.empty());
  const Lesson copy = parseLesson(studentsCopy(bytes, {}));
  require(copy.blocks.size() == lesson.blocks.size());
  for (const LessonNumber& number : copy.all<LessonNumber>()) require(!number.hasAnswer());
  for (const LessonAnswer& answer : copy.all<LessonAnswer>()) require(answer.worked.empty());
  for (const std::string& text : lesson.all<std::string>()) splitAtParts(text);
}

// Glyphs and SVG figures need fonts.
void startGui() {
  static int count = 3;
  static std::array<std::string, 3> words{"fuzz", "-platform", "offscreen"};
  static std::array<char*, 3> arguments{words[0].data(), words[1].data(), words[2].data()};
  static const auto* const application = new QApplication(count, arguments.data());
  require(application != nullptr);
}

void feedMath(std::string_view bytes) {
  startGui();
  const QString text = QString::fromUtf8(bytes.data(), std::ssize(bytes));
  require(ui::typeset(text, bytes.size() % 2 == 0)->within(10).width <= 10);
  ui::RichText rich{.mathAndLinks = true};
  for (const QString& html : {rich.ofMarkdown(text, {}), rich.ofPlain(text)})
    require(!html.contains("<script") && !html.contains("src=\"figure"));
  ui::pathFromSvg(text);
}

Seeds mathSeeds() {
  return {
      R"(\sqrt[3]{\frac{x_k^2}{\|y\|}} \le \underbrace{\sum_i \widehat{ab}}_c \quad \boxed{1}\tag{2})",
      R"(\begin{cases}a&b\\c&\cancel d\end{cases}\left(\begin{array}{c|c}1&2\end{array}\right))",
      "A $x$, `$y$` ($$z$$) \\$1 [a $b$](https://example.org) ![c](d.png) <script>",
      "M1 2c3 4 5 6 7 8s1-2 .3.4h5V6z"};
}

void feedFigure(std::string_view bytes) {
  startGui();
  require(!ui::decodeFigure(QByteArray(bytes.data(), std::ssize(bytes))).isNull());
}

Seeds figureSeeds() {
  return {"<svg width='9' height='9'><g id='a'><path d='M0 0L9 9'/></g><use href='#a'/></svg>"};
}

// A page's checksum would stop nearly every change, so JSON is fed in past it.
void feedHandIn(std::string_view bytes) {
  static const Lesson lesson = parseLesson(
      "---\nversion: 3\n---\n# T\n```exercise\nWhat?\n```\n```number N\ntolerance: 0\n```\n"
      "```answer\n```\n");
  ui::HandIn handIn = bytes.starts_with('{')
                          ? ui::HandIn::fromJson(QByteArray(bytes.data(), std::ssize(bytes)))
                          : ui::HandIn::read(bytes);
  handIn.notebook.fit(lesson);
  for (const auto& answer : handIn.notebook.answers) {
    for (const auto& number : answer.second.numbers)
      require(std::isfinite(readTypedNumber(number.second.text.toStdString(), "dB")));
  }
}

Seeds handInSeeds() {
  return {
      R"({"version":1,"student":"A","exercises":["What?"],"answers":{"version":3,"pressed":["B"],)"
      R"("predictions":[{"question":"Q","choice":"C"}],"answers":[{"exercise":"What?",)"
      R"("numbers":[{"label":"N","text":"1,5/2 dB","seed":2}],"attached":[{"rows":[{}]}]}]}})"};
}

struct Parser {
  std::string_view name;
  void (*feed)(std::string_view);
  Seeds (*seeds)();
};

// The script adds the lessons that we ship.
constexpr Parser parsers[] = {
    {"choice", feedChoice, choiceSeeds},
    {"npy", feedNpy, npySeeds},
    {"pnm", feedPnm, pnmSeeds},
    {"table", feedTable, tableSeeds},
    {"imagej", feedDescription, imageJSeeds},
    {"ome", feedDescription, omeSeeds},
    {"lsm", [](std::string_view bytes) { feedFormat(bytes, {"LSM"}); },
     [] { return Seeds{test::madeLsm(2, 2, 2)}; }},
    {"ndtiff", [](std::string_view bytes) { feedFormat(bytes, {"TIFF"}); },
     [] {
       return Seeds{test::madeNdTiff(), test::madeDng(9)};
     }},
    {"mrc",
     [](std::string_view bytes) {
       feedFormat(bytes, {"MRC", "DeltaVision"});
     },
     [] {
       return Seeds{test::madeMrc(false), test::madeMrc(true)};
     }},
    {"xisf", [](std::string_view bytes) { feedFormat(bytes, {"XISF"}); }, xisfSeeds},
    {"heif", [](std::string_view bytes) { withPlainReferences(bytes); },
     [] {
       return Seeds{test::madeHeic({.references = {{"auxl", 2, {1, 3}}, {"cdsc", 4, {3}}}})};
     }},
    {"pngchunks", feedPngChunks,
     [] {
       return Seeds{encodeImage(smallImage({2, 2}, SampleType::uint8), ".png")};
     }},
    {"jpegend", feedJpegEnd, jpegSeeds},
    {"race", feedRace, raceSeeds},
    {"recipe", feedRecipe, recipeSeeds},
    {"options", feedOptions, optionSeeds},
    {"project", feedProject, projectSeeds},
    {"manifest", feedManifest, manifestSeeds},
    {"fields", feedFields, [] { return Seeds{"seed"}; }},
    {"math", feedMath, mathSeeds},
    {"figure", feedFigure, figureSeeds},
    {"handin", feedHandIn, handInSeeds},
    {"lesson", feedLesson, [] { return Seeds(); }}};

const Parser* chosen = nullptr;

}  // namespace
}  // namespace proxlens

// NOLINTBEGIN(readability-identifier-naming): libFuzzer names these.
extern "C" int LLVMFuzzerInitialize(int*, char***) {
  using namespace proxlens;
  const char* name = std::getenv("PROXLENS_FUZZ_PARSER");
  const char* folder = std::getenv("PROXLENS_FUZZ_SEEDS");
  for (const Parser& parser : parsers) {
    if (name != nullptr && parser.name == name) chosen = &parser;
  }
  require(chosen != nullptr);
  int number = 0;
  for (const std::string& seed : folder != nullptr ? chosen->seeds() : Seeds()) {
    writeFile(std::filesystem::path(folder) / std::to_string(number++), seed, true);
  }
  return 0;
}

// Fontconfig keeps its patterns by offsets, which the leak checker takes for lost memory.
extern "C" const char* __lsan_default_suppressions() {  // NOLINT(bugprone-reserved-identifier)
  return "leak:libfontconfig";
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    proxlens::chosen->feed({bytes, size});
  } catch (const proxlens::InputError& error) {
    proxlens::require(*error.what() != '\0');
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
