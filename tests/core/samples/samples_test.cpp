#include <QTest>

#include "core/base/error.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/samples/samples.h"
#include "tests/support/suite.h"

namespace proxlens {

class SamplesTest : public QObject {
  Q_OBJECT

 private slots:
  void everySampleLoadsWithUsableSuggestions() {
    for (const Sample& sample : samples()) {
      const Image image = loadSample(sample.name);
      const Range range = finiteRange(image.pixels);
      QVERIFY2(range.low >= 0 && range.high - range.low > 100, sample.name.c_str());
      if (const auto limits = integerRange(image.type)) QVERIFY(range.high <= limits->high);
      QVERIFY(image == loadSample(sample.name));
      QVERIFY(!sample.credit.empty());
      QCOMPARE(sample.blurred, sample.name == "clock_motion" || sample.name == "shaken");
      QVERIFY_THROWS_NO_EXCEPTION(Choice::parse(sample.psf, psfCatalogue()));
      QVERIFY_THROWS_NO_EXCEPTION(Choice::parse(sample.noise, noiseCatalogue()));
    }
  }

  void layoutsAreKept() {
    QVERIFY(loadSample("camera").shape() == (Shape{512, 512}));
    QVERIFY(loadSample("chelsea").shape() == (Shape{451, 300, 1, 3}));
    QVERIFY(loadSample("hubble_deep_field").colour);
    QCOMPARE(loadSample("stack").shape().axes(), 3);
  }

  void misspeltNameGetsTheNearest() {
    try {
      loadSample("camra");
      QFAIL("An unknown sample was accepted");
    } catch (const InputError& error) {
      QVERIFY(QString(error.what()).contains("'camera'"));
    }
  }
};

PROXLENS_SUITE(SamplesTest)

}  // namespace proxlens

#include "samples_test.moc"
