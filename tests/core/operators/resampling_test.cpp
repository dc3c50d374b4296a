#include "core/operators/resampling.h"

#include <QTest>
#include <numeric>

#include "core/model/blur.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

Array<double> lineOf(std::initializer_list<double> values) {
  Array<double> line(Shape{std::ssize(values)});
  std::ranges::copy(values, line.begin());
  return line;
}

}  // namespace

class ResamplingTest : public QObject {
  Q_OBJECT

 private slots:
  void theAxesMayBeFilteredTogetherOrInTurn() {
    Random random(1);
    const Array<double> values = randomArray({41, 9, 6, 2}, random);
    const std::array filters{tentFilter(placesAtScale(12, 0.4, 5), 41, Beyond::nothing),
                             boxFilter(1, 7, 3), tentFilter({13, -0.7, 0.6}, 6, Beyond::zeros)};
    Array<double> inTurn = values;
    for (int axis = 0; axis < 3; ++axis) inTurn = filteredAlong(inTurn, axis, filters[axis]);
    QCOMPARE(inTurn.shape(), (Shape{12, 3, 13, 2}));
    QCOMPARE_LT(greatestDifference(filtered<double>(values, filters), inTurn), 1e-15);
  }

  void aTentInterpolatesAndKnowsItsEnds() {
    const auto doubled = [](Beyond beyond) {
      return filteredAlong(lineOf({4, 8}), 0, tentFilter(placesAtScale(4, 2), 2, beyond));
    };
    QCOMPARE(doubled(Beyond::nothing), lineOf({4, 5, 7, 8}));
    QCOMPARE(doubled(Beyond::zeros), lineOf({3, 5, 7, 6}));
  }

  void blocksAreAveraged() {
    QCOMPARE(filteredAlong(lineOf({9, 1, 3, 5, 7, 2}), 0, boxFilter(1, 5, 2)), lineOf({2, 6, 2}));
    Array<double> ramp(Shape{5, 3});
    std::iota(ramp.begin(), ramp.end(), 0);
    QCOMPARE(blockMeans(ramp, 2), lineOf({3, 5}));
  }

  void aBinnedKernelKeepsItsLightAndItsCentroid() {
    Random random(2);
    const Array<double> fine = randomArray({14, 9}, random, 0, 1);
    const auto moments = [](const Array<double>& kernel, Index bin) {
      const Index width = kernel.shape().width, height = kernel.shape().height;
      Array<double> sums(Shape{3});
      for (Index i = 0; i < kernel.size(); ++i) {
        const Index x = bin * (i % width - width / 2), y = bin * (i / width - height / 2);
        sums[0] += kernel[i];
        sums[1] += kernel[i] * x;
        sums[2] += kernel[i] * y;
      }
      return sums;
    };
    for (const int bin : {2, 3, 8})
      QCOMPARE_LT(
          greatestDifference(moments(Blur(fine).binned(bin).kernels(), bin), moments(fine, 1)),
          1e-12);
  }
};

PROXLENS_SUITE(ResamplingTest)
#include "resampling_test.moc"
