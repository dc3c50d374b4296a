#include "core/operators/convolution.h"

namespace proxlens {

Window::Window(std::vector<Index> sources) : sources_(std::move(sources)), runs_(size(), 1) {
  for (Index place = size() - 2; place >= 0; --place) {
    const Index continued = sources_[place] == outside ? outside : sources_[place] + 1;
    if (sources_[place + 1] == continued) runs_[place] += runs_[place + 1];
  }
}

bool Window::repeatsEvery(Index period) const {
  return period >= size() ||
         std::equal(sources_.begin() + period, sources_.end(), sources_.begin());
}

}  // namespace proxlens
