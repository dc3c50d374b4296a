#include <QStringEncoder>
#include <QTest>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/shell.h"
#include "core/io/atomic_file.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/recipe.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/recipe_options.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/files/recipe_file.h"
#include "tests/support/paths.h"
#include "tests/support/refusal.h"
#include "tests/support/scenes.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/suite.h"

namespace proxlens {
namespace {

using test::recipeOf;

template <class List>
const auto& anyOf(const List& list, Random& random) {
  return list[random.integer(0, static_cast<int>(list.size()) - 1)];
}

std::string awkwardPath(Random& random) {
  static const std::vector<std::string> paths{"psf.tif",       "no extension",        "a,b=c.png",
                                              "disk:radius=3", "it's $(x) \"y\".csv", "é\n星.fits"};
  return anyOf(paths, random);
}

Choice randomChoice(const Catalogue& catalogue, Random& random) {
  Choice choice(anyOf(catalogue.entries, random));
  for (const Parameter& p : choice.entry().parameters) {
    const double number = random.uniform(p.minimum, std::min(p.maximum, std::abs(p.minimum) + 50));
    if (p.kind == Parameter::Kind::path) {
      choice.set(p.key, awkwardPath(random));
    } else if (p.kind == Parameter::Kind::word || (!p.words.empty() && random.uniform() < 0.3)) {
      choice.set(p.key, anyOf(p.words, random));
    } else if (random.uniform() < 0.7) {
      choice.set(p.key, p.kind == Parameter::Kind::integer ? std::round(number) : number);
    }
  }
  return choice;
}

Recipe randomRecipe(Random& random) {
  const auto often = [&] { return random.uniform() < 0.5; };
  Recipe recipe;
  recipe.channels.resize(random.integer(1, 3), Recipe().channels[0]);
  for (ChannelRecipe& channel : recipe.channels) {
    channel.psf = randomChoice(psfCatalogue(), random);
    if (often()) channel.noise = randomChoice(noiseCatalogue(), random);
    if (often()) channel.prior = randomChoice(priorCatalogue(), random);
  }
  mergeEqualChannels(recipe);
  recipe.constraint = randomChoice(constraintCatalogue(), random);
  recipe.boundary = randomChoice(boundaryCatalogue(), random);
  recipe.method = randomChoice(methodCatalogue(), random);
  if (often()) recipe.start = often() ? "flat" : awkwardPath(random);
  if (often()) recipe.mask = awkwardPath(random);
  recipe.ignoreSaturated = often();
  recipe.linearLight = often();
  if (often()) recipe.precision = Precision::float64;
  if (often()) recipe.iterations = random.integer(0, 2'000'000);
  if (often()) recipe.tolerance = often() ? 0 : random.uniform();
  if (often()) recipe.seconds = random.uniform(0, 100);
  return recipe;
}

}  // namespace

class RecipeTest : public QObject {
  Q_OBJECT

 private slots:
  void roundTripsThroughJsonAndOptions() {
    Random random(7);
    for (int trial = 0; trial < 500; ++trial) {
      const Recipe recipe = randomRecipe(random);
      QVERIFY2(recipeFromJson(toJson(recipe)) == recipe, toJson(recipe).c_str());
      QVERIFY2(withSettings({}, toSettings(recipe)) == recipe, toJson(recipe).c_str());
    }
  }

  void writesDefaultsToo() {
    const QString json = toJson(recipeOf("--psf gaussian --method sfbem")).c_str();
    for (const char* field :
         {"\"sigma\": 2", "\"a\": 2.1", "\"open\"", "\"linear_light\": false"}) {
      QVERIFY2(json.contains(field), field);
    }
  }

  void readsTheSampleOfVersion1() {
    const auto folder = test::sourcePath("tests/data/recipes");
    Recipe expected = recipeOf(
        "--psf motion:length=9,angle=30 --noise poisson:gain=2,background=1 "
        "--prior hs:weight=0.045,delta=0.5 --constraint box:min=0,max=4000 --boundary reflective "
        "--method sfbem:a=3 --start flat --linear-light --precision double --iterations 40 "
        "--tolerance 1e-7");
    expected.mask = (folder / "mask.png").generic_string();
    QCOMPARE(toJson(readRecipe(folder / "version-1.json")), toJson(expected));
  }

  void readsWhatEditorsSave() {
    const QString text =
        "{\r\n \"Version\": 1,\r\n \"PSF\": {\"Name\": \"Disk\", \"RADIUS\": 3},\r\n"
        " \"Prior\": \"TV:Weight=0.5\", \"Start\": \"Flat\", \"precision\": \"DOUBLE\"\r\n}\r\n";
    const Recipe expected =
        recipeOf("--psf disk:radius=3 --prior tv:weight=0.5 --start flat --precision double");
    const test::ScratchFolder folder;
    const std::filesystem::path path = folder / "r.json";
    for (const auto encoding :
         {QStringEncoder::Utf8, QStringEncoder::Utf16LE, QStringEncoder::Utf16BE}) {
      const QByteArray bytes = QStringEncoder(encoding, QStringEncoder::Flag::WriteBom)(text);
      writeFile(path, bytes.toStdString(), true);
      QVERIFY(readRecipe(path) == expected);
    }
  }

  void refusesWithTheCause() {
    const std::pair<std::string, const char*> cases[] = {
        {"", "not valid JSON"},
        {R"({"version": 1,)", "not valid JSON"},
        {R"({"version": 1, "seconds": 1e999})", "not valid JSON"},
        {"[1]", "must be a JSON object"},
        {"{}", "needs \"version\""},
        {R"({"version": 4, "novelty": true})", "newer ProxLens"},
        {R"({"format": "other", "version": 1})", "format"},
        {std::string(100000, '['), "too deeply"},
        {std::string(mostRecipeBytes + 1, ' '), "larger than 16 MB"},
        {R"({"version": 1, "iteratoins": 3})", "Did you mean 'iterations'"},
        {R"({"version": 1, "iterations": -3})", "whole number from 0"},
        {R"({"version": 1, "psf": {"name": "gaussian", "sigma": 1e9}})", "sigma must be"},
        {R"({"version": 1, "psf": {"sigma": 1}})", "needs a 'name'"},
        {R"({"version": 1, "linear_light": "yes"})", "true or false"},
        {R"({"version": 1, "channels": []})", "at least one"},
        {R"({"version": 1, "start": null})", "a number or a text"},
        {R"({"version": 1, "start": ""})", "data, flat or a file"},
        {R"({"version": 1, "mask": "a\u0000b"})", "zero character"},
        {R"({"version": 1, "mask": "a", "MASK": "b"})", "twice"}};
    for (const auto& bad : cases) VERIFY_REFUSED(recipeFromJson(bad.first), bad.second);
  }

  void optionsOverrideChannels() {
    const Recipe two = recipeOf("--psf box:size=3 --psf box:size=5 --prior none");
    QCOMPARE(two.channels.size(), 2U);
    QCOMPARE(two.channels[1].prior.name(), "none");
    QVERIFY(withSettings(two, {{"psf", "airy"}}) == recipeOf("--psf airy --prior none"));
    QVERIFY_THROWS_EXCEPTION(
        InputError, withSettings(two, {{"prior", "tv"}, {"prior", "hs"}, {"prior", "l1"}}));
  }

  void wienerDropsOnlyTheDefaultConstraint() {
    QCOMPARE(recipeOf("--method wiener").constraint.name(), "none");
    QVERIFY(!unsuitable(recipeOf("--method wiener")));
    const auto reason = unsuitable(recipeOf("--method wiener --constraint nonnegative"));
    QCOMPARE(reason.value_or(""), "The method wiener needs the constraint none.");
  }

  void autosMakeWayForTheMethod() {
    QVERIFY(!unsuitable(recipeOf("--method richardson-lucy")));
    QVERIFY(!unsuitable(recipeOf("--method chambolle-pock")));
    QVERIFY(unsuitable(recipeOf("--method richardson-lucy --noise gaussian")));
    QCOMPARE(unsuitable(recipeOf("--method pidsplit")).value_or(""),
             "The method pidsplit needs the periodic boundary.");
  }

  void commandLeavesDefaultsOut() {
    QCOMPARE(deblurCommand("-a b.png", "it's.tif", recipeOf("--psf disk:radius=3 --iterations 5")),
             "proxlens-cli deblur " + shellQuoted("./-a b.png") + " -o " + shellQuoted("it's.tif") +
                 " --psf disk:radius=3 --iterations 5");
  }

  void wordsAreQuotedForEachShell() {
    QCOMPARE(shellQuoted("a=1,b=5%", Shell::posix), "a=1,b=5%");
    QCOMPARE(shellQuoted("it's a.tif", Shell::posix), "'it'\\''s a.tif'");
    const auto forWindows = [](const char* word) {
      return shellQuoted(word, Shell::commandPrompt);
    };
    QCOMPARE(forWindows("C:\\night\\m31.fits"), "C:\\night\\m31.fits");
    QCOMPARE(forWindows("a=1,b=5"), "\"a=1,b=5\"");
    QCOMPARE(forWindows("this & that\\"), "\"this & that\\\\\"");
    QCOMPARE(forWindows("%PATH%.png"), "\"\"^%\"PATH\"^%\".png\"");
    QCOMPARE(forWindows("a\\\"b"), "\"a\\\\\"\\^\"\"b\"");
    QCOMPARE(forWindows(""), "\"\"");
  }
};

PROXLENS_SUITE(RecipeTest)

}  // namespace proxlens

#include "recipe_test.moc"
