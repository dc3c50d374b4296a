// Pictures, the files that they come from, and `deblur`.
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/image/region_sources.h"
#include "core/image/sample_type.h"
#include "core/io/image_file.h"
#include "core/io/text_table.h"
#include "core/restore/choose/choose.h"
#include "core/restore/region.h"
#include "core/restore/restore.h"
#include "core/samples/samples.h"
#include "core/workflow/files/result_json.h"
#include "python/native/bindings.h"

namespace proxlens {
namespace {

namespace nb = nanobind;

// `argument` makes the reader's argument, once the GIL is held.
template <class Argument>
Image readInPython(const char* reader, const Argument& argument) {
  const nb::gil_scoped_acquire gil;
  const nb::object picture = nb::module_::import_("proxlens._files").attr(reader)(argument());
  return nb::cast<const Image&>(picture);
}

}  // namespace

// Python's readers stand in for core/io, which needs Qt.

Image readImage(const std::filesystem::path& path, std::vector<std::string>*) {
  return readInPython("named_picture", [&] { return path.string(); });
}

Image decodeImage(std::string_view bytes, std::string_view, const ReadOptions&) {
  return readInPython("decoded_picture", [&] { return nb::bytes(bytes.data(), bytes.size()); });
}

}  // namespace proxlens

namespace proxlens::python {
namespace {

Image emptyPicture(std::array<Index, 5> extents, std::string_view type, bool colour, bool alpha) {
  const auto [times, channels, depth, height, width] = extents;
  if (std::ranges::min(extents) < 1)
    throw InputError("The picture holds no pixels: one of its axes is empty.");
  Image image{Array<double>({width, height, depth, times * channels}), times, colour};
  if (alpha) image.alpha = Array<double>({width, height, depth, times});
  for (int kind = 0; kind <= static_cast<int>(SampleType::float64); ++kind) {
    if (sampleTypeName(static_cast<SampleType>(kind)) == type)
      image.type = static_cast<SampleType>(kind);
  }
  return image;
}

// With the axes time, channel, z, y and x. It keeps the picture alive.
nb::object viewOf(nb::handle self, Array<double> Image::*member) {
  auto& image = nb::cast<Image&>(self);
  Array<double>& values = image.*member;
  if (values.empty()) return nb::none();
  const Shape& shape = values.shape();
  const auto size = [](Index extent) { return static_cast<std::size_t>(extent); };
  return nb::cast(nb::ndarray<nb::numpy, double>(
      values.data(),
      {size(image.timePoints), size(shape.channels / image.timePoints), size(shape.depth),
       size(shape.height), size(shape.width)},
      self));
}

std::vector<std::vector<std::optional<double>>> numbersInTable(std::string_view text) {
  std::vector<std::vector<std::optional<double>>> rows;
  for (const TableRow& row : splitTable(text)) {
    auto& numbers = rows.emplace_back();
    for (const TableCell& cell : row.cells) numbers.push_back(cell.number);
  }
  return rows;
}

nb::tuple deblurPicture(const Image& given, const Settings& settings,
                        const std::optional<std::string>& saved, const Image* givenTruth,
                        Watch& watch) {
  const Recipe recipe = recipeOf(settings, saved);
  Result result;
  nlohmann::ordered_json report;
  {
    const nb::gil_scoped_release release;
    const Arrangement arrangement = arrangementFor(recipe, headerOf(given));
    std::optional<Image> rearranged;
    if (needsRearranging(headerOf(given), arrangement)) rearranged = arranged(given, arrangement);
    const Image& data = rearranged ? *rearranged : given;
    std::optional<Image> truth;
    if (givenTruth != nullptr) truth = arranged(*givenTruth, {.axes = arrangement.axes});
    if (recipe.region) requireInside(*recipe.region, data.shape());
    WatchingObserver observer(watch, data);
    result = restore({.data = &data, .truth = truth ? &*truth : nullptr, .files = pythonFiles()},
                     recipe, observer, watch.stop.get_token());
    if (recipe.cropped) result.image = cropped(result.image, *recipe.region);
    if (recipe.cropped && truth) truth = cropped(*truth, *recipe.region);
    report = runFields(result);
    if (truth) report.update(qualityFields(measureQuality(result.image, *truth)));
    report["warnings"] = result.report.warnings;
  }
  nb::list kernels;
  for (const Array<double>& node : result.psf.nodes()) kernels.append(toNumpy(node));
  return nb::make_tuple(nb::cast(std::move(result.image)), toNumpy(result.psf.kernels()), kernels,
                        traceOf(result.trace),
                        report.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

}  // namespace

PictureFiles pythonFiles() {
  const auto read = [](const std::string& name, std::vector<std::string>*) {
    return readInPython("named_picture", [&] { return name; });
  };
  return {read, read};
}

void bindPictures(nb::module_& module) {
  nb::class_<Metadata>(module, "Metadata")
      .def_rw("spacing_x", &Metadata::spacingX)
      .def_rw("spacing_y", &Metadata::spacingY)
      .def_rw("spacing_z", &Metadata::spacingZ)
      .def_rw("bottom_up", &Metadata::bottomUp)
      .def_rw("lossy", &Metadata::lossy)
      .def_rw("exif", &Metadata::exif)
      .def_rw("fits_cards", &Metadata::fitsCards);
  nb::class_<Image>(module, "Picture")
      .def_static("empty", emptyPicture)
      .def_static("sample", [](std::string_view name) { return loadSample(name); })
      .def_prop_ro("pixels", [](nb::handle self) { return viewOf(self, &Image::pixels); })
      .def_prop_ro("alpha", [](nb::handle self) { return viewOf(self, &Image::alpha); })
      .def_prop_ro("dtype", [](const Image& image) { return sampleTypeName(image.type); })
      .def_ro("colour", &Image::colour)
      .def_rw("metadata", &Image::metadata);
  module.def("numbers_in_table", numbersInTable);
  module.def("deblur", deblurPicture, nb::arg("picture"), nb::arg("settings"),
             nb::arg("recipe").none(), nb::arg("truth").none(), nb::arg("watch"));
}

}  // namespace proxlens::python
