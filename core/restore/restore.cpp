#include "core/restore/restore.h"

#include "core/restore/attempts.h"
#include "core/restore/choose/choose.h"

namespace proxlens {

Result restore(const Inputs& given, const Recipe& request, Observer& observer,
               const std::stop_token& stop) {
  Inputs inputs = given;
  Image rearranged;
  const ImageHeader header = headerOf(*given.data);
  if (const Arrangement arrangement = arrangementFor(request, header);
      needsRearranging(header, arrangement))
    inputs.data = &(rearranged = arranged(*given.data, arrangement));
  // These are read once, and refused before the slow choices.
  const Values start = inputs.startFor(request), mask = inputs.maskFor(request);
  inputs.start = start.get();
  inputs.mask = mask.get();
  requireShapes(inputs);
  const auto plan = [&](const ChosenBlur* blur) {
    if (blur != nullptr) inputs.blur = blur;
    return choose(inputs, request, observer, stop);
  };
  const auto carryOut = [&](Planned planned, Examination& examination) {
    inputs.examination = &examination;
    return solve(inputs, planned.plan, observer, stop, std::move(planned.report));
  };
  return firstThatPasses({plan, carryOut}, observer);
}

Result restore(const Image& data, const Recipe& request) {
  Observer nobody;
  return restore({.data = &data}, request, nobody);
}

}  // namespace proxlens
