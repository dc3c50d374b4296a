#include "core/restore/report.h"
#include <set>

#include "core/base/text.h"
#include "core/recipe/autos.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/restore.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

// Every value of a recipe for one channel, under the name that a decision has for it.
std::map<std::string, std::string> valuesOf(const Recipe& recipe, Index channel) {
  const ChannelRecipe& own = recipe.channel(channel);
  std::map<std::string, std::string> values;
  for (const auto& [setting, choice] : {std::pair{"psf", own.psf},
                                        {"noise", own.noise},
                                        {"prior", own.prior},
                                        {"method", recipe.method},
                                        {"constraint", recipe.constraint},
                                        {"boundary", recipe.boundary}}) {
    values[setting] = choice.name();
    for (const Parameter& parameter : choice.entry().parameters) {
      const std::string& text = choice.text(parameter.key);
      if (text != parameter.defaultValue) values[setting + ('.' + parameter.key)] = text;
    }
  }
  if (recipe.iterations) values["iterations"] = std::to_string(*recipe.iterations);
  if (recipe.tolerance) values["tolerance"] = formatNumber(*recipe.tolerance);
  if (recipe.saturation) values["saturation"] = formatNumber(*recipe.saturation);
  if (recipe.linearLight) values["linear_light"] = "true";
  return values;
}

// Whole values, clipped to eight bits.
Image clippedBlocks() {
  Image image = blurredBlocks({96, 80}, "disk:radius=3", "gaussian:sigma=2").data;
  for (double& value : image.pixels) value = std::clamp(std::round(1.5 * value), 0.0, 255.0);
  image.type = SampleType::float32;
  return image;
}

}  // namespace

class ReportTest : public QObject {
  Q_OBJECT

 private slots:
  void everyValueThatWasNotGivenHasItsReason_data() {
    QTest::addColumn<Image>("picture");
    QTest::addColumn<QString>("options");
    const Image plain = blurredBlocks({96, 80}, "disk:radius=3", "gaussian:sigma=2").data;
    const Image photons = blurredBlocks({64, 48, 1, 2}, "box:size=3", "poisson:gain=2").data;
    for (const char* options :
         {"--psf disk:radius=3", "--psf disk", "--psf auto", "--psf gaussian --prior tv",
          "--psf box --method landweber", "--psf box --method richardson-lucy",
          "--psf box --noise cauchy --prior wavelet", "--psf box --prior hs:weight=discrepancy",
          "--psf box --noise poisson-gaussian:gain=auto,background=auto",
          "--psf box --noise camera --region 8,8,60,50"}) {
      QTest::newRow(options) << plain << options;
    }
    QTest::newRow("two channels") << photons << "--psf box:size=3 --psf gaussian";
    QTest::newRow("clipped floats") << clippedBlocks() << "--psf disk";
  }

  void everyValueThatWasNotGivenHasItsReason() {
    QFETCH(Image, picture);
    QFETCH(QString, options);
    const Recipe asked = recipeOf(options.toStdString());
    const Result result = restore(picture, asked);
    std::set<const Decision*> used;
    for (Index channel = 0; channel < picture.channels(); ++channel) {
      auto given = valuesOf(asked, channel);
      for (const auto& [setting, value] : valuesOf(result.recipe, channel)) {
        if (given[setting] == value) continue;
        const Decision* decision = findDecision(result.report.decisions, setting, channel);
        QVERIFY2(decision != nullptr, setting.c_str());
        QCOMPARE(decision->value, value);
        QVERIFY2(!decision->reason.rule.empty() && decision->reason.text.ends_with('.'),
                 setting.c_str());
        used.insert(decision);
      }
    }
    QVERIFY(used.size() >= 4);
    QVERIFY(spellsOut(result.recipe, asked, result.recipe) ||
            result.recipe.channels.size() != asked.channels.size());
  }

  void settingsGivenInFullNeedNoDecision() {
    const Image picture = blurredBlocks({64, 48}, "box:size=3", "gaussian:sigma=2").data;
    const Recipe full = restore(picture, recipeOf("--psf gaussian")).recipe;
    QVERIFY(restore(picture, full).report.decisions.empty());
  }

  void theRuleForTheWeightIsTheOneThatApplied() {
    Image picture = blurredBlocks({96, 80}, "box:size=3", "gaussian:sigma=2").data;
    const auto rule = [&](const std::string& options) {
      const Result result =
          restore(picture, recipeOf("--psf box:size=3 --kind other --iterations 1 " + options));
      return findDecision(result.report.decisions, "prior.weight")->reason.rule;
    };
    QCOMPARE(rule(""), "cross-validation");
    QCOMPARE(rule("--prior hs:weight=discrepancy"), "discrepancy");
    QCOMPARE(rule("--noise camera"), "first-guess");
    picture.metadata.lossy = true;
    QCOMPARE(rule(""), "evidence");
  }

  void theSamePixelsRestoreAlikeAsFloatsAndAsIntegers() {
    for (const char* options : {"--psf disk:radius=3", "--psf disk", "--psf auto"}) {
      Image picture = clippedBlocks();
      const Result asFloats = restore(picture, recipeOf(options));
      QVERIFY2(restore(picture, recipeFromJson(toJson(asFloats.recipe))).image == asFloats.image,
               options);
      picture.type = SampleType::uint8;
      QVERIFY2(restore(picture, recipeOf(options)).image.pixels == asFloats.image.pixels, options);
    }
  }

  void floatsAreNotTakenAsClippedUnderSettingsGivenInFull() {
    const std::string full =
        "--psf disk:radius=3 --noise gaussian:sigma=2 --prior hs:weight=0.1,delta=1 ";
    const Array<double> plain = restore(clippedBlocks(), recipeOf(full)).image.pixels;
    QVERIFY(restore(clippedBlocks(), recipeOf(full + "--keep-saturated")).image.pixels == plain);
    QVERIFY(restore(clippedBlocks(), recipeOf(full + "--saturation 255")).image.pixels != plain);
  }
};

PROXLENS_SUITE(ReportTest)
#include "report_test.moc"
