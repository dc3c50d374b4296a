#include "core/io/formats/raw_layout.h"

#include <array>

#include "core/io/formats/format.h"

namespace proxlens {

void readRaw(ByteSource& bytes, const RawLayout& layout, const Region& region, Index timePoint,
             std::span<double* const> planes) {
  struct Axis {
    Index count;
    Index stride;  // In the file.
    Index step;    // In the buffer.
  };
  std::array<Axis, 3> axes{{{region.width, layout.x, 1},
                            {region.height, layout.y, region.width},
                            {region.depth, layout.z, region.width * region.height}}};
  // Runs are read along the axis that lies closest together in the file.
  const auto spread = [](const Axis& axis) { return std::pair(axis.count == 1, axis.stride); };
  std::ranges::sort(axes, {}, spread);
  const auto [run, middle, outer] = axes;

  const Index size = layout.coding.bits / 8;
  const Index length = ((run.count - 1) * run.stride + 1) * size;
  std::vector<unsigned char> buffer(length);
  for (Index plane = 0; plane < std::ssize(planes); ++plane) {
    if (planes[plane] == nullptr) continue;
    const Index first = timePoint * layout.time + plane * layout.plane + region.z * layout.z +
                        region.y * layout.y + region.x * layout.x;
    for (Index j = 0; j < outer.count; ++j) {
      for (Index i = 0; i < middle.count; ++i) {
        const Index at = layout.offset + (first + j * outer.stride + i * middle.stride) * size;
        if (bytes.readAt(at, buffer.data(), length) != length) throwCutShort();
        decodeSamples(layout.coding, buffer.data(), 0, run.stride, run.count,
                      planes[plane] + j * outer.step + i * middle.step, run.step);
      }
    }
  }
}

}  // namespace proxlens
