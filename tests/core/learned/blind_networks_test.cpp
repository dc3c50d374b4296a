#include <QTest>

#include "core/array/parallel.h"
#include "core/io/image_file.h"
#include "core/learned/edge_network.h"
#include "core/learned/fusion_network.h"
#include "core/learned/judge_network.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

// scripts/training/blind_reference.py wrote the files, which also pin the weights.
class BlindNetworksTest : public QObject {
  Q_OBJECT

 private slots:
  void theEdgeNetworkMatchesPyTorch() {
    const Array<double> stored = readImage(sourcePath("tests/data/learned/edges.npy")).pixels;
    const Shape plane{36, 20};
    Array<float> input(plane.withChannels(EdgeNetwork::inputs));
    Array<double> wanted(plane.withChannels(EdgeNetwork::outputs));
    QCOMPARE(stored.size(), input.size() + wanted.size());
    std::copy_n(stored.begin(), input.size(), input.begin());
    std::copy_n(stored.begin() + input.size(), wanted.size(), wanted.begin());
    // One network serves every target, so each pass also finds the maps of the last.
    EdgeNetwork network(plane);
    forEachVectorTarget([&] {
      Array<float> output(wanted.shape());
      network.apply(input, output);
      // The outputs reach 66, and the products are of 16-bit integers.
      QCOMPARE_LT(greatestDifference(Array<double>(output), wanted), 0.4);
    });
  }

  void theThreadsChangeNoBitOfTheEdges() {
    Random random(1);
    const Shape plane{132, 92};
    const Array<float> input(randomArray(plane.withChannels(EdgeNetwork::inputs), random));
    Array<float> alone(plane.withChannels(EdgeNetwork::outputs)), together = alone;
    runOnOneThread([&] { EdgeNetwork(plane).apply(input, alone); });
    EdgeNetwork(plane).apply(input, together);
    QCOMPARE(together, alone);
  }

  void theFusionNetworkMatchesPyTorch() {
    const Array<float> stored(readImage(sourcePath("tests/data/learned/fusion.npy")).pixels);
    const float* next = stored.begin();
    const auto take = [&](const Shape& shape) {
      Array<float> values(shape);
      std::copy_n(std::exchange(next, next + values.size()), values.size(), values.begin());
      return values;
    };
    const Shape tile{48, 32}, cells{12, 8};
    const Array<float> data = take(tile),
                       changes = take(tile.withChannels(FusionNetwork::candidates));
    const FusionNetwork::Maps wanted{take(cells.withChannels(FusionNetwork::candidates)),
                                     take(cells.withChannels(FusionNetwork::kinds)),
                                     take(cells.withChannels(2))};
    const Array<float> corrected = take(tile);
    QCOMPARE(next, stored.end());
    const auto difference = [](const Array<float>& first, const Array<float>& second) {
      return greatestDifference(Array<double>(first), Array<double>(second));
    };
    FusionNetwork network(tile, {});
    forEachVectorTarget([&] {
      const FusionNetwork::Maps maps = network.judge(data, changes, {false, true, true});
      QCOMPARE_LT(difference(maps.shares, wanted.shares), 4e-3);
      QCOMPARE_LT(difference(maps.chances, wanted.chances), 1e-2);
      QCOMPARE_LT(difference(maps.movement, wanted.movement), 0.1);
      Array<float> change(tile);
      std::vector<float> shares(tile.width);
      for (Index line = 0; line < tile.height * FusionNetwork::candidates; ++line) {
        interpolateCells(maps.shares, line / tile.height, line % tile.height, shares);
        for (Index x = 0; x < tile.width; ++x)
          change(x, line % tile.height) += shares[x] * changes(x, line);
      }
      network.correct(data, change);
      QCOMPARE_LT(difference(change, corrected), 1e-3);
    });
  }

  void theJudgeMatchesPyTorch() {
    const Array<float> stored(readImage(sourcePath("tests/data/learned/judge.npy")).pixels);
    constexpr Index inputs = JudgeNetwork::inputs;
    QCOMPARE(stored.size(), 8 * (inputs + 2));
    forEachVectorTarget([&] {
      for (const float* row = stored.begin(); row != stored.end(); row += inputs + 2) {
        const JudgeNetwork::Output found = JudgeNetwork::apply({row, row + inputs});
        QCOMPARE_LT(std::abs(found.gain - row[inputs]), 2e-5);
        QCOMPARE_LT(std::abs(found.chance - row[inputs + 1]), 2e-5);
      }
    });
  }
};

PROXLENS_SUITE(BlindNetworksTest)
#include "blind_networks_test.moc"
