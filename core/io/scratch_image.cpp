#include "core/io/scratch_image.h"

#include "core/image/sample_type.h"

namespace proxlens {

ScratchImage::ScratchImage(const std::filesystem::path& destination, ImageHeader header,
                           SampleType storage)
    : file_(destination) {
  header_ = std::move(header);
  const Shape& shape = header_.shape;
  layout_ = {.coding = codingOf(storage),
             .y = shape.width,
             .z = shape.width * shape.height,
             .plane = shape.voxels(),
             .time = shape.voxels() * header_.planes()};
  file_.writeAt(layout_.time * header_.timePoints * sampleBytes(storage), "", 1);
}

void ScratchImage::add(const Region& region, Index timePoint, Index plane, const double* values) {
  const Index first = timePoint * layout_.time + plane * layout_.plane + region.x;
  withSampleType(layout_.coding.type(), [&]<class Sample>(Sample) {
    std::vector<Sample> row(region.width);
    const Index bytes = region.width * sizeof(Sample);
    for (Index z = region.z; z < region.z + region.depth; ++z) {
      for (Index y = region.y; y < region.y + region.height; ++y) {
        const Index at = (first + z * layout_.z + y * layout_.y) * sizeof(Sample);
        file_.readAt(at, row.data(), bytes);
        for (Sample& sum : row) sum = static_cast<Sample>(sum + *values++);
        file_.writeAt(at, row.data(), bytes);
      }
    }
  });
}

void ScratchImage::readPlanes(const Region& region, Index timePoint,
                              std::span<double* const> planes) {
  readRaw(file_, layout_, region, timePoint, planes);
}

}  // namespace proxlens
