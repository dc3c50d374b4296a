// A MATLAB file of version 7.3 is an HDF5 file with a dataset for each variable. matio knows a
// variable's class only as MATLAB spells it, and so finds none in a file from h5py or hdf5storage.
#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/image/sample_type.h"
#include "core/io/formats/format.h"
#include "core/io/formats/instruments/matlab_file.h"

#if PROXLENS_HAS_HDF5
#include <hdf5.h>
#endif

namespace proxlens {

#if PROXLENS_HAS_HDF5

namespace {

// Closes any object of HDF5.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(hid_t id) : id_(id) {
    if (id < 0) throwDamaged("HDF5 cannot open this MATLAB file or a part of it");
  }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;
  ~Hdf5Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

// Empty where the variable has none.
std::string matlabClassOf(hid_t dataset) {
  if (H5Aexists(dataset, "MATLAB_class") <= 0) return {};
  const Hdf5Handle attribute(H5Aopen(dataset, "MATLAB_class", H5P_DEFAULT));
  const Hdf5Handle type(H5Aget_type(attribute));
  const Hdf5Handle space(H5Aget_space(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return {};
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    if (H5Aread(attribute, type, &text) < 0 || text == nullptr) return {};
    const std::unique_ptr<char, decltype(&H5free_memory)> owned(text, H5free_memory);
    return text;
  }
  char text[64] = {};
  return H5Tget_size(type) < sizeof text && H5Aread(attribute, type, text) >= 0 ? text : "";
}

// Text and objects are stored as integers too, and an empty array as the list of its extents.
bool holdsNumbers(hid_t dataset) {
  const std::string name = matlabClassOf(dataset);
  return H5Aexists(dataset, "MATLAB_empty") <= 0 &&
         H5Aexists(dataset, "MATLAB_object_decode") <= 0 &&
         (name.empty() || name == "double" || name == "single" || name == "logical" ||
          name.starts_with("int") || name.starts_with("uint"));
}

std::optional<SampleType> sampleTypeOfStored(hid_t type) {
  using enum SampleType;
  const std::size_t bytes = H5Tget_size(type);
  const bool negative = H5Tget_sign(type) == H5T_SGN_2;
  switch (H5Tget_class(type)) {
    case H5T_COMPOUND:  // A real and an imaginary part.
      return H5Tget_nmembers(type) == 2 ? std::optional(float64) : std::nullopt;
    case H5T_FLOAT: return bytes <= 4 ? float32 : float64;
    case H5T_ENUM:  // NumPy's Booleans.
    case H5T_INTEGER:
      if (bytes == 1) return negative && H5Tget_class(type) == H5T_INTEGER ? int8 : uint8;
      if (bytes == 2) return negative ? int16 : uint16;
      if (bytes <= 4) return negative ? int32 : uint32;
      return negative ? int64 : uint64;
    default: return std::nullopt;
  }
}

hid_t nativeHdf5Type(SampleType type) {
  // In the order of SampleType.
  const hid_t types[] = {H5T_NATIVE_UINT8,  H5T_NATIVE_INT8,  H5T_NATIVE_UINT16, H5T_NATIVE_INT16,
                         H5T_NATIVE_UINT32, H5T_NATIVE_INT32, H5T_NATIVE_UINT64, H5T_NATIVE_INT64,
                         H5T_NATIVE_FLOAT,  H5T_NATIVE_DOUBLE};
  return types[static_cast<int>(type)];
}

void checkHdf5Storage(hid_t dataset) {
  const Hdf5Handle storage(H5Dget_create_plist(dataset));
  if (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL)
    throw InputError("its variable's values are kept in other files. Save it as one file.");
  for (int i = 0; i < H5Pget_nfilters(storage); ++i) {
    char name[64] = {};
    const H5Z_filter_t filter =
        H5Pget_filter2(storage, i, nullptr, nullptr, nullptr, sizeof name, name, nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    throw InputError(
        fmt::format("its variable is compressed with {}, which HDF5 cannot unpack here. Save it "
                    "with gzip, or uncompressed.",
                    *name != '\0' ? quotedName(name) : fmt::format("filter {}", filter)));
  }
}

hid_t openHdf5Quietly(const std::string& path) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  if (file >= 0) return file;
  throw InputError(
      "it is a MATLAB file of version 7.3 that is truncated, damaged, or still open in the program "
      "that writes it. Copy or export it again.");
}

class Hdf5File final : public MatlabFile {
 public:
  explicit Hdf5File(const std::string& path) : file_(openHdf5Quietly(path)) {}

  std::vector<MatlabArray> arrays() override {
    std::vector<MatlabArray> found;
    for (const std::string& name : names()) {
      const Hdf5Handle object(H5Oopen(file_, name.c_str(), H5P_DEFAULT));
      if (H5Iget_type(object) != H5I_DATASET || !holdsNumbers(object)) continue;
      const Hdf5Handle stored(H5Dget_type(object));
      const std::optional<SampleType> type = sampleTypeOfStored(stored);
      hsize_t extents[H5S_MAX_RANK];
      const int rank =
          H5Sget_simple_extent_dims(Hdf5Handle(H5Dget_space(object)), extents, nullptr);
      if (!type || rank < 1) continue;
      // HDF5 lists the fastest axis last.
      found.push_back({name,
                       {std::reverse_iterator(extents + rank), std::reverse_iterator(extents + 0)},
                       *type,
                       H5Tget_class(stored) == H5T_COMPOUND});
    }
    return found;
  }

  void read(const MatlabArray& array, std::span<char> values) override {
    const Hdf5Handle dataset(H5Dopen2(file_, array.name.c_str(), H5P_DEFAULT));
    checkHdf5Storage(dataset);
    const hssize_t count = H5Sget_simple_extent_npoints(Hdf5Handle(H5Dget_space(dataset)));
    const hid_t type = nativeHdf5Type(array.type);
    if (count != std::ssize(values) / sampleBytes(array.type) ||
        H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0) {
      throwDamaged("HDF5 cannot read the variable");
    }
  }

 private:
  // Links are left out, since they may lead to other files.
  std::vector<std::string> names() const {
    std::vector<std::string> found;
    const auto add = [](hid_t, const char* name, const H5L_info_t* link, void* list) -> herr_t {
      if (link->type == H5L_TYPE_HARD)
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
      return 0;
    };
    if (H5Literate(file_, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &found) < 0)
      throwDamaged("HDF5 cannot list its variables");
    return found;
  }

  Hdf5Handle file_;
};

}  // namespace

std::unique_ptr<MatlabFile> openWithHdf5(const std::string& path) {
  return std::make_unique<Hdf5File>(path);
}

#else

std::unique_ptr<MatlabFile> openWithHdf5(const std::string&) {
  return nullptr;
}

#endif

}  // namespace proxlens
