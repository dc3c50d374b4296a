#include "core/teaching/singular_values.h"

#include <QTest>

#include "core/base/random.h"
#include "core/restore/restore.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

using namespace proxlens;

class SingularValuesTest : public QObject {
  Q_OBJECT

 private slots:
  // The singular vectors are orthonormal, so white noise has its own size in every mode.
  void whiteNoiseHasLevelCoefficients() {
    Array<double> noise(Shape{96, 64});
    Random random(1);
    for (double& value : noise) value = 3 * random.normal();
    Array<double> psf(Shape{3, 1}, 0.2);
    psf[1] = 0.6;
    const std::vector<SingularValues::Group> groups = SingularValues(noise, psf).groups();
    QVERIFY(std::ranges::is_sorted(groups, {}, &SingularValues::Group::index));
    QCOMPARE(groups.front().value, 1.0);
    QCOMPARE_LT(std::abs(groups.back().value - 0.2), 1e-3);
    QCOMPARE_GT(groups.back().index, 0.99 * 96 * 64);
    double squares = 0;
    for (const SingularValues::Group& group : std::span(groups).last(100))
      squares += group.coefficient * group.coefficient;
    QCOMPARE_LT(std::abs(std::sqrt(squares / 100) / 3 - 1), 0.05);
  }

  void aLinearFilterHasTheFactorsOfItsFormula_data() {
    QTest::addColumn<QString>("options");
    for (const char* options :
         {"--method wiener --prior tikhonov:weight=0.01,order=0",
          "--method wiener --prior tikhonov:weight=0.01,order=1",
          "--method wiener --prior tikhonov:weight=0.01,order=2",
          "--method tsvd:threshold=0.1 --prior none",
          "--method landweber:alpha=1.5 --prior none --iterations 30 --start flat",
          "--method landweber --prior none --iterations 7 --start data"}) {
      QTest::newRow(options) << options;
    }
  }

  void aLinearFilterHasTheFactorsOfItsFormula() {
    QFETCH(QString, options);
    const std::string psf = "gaussian:sigma=1";
    const Simulated made = test::blurredBlocks({45, 32}, psf, "gaussian:sigma=2");
    const Result result =
        restore(made.data, test::recipeOf("--psf " + psf + " --noise gaussian:sigma=2 --boundary " +
                                          "periodic --constraint none --precision double " +
                                          options.toStdString()));
    const SingularValues singular(made.data.pixels, result.psf.kernels());
    const std::vector<double> measured = singular.filterFactorsOf(result.image.pixels);
    const auto formula = singular.filterFactorsOf(result.recipe, result.total.iteration,
                                                  result.trace.back().record.steplength);
    QVERIFY(formula.has_value());
    QVERIFY(measured.front() > 0.98 && measured.back() < 0.01);
    for (std::size_t group = 0; group < measured.size(); ++group)
      QCOMPARE_LT(std::abs(measured[group] - formula->at(group)), 1e-6);

    Recipe constrained = result.recipe;
    constrained.constraint = Recipe().constraint;
    QVERIFY(!singular.filterFactorsOf(constrained, 1, 1));
  }
};

PROXLENS_SUITE(SingularValuesTest)
#include "singular_values_test.moc"
