#include "core/blind/edge_network.h"

#include <vector>

#include "core/array/parallel.h"
#include "core/blind/stored_networks.h"

namespace proxlens {
namespace {

constexpr Index fine = 32;
constexpr Index coarse = 48;

const std::vector<ConvolutionLayer>& layers() {
  static const std::vector<ConvolutionLayer> all = [] {
    const std::vector<float> values = storedNetwork("edges.bin");
    std::span<const float> stored(values);
    return std::vector<ConvolutionLayer>{{stored, 4 * EdgeNetwork::inputs, fine, 3},
                                         {stored, fine, fine, 3},
                                         {stored, 4 * fine, coarse, 1},
                                         {stored, coarse, coarse, 3},
                                         {stored, coarse, coarse, 3},
                                         {stored, coarse, coarse, 3},
                                         {stored, coarse, coarse, 3},
                                         {stored, coarse, 4 * fine, 1},
                                         {stored, fine, fine, 3},
                                         {stored, fine, 4 * EdgeNetwork::outputs, 3}};
  }();
  return all;
}

// Calls body(i) along a row. The inner loop of fixed length is one that compilers vectorise.
template <class Body>
void alongRow(const Features& features, const Body& body) {
  const Index length = features.width() * features.channels();
  for (Index first = 0; first < length; first += 16) {
#pragma GCC ivdep
    for (Index i = 0; i < 16; ++i) body(first + i);
  }
}

float rectified(float value) {
  return value > 0 ? value : 0;
}

void rectify(const float* row, Features& target, Index y) {
  alongRow(target, [row, to = target.row(y)](Index i) { to[i] = rectified(row[i]); });
}

// Where channel 0 of pixel (x, y) lies in its row at half the resolution. Channel c is 4c further.
Index packedPlace(Index x, Index y, Index stride) {
  return x / 2 * stride + y % 2 * 2 + x % 2;
}

}  // namespace

EdgeNetwork::EdgeNetwork(const Shape& plane)
    : packed_(plane.width / 2, plane.height / 2, 4 * inputs),
      fine_(plane.width / 2, plane.height / 2, fine),
      fineActive_(fine_),
      gathered_(plane.width / 4, plane.height / 4, 4 * fine),
      coarse_(plane.width / 4, plane.height / 4, coarse),
      coarseActive_(coarse_),
      coarseHidden_(coarse_) {}

void EdgeNetwork::apply(const Array<float>& input, Array<float>& output) {
  const std::vector<ConvolutionLayer>& layer = layers();
  const Index width = input.shape().width;
  parallelBlocks(input.shape().height, width * inputs, [&](Index begin, Index end, int) {
    for (Index y = begin; y < end; ++y) {
      for (Index channel = 0; channel < inputs; ++channel) {
        const float* from = input.row(y, 0, channel);
        float* to = packed_.row(y / 2) + 4 * channel;
        for (Index x = 0; x < width; ++x) to[packedPlace(x, y, 4 * inputs)] = from[x];
      }
    }
  });

  layer[0].apply(packed_, [&](Index y, const float* row) { rectify(row, fineActive_, y); });
  layer[1].apply(fineActive_, [&](Index y, const float* row) {
    std::copy_n(row, fine_.width() * fine, fine_.row(y));
    for (Index x = 0; x < fine_.width(); ++x, row += fine) {
      float* to = gathered_.row(y / 2) + packedPlace(x, y, 4 * fine);
      for (Index channel = 0; channel < fine; ++channel) to[4 * channel] = rectified(row[channel]);
    }
  });

  layer[2].apply(gathered_, [&](Index y, const float* row) {
    std::copy_n(row, coarse_.width() * coarse, coarse_.row(y));
    rectify(row, coarseActive_, y);
  });
  for (const int first : {3, 5}) {
    layer[first].apply(coarseActive_,
                       [&](Index y, const float* row) { rectify(row, coarseHidden_, y); });
    layer[first + 1].apply(coarseHidden_, [&](Index y, const float* row) {
      alongRow(coarse_, [row, to = coarse_.row(y)](Index i) { to[i] += row[i]; });
      rectify(coarse_.row(y), coarseActive_, y);
    });
  }

  layer[7].apply(coarse_, [&](Index half, const float* row) {
    for (const Index y : {2 * half, 2 * half + 1}) {
      float* to = fine_.row(y);
      for (Index x = 0; x < fine_.width(); ++x, to += fine) {
        const float* from = row + packedPlace(x, y, 4 * fine);
        for (Index channel = 0; channel < fine; ++channel) to[channel] += from[4 * channel];
      }
      rectify(fine_.row(y), fineActive_, y);
    }
  });
  layer[8].apply(fineActive_, [&](Index y, const float* row) {
    alongRow(fine_, [row, to = fine_.row(y)](Index i) { to[i] += rectified(row[i]); });
  });
  layer[9].apply(fine_, [&, stride = layer[9].stride()](Index half, const float* row) {
    for (const Index y : {2 * half, 2 * half + 1}) {
      for (Index channel = 0; channel < outputs; ++channel) {
        float* to = output.row(y, 0, channel);
        for (Index x = 0; x < width; ++x) to[x] = row[packedPlace(x, y, stride) + 4 * channel];
      }
    }
  });
}

}  // namespace proxlens
