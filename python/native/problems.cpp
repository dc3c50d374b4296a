// The ways to pose a problem, and its terms.
#include "core/base/error.h"
#include "core/experiments/test_problems.h"
#include "python/native/called_terms.h"
#include "python/native/workspace.h"

namespace proxlens::python {
namespace {

using Extents = std::array<Index, 3>;  // z, y and x.

Shape shapeOf(const Extents& extents) {
  return {extents[2], extents[1], extents[0]};
}

template <class Pose>
Workspace* posedBy(const Pose& pose) {
  const nb::gil_scoped_release release;
  return new Workspace(pose());
}

// The GIL goes first, so that a thread which waits for the problem does not hold it.
template <class Work>
auto alone(Workspace& workspace, const Work& work) {
  const nb::gil_scoped_release release;
  const std::scoped_lock lock(workspace.mutex);
  return work();
}

Array<double> unknownOf(const Workspace& workspace, const Numbers& x) {
  return arrayOf(x, workspace.posed.start.shape());
}

Array<double> vectorOf(const Numbers& values) {
  return arrayOf(values, {static_cast<Index>(values.size())});
}

// `entries` is A, or its transpose where A lies column after column. It is not copied.
Workspace* fromMatrix(const nb::object& entries, bool byColumns, const Numbers& data,
                      const Extents& unknown, const Settings& settings) {
  const auto stored =
      nb::cast<nb::ndarray<const double, nb::ndim<2>, nb::c_contig>>(entries, false);
  const Matrix matrix{{hold(entries), stored.data()},
                      static_cast<Index>(stored.shape(byColumns ? 1 : 0)),
                      static_cast<Index>(stored.shape(byColumns ? 0 : 1)),
                      byColumns};
  return posedBy([&] {
    return poseMatrix(matrix, shapeOf(unknown), vectorOf(data), linearModel(settingsOf(settings)));
  });
}

// Where the signs of A are not known, Poisson noise vouches for them.
Workspace* fromOperator(const nb::object& forward, const nb::object& adjoint, Index rows,
                        std::optional<bool> nonnegative, const Numbers& data,
                        const Extents& unknown, const Settings& settings) {
  const OperatorMaker maker = calledOperator(hold(forward), hold(adjoint), shapeOf(unknown), rows);
  const Model model = linearModel(settingsOf(settings));
  return posedBy([&] {
    return poseLinear(maker, vectorOf(data), model,
                      nonnegative.value_or(model.noise.countsPhotons()));
  });
}

Workspace* fromFunctions(const nb::object& smooth, const nb::object& gradient,
                         const nb::object& nonsmooth, const nb::object& prox, const Numbers& start,
                         std::optional<double> lipschitz) {
  const auto held = [](const nb::object& function) {
    return function.is_none() ? nullptr : hold(function);
  };
  const CompositeFunctions functions{held(smooth), held(gradient), held(nonsmooth), held(prox),
                                     lipschitz};
  return posedBy([&] { return poseComposite(functions, vectorOf(start)); });
}

Workspace* fromPicture(const Image& picture, const Settings& settings,
                       const std::optional<std::string>& saved, Watch& watch) {
  const Recipe recipe = recipeOf(settings, saved);
  WatchingObserver observer(watch, picture);
  return posedBy([&] {
    return poseDeblurring({.data = &picture, .files = pythonFiles()}, recipe, observer,
                          watch.stop.get_token());
  });
}

Workspace* fromPaper(const std::string& name, std::uint64_t seed, bool quick,
                     const std::string& images) {
  return posedBy([&] {
    return poseTestProblem(testProblemsNamed(name).at(0), {quick, images, seed});
  });
}

std::vector<std::string> paperProblems(const std::optional<std::string>& name) {
  if (!name) return testProblemNames();
  std::vector<std::string> names;
  for (const Choice& problem : testProblemsNamed(*name)) names.push_back(problem.toString());
  return names;
}

void bindTerms(nb::class_<Workspace>& type) {
  type.def("smooth",
           [](Workspace& self, const Numbers& x) {
             return alone(self, [&] { return self.smooth(unknownOf(self, x)); });
           })
      .def("nonsmooth",
           [](Workspace& self, const Numbers& x) {
             return alone(self, [&] { return self.nonsmooth(unknownOf(self, x)); });
           })
      .def("gradient",
           [](Workspace& self, const Numbers& x, bool positivePart) {
             return toNumpy(
                 alone(self, [&] { return self.gradient(unknownOf(self, x), positivePart); }));
           })
      .def("prox",
           [](Workspace& self, const Numbers& v, const Numbers& step, double tolerance,
              int iterations) {
             return toNumpy(alone(self, [&] {
               const bool one = step.size() == 1;
               return self.prox(unknownOf(self, v), one ? *step.data() : 1,
                                one ? Array<double>() : unknownOf(self, step), tolerance,
                                iterations);
             }));
           })
      .def("project",
           [](Workspace& self, const Numbers& x) {
             return toNumpy(alone(self, [&] { return self.project(unknownOf(self, x)); }));
           })
      .def("forward",
           [](Workspace& self, const Numbers& x) {
             return toNumpy(alone(self, [&] { return self.forward(unknownOf(self, x)); }));
           })
      .def(
          "adjoint",
          [](Workspace& self, const Numbers& y) {
            return toNumpy(alone(self, [&] { return self.adjoint(arrayOf(y, self.dataShape())); }));
          })
      .def("data",
           [](Workspace& self) { return toNumpy(alone(self, [&] { return self.data(); })); })
      .def("applications",
           [](Workspace& self) { return alone(self, [&] { return self.applications(); }); })
      .def("reset", [](Workspace& self) { alone(self, [&] { self.reset(); }); });
}

}  // namespace

void bindProblems(nb::module_& module) {
  nb::class_<Workspace> type(module, "Problem");
  type.def_static("from_matrix", fromMatrix)
      .def_static("from_operator", fromOperator, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
                  nb::arg(), nb::arg(), nb::arg())
      .def_static("from_functions", fromFunctions, nb::arg(), nb::arg(), nb::arg().none(),
                  nb::arg().none(), nb::arg(), nb::arg().none())
      .def_static("from_picture", fromPicture, nb::arg(), nb::arg(), nb::arg().none(), nb::arg())
      .def_static("from_paper", fromPaper)
      .def_prop_ro("name", [](const Workspace& self) { return self.posed.name; })
      .def_prop_ro("warnings", [](const Workspace& self) { return self.posed.warnings; })
      .def("start", [](const Workspace& self) { return toNumpy(self.posed.start); })
      .def("starting_at",
           [](Workspace& self, const Numbers& x) {
             return posedBy([&] {
               PosedProblem moved = self.posed;
               moved.start = self.project(unknownOf(self, x));
               return moved;
             });
           })
      .def("lipschitz",
           [](Workspace& self) { return alone(self, [&] { return self.lipschitz(); }); })
      .def("picture", [](const Workspace& self, const Numbers& x) {
        if (!self.posed.picture) throw InputError("This problem was not made from a picture.");
        return toNumpy(self.posed.picture(unknownOf(self, x)));
      });
  bindTerms(type);
  module.def("paper_problems", paperProblems, nb::arg("name").none());
}

}  // namespace proxlens::python
