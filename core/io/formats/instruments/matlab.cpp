// MATLAB's files of versions 5 to 7.3: which variable is the picture, and what its axes are.
#include <QTemporaryFile>
#include <mutex>

#include "core/base/error.h"
#include "core/io/formats/byte_fields.h"
#include "core/io/formats/instruments/matlab_file.h"
#include "core/io/formats/raw_layout.h"

namespace proxlens {
namespace {

#if PROXLENS_HAS_MATIO

std::mutex matlabMutex;

// Up to version 7, variables follow one another, each with its length.
void checkVariableLengths(ByteSource& bytes) {
  const ByteFields fields(bytes,
                          bytes.text(126, 2) == "MI" ? std::endian::big : std::endian::little);
  constexpr Index version5 = 0x100;
  if (fields.u16(124) != version5) return;
  for (Index at = 128; at < bytes.size();) {
    at += 8 + fields.u32(at + 4);
    if (at > bytes.size()) throwCutShort();
  }
}

class MatlabSource final : public ImageSource {
 public:
  MatlabSource(std::unique_ptr<ByteSource> bytes, const ReadOptions& options) {
    const bool hdf5 = bytes->text(512, 6) == "\x89HDF\r\n";
    if (!hdf5) checkVariableLengths(*bytes);
    // The libraries open only a file with a name.
    std::string path = bytes->path().string();
    QTemporaryFile copy;
    if (path.empty()) {
      const std::string all = bytes->text(0, bytes->size());
      if (!copy.open() || copy.write(all.data(), std::ssize(all)) != std::ssize(all) ||
          !copy.flush()) {
        throw std::runtime_error("Cannot write a temporary copy of the MATLAB file.");
      }
      path = copy.fileName().toStdString();
    }
    const std::lock_guard lock(matlabMutex);
    std::unique_ptr<MatlabFile> file = hdf5 ? openWithHdf5(path) : nullptr;
    if (!file) file = openWithMatio(path);
    const MatlabArray chosen = chooseVariable(file->arrays(), options);
    if (chosen.complex) throwComplex();
    arrange(chosen);
    const Index length = header_.shape.size() * header_.timePoints * layout_.coding.bits / 8;
    checkMemory(header_, 2.0 * length);
    values_.bytes().resize(length);
    file->read(chosen, values_.bytes());
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    readRaw(values_, layout_, region, timePoint, planes);
  }

 private:
  // Among the arrays of numbers, the largest is the usual one. Scalars and lists are not pictures.
  MatlabArray chooseVariable(const std::vector<MatlabArray>& arrays, const ReadOptions& options) {
    std::vector<MatlabArray> variables;
    std::vector<std::string> names;
    std::vector<double> sizes;
    for (const MatlabArray& variable : arrays) {
      const std::vector<std::size_t>& extents = variable.extents;
      double size = 1;
      for (const std::size_t extent : extents) size *= extent;
      const bool picture =
          std::ranges::count_if(extents, [](std::size_t extent) { return extent > 1; }) >= 2;
      // The array without a name is MATLAB's own workspace, for function handles and objects.
      if (size == 0 || variable.name.empty() || (!picture && variable.name != options.series))
        continue;
      names.push_back(variable.name);
      sizes.push_back(size);
      variables.push_back(variable);
    }
    if (variables.empty()) {
      throw InputError(
          "it holds no matrix of numbers, outside structures and cells. Save the picture as a "
          "variable of its own.");
    }
    return variables[chooseSeries(header_, names, options, "variables",
                                  std::ranges::max_element(sizes) - sizes.begin())];
  }

  // Rows run fastest. As in MATLAB's image functions, a third axis of 3 is colour.
  void arrange(const MatlabArray& variable) {
    if (variable.extents.size() > 5) throw InputError("it has more than five axes.");
    std::array<Index, 5> extents{1, 1, 1, 1, 1};
    std::ranges::copy(variable.extents, extents.begin());
    header_.colour = extents[2] == 3;
    const bool slices = variable.extents.size() == 3 && !header_.colour;
    header_.shape = {extents[1], extents[0], extents[slices ? 2 : 3], slices ? 1 : extents[2]};
    header_.timePoints = extents[4];
    header_.type = variable.type;
    checkLimits(header_);
    const Shape& shape = header_.shape;
    const Index area = shape.width * shape.height;
    layout_ = {.coding = codingOf(header_.type),
               .x = shape.height,
               .y = 1,
               .z = area * shape.channels,
               .plane = area,
               .time = shape.size()};
  }

  MemoryBytes values_;
  RawLayout layout_;
};

#endif

}  // namespace

Format matlabFormat() {
  Format format{.name = "MATLAB", .extensions = {".mat"}, .recognises = [](std::string_view start) {
                  return start.starts_with("MATLAB ") && start.find(" MAT-file") == 10;
                }};
#if PROXLENS_HAS_MATIO
  format.open = openAs<MatlabSource>;
#else
  format.missingLibrary = "matio";
#endif
  return format;
}

}  // namespace proxlens
