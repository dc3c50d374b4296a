#include "tests/support/solving.h"

#include "core/model/catalogue.h"
#include "core/model/deblurring.h"
#include "core/solvers/catalogue.h"

namespace proxlens::test {

Model modelOf(std::string_view noise, std::string_view prior, std::string_view constraint,
              std::string_view boundary) {
  return {toNoise(Choice::parse(noise, noiseCatalogue())),
          toPrior(Choice::parse(prior, priorCatalogue())),
          toConstraint(Choice::parse(constraint, constraintCatalogue())),
          toBoundary(Choice::parse(boundary, boundaryCatalogue()))};
}

template <class T>
Solved solve(const Case& problem, std::string_view method, int iterations, double target) {
  Choice choice = Choice::parse(method, methodCatalogue());
  if (choice.name() == "auto") choice = automaticMethod(problem.model).value;
  requireSuitable(choice, problem.model);
  Deblurring<T> deblurring(problem.data, problem.psf, problem.model);
  const auto solver =
      makeSolver(deblurring.problem(), toMethod(choice), deblurring.unknownFrom(problem.data));
  Solved solved;
  solved.outcome = drive(*solver, {.iterations = iterations}, [&](const Record& record) {
    solved.objectives.push_back(record.objective);
    return record.objective > target;
  });
  solved.picture = deblurring.pictureFrom(solver->current().x);
  return solved;
}

template Solved solve<float>(const Case&, std::string_view, int, double);
template Solved solve<double>(const Case&, std::string_view, int, double);

}  // namespace proxlens::test
