#pragma once

#include <stop_token>

#include "core/blind/search/level.h"

namespace proxlens {

// The network is the better guide on most pictures. The cartoon mends what it misses: a long faint
// tail, or a scene unlike those it knows.
enum class EdgeSource { network, cartoon };

// A kernel as it is being improved.
struct Track {
  double frame = 0;  // The side that it may fill, in pixels of the working scale.
  EdgeSource source = EdgeSource::network;
  Light light = Light::stored;
  Kernel kernel;     // Empty until it has begun.
  int age = 0;       // The steps taken.
  double doubt = 0;  // The network's, at the last contest.
};

// A side that leaves the kernel a little room to grow in.
Index roomFor(const Kernel& kernel);

// Alternates between finding the edges and fitting a kernel of this side to them. The level is one
// of the track's light, and the penalties are those for the network's edges.
void improve(Track& track, Level& level, Index side, int steps, const std::stop_token& stop,
             const KernelPenalties& penalties = {});

}  // namespace proxlens
