#include <QTest>
#include <numeric>

#include "core/array/parallel.h"
#include "core/metrics/quality.h"
#include "core/model/deblurring.h"
#include "core/operators/blur.h"
#include "core/operators/resampling.h"
#include "core/psf/shapes.h"
#include "core/solvers/catalogue.h"
#include "tests/support/checks.h"
#include "tests/support/scenes.h"
#include "tests/support/solving.h"
#include "tests/support/suite.h"
#include "tests/support/varying_blurs.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

constexpr std::array everyBoundary{Boundary::open, Boundary::reflective, Boundary::periodic,
                                   Boundary::zero};

// Each map is random in a box of its own, and zero elsewhere.
Blur randomMapped(Index count, const Shape& kernel, const Shape& maps, Random& random) {
  std::vector<Array<double>> kernels;
  std::vector<Array<float>> shares;
  for (Index node = 0; node < count; ++node) {
    kernels.push_back(normalised(randomArray(kernel, random, 0.01, 1)));
    Array<float>& map = shares.emplace_back(randomArray(maps, random, 0, 1));
    const Index left = random.integer(0, maps.width - 1) - maps.width / 3;
    const Index top = random.integer(0, maps.height - 1) - maps.height / 3;
    for (Index i = 0; i < map.size(); ++i) {
      const Index x = i % maps.width - left, y = i / maps.width % maps.height - top;
      if (x < 0 || y < 0 || x > maps.width / 2 || y > maps.height / 2) map[i] = 0;
    }
  }
  return {std::move(kernels), ShareMaps(std::move(shares))};
}

Array<double> applyBlur(const Blur& blur, const Array<double>& x, const Shape& frame,
                        Boundary boundary) {
  Array<double> blurred(frame, 7);
  blur.operatorFor<double>(frame, boundary)->apply(x, blurred);
  return blurred;
}

// Σ kᵢ ∗ (wᵢ x), tap by tap.
Array<double> directSum(const Blur& blur, const Array<double>& x, const Shape& frame,
                        Boundary boundary) {
  const Shape& taps = blur.shape();
  const Shape& maps = blur.shares().shape();
  const Region inside = frameInUnknown(frame, taps, boundary);
  const auto split = [](Index i, const Shape& shape) {
    return std::array{i % shape.width, i / shape.width % shape.height,
                      i / (shape.width * shape.height) % shape.depth};
  };
  Array<double> sum(frame);
  for (Index i = 0; i < sum.size(); ++i) {
    const Index channel = i / frame.voxels();
    for (Index tap = 0; tap < taps.voxels(); ++tap) {
      std::array<Index, 3> from = split(i, frame), inMap{};
      bool lit = true;
      for (int axis = 0; axis < 3; ++axis) {
        const Index length = frame.extent(axis);
        Index& at = from[axis] += taps.extent(axis) / 2 - split(tap, taps)[axis];
        if (boundary == Boundary::periodic) at = wrapped(at, length);
        if (boundary == Boundary::reflective) at = mirrored(at, length);
        if (boundary == Boundary::zero && (at < 0 || at >= length)) lit = false;
        inMap[axis] = std::clamp<Index>(at, 0, maps.extent(axis) - 1);
      }
      for (std::size_t node = 0; lit && node < blur.nodes().size(); ++node) {
        sum[i] +=
            blur.nodes()[node].row(0, 0, channel % taps.channels)[tap] *
            blur.shares().maps()[node](inMap[0], inMap[1], inMap[2], channel % maps.channels) *
            x(from[0] + inside.x, from[1] + inside.y, from[2] + inside.z, channel);
      }
    }
  }
  return sum;
}

void checkOperator(const Blur& blur, const Shape& frame, Boundary boundary, Random& random) {
  const auto exact = blur.operatorFor<double>(frame, boundary);
  const Array<double> x = randomArray(exact->inputShape(), random);
  const Array<double> expected = directSum(blur, x, frame, boundary);
  QCOMPARE_LT(greatestDifference(applyBlur(blur, x, frame, boundary), expected), 1e-13);
  if (std::ranges::max(expected) > 0) QCOMPARE_LT(adjointError(*exact, random), 1e-13);

  const auto single = blur.operatorFor<float>(frame, boundary);
  Array<float> there(frame, 7), back(x.shape(), 7);
  Array<double> exactlyBack(x.shape(), 7);
  single->apply(Array<float>(x), there);
  single->applyAdjoint(there, back);
  exact->applyAdjoint(expected, exactlyBack);
  QCOMPARE_LT(greatestDifference(Array<double>(there), expected), 1e-5);
  QCOMPARE_LT(greatestDifference(Array<double>(back), exactlyBack), 1e-4);
}

}  // namespace

class MappedBlurTest : public QObject {
  Q_OBJECT

 private slots:
  void itIsTheDirectSumAndHasItsAdjoint() {
    Random random(1);
    for (int trial = 0; trial < 60; ++trial) {
      const Shape frame = randomShape(random);
      const Shape size{random.integer(1, 8), random.integer(1, 8),
                       frame.depth > 1 ? random.integer(1, 3) : 1,
                       trial % 5 == 0 ? frame.channels : 1};
      const Shape maps{frame.width, frame.height, trial % 7 == 0 ? 1 : frame.depth,
                       trial % 3 == 0 ? frame.channels : 1};
      checkOperator(randomMapped(random.integer(1, 4), size, maps, random), frame,
                    everyBoundary[trial % 4], random);
    }
  }

  void tilesMeetWithoutSeams() {
    Random random(2);
    for (const Boundary boundary : everyBoundary) {
      for (const auto& [frame, size] :
           {std::pair<Shape, Shape>{{281, 143}, {5, 4}}, {{9, 7, 70}, {3, 2, 4}}})
        checkOperator(randomMapped(3, size, frame, random), frame, boundary, random);
    }
  }

  // A NaN would spread through any transform that it entered.
  void noWorkIsDoneWhereTheShareIsZero() {
    const Shape frame{600, 20};
    Array<float> left(frame), right(frame, 1);
    for (Index i = 0; i < left.size(); ++i) right[i] -= left[i] = i % 600 < 50 ? 1 : 0;
    const Blur blur({Array<double>(Shape{5, 5}, NAN), boxPsf(5)}, ShareMaps({left, right}));
    const auto map = blur.operatorFor<double>(frame, Boundary::reflective);
    Array<double> there(frame), back(frame);
    map->apply(Array<double>(frame, 1), there);
    map->applyAdjoint(Array<double>(frame, 1), back);
    for (const Array<double>& result : {there, back})
      QCOMPARE_LT(
          greatestDifference(crop(result, {200, 0, 0, 400, 20}), Array<double>(Shape{400, 20}, 1)),
          1e-13);
  }

  void aGridIsOneCaseAndJoinsOtherChannels() {
    Random random(3);
    const Shape frame{50, 40};
    const std::vector<Blur> blurs{randomGrid({3, 2}, {5, 5}, frame, random),
                                  randomMapped(2, {7, 3}, frame, random), boxPsf(3)};
    const Blur joined = joinedChannels(blurs);
    QCOMPARE(joined.shares().shape(), frame.withChannels(3));
    const Array<double> x = randomArray(frame.withChannels(3), random);
    const Array<double> whole = applyBlur(joined, x, x.shape(), Boundary::reflective);
    for (Index channel = 0; channel < 3; ++channel) {
      for (const Blur& blur : {blurs[channel], joined.onChannels(channel, 1)}) {
        QCOMPARE_LT(
            greatestDifference(applyBlur(blur, channelsOf(x, channel), frame, Boundary::reflective),
                               channelsOf(whole, channel)),
            1e-7);
      }
    }
  }

  void aPointBecomesTheKernelOfItsPlace() {
    Random random(4);
    const Shape frame{40, 30};
    const Blur blur = randomMapped(9, {7, 7}, frame, random);
    Array<double> point(frame);
    point(21, 13) = 1;
    QCOMPARE_GT(std::ranges::max(blur.at(21, 13)), 0);
    QCOMPARE_LT(
        greatestDifference(crop(applyBlur(blur, point, frame, Boundary::zero), {18, 10, 0, 7, 7}),
                           blur.at(21, 13)),
        1e-14);
    QCOMPARE_LT(std::abs(std::accumulate(blur.kernels().begin(), blur.kernels().end(), 0.0) - 1),
                1e-13);
  }

  void partsAreBlurredAsInTheWhole() {
    Random random(5);
    const Shape frame{80, 60};
    const Blur blur = randomMapped(8, {7, 5}, frame, random);
    const Array<double> x = randomArray(frame, random);
    const Array<double> whole = applyBlur(blur, x, frame, Boundary::periodic);
    const std::vector<Region> parts{{31, 22, 0, 30, 25}, {5, 8, 0, 30, 25}};
    Array<double> stack(Shape{36, 29, 2});
    for (Index z = 0; z < 2; ++z) {
      const Array<double> around = crop(x, {parts[z].x - 3, parts[z].y - 2, 0, 36, 29});
      std::ranges::copy(around, stack.row(0, z));
      QCOMPARE_LT(
          greatestDifference(applyBlur(blur.within(parts[z]), around, {30, 25}, Boundary::open),
                             crop(whole, parts[z])),
          1e-13);
    }
    const Array<double> stacked =
        applyBlur(blur.onStacked(parts), stack, {30, 25, 2}, Boundary::open);
    for (Index z = 0; z < 2; ++z)
      QCOMPARE_LT(greatestDifference(crop(stacked, {0, 0, z, 30, 25}), crop(whole, parts[z])),
                  1e-13);

    // A tile that begins twenty pixels before the left edge.
    Array<double> round({40, 60});
    for (Index i = 0; i < round.size(); ++i) round[i] = x(wrapped(i % 40 - 20, 80), i / 40);
    const Array<double> tile =
        applyBlur(blur.within({-20, 0}, true), round, round.shape(), Boundary::periodic);
    QCOMPARE_LT(greatestDifference(crop(tile, {20, 0, 0, 15, 60}), crop(whole, {0, 0, 0, 15, 60})),
                1e-13);
    QCOMPARE_LT(greatestDifference(crop(tile, {5, 0, 0, 15, 60}), crop(whole, {65, 0, 0, 15, 60})),
                1e-13);
  }

  void binningAveragesTheSharesOfAPart() {
    Random random(6);
    const Blur blur = randomMapped(3, {9, 9}, {50, 41}, random);
    const Region part{7, 5, 0, 36, 30};
    const Blur coarse = blur.within(part).binned(3);
    for (Index node = 0; node < 3; ++node) {
      QCOMPARE(coarse.nodes()[node], Blur(blur.nodes()[node]).binned(3).kernels());
      const Array<double> means =
          blockMeans(Array<double>(crop(blur.shares().maps()[node], part)), 3);
      for (Index i = 0; i < means.size(); ++i)
        QCOMPARE_LT(std::abs(coarse.shares().at(node, {i % 12, i / 12, 0}, 0) - means[i]), 1e-6);
    }
  }

  void blursAreEqualWhereKernelsSharesAndPlaceAre() {
    Random random(7);
    const Blur blur = randomMapped(1, {3, 3}, {9, 8}, random);
    std::vector<Array<float>> maps = blur.shares().maps();
    QVERIFY(blur.varies());
    QVERIFY(blur == Blur(blur.nodes(), ShareMaps(maps)));
    QVERIFY(blur != Blur(blur.nodes()[0]));
    QVERIFY(blur != blur.within({1, 0}));
    maps[0][5] += 1;
    QVERIFY(blur != Blur(blur.nodes(), ShareMaps(maps)));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, Blur({boxPsf(3), boxPsf(3)}, ShareMaps(maps)));
    maps[0][5] = -1;
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, ShareMaps{maps});
  }

  void theThreadsChangeNoBit() {
    Random random(8);
    const Shape frame{400, 300};
    const Blur blur = randomMapped(4, {11, 11}, frame, random);
    const Array<double> x = randomArray(frame, random);
    Array<double> alone;
    runOnOneThread([&] { alone = applyBlur(blur, x, frame, Boundary::zero); });
    QVERIFY(applyBlur(blur, x, frame, Boundary::zero) == alone);
  }

  void twoLayersAreRestoredBetterThanByEitherKernel() {
    const Image truth = blocks({96, 80});
    const Shape frame = truth.shape();
    Array<float> near(frame), far(frame, 1);
    for (Index i = 0; i < near.size(); ++i) {
      const Index x = i % 96, y = i / 96;
      far[i] -= near[i] = std::clamp(std::hypot(x - 48.0F, y - 40.0F) / 8 - 3, 0.0F, 1.0F);
    }
    const Blur layers({motionPsf(9, 30), diskPsf(3)}, ShareMaps({near, far}));
    const Array<double> data = applyBlur(layers, truth.pixels, frame, Boundary::reflective);
    const auto score = [&](const Blur& blur) {
      Deblurring<float> deblurring(
          data, blur,
          modelOf("gaussian:sigma=1", "hs:weight=0.01,delta=1", "nonnegative", "reflective"));
      const auto solver =
          makeSolver(deblurring.problem(), toMethod(Choice(methodCatalogue().at("sgp"))),
                     deblurring.unknownFrom(data));
      drive(*solver, {.iterations = 200});
      return psnr(deblurring.pictureFrom(solver->current().x), truth.pixels, 255);
    };
    const double restored = score(layers);
    QCOMPARE_GT(restored, psnr(data, truth.pixels, 255) + 10);
    for (const Array<double>& kernel : layers.nodes()) QCOMPARE_GT(restored, score(kernel) + 10);
  }
};

PROXLENS_SUITE(MappedBlurTest)
#include "mapped_blur_test.moc"
