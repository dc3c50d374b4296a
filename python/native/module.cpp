// The module, and what its parts share.
#include <fmt/format.h>

#include "core/array/parallel.h"
#include "core/base/error.h"
#include "core/base/version.h"
#include "core/recipe/origin.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/choose/choose.h"
#include "core/workflow/files/trace_csv.h"
#include "python/native/bindings.h"

namespace proxlens::python {

nb::object toNumpy(Array<double> values) {
  auto owned = std::make_unique<Array<double>>(std::move(values));
  double* data = owned->data();
  const Shape shape = owned->shape();
  const nb::capsule owner(owned.release(),
                          [](void* array) noexcept { delete static_cast<Array<double>*>(array); });
  const auto size = [](Index extent) { return static_cast<std::size_t>(extent); };
  return nb::cast(nb::ndarray<nb::numpy, double>(
      data, {size(shape.channels), size(shape.depth), size(shape.height), size(shape.width)},
      owner));
}

void copyInto(std::span<double> to, const Numbers& from) {
  if (to.size() != from.size())
    throw InputError(fmt::format("There are {} values in place of {}.", from.size(), to.size()));
  std::copy_n(from.data(), from.size(), to.data());
}

Array<double> arrayOf(const Numbers& values, const Shape& shape) {
  Array<double> array(shape);
  copyInto(array, values);
  return array;
}

nb::dict traceOf(std::span<const TraceRow> rows, const GapScale* gaps) {
  nb::dict trace;
  const auto add = [&](std::string_view key, const char* type, const auto& get) {
    Array<double> values(Shape{std::ssize(rows)});
    std::ranges::transform(rows, values.begin(), get);
    if (type != nullptr &&
        std::ranges::any_of(values, [](double value) { return std::isnan(value); }))
      type = nullptr;
    const nb::object column = toNumpy(std::move(values)).attr("ravel")();
    trace[nb::str(key.data(), key.size())] = type != nullptr ? column.attr("astype")(type) : column;
  };
  for (const TraceColumn* column : columnsOf({{"", rows}}))
    add(column->key, column->whole ? "int64" : nullptr, column->get);
  if (gaps == nullptr) return trace;
  const auto gapAt = [&](const TraceRow& row) {
    return gaps->at(row).value_or(GapScale::Gap{NAN});
  };
  add("gap", nullptr, [&](const TraceRow& row) { return gapAt(row).size; });
  add("gap_is_bound", "bool", [&](const TraceRow& row) { return gapAt(row).bound; });
  return trace;
}

Held hold(nb::object object) {
  return {new nb::object(std::move(object)), [](const nb::object* held) {
            const nb::gil_scoped_acquire gil;
            delete held;
          }};
}

std::vector<Setting> settingsOf(const Settings& settings) {
  std::vector<Setting> all;
  all.reserve(settings.size());
  for (const auto& [option, value] : settings) all.push_back({option, value});
  return all;
}

Recipe recipeOf(const Settings& settings, const std::optional<std::string>& saved) {
  Recipe recipe =
      overridden(saved ? withOrigin(recipeFromJson(*saved)) : Recipe(), settingsOf(settings));
  checkRecipe(recipe);
  return recipe;
}

void Watch::show(std::string_view stage, double fraction) {
  if (progress_.is_none()) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - shown_ < std::chrono::milliseconds(100)) return;
  shown_ = now;
  const nb::gil_scoped_acquire gil;
  progress_(stage, fraction);
}

void Watch::iterated(std::string_view run, const TraceRow& row,
                     FunctionRef<Array<double>()> iterate) {
  if (callback_.is_none()) return;
  Array<double> x = iterate();
  const nb::gil_scoped_acquire gil;
  if (nb::cast<bool>(callback_(run, traceOf({&row, 1}), toNumpy(std::move(x)))))
    stop.request_stop();
}

void WatchingObserver::resolved(const Recipe& recipe, const Report&, int parts) {
  iterations_ = std::max(recipe.iterations.value_or(1), 1);
  parts_ = parts;
}

void WatchingObserver::iterated(const TraceRow& row, const Iterate& iterate) {
  watch_.show("Restoring", (row.part + row.record.iteration / iterations_) / parts_);
  watch_.iterated("", row,
                  [&] { return Array<double>(iterate.pixels(wholeRegion(data_.shape()), 1)); });
}

namespace {

void translateInputError(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    // A message may quote bytes that are not UTF-8.
    const std::string_view text = error.what();
    const nb::object message =
        nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
    PyErr_SetObject(PyExc_ValueError, message.ptr());
  }
}

void bindModule(nb::module_& module) {
  // A problem whose functions refer to it lives until the interpreter ends.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translateInputError);
  registerDenoiser();
  module.def("version", [] { return std::string(version()); });
  module.def("set_threads", setThreadCount);
  nb::class_<Watch>(module, "Watch")
      .def(nb::init<nb::object, nb::object>(), nb::arg("progress").none(),
           nb::arg("callback").none())
      .def("stop", [](Watch& watch) { watch.stop.request_stop(); })
      .def_prop_ro("stopped", [](const Watch& watch) { return watch.stop.stop_requested(); });
  bindPictures(module);
  bindProblems(module);
  bindRaces(module);
}

}  // namespace
}  // namespace proxlens::python

NB_MODULE(_core, module) {  // NOLINT: the macro is nanobind's.
  proxlens::python::bindModule(module);
}
