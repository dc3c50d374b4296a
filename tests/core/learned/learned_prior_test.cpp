#include <QTest>

#include "core/metrics/quality.h"
#include "core/model/catalogue.h"
#include "core/model/priors/learned.h"
#include "core/psf/catalogue.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/samples/samples.h"
#include "core/workflow/files/trace_csv.h"
#include "tests/support/checks.h"
#include "tests/support/photographs.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

const std::string streak = "--psf motion:length=9,angle=30 ";

struct Shot {
  Image truth;
  Image data;

  double score(const Result& result) const { return psnr(result.image.pixels, truth.pixels, 255); }
};

Image partOfSample(const std::string& name, const Region& region) {
  Image image = loadSample(name);
  image.pixels = crop(image.pixels, region);
  return image;
}

Shot shotOf(const Image& truth, const std::string& noise = "gaussian:sigma=3") {
  Simulation simulation;
  simulation.psfs = {parsePsf("motion:length=9,angle=30")};
  simulation.noise = Choice::parse(noise, noiseCatalogue());
  Image data = simulate(truth, simulation).data;
  for (double& value : data.pixels) value = std::clamp(std::round(value), 0.0, 255.0);
  data.type = SampleType::uint8;
  return {truth, data};
}

Shot face(const std::string& noise = "gaussian:sigma=3") {
  return shotOf(partOfSample("astronaut", {176, 70, 0, 96, 96, 1}), noise);
}

std::string automaticPrior(const Image& data, const std::string& options = streak) {
  Observer nobody;
  return choose({.data = &data}, recipeOf(options), nobody).plan.recipe.channels[0].prior.name();
}

double roughness(const Array<double>& values) {
  double sum = 0;
  for (Index i = 1; i < values.size(); ++i) sum += std::abs(values[i] - values[i - 1]);
  return sum;
}

}  // namespace

class LearnedPriorTest : public QObject {
  Q_OBJECT

 private slots:
  void aDiameterThatIsGivenAsTheRadiusFailsACheck() {
    Simulation simulation;
    simulation.psfs = {parsePsf("disk:radius=3")};
    simulation.noise = Choice::parse("gaussian:sigma=2", noiseCatalogue());
    const Image data =
        simulate(partOfSample("chelsea", {100, 40, 0, 200, 200, 1}), simulation).data;
    const auto sharpness = [&](const std::string& psf) {
      return restore(data, recipeOf("--prior learned:rounds=2 --psf " + psf)).report.checks.at(0);
    };
    QVERIFY(sharpness("disk:radius=3").passed());
    QVERIFY(!sharpness("disk:radius=6").passed());
  }

  void theFourierPreconditionerSparesBlursUnderARoughPsf() {
    const Shot shot = face();
    const Result quick = restore(shot.data, recipeOf(streak + "--noise camera --prior learned"));
    const Result plain = restore(
        shot.data, recipeOf(streak + "--noise camera --prior learned --method scaled-lbfgs"));
    QCOMPARE(quick.recipe.method.name(), "fourier-cg");
    QCOMPARE_LT(1.5 * quick.total.blurApplications, plain.total.blurApplications);
    QCOMPARE_GT(shot.score(quick), shot.score(plain) - 0.3);
  }

  void fewerRoundsLoseLittle() {
    const Shot shot = face();
    const double full = shot.score(restore(shot.data, recipeOf(streak + "--prior learned")));
    for (const int rounds : {2, 3, 4, 5}) {
      const Result result =
          restore(shot.data, recipeOf(streak + "--prior learned:rounds=" + std::to_string(rounds)));
      QCOMPARE(result.trace.back().record.round, rounds + 1);
      QCOMPARE_GT(shot.score(result), full - (rounds < 4 ? 1.5 : 0.4));
    }
  }

  void itBeatsTheHypersurface_data() {
    QTest::addColumn<QString>("noise");
    QTest::addColumn<QString>("options");
    const char* gaussian = "gaussian:sigma=3";
    QTest::newRow("plain") << gaussian << "";
    QTest::newRow("photons") << "poisson:gain=0.2"
                             << "--noise poisson:gain=0.2";
    QTest::newRow("outliers") << "cauchy:gamma=2"
                              << "--noise cauchy:gamma=2";
    QTest::newRow("camera") << gaussian << "--noise camera";
    QTest::newRow("sgp") << gaussian << "--method sgp --boundary reflective";
    QTest::newRow("fista") << gaussian << "--method fista --constraint none --precision double";
    QTest::newRow("flux") << gaussian << "--constraint flux";
  }
  void itBeatsTheHypersurface() {
    QFETCH(QString, noise);
    QFETCH(QString, options);
    const Shot shot = face(noise.toStdString());
    const auto score = [&](const char* prior) {
      return shot.score(restore(shot.data, recipeOf(streak + prior + options.toStdString())));
    };
    const double gain = score("--prior learned ") - score("--prior hs ");
    QVERIFY2(gain > 1, QByteArray::number(gain));
  }

  void eachRoundHasAnObjectiveOfItsOwn() {
    const Result result = restore(face().data, recipeOf(streak));
    QCOMPARE(result.reason, StopReason::converged);
    QCOMPARE(result.trace.front().record.round, 1);
    for (std::size_t i = 1; i < result.trace.size(); ++i) {
      const Record& before = result.trace[i - 1].record;
      const Record& now = result.trace[i].record;
      QCOMPARE(now.iteration, before.iteration + 1);
      QVERIFY(now.blurApplications > before.blurApplications);
      if (now.round == before.round) {
        QVERIFY(now.objective < before.objective);
      } else {
        QCOMPARE(now.round, before.round + 1);
        QCOMPARE(now.objective, now.fit);  // It starts on its anchor.
      }
    }
    QCOMPARE(result.total.round, 7);
    const std::string table = traceCsv(result.trace);
    QVERIFY(table.find(",part,round\n") != std::string::npos && table.ends_with(",0,7\n"));
  }

  void theRoundsShareALimitOnIterations() {
    const Shot shot = face();
    for (const int limit : {0, 1, 5, 12, 20}) {
      const Result result = restore(
          shot.data, recipeOf(streak + "--tolerance 0 --iterations " + std::to_string(limit)));
      QCOMPARE(result.reason, StopReason::iterations);
      QCOMPARE(result.total.iteration, limit);
      QCOMPARE(result.total.round == 7, limit >= 12);
    }
  }

  void aStoppedRunKeepsItsLastCleanPicture() {
    struct Stopper final : Observer {
      void iterated(const TraceRow& row, const Iterate& iterate) override {
        if (row.record.round < 3) return;
        if (anchor.empty()) {
          anchor = Array<double>(iterate.pixels({0, 0, 0, 96, 96, 1}, 1));
        } else {
          stop.request_stop();
        }
      }
      Array<double> anchor;
      std::stop_source stop;
    } stopper;
    const Image data = face().data;
    const Result result =
        restore({.data = &data}, recipeOf(streak), stopper, stopper.stop.get_token());
    QCOMPARE(result.reason, StopReason::stopped);
    QVERIFY(greatestDifference(result.image.pixels, stopper.anchor) < 1e-3);
  }

  void theRecipeNamesTheVersionAndGivesTheSamePixels() {
    const Image data = face().data;
    const Result result = restore(data, recipeOf(streak));
    QCOMPARE(result.recipe.channels[0].prior.text("version"), "1");
    QCOMPARE(restore(data, recipeFromJson(toJson(result.recipe))).image.pixels,
             result.image.pixels);
  }

  void anotherVersionRunsWithTheShippedWeights() {
    const Image data = face().data;
    const Recipe shipped = recipeOf(streak + "--prior learned:version=1");
    const Recipe other = recipeOf(streak + "--prior learned:version=2");
    QCOMPARE(restore(data, other).image.pixels, restore(data, shipped).image.pixels);
    QVERIFY(otherWeightsWarning(other.channels[0].prior).value_or("").find("version 2") !=
            std::string::npos);
    for (const char* prior : {"learned:version=1", "learned", "hs"})
      QVERIFY(!otherWeightsWarning(Choice::parse(prior, priorCatalogue())));
  }

  void theSmoothnessMovesIt() {
    const Image data = face().data;
    const auto roughnessAt = [&](const std::string& smoothness) {
      return roughness(
          restore(data, recipeOf(streak + "--prior auto:smoothness=" + smoothness)).image.pixels);
    };
    const double usual = roughnessAt("1");
    QVERIFY(roughnessAt("0.25") > 1.05 * usual);
    QVERIFY(roughnessAt("4") < 0.95 * usual);
  }

  void theScaleOfTheValuesDoesNotMatter() {
    const Image data = face().data;
    Image scaled{.pixels = data.pixels, .colour = true};
    for (double& value : scaled.pixels) value /= 255;
    Array<double> pixels = restore(scaled, recipeOf(streak + "--prior learned")).image.pixels;
    for (double& value : pixels) value *= 255;
    QVERIFY(psnr(pixels, restore(data, recipeOf(streak)).image.pixels, 255) > 45);
  }

  void maskedPixelsAreLeftOut() {
    Shot shot = face();
    const double whole = shot.score(restore(shot.data, recipeOf(streak)));
    Array<double> mask(shot.data.shape().withChannels(1));
    for (Index i = 0; i < mask.size(); i += 29) {
      mask[i] = 1;
      shot.data.pixels[i] = 255;
    }
    Observer nobody;
    QVERIFY(shot.score(restore({.data = &shot.data, .mask = &mask}, recipeOf(streak), nobody)) >
            whole - 0.5);
  }

  void autoTakesItForPhotographsAlone() {
    const Image photograph = shotOf(sharpPhotograph(96)).data;
    QCOMPARE(automaticPrior(photograph), "learned");
    for (const char* options :
         {"--prior auto:learned=no", "--method sgp", "--constraint flux", "--noise cauchy"}) {
      QVERIFY2(automaticPrior(photograph, streak + options) != "learned", options);
    }
    QVERIFY(automaticPrior(photograph, "--psf moffat") != "learned");

    const auto changed = [&](const auto& change) {
      Image image = photograph;
      change(image);
      return automaticPrior(image);
    };
    QVERIFY(changed([](Image& image) { image.metadata.bottomUp = true; }) != "learned");
    QVERIFY(changed([](Image& image) { image.metadata.spacingX = 65; }) != "learned");
    QVERIFY(changed([](Image& image) { image.type = SampleType::uint16; }) != "learned");
    // As a web page or a paper would have them: in 8 bits, with nothing known of their origin.
    for (const char* name : {"hubble_deep_field", "cell", "cells"}) {
      const Shape whole = loadSample(name).shape();
      Image truth = partOfSample(name, {whole.width - 256, whole.height / 2 - 128, 0, 256, 256, 1});
      const double brightest = finiteRange(truth.pixels).high;
      for (double& value : truth.pixels) value *= 240 / brightest;
      Image measured = shotOf(truth, "poisson:gain=0.5").data;
      measured.metadata = {};
      QVERIFY2(automaticPrior(measured) != "learned", name);
    }
    Image dyed = face().data;
    std::fill(dyed.pixels.row(0, 0, 2), dyed.pixels.end(), 0);
    QVERIFY(automaticPrior(dyed) != "learned");
  }
};

PROXLENS_SUITE(LearnedPriorTest)
#include "learned_prior_test.moc"
