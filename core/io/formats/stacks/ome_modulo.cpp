#include "core/io/formats/stacks/ome_modulo.h"

#include <fmt/format.h>

#include "core/base/messages.h"

namespace proxlens {
namespace {

void moveToTime(StackDescription& stack, Index count) {
  std::vector<PlanePlace> places;
  for (Index time = 0; time < stack.timePoints * count; ++time) {
    for (Index channel = 0; channel < stack.channels; ++channel) {
      for (Index z = time % count; z < stack.depth; z += count)
        places.push_back(stack.places[stack.planeAt(z, channel, time / count)]);
    }
  }
  stack.depth /= count;
  stack.timePoints *= count;
  stack.order = "ZCT";
  stack.places = std::move(places);
}

// Some programs describe each channel once, and not once for each step of the further axis.
void repeatChannels(StackDescription& stack, Index count) {
  const auto repeat = [&](auto& list) {
    if (std::ssize(list) * count != stack.channels) return;
    std::remove_reference_t<decltype(list)> repeated;
    for (const auto& entry : list) repeated.insert(repeated.end(), count, entry);
    list = repeated;
  };
  repeat(stack.channelNames);
  for (auto* list : {&stack.optics.wavelengths, &stack.optics.excitations, &stack.optics.pinholes})
    repeat(*list);
}

}  // namespace

void unfoldModulos(StackDescription& stack, const std::vector<OmeDocument::Modulo>& modulos) {
  const Index timePoints = stack.timePoints;
  for (const auto& [along, count, type] : modulos) {
    const std::string axis = fmt::format("The file has a further axis, {}, of {} steps.",
                                         quotedName(type.empty() ? "other" : type), count);
    if ((along == 'Z' ? stack.depth : along == 'C' ? stack.channels : timePoints) % count != 0) {
      stack.warnings.push_back(
          fmt::format("{} They do not divide the size of {}, and were left in it.", axis, along));
      continue;
    }
    if (along == 'Z') moveToTime(stack, count);
    if (along == 'C') repeatChannels(stack, count);
    if (along != 'C') stack.frameInterval = 0;
    stack.warnings.push_back(fmt::format("{} They were read as {}, one after another.", axis,
                                         along == 'C' ? "channels" : "time points"));
  }
}

}  // namespace proxlens
