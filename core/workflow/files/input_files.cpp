#include "core/workflow/files/input_files.h"

#include "core/io/image_file.h"
#include "core/io/matrix_file.h"
#include "core/samples/samples.h"

namespace proxlens {
namespace {

constexpr std::string_view samplePrefix = "sample:";

class SampleSource final : public ImageSource {
 public:
  explicit SampleSource(Image image) : image_(std::move(image)), source_(image_) {
    header_ = source_.header();
    header_.format = "sample";
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    source_.readPlanes(region, timePoint, planes);
  }

 private:
  Image image_;
  MemorySource source_;
};

}  // namespace

Image loadInput(const std::string& input, std::vector<std::string>* warnings) {
  return input.starts_with(samplePrefix) ? loadSample(input.substr(samplePrefix.size()))
                                         : readImage(input, warnings);
}

std::unique_ptr<ImageSource> openInput(const std::string& input, const ReadOptions& options) {
  if (!input.starts_with(samplePrefix)) return openImage(input, options);
  return std::make_unique<SampleSource>(loadInput(input));
}

PictureFiles diskFiles() {
  return {.picture = loadInput,
          .pictureOrTable = [](const std::string& name, std::vector<std::string>* warnings) {
            return readImageOrMatrix(name, warnings);
          }};
}

}  // namespace proxlens
