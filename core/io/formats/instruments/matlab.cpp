// MATLAB's files of versions 5 to 7.3, through matio.
#include <fmt/core.h>

#include <QTemporaryFile>

#include "core/base/error.h"
#include "core/io/formats/byte_fields.h"
#include "core/io/formats/raw_layout.h"

#if PROXLENS_HAS_MATIO
#include <matio.h>

#include <mutex>
#endif

namespace proxlens {
namespace {

#if PROXLENS_HAS_MATIO

using MatlabVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

// matio reports damage only to its log, which belongs to the whole process.
std::mutex matioMutex;
bool matioComplained = false;

std::optional<SampleType> typeOfClass(matio_classes kind) {
  using enum SampleType;
  // In the order of matio's classes.
  constexpr SampleType types[] = {float64, float32, int8,   uint8, int16,
                                  uint16,  int32,   uint32, int64, uint64};
  if (kind < MAT_C_DOUBLE || kind > MAT_C_UINT64) return std::nullopt;
  return types[kind - MAT_C_DOUBLE];
}

// Up to version 7, variables follow one another, each with its length.
void checkVariableLengths(ByteSource& bytes) {
  const ByteFields fields(bytes,
                          bytes.text(126, 2) == "MI" ? std::endian::big : std::endian::little);
  if (fields.u16(124) != MAT_FT_MAT5) return;
  for (Index at = 128; at < bytes.size();) {
    at += 8 + fields.u32(at + 4);
    if (at > bytes.size()) throwCutShort();
  }
}

class MatlabSource final : public ImageSource {
 public:
  MatlabSource(std::unique_ptr<ByteSource> bytes, const ReadOptions& options) {
    checkVariableLengths(*bytes);
    // matio opens only a file with a name.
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
    const std::lock_guard lock(matioMutex);
    matioComplained = false;
    Mat_LogInitFunc("ProxLens",
                    [](int level, char*) { matioComplained |= level <= MATIO_LOG_LEVEL_CRITICAL; });
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(path.c_str(), MAT_ACC_RDONLY),
                                                            Mat_Close);
    if (!file) throwDamaged("matio cannot open this MATLAB file");
    const MatlabVariable chosen = chooseVariable(file.get(), options);
    if (chosen->isComplex != 0) throwComplex();
    arrange(*chosen);
    const Index length = header_.shape.size() * header_.timePoints * layout_.coding.bits / 8;
    checkMemory(header_, 2.0 * length);

    matioComplained = false;
    Mat_Rewind(file.get());
    const MatlabVariable read(Mat_VarRead(file.get(), chosen->name), Mat_VarFree);
    if (!read || matioComplained || read->data == nullptr || read->isComplex != 0 ||
        static_cast<Index>(read->nbytes) != length) {
      throwDamaged("matio cannot read the variable");
    }
    values_.append(read->data, length);
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    readRaw(values_, layout_, region, timePoint, planes);
  }

 private:
  // Among the arrays of numbers, the largest is the usual one. Scalars and lists are not pictures.
  MatlabVariable chooseVariable(mat_t* file, const ReadOptions& options) {
    std::vector<MatlabVariable> variables;
    std::vector<std::string> names;
    std::vector<double> sizes;
    while (MatlabVariable variable{Mat_VarReadNextInfo(file), Mat_VarFree}) {
      if (variable->name == nullptr || variable->dims == nullptr ||
          !typeOfClass(variable->class_type))
        continue;
      const std::span<const std::size_t> extents(variable->dims, variable->rank);
      double size = 1;
      for (const std::size_t extent : extents) size *= extent;
      const bool picture =
          std::ranges::count_if(extents, [](std::size_t extent) { return extent > 1; }) >= 2;
      if (size == 0 || (!picture && variable->name != options.series)) continue;
      names.emplace_back(variable->name);
      sizes.push_back(size);
      variables.push_back(std::move(variable));
    }
    if (variables.empty()) {
      if (matioComplained) throwDamaged("matio cannot list its variables");
      throw InputError(
          "it holds no matrix of numbers, outside structures and cells. Save the picture as a "
          "variable of its own.");
    }
    return std::move(variables[chooseSeries(header_, names, options, "variables",
                                            std::ranges::max_element(sizes) - sizes.begin())]);
  }

  // Rows run fastest. As in MATLAB's image functions, a third axis of 3 is colour.
  void arrange(const matvar_t& variable) {
    if (variable.rank > 5) throw InputError("it has more than five axes.");
    std::array<Index, 5> extents{1, 1, 1, 1, 1};
    std::copy_n(variable.dims, variable.rank, extents.begin());
    header_.colour = extents[2] == 3;
    const bool slices = variable.rank == 3 && !header_.colour;
    header_.shape = {extents[1], extents[0], extents[slices ? 2 : 3], slices ? 1 : extents[2]};
    header_.timePoints = extents[4];
    header_.type = *typeOfClass(variable.class_type);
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
