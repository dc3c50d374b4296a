// Planets, the Sun, galaxies and stretched pictures, with nothing given; and the two strengths.
#include "core/estimate/psf/psf_estimate.h"
#include "core/estimate/survey/survey.h"
#include "core/io/image_file.h"
#include "core/metrics/quality.h"
#include "core/psf/catalogue.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/restore.h"
#include "tests/support/checks.h"
#include "tests/support/frames.h"
#include "tests/support/paths.h"
#include "tests/support/photographs.h"
#include "tests/support/planets.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

Q_DECLARE_METATYPE(Globe)

namespace {

std::string moffatOf(double width) {
  return "moffat:fwhm=" + std::to_string(width);
}

Image throughAir(const Array<double>& light, double width, std::uint64_t seed) {
  return fitsFrame(exposed(blurredBy(light, moffatOf(width)), 200, 0, seed));
}

Result skyResult(const Image& data, const std::string& options = "--psf auto") {
  return restore(data, recipeOf(options));
}

double gainOf(const Result& result, const Image& data, const Array<double>& truth) {
  return psnr(result.image.pixels, truth, 1) - psnr(data.pixels, truth, 1);
}

std::string ruleOf(const Result& result, const char* setting) {
  const Decision* decision = findDecision(result.report.decisions, setting);
  return decision != nullptr ? decision->reason.rule : "";
}

}  // namespace

class SkyTest : public QObject {
  Q_OBJECT

 private slots:
  void theSeeingIsFittedToAPlanet_data() {
    QTest::addColumn<Globe>("globe");
    QTest::addColumn<double>("width");
    QTest::newRow("small") << Globe{.side = 128, .radius = 12, .flattening = 1.06} << 4.0;
    QTest::newRow("tiny") << Globe{.side = 64, .radius = 6} << 3.0;
    QTest::newRow("gibbous") << Globe{.side = 110, .radius = 30, .phase = 45} << 3.0;
    QTest::newRow("crescent") << Globe{.side = 120, .radius = 40, .phase = 115} << 2.5;
    QTest::newRow("part of a limb") << Globe{.radius = 300, .shift = -270} << 5.0;
    QTest::newRow("rings") << Globe{.radius = 25, .flattening = 1.1, .ringOpening = 0.35} << 3.5;
  }

  void theSeeingIsFittedToAPlanet() {
    QFETCH(const Globe, globe);
    QFETCH(const double, width);
    const Array<double> truth = lightOf(globe, 1);
    const Image data = throughAir(truth, width, 1);
    QCOMPARE(survey(data).kind, PictureKind::planet);
    const Result result = skyResult(data);
    const double fitted = *result.recipe.channels[0].psf.number("fwhm");
    QVERIFY2(fitted > 0.7 * width && fitted < 1.08 * width, qPrintable(QString::number(fitted)));
    QCOMPARE(ruleOf(result, "psf.fwhm"), globe.ringOpening > 0 ? "power-spectrum" : "limb");
    QCOMPARE_GT(gainOf(result, data, plus(truth, 200)), 2.5);
    QVERIFY(restore(data, recipeFromJson(toJson(result.recipe))).image.pixels ==
            result.image.pixels);
    VERIFY_REFUSED(skyResult(data, "--psf stars"), "`--psf seeing`");
  }

  void aStackInColourNeedsNothingGiven() {
    const Array<double> globe = lightOf({.side = 150, .radius = 55, .flattening = 1.06}, 2);
    Array<double> truth(globe.shape().withChannels(3));
    for (Index i = 0; i < truth.size(); ++i) {
      const Index colour = i / globe.size();
      truth[i] = globe[i % globe.size()] * (1 - 0.12 * colour) + 100;
    }
    Image data = wholeFrame(
        blurredBy(exposed(blurredBy(truth, moffatOf(7)), 0, 0, 2), "gaussian:sigma=0.7"));
    data.colour = true;
    const Result result = skyResult(data, "--psf auto --iterations 100");
    QCOMPARE(ruleOf(result, "psf"), "planet");
    QVERIFY(result.recipe.channels[0].prior.name() != "learned");
    QCOMPARE_GT(gainOf(result, data, truth), 4);
  }

  void aSmallPlanetIsFoundInALargeFrame() {
    const Array<double> light =
        blurredBy(lightOf({.side = 64, .radius = 14, .peak = 200}, 3), moffatOf(3));
    Array<double> frame(Shape{2000, 1300});
    for (Index y = 0; y < 64; ++y) std::copy_n(light.row(y), 64, frame.row(900 + y) + 333);
    const Image data = wholeFrame(plus(frame, 5), 255);
    MemorySource source(data);
    QCOMPARE(survey(source, {}, 5000).kind, PictureKind::planet);
  }

  void aGivenWidthKeepsTheFittedWings() {
    const Array<double> data = throughAir(lightOf({}, 4), 4, 4).pixels;
    const Choice fitted = estimatePsf(parsePsf("seeing"), data).choice;
    const Choice given = estimatePsf(parsePsf("seeing:fwhm=2"), data).choice;
    QCOMPARE(given.number("fwhm"), 2);
    QCOMPARE(given.number("beta"), fitted.number("beta"));
    QCOMPARE(sourceOf(fitted), PsfSource::formula);
  }

  void knotsAndGalaxiesAreNoStars() {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      for (const Array<double>& truth : {knottedLight(160, seed), galaxyLight(160, 5, seed)}) {
        const Image data = throughAir(truth, 2.5, seed);
        const Result result = skyResult(data);
        QCOMPARE(ruleOf(result, "psf"), "no-stars");
        QCOMPARE_GT(gainOf(result, data, plus(truth, 200)), 2);
        VERIFY_REFUSED(skyResult(data, "--psf stars"), "`--psf seeing`");
      }
    }
  }

  void aLoneStarIsFoundAmongGalaxies() {
    Array<double> truth = galaxyLight(200, 6, 5);
    truth(14, 15) += 60000;
    const PsfEstimate estimate = estimatePsf(parsePsf("stars"), throughAir(truth, 3, 5).pixels);
    QCOMPARE(estimate.stars.size(), 1U);
    QCOMPARE_LT(std::hypot(estimate.stars[0][0] - 14, estimate.stars[0][1] - 15), 0.5);
  }

  void undersampledStarsWinOverTheGalaxy() {
    const Image data = throughAir(SkyScene(1).light, 1.4, 1);
    const Array<double> psf = estimatePsf(parsePsf("stars"), data.pixels).psf;
    QCOMPARE_LT(
        std::abs(std::ranges::max(psf) / std::ranges::max(makePsf(parsePsf(moffatOf(1.4)))) - 1),
        0.1);
  }

  void moonsAreNoStars() {
    Array<double> truth = lightOf({.side = 200, .radius = 35}, 6);
    const Array<double> moon = lightOf({.side = 12, .radius = 3}, 6);
    for (const Index x : {12, 38, 150, 176}) {
      for (Index y = 0; y < 12; ++y) std::copy_n(moon.row(y), 12, truth.row(80 + x / 5 + y) + x);
    }
    VERIFY_REFUSED(estimatePsf(parsePsf("stars"), throughAir(truth, 3, 6).pixels), "planets");
  }

  void stretchedStarsSurviveAndSharpen() {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Array<double> light = deepSkyLight(seed);
      Image data = stretchedForDisplay(exposed(blurredBy(light, moffatOf(3)), 0, 0, seed));
      data.metadata.lossy = seed == 1;
      QCOMPARE(survey(data).kind, PictureKind::sky);
      const Array<double> sharper = stretchedForDisplay(blurredBy(light, moffatOf(2))).pixels;
      Result result = skyResult(data);
      QCOMPARE(ruleOf(result, "psf.stretched"), seed == 1 ? "lossy-file" : "stars");
      QVERIFY(restore(data, recipeFromJson(toJson(result.recipe))).image.pixels ==
              result.image.pixels);
      QVERIFY(skyResult(data, "--psf stars").image.pixels == result.image.pixels);
      result.image = wholeFrame(result.image.pixels, 255);
      QCOMPARE_GT(gainOf(result, data, sharper), 1);
      for (Index i = 0; i < light.size(); ++i) {
        // Some lie in the halo of a brighter one, and do not show.
        if (light[i] > 3000 &&
            data.pixels[i] ==
                std::ranges::max(crop(data.pixels, {i % 192 - 1, i / 192 - 1, 0, 3, 3})))
          QCOMPARE_GT(result.image.pixels[i], 0.9 * std::min(data.pixels[i], sharper[i]));
      }
    }
    const Image linear = wholeFrame(throughAir(deepSkyLight(1), 3, 1).pixels);
    QVERIFY(!skyResult(linear).recipe.linearLight);
  }

  void theNoiseCameraKeepsTheLightAboveTheSky() {
    const Image data =
        stretchedForDisplay(exposed(blurredBy(deepSkyLight(1), moffatOf(3)), 0, 0, 1));
    QCOMPARE_GT(psnr(skyResult(data, "--psf stars --noise camera").image.pixels, data.pixels, 255),
                24);
  }

  void photographsAndCellsAreNotTheSky() {
    QCOMPARE(survey(sharpPhotograph(256)).kind, PictureKind::photograph);
    const Image dyed =
        wholeFrame(exposed(blurredBy(cells({200, 200}, 900, 1), "gaussian:sigma=1.5"), 20, 100, 1));
    QCOMPARE(survey(dyed).kind, PictureKind::other);
    // A ball in a dim room.
    Image room = sharpPhotograph(160);
    const Array<double> ball = lightOf({.peak = 200}, 1);
    for (Index i = 0; i < room.pixels.size(); ++i)
      room.pixels[i] = std::max(room.pixels[i] / 4, ball[i % ball.size()]);
    QCOMPARE(survey(room).kind, PictureKind::photograph);
  }

  void realFramesAreKnown() {
    if (!std::filesystem::exists(optionalData("deblur/instruments")))
      QSKIP("The public pictures are not here.");
    const auto frame = [](const std::string& name) {
      return readImage(optionalData("deblur/instruments/" + name).string());
    };
    QCOMPARE(survey(frame("jupiter.png")).kind, PictureKind::planet);
    QCOMPARE(survey(frame("m16_stretched.jpg")).kind, PictureKind::sky);
    // From about 8 pixels on, the limb rings.
    const Choice seeing = estimatePsf(parsePsf("seeing"), frame("jupiter.png").pixels).choice;
    QVERIFY(*seeing.number("fwhm") > 5 && *seeing.number("fwhm") < 7.5);
    for (const char* name : {"sun_trace.fits", "hubble_galaxies.fits.gz"})
      VERIFY_REFUSED(estimatePsf(parsePsf("stars"), frame(name).pixels), "`--psf seeing`");
    for (const auto& file : std::filesystem::directory_iterator(optionalData("deblur/sharp")))
      QCOMPARE(survey(readImage(file.path().string())).kind, PictureKind::photograph);
  }

  void starsAndNebulaHaveTheirOwnStrengths() {
    const SkyScene scene(1);
    const Image data = throughAir(scene.light, 4, 1);
    const auto with = [&](const std::string& options) {
      return skyResult(data, "--psf stars " + options).image.pixels;
    };
    const Array<double> full = with(""), stars = with("--nebula-strength 0");
    const Array<double> nebula = with("--star-strength 0"), half = with("--star-strength 0.5");
    QCOMPARE_LT(greatestDifference(with("--star-strength 0 --nebula-strength 0"), data.pixels),
                1e-6);
    for (const Spot star : scene.stars) {
      const auto peak = [&](const Array<double>& picture) { return picture(star.x, star.y) - 200; };
      const auto flux = [&](const Array<double>& picture) { return sumAround(picture, star, 10); };
      if (peak(data.pixels) < 500) continue;
      QCOMPARE_GT(peak(full), 2 * peak(data.pixels));
      QCOMPARE_LT(std::abs(peak(stars) / peak(full) - 1), 0.05);
      QCOMPARE_LT(std::abs(peak(nebula) / peak(data.pixels) - 1), 0.15);
      QCOMPARE_LT(std::abs(2 * peak(half) / (peak(full) + peak(nebula)) - 1), 1e-6);
      QCOMPARE_LT(std::abs(flux(nebula) / flux(full) - 1), 0.02);
    }
    const Region arm{112, 84, 0, 12, 24};
    QCOMPARE_LT(greatestDifference(crop(stars, arm), crop(data.pixels, arm)), 5);
    QCOMPARE_LT(greatestDifference(crop(nebula, arm), crop(full, arm)), 5);
    QCOMPARE_GT(greatestDifference(crop(full, arm), crop(data.pixels, arm)), 30);

    const Recipe recipe = recipeOf("--psf stars --star-strength 0.25 --nebula-strength 0.75");
    QVERIFY(recipeFromJson(toJson(recipe)) == recipe);
    VERIFY_REFUSED(recipeOf("--star-strength 2"), "star-strength");
  }
};

PROXLENS_SUITE(SkyTest)
#include "sky_test.moc"
