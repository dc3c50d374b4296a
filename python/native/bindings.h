#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <memory>
#include <span>
#include <stop_token>

#include "core/base/function_ref.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/inputs.h"
#include "core/workflow/study/gap.h"

// proxlens._core, which the Python files beside it wrap. Long work runs on the calling thread
// without the GIL, and takes it again for each call back into Python.

namespace proxlens::python {

namespace nb = nanobind;

void bindPictures(nb::module_& module);
void bindProblems(nb::module_& module);
void bindRaces(nb::module_& module);
void registerDenoiser();

using Numbers = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using Settings = std::vector<std::pair<std::string, std::string>>;

// These need the GIL.

// A NumPy array of the axes channel, z, y and x, which takes over the values.
nb::object toNumpy(Array<double> values);
// Throws InputError unless the sizes agree.
void copyInto(std::span<double> to, const Numbers& from);
Array<double> arrayOf(const Numbers& values, const Shape& shape);
// The columns of --trace; with a scale, `gap` and `gap_is_bound` too.
nb::dict traceOf(std::span<const TraceRow> rows, const GapScale* gaps = nullptr);

// An object that may be copied and dropped without the GIL.
using Held = std::shared_ptr<nb::object>;
Held hold(nb::object object);

// These take the GIL themselves.

// Gives the function a copy of `input`, which it may keep, and whatever `more` makes.
template <class T, class... More>
void callWithArray(const Held& function, const Array<T>& input, Array<T>& output,
                   const More&... more) {
  const nb::gil_scoped_acquire gil;
  const nb::object returned = (*function)(toNumpy(Array<double>(input)), more()...);
  const auto values = nb::cast<Numbers>(returned);
  if (std::cmp_not_equal(values.size(), output.size()))
    throw std::logic_error("A function's result was not checked.");
  std::copy_n(values.data(), values.size(), output.data());
}

std::vector<Setting> settingsOf(const Settings& settings);
// Over a saved recipe's JSON, where that is given.
Recipe recipeOf(const Settings& settings, const std::optional<std::string>& saved);
PictureFiles pythonFiles();

// What Python follows a call with. Either function may be None.
class Watch {
 public:
  Watch(nb::object progress, nb::object callback)
      : progress_(std::move(progress)), callback_(std::move(callback)) {}

  // Ten times a second at most.
  void show(std::string_view stage, double fraction);
  // Stops the work where the callback returns True.
  void iterated(std::string_view run, const TraceRow& row, FunctionRef<Array<double>()> iterate);

  std::stop_source stop;

 private:
  nb::object progress_;
  nb::object callback_;
  std::chrono::steady_clock::time_point shown_;
};

// Tells a watch of a restoration.
class WatchingObserver final : public Observer {
 public:
  WatchingObserver(Watch& watch, const Image& data) : watch_(watch), data_(data) {}

  void preparing(std::string_view stage, double fraction) override { watch_.show(stage, fraction); }
  void resolved(const Recipe& recipe, const Report& report, int parts) override;
  void iterated(const TraceRow& row, const Iterate& iterate) override;
  bool wantsSsim(int) const override { return true; }

 private:
  Watch& watch_;
  const Image& data_;
  double iterations_ = 1;
  int parts_ = 1;
};

}  // namespace proxlens::python
