#include <QJsonArray>
#include <QJsonDocument>
#include <QTest>
#include <numeric>

#include "core/io/bytes.h"
#include "core/psf/catalogue.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/restore.h"
#include "core/samples/samples.h"
#include "tests/app/support/cli_driver.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace proxlens {

class CommandsTest : public QObject {
  Q_OBJECT

  const test::CliDriver cli_;
  const Simulated scene_ = test::blurredBlocks({48, 40}, "disk:radius=2", "gaussian:sigma=2");
  const QString model_ =
      " --psf disk:radius=2 --noise gaussian:sigma=2 --prior hs:weight=0.3,delta=1 ";

 private slots:
  void initTestCase() {
    cli_.save("in.npy", scene_.data);
    cli_.save("truth.npy", scene_.truth);
  }

  void aReferenceCaseHoldsThroughTheTrace() {
    const QString folder =
        QString::fromStdString(test::sourcePath("tests/data/reference/").string());
    const std::string cases = readFile((folder + "cases.json").toStdString(), 1 << 20);
    const QJsonValue reference = QJsonDocument::fromJson(cases.c_str())[0];
    const QJsonValue method = reference["methods"][0];
    const QJsonArray expected = method["first_objectives"].toArray();
    cli_.succeed(QString("deblur \"%1.data.npy\" --psf \"%1.psf.npy\" -o ref.npy %2 --method %3 "
                         "--precision double --iterations 8 --tolerance 0 --trace ref.csv")
                     .arg(folder + reference["name"].toString(), reference["options"].toString(),
                          method["method"].toString()));
    const QByteArrayList lines = cli_.read("ref.csv").trimmed().split('\n');
    QVERIFY(lines[0].startsWith("iteration,seconds,objective"));
    QCOMPARE(lines.size(), 10);
    for (int row = 0; row < 9; ++row) {
      const QByteArrayList cells = lines[row + 1].split(',');
      QCOMPARE(cells[0].toInt(), row);
      QCOMPARE_LT(std::abs(cells[2].toDouble() / expected[row].toDouble() - 1), 1e-8);
    }
    QCOMPARE(cli_.load("ref.npy").type, SampleType::float64);
  }

  void deblurReportsAsJson() {
    const test::CliRun run = cli_.succeed(
        "deblur in.npy -o json.tif --truth truth.npy --json "
        "--method sgp --iterations 7" +
        model_);
    const QJsonObject json = run.json();
    QCOMPARE(run.err, "");
    QCOMPARE(json["method"].toString(), "sgp");
    QCOMPARE(json["iterations"].toInt(), 7);
    QCOMPARE(json["stop_reason"].toString(), "iterations");
    QCOMPARE(json["weight"].toDouble(), 0.3);
    QVERIFY(json["objective"].toDouble() > 0 && json["seconds"].toDouble() > 0);
    QCOMPARE_GE(json["blur_applications"].toInt(), 14);
    QCOMPARE(json["warnings"], QJsonArray());
    const QJsonObject compared = cli_.succeed("compare json.tif truth.npy --json").json();
    QCOMPARE_LT(std::abs(compared["psnr"].toDouble() - json["psnr"].toDouble()), 1e-4);
    QCOMPARE(cli_.succeed("info json.tif --json").json()["recipe"], json["recipe"]);
  }

  void aSavedRecipeGivesTheSamePixelsFromAnyFolder() {
    cli_.succeed("psf disk:radius=2 -o disc.csv");
    QCOMPARE(cli_.shell("mkdir kept elsewhere").code, 0);
    cli_.succeed("deblur in.npy -o first.npy --psf disc.csv --save-recipe kept/r.json");
    const QByteArray saved = cli_.read("kept/r.json");
    QVERIFY(!saved.left(saved.indexOf("\"origin\"")).contains("auto"));
    const test::CliRun run = cli_.shell(
        "cd elsewhere; proxlens-cli deblur ../in.npy -o ../second.npy --recipe ../kept/r.json "
        "--threads 1 --quiet");
    QCOMPARE(run.out + run.err, "");
    QCOMPARE(cli_.read("second.npy"), cli_.read("first.npy"));
    const QJsonObject overridden =
        cli_.succeed("deblur in.npy -o third.npy --recipe kept/r.json --iterations 2 --json")
            .json();
    QCOMPARE(overridden["iterations"].toInt(), 2);
  }

  void aCopiedCommandSurvivesTheShell() {
    const std::string name = "-it's \"$(touch ran)\" `touch ran`;\n<b>星";
    cli_.save(QString::fromStdString(name + ".npy"), scene_.data);
    cli_.save(QString::fromStdString(name + ",psf=.npy"), scene_.psf.kernels());
    Recipe recipe = test::recipeOf(model_.toStdString() + "--iterations 5 --precision double");
    recipe.channels[0].psf = parsePsf(name + ",psf=.npy");
    const test::CliRun run =
        cli_.shell(QString::fromStdString(deblurCommand(name + ".npy", name + "out.npy", recipe)));
    QVERIFY2(run.code == 0, qPrintable(run.err));
    QVERIFY(!cli_.files().contains("ran"));
    recipe.channels[0].psf = parsePsf("disk:radius=2");
    QCOMPARE_LT(test::greatestDifference(cli_.load(QString::fromStdString(name + "out.npy")).pixels,
                                         restore(scene_.data, recipe).image.pixels),
                1e-9);
  }

  void anOutputIsReplacedOnlyWithForce() {
    cli_.write("old.npy", "precious");
    QCOMPARE(cli_.run("deblur in.npy -o old.npy" + model_).code, 2);
    QCOMPARE(cli_.read("old.npy"), "precious");
    cli_.succeed("deblur in.npy -o old.npy --force" + model_);
    QVERIFY(cli_.load("old.npy").shape() == scene_.data.shape());
  }

  void simulateIsSeededAndSavesItsTruth() {
    const QString line = "simulate truth.npy --psf box:size=3 --noise poisson --peak 50 ";
    cli_.succeed(line + "-o a.npy --seed 5 --save-truth scaled.npy --save-psf box.npy");
    cli_.succeed(line + "-o b.npy --seed 5");
    cli_.succeed(line + "-o c.npy --seed 6");
    QCOMPARE(cli_.read("a.npy"), cli_.read("b.npy"));
    QVERIFY(cli_.read("a.npy") != cli_.read("c.npy"));
    QCOMPARE(finiteRange(cli_.load("scaled.npy").pixels).high, 50);
    QCOMPARE(cli_.load("box.npy").pixels(2, 2), 1.0 / 9);
  }

  void psfSumsToOneOrFillsAnIntegerRange() {
    QCOMPARE(cli_.succeed("psf gaussian:sigma=1.3 -o g.npy --json").json()["width"].toInt(), 13);
    const Array<double> psf = cli_.load("g.npy").pixels;
    QCOMPARE_LT(std::abs(std::accumulate(psf.begin(), psf.end(), 0.0) - 1), 1e-6);
    cli_.succeed("psf gaussian:sigma=1.3 -o g.png");
    QCOMPARE(cli_.load("g.png").pixels(6, 6), 65535);
  }

  void convertKeepsValuesAndInfoTellsThem() {
    cli_.succeed("convert sample:phantom p.png");
    cli_.succeed("convert p.png p.fits");
    const Image phantom = loadSample("phantom");
    QVERIFY(cli_.load("p.fits").pixels == phantom.pixels);
    const QJsonObject info = cli_.succeed("info p.fits --json").json();
    QCOMPARE(info["format"].toString(), "FITS");
    QCOMPARE(info["type"].toString(), "uint8");
    QCOMPARE(info["width"].toInt(), phantom.shape().width);
    QCOMPARE(info["maximum"].toDouble(), finiteRange(phantom.pixels).high);
  }

  void listGivesRangesAndDefaults() {
    const QJsonValue sigma = cli_.succeed("list psfs --json").json()["psfs"][0]["parameters"][0];
    QCOMPARE(sigma["key"].toString(), "sigma");
    QCOMPARE(sigma["default"].toDouble(), 2);
    const QString all = cli_.succeed("list").out;
    for (const char* name : {"sfbem", "born-wolf", "cauchy", "hessian", "camera", "sfbem-deblur"}) {
      QVERIFY2(all.contains(name), name);
    }
  }

  void raceRanksMethods() {
    const QJsonObject json =
        cli_.succeed(
                "race in.npy -o race --method ista,sgp:steplength=ritz,fista --reference "
                "--iterations 60 --truth truth.npy --json" +
                model_)
            .json();
    const QJsonArray runs = json["runs"].toArray();
    QCOMPARE(runs.size(), 3);
    QCOMPARE(runs[1]["recipe"]["method"]["steplength"].toString(), "ritz");
    QCOMPARE_GT(runs[0]["gap"].toDouble(), runs[2]["gap"].toDouble());
    QCOMPARE(json["minimum_source"].toString(), "reference");
    QCOMPARE(cli_.read("race/race.csv").count('\n'), 1 + 3 * 61);
    QVERIFY(cli_.load("race/race-gap-by-seconds.png").colour);
    QCOMPARE(cli_.run("race in.npy -o race --method ista,fista" + model_).code, 2);
  }

  void raceClaimsNoGapFinerThanIsKnown() {
    const QString race = "race in.npy --method fista:a=3,fista:a=8 --iterations 30" + model_;
    const QJsonObject referred = cli_.succeed(race + " --json").json();
    const QJsonObject seen = cli_.succeed(race + " --no-reference --json").json();
    QCOMPARE(referred["minimum_source"].toString(), "reference");
    QCOMPARE(seen["minimum_source"].toString(), "best_seen");
    QCOMPARE_LT(referred["finest_gap"].toDouble(), seen["finest_gap"].toDouble());
    for (int run = 0; run < 2; ++run) {
      QCOMPARE_GT(referred["runs"][run]["gap"].toDouble(), 1e-5);
      QVERIFY(!referred["runs"][run]["gap_is_bound"].toBool());
      QCOMPARE_GE(seen["runs"][run]["gap"].toDouble(), referred["runs"][run]["gap"].toDouble());
      QVERIFY(seen["runs"][run]["to_gap"]["1e-5"].isNull());
    }
    QCOMPARE(seen["runs"][1]["name"].toString(), "FISTA (a=8)");
    const QString table = cli_.succeed(race + " --no-reference").out;
    QVERIFY2(table.contains(" <") && table.contains(" ?"), qPrintable(table));
    QCOMPARE(cli_.run(race + " --reference --no-reference").code, 2);

    const QJsonObject early =
        cli_.succeed("race in.npy --method fista --iterations 2 --no-reference --json" + model_)
            .json();
    QVERIFY(early["runs"][0]["gap"].isNull());
    QVERIFY(early["why_no_gap"].toString().contains("too few iterations"));
  }

  void sweepNamesTheBestValue() {
    const QJsonObject json =
        cli_.succeed(
                "sweep in.npy -o sweep --vary prior.weight=0.003:30:5 --truth truth.npy --json" +
                model_)
            .json();
    QCOMPARE(json["cells"].toArray().size(), 5);
    QCOMPARE(json["best"]["values"]["prior.weight"].toDouble(), 0.3);
    QCOMPARE(cli_.read("sweep/sweep.csv").count('\n'), 6);
    QCOMPARE_GT(cli_.load("sweep/sweep-sheet.png").shape().width, 3 * 48);
    cli_.succeed("deblur in.npy -o alone.tif" + model_);
    QVERIFY(cli_.load("sweep/sweep-3.tif").pixels == cli_.load("alone.tif").pixels);
  }

  void badInputGetsOneMessageAndHarmsNothing() {
    cli_.save("zero.npy", Array<double>({3, 3}));
    cli_.save("small.npy", Array<double>({3, 3}, 1));
    cli_.write("empty.png", "");
    cli_.write("newer.json", R"({"version": 99})");
    // A solve that began before the refusal would not end.
    const QString endless =
        "deblur in.npy --psf box --prior none --noise poisson --tolerance 0 "
        "--method richardson-lucy --iterations 1000000000 ";
    const QString deblur = "deblur in.npy -o x.tif ";
    const std::pair<QString, const char*> cases[] = {
        {"debulr in.npy", "Did you mean 'deblur'"},
        {"deblur -o x.tif --psf box", "needs INPUT"},
        {"deblur in.npy --psf box", "needs --output"},
        {"deblur gone.png -o x.tif --psf box", "gone.png"},
        {"deblur empty.png -o x.tif --psf box", "empty"},
        {"deblur sample:camrea -o x.tif --psf box", "Did you mean 'camera'"},
        {deblur + "--crop", "no region"},
        {deblur + "--region 0,0,9999,9", "not inside"},
        {deblur + "--psf", "--psf"},
        {deblur + "--psf --force", "needs its PSF"},
        {deblur + "extra.png --psf box", "too many"},
        {deblur + "--psf box --iteratons 5", "Did you mean '--iterations'"},
        {deblur + "--psf box --method sgp --method gp", "twice"},
        {deblur + "--psf gausian", "Did you mean 'gaussian'"},
        {deblur + "--psf gaussian:sigam=1", "Did you mean 'sigma'"},
        {deblur + "--psf gaussian:sigma=1e9", "sigma must be"},
        {deblur + "--psf gaussian:sigma=nan", "sigma must be"},
        {deblur + "--psf zero.npy", "sum"},
        {deblur + "--psf box --iterations -1", "iterations must be"},
        {deblur + "--psf box --tolerance inf", "tolerance must be"},
        {deblur + "--psf box --threads 0", "threads must be"},
        {deblur + "--psf box --depth 12", "float"},
        {deblur + "--psf box --constraint box:min=2,max=1", "must not exceed"},
        {deblur + "--psf box --method richardson-lucy --noise gaussian", "needs Poisson noise"},
        {deblur + "--psf box --psf airy", "for 2 channels"},
        {deblur + "--psf box --truth small.npy", "The truth is 3×3"},
        {deblur + "--psf box --start small.npy", "The start is 3×3"},
        {deblur + "--psf box --mask small.npy", "The mask is 3×3"},
        {deblur + "--recipe newer.json", "newer ProxLens"},
        {endless + "-o truth.npy", "--force"},
        {endless + "-o nowhere/x.tif", "nowhere"},
        {endless + "-o x.doc", ".doc"},
        {endless + "-o x.jpg --depth float", "JPEG"},
        {endless + "-o x.tif --trace truth.npy", "--force"},
        {endless + "-o x.tif --trace ./x.tif", "both name"},
        {endless + "-o x.tif --save-psf x.doc", ".doc"},
        {"deblur sample:stack -o x.tif --psf gaussian --save-psf x.png", "x.png"},
        {"simulate in.npy -o x.tif --psf disk", "cannot be simulated"},
        {"psf stars -o x.tif", "--image"},
        {"compare in.npy small.npy", "3×3"},
        {"list method", "Did you mean 'methods'"},
        {"race in.npy -o x --method sgp,richardson-lucy" + model_, "needs Poisson noise"},
        {"sweep in.npy -o x --vary prior.wieght" + model_, "Did you mean 'prior.weight'"},
        {"sweep in.npy -o x --vary psf.radius=1,-1" + model_, "radius must be"},
        {"sweep in.npy --vary iterations --region 40,0,20,20" + model_, "not inside"}};
    const QStringList before = cli_.files();
    for (const auto& [line, cause] : cases) {
      const test::CliRun run = cli_.run(line);
      QVERIFY2(run.code == 2 && run.out.isEmpty() && run.err.count('\n') == 1 &&
                   run.err.contains(cause) && cli_.files() == before,
               qPrintable(line + " gave " + run.err));
    }
  }
};

PROXLENS_SUITE(CommandsTest)

}  // namespace proxlens

#include "commands_test.moc"
