#include "core/blind/kernel/periodic_plane.h"

#include <QTest>

#include "core/base/random.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

class PeriodicPlaneTest : public QObject {
  Q_OBJECT

 private slots:
  void itsTransformsAreFftwsRealOnes() {
    Random random(1);
    for (const Shape& shape : {Shape{16, 12}, Shape{15, 9}, Shape{10, 7}, Shape{5, 4}}) {
      const PeriodicPlane plane(shape);
      const RealFourier<float> fourier(shape);
      const auto compare = [](const Spectrum& got, const Spectrum& wanted) {
        QCOMPARE(got.shape(), wanted.shape());
        for (Index i = 0; i < got.size(); ++i) QCOMPARE_LT(std::abs(got[i] - wanted[i]), 1e-4);
      };
      const Array<float> values(randomArray(shape, random)), kernel(randomArray({7, 7}, random));
      Spectrum wanted(fourier.spectrumShape());
      fourier.forward(values, wanted);
      compare(plane.forward(values), wanted);
      compare(plane.transfer(kernel), fourier.transfer(kernel));
      QCOMPARE_LT(greatestDifference(Array<double>(plane.inverse(wanted)), Array<double>(values)),
                  1e-5);
      QCOMPARE_LT(std::abs(plane.aboutOrigin(wanted, 7)(1, 4) - values(shape.width - 2, 1)), 1e-5);
    }
  }
};

PROXLENS_SUITE(PeriodicPlaneTest)
#include "periodic_plane_test.moc"
