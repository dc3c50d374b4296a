// Properties of requests, findings and plans, over seeded combinations of features.
#include <QTest>
#include <nlohmann/json.hpp>

#include "core/base/random.h"
#include "core/psf/catalogue.h"
#include "core/recipe/origin.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/workflow/files/recipe_file.h"
#include "tests/support/checks.h"
#include "tests/support/frames.h"
#include "tests/support/paths.h"
#include "tests/support/photographs.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

std::string oneOf(Random& random, const std::vector<std::string>& options) {
  return ' ' + options[static_cast<std::size_t>(random.uniform() * options.size())];
}

Recipe stored(const Recipe& recipe) {
  return recipeFromJson(toJson(recipe));
}

bool says(const Result& result, std::string_view words) {
  return std::ranges::any_of(result.report.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

Image scaledTo(Image image, SampleType type, double white) {
  for (double& value : image.pixels) value = value * white / 255;
  image.type = type;
  return image;
}

Image softPhotograph(const std::string& psf = "disk:radius=2") {
  return photographed(sharpPhotograph(96), makePsf(parsePsf(psf)));
}

Image seriesOf(const std::vector<Array<double>>& frames) {
  Array<double> all(frames[0].shape().withChannels(std::ssize(frames)));
  for (Index time = 0; time < std::ssize(frames); ++time)
    std::ranges::copy(frames[time], all.row(0, 0, time));
  Image series = wholeFrame(all);
  series.timePoints = std::ssize(frames);
  return series;
}

Recipe withKernel(const std::string& row) {
  const nlohmann::json kernels{{"grid", "1x1"}, {"span", {1, 1}}, {"width", 2},
                               {"height", 1},   {"channels", 1},  {"rows", {row}}};
  const nlohmann::json origin{
      {"picture", ""}, {"white", 1}, {"automatic", nlohmann::json::array()}, {"kernels", kernels}};
  return recipeFromJson(nlohmann::json{{"version", 3}, {"origin", origin}}.dump());
}

class SmallPieces final : public PieceReader {
 public:
  SmallPieces(const Image& image, const Shape& largest) : whole_(image, nullptr) {
    header_ = whole_.header();
    largest_ = largest;
    sampledPixels_ = image.shape().voxels();
  }

 private:
  Measurements load(const Region& region, Index time) override { return whole_.read(region, time); }

  MemoryPieces whole_;
};

class StoppingObserver final : public Observer {
 public:
  StoppingObserver(int part, int iteration) : part_(part), iteration_(iteration) {}
  void iterated(const TraceRow& row, const Iterate&) override {
    if (row.part == part_ && row.record.iteration >= iteration_) source.request_stop();
  }
  std::stop_source source;

 private:
  int part_;
  int iteration_;
};

}  // namespace

class PlanTest : public QObject {
  Q_OBJECT

 private slots:
  void aStoredPlanReplaysWhereverItWasStopped() {
    for (int seed = 1; seed <= 16; ++seed) {
      Random random(seed);
      Image data = softPhotograph();
      data.pixels = crop(data.pixels, {0, 0, 0, 64, 56});
      if (seed % 4 == 0) data = seriesOf({data.pixels, plus(data.pixels, 30)});
      if (seed % 3 == 0) data.pixels(30, 30) = 255;
      const std::string options =
          oneOf(random, {"--psf disk:radius=2", "--psf gaussian:sigma=1", "--psf disk"}) +
          oneOf(random, {"", "", "--prior tv", "--method sgp", "--noise poisson"}) +
          oneOf(random, {"", "--linear-light", "--boundary reflective"}) +
          oneOf(random, {"", "--region 8,6,48,40", "--region 8,6,48,40 --crop"});
      StoppingObserver observer(data.timePoints - 1, seed % 2 == 0 ? 2 + seed : 100000);
      const Result first =
          restore({.data = &data}, recipeOf(options), observer, observer.source.get_token());
      QCOMPARE(first.recipe.stopAt.has_value(), first.reason == StopReason::stopped);
      const Result again = restore(data, stored(first.recipe));
      QVERIFY2(again.image.pixels == first.image.pixels, options.c_str());
      QVERIFY2(again.recipe == first.recipe, options.c_str());
    }
  }

  void stoppingAtAnIterateOfTheRoundsGivesThatIterate() {
    struct Keeper final : Observer {
      void iterated(const TraceRow& row, const Iterate& iterate) override {
        seen[row.record.iteration] = iterate.pixels({0, 0, 0, 96, 96}, 1);
      }
      std::map<int, Array<float>> seen;
    } keeper;
    const Image data = softPhotograph();
    Recipe recipe =
        restore({.data = &data}, recipeOf("--psf disk:radius=2 --prior learned"), keeper).recipe;
    for (const int iteration : {3, static_cast<int>(keeper.seen.size()) / 2}) {
      recipe.stopAt = StopAt{iteration};
      QVERIFY(Array<float>(restore(data, recipe).image.pixels) == keeper.seen.at(iteration));
    }
  }

  void aSearchedBlurReplaysOnItsPictureAndIsFoundAfreshOnAnother() {
    const Image shaken = photographed(sharpPhotograph(128), hookedShake());
    const Result first = restore(shaken, recipeOf("--psf blind --iterations 8"));
    QCOMPARE(first.recipe.channels[0].psf.toString(), "blind");
    const Recipe saved = stored(first.recipe);
    QVERIFY(saved.origin->kernels == first.psf);

    const Result again = restore(shaken, saved);
    QVERIFY(again.image.pixels == first.image.pixels);
    QVERIFY(!again.report.verdict);

    const Image sharp = sharpPhotograph(128);
    const Result other = restore(sharp, saved);
    QVERIFY(other.image.pixels == sharp.pixels);
    QVERIFY(says(other, "found on another picture"));
  }

  void aRecipeWithACandidateNumberSearchesAgainAndSaysSo() {
    const Recipe old = withoutCandidate(recipeFromJson(
        R"({"version": 2, "psf": "blind:candidate=5", "noise": "camera:sigma=2", "iterations": 5})"));
    const Image sharp = sharpPhotograph(96);
    const Result result = restore(sharp, old);
    QVERIFY(result.image.pixels == sharp.pixels);
    QVERIFY(says(result, "found afresh"));
  }

  void theSampleOfVersion3OpensWhole() {
    const Recipe sample = readRecipe(sourcePath("tests/data/recipes/version-3.json"));
    QCOMPARE(sample.kind, PictureKind::photograph);
    QVERIFY(sample.stopAt == StopAt{12});
    QCOMPARE(sample.origin->white, 255);
    QCOMPARE(sample.origin->kernels.shape(), (Shape{3, 3}));
    QCOMPARE(sample.origin->kernels.kernels()(2, 1), 0.25);
    QVERIFY(hasSearchedBlur(sample));
    QCOMPARE(psfsOf(reopened(sample))[0].name(), "auto");
    QCOMPARE(reopened(sample).channels[0].noise.name(), "auto");
  }

  void aMalformedOriginIsRefused() {
    QCOMPARE(withKernel("0.5,0.5").origin->kernels.shape().width, 2);
    VERIFY_REFUSED(withKernel("0.5"), "another size");
    VERIFY_REFUSED(withKernel("2,-1"), "negative");
    VERIFY_REFUSED(withKernel("a,b"), "malformed");
  }

  void valuesCarryOverOnlyOnTheSameScale() {
    const Image bytes = softPhotograph();
    const Recipe asked = recipeOf("--psf disk:radius=2 --prior hs");
    const Recipe saved = stored(restore(scaledTo(bytes, SampleType::uint16, 65535), asked).recipe);
    const Result twin = restore(bytes, saved);
    QVERIFY(twin.image.pixels == restore(bytes, asked).image.pixels);
    QVERIFY(says(twin, "values up to 65535"));

    const Result alike =
        restore(scaledTo(softPhotograph("box:size=3"), SampleType::uint16, 65535), saved);
    QVERIFY(alike.recipe.channels == saved.channels);
  }

  void aPhotographsRecipeIsChosenAgainForCounts() {
    const Recipe asked = recipeOf("--psf disk:radius=2 --iterations 8");
    const Image counts = scaledTo(softPhotograph(), SampleType::uint16, 4095);
    const Recipe saved =
        stored(restore(scaledTo(softPhotograph(), SampleType::uint16, 65535), asked).recipe);
    QVERIFY(restore(counts, saved).image.pixels == restore(counts, asked).image.pixels);
  }

  void anOlderRecipeTellsItsScaleByItsPrior() {
    const Recipe old = withOrigin(recipeOf(
        "--method sgp --psf disk:radius=2 --noise gaussian:sigma=400 --iterations 8 --prior "
        "learned:weight=1,roughness=0,white=65535,version=1"));
    const Result result = restore(softPhotograph(), old);
    QCOMPARE(result.recipe.channels[0].prior.number("white"), 255);
    QVERIFY(says(result, "values up to 65535"));
  }

  void optionsOverrideWhatWasChosen() {
    const Image data = softPhotograph();
    const Recipe saved =
        stored(restore(data, recipeOf("--psf disk:radius=2 --iterations 8")).recipe);
    QCOMPARE(restore(data, overridden(saved, {{"prior", "tv"}})).recipe.channels[0].prior.name(),
             "tv");
    QCOMPARE(restore(softPhotograph("box:size=3"), overridden(saved, {{"stop-at", "3"}}))
                 .total.iteration,
             3);
    QCOMPARE(
        restore(softPhotograph("box:size=3"), stored(interruptedAt(saved, {3}))).total.iteration,
        8);
    const Recipe sharp = restore(data, recipeOf("--psf auto:candidate=1")).recipe;
    QCOMPARE(overridden(sharp, {{"psf", "disk:radius=2"}}).channels[0].prior.name(), "auto");
  }

  void aRecipeWrittenByHandFindsTheBlur() {
    QCOMPARE(recipeFromJson(R"({"version": 1, "prior": "tv"})").channels[0].psf.name(), "auto");
  }

  void theSampleTypeDoesNotMatter() {
    for (int seed = 1; seed <= 5; ++seed) {
      Random random(seed);
      const std::string psf = seed % 2 == 0 ? "disk:radius=2" : "motion:length=7,angle=20";
      const std::string options = "--psf " + psf + oneOf(random, {"", "", "--prior hs"}) +
                                  oneOf(random, {"", "--linear-light"});
      const Image bytes = softPhotograph(psf);
      const Result first = restore(bytes, recipeOf(options));
      for (const auto& [type, white] :
           {std::pair{SampleType::uint16, 65535.0}, {SampleType::float32, 1.0}}) {
        const Result other = restore(scaledTo(bytes, type, white), recipeOf(options));
        QCOMPARE(other.recipe.channels[0].prior.name(), first.recipe.channels[0].prior.name());
        const Image back = scaledTo(other.image, SampleType::uint8, 255 * 255 / white);
        QVERIFY2(greatestDifference(back.pixels, first.image.pixels) < 2, options.c_str());
      }
    }
  }

  void theKindIsFoundAndCanBeOverruled() {
    const Image photograph = softPhotograph();
    QCOMPARE(survey(photograph).kind, PictureKind::photograph);
    QCOMPARE(survey(fitsFrame(photograph.pixels)).kind, PictureKind::sky);
    QCOMPARE(survey(wholeFrame(cells({16, 16, 8}, 500, 1))).kind, PictureKind::micrograph);
    const Image counts = scaledTo(photograph, SampleType::uint16, 4095);
    QCOMPARE(survey(counts).kind, PictureKind::other);
    QCOMPARE(survey(seriesOf({counts.pixels, Array<double>(counts.shape(), 65535)})).kind,
             PictureKind::other);
    const auto priorOf = [](const Image& image, const std::string& options) {
      return guessPlan({.data = &image}, recipeOf("--psf disk:radius=2 " + options))
          .recipe.channels[0]
          .prior.name();
    };
    QCOMPARE(priorOf(photograph, "--noise gaussian"), "learned");
    QCOMPARE(priorOf(photograph, "--noise gaussian --kind micrograph"), "hs");
    QCOMPARE(priorOf(counts, ""), "hs");
    QCOMPARE(priorOf(counts, "--kind photograph"), "learned");
  }

  void theOrderOfASeriesDoesNotMatter() {
    for (int seed = 1; seed <= 6; ++seed) {
      Random random(seed);
      const Shape shape{64, 56};
      const auto frame = [&](double peak, int draw) {
        return exposed(blurredBy(cells(shape, peak, seed), "gaussian:sigma=1.5"), 5, 100, draw);
      };
      std::vector<Array<double>> frames{Array<double>(shape), frame(0.01, 1), frame(900, 2),
                                        frame(150, 3)};
      if (seed % 2 == 0) frames[3](20, 20) = 30000;
      const Recipe recipe =
          recipeOf(oneOf(random, {"--psf gaussian:sigma=1.5", "--psf disk"}) +
                   oneOf(random, {"", "--prior tv", "--noise gaussian"}) + " --iterations 30");
      const Array<double> forwards = restore(seriesOf(frames), recipe).image.pixels;
      QVERIFY(channelsOf(forwards, 0, 1) == frames[0]);
      std::ranges::reverse(frames);
      const Array<double> backwards = restore(seriesOf(frames), recipe).image.pixels;
      for (Index time = 0; time < 4; ++time)
        QVERIFY(channelsOf(forwards, time, 1) == channelsOf(backwards, 3 - time, 1));
    }
  }

  void piecesFindTheFlawsOfTheWhole() {
    const Shape shape{256, 192};
    Array<double> frame =
        exposed(blurredBy(cells(shape, 900, 1), "gaussian:sigma=1.5"), 20, 100, 1);
    // A border that is wider than a piece, and a box that touches no edge.
    for (Index y = 0; y < shape.height; ++y) std::fill_n(frame.row(y), 130 - y / 8, 0.0);
    for (Index y = 40; y < 150; ++y) std::fill_n(frame.row(y) + 225, 12, 7.0);
    const Image data = wholeFrame(frame);
    const Recipe request = recipeOf(
        "--psf gaussian:sigma=1.5 --noise poisson --prior tv:weight=0.01 --flaws "
        "inspect:missing=yes");
    Observer nobody;
    const Marks whole = choose({.data = &data}, request, nobody).plan.marks.missing;
    QCOMPARE_GT(countOf(whole), 100 * shape.height);
    SmallPieces pieces(data, {80, 64});
    const Findings findings = survey(data);
    const Evidence evidence{&pieces.header(), &pieces, &findings, wholeRegion(shape)};
    QVERIFY(choose(evidence, request, nobody).plan.marks.missing == whole);
  }

  void aPictureThatIsLeftAsItIsKeepsEveryBit() {
    Image sharp = scaledTo(sharpPhotograph(96), SampleType::float64, 1);
    for (Index x = 0; x < 96; ++x) sharp.pixels(x, 40) = -0.01 / 3;
    const Result result = restore(sharp, recipeOf("--psf auto:candidate=1"));
    QVERIFY(result.image.pixels == sharp.pixels);
    QVERIFY(restore(sharp, stored(result.recipe)).image.pixels == sharp.pixels);
    QVERIFY(restore(sharp, recipeOf("--psf auto:candidate=1 --prior tv:weight=5")).image.pixels ==
            sharp.pixels);
  }

  void theRowOrderOfAPsfIsReadWhateverTheSettings() {
    const auto lopsided = [](const std::string&, std::vector<std::string>*) {
      Image psf{.pixels = Array<double>(Shape{3, 3}), .metadata = {.rowOrderStated = true}};
      psf.pixels(1, 1) = 3;
      psf.pixels(1, 0) = 1;
      return psf;
    };
    Image frame = fitsFrame(softPhotograph().pixels);
    frame.metadata.bottomUp = true;
    Observer nobody;
    for (const char* options :
         {"", "--noise gaussian:sigma=1 --prior tv:weight=1", "--flaws ignore"}) {
      const Blur psf = chooseBlur({.data = &frame, .files = {.pictureOrTable = lopsided}},
                                  recipeOf(std::string("--psf k.fits ") + options), nobody)
                           .psf;
      QCOMPARE(psf.kernels()(1, 2), 0.25);
    }
  }

  void aHotPixelBesideARegionIsLeftOutToo() {
    Image data =
        wholeFrame(exposed(blurredBy(cells({64, 64}, 900, 1), "gaussian:sigma=1.5"), 20, 100, 1));
    data.pixels(18, 30) = 40000;
    const Result result = restore(data, recipeOf("--psf gaussian:sigma=1.5 --region 20,10,40,40 "
                                                 "--flaws inspect:outliers=yes --iterations 2"));
    QVERIFY(result.report.marks.outliers == (Marks{{18, 30}}));
  }

  void aRegionIsCroppedWithoutSolvingAgain() {
    const Image data = softPhotograph();
    const std::string options = "--psf disk:radius=2 --prior hs --region 10,20,60,50";
    const Result faded = restore(data, recipeOf(options));
    const Result hard = restore(data, recipeOf(options + " --crop"));
    QVERIFY(faded.image.pixels != hard.image.pixels);
    QVERIFY(recropped(faded, data).value().image == hard.image);
    QVERIFY(recropped(hard, data).value().image == faded.image);
  }
};

PROXLENS_SUITE(PlanTest)
#include "plan_test.moc"
