#include "core/parameters/formula.h"

#include <QTest>

#include "core/recipe/recipe_json.h"
#include "core/solvers/catalogue.h"
#include "core/teaching/lesson.h"
#include "core/teaching/walk.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

using namespace proxlens;

namespace {

double valueOf(const char* text) {
  return Formula(text, {"x1", "x2"})(std::array{3.0, -2.0});
}

std::vector<Footstep> minimisersOf(const char* function) {
  return minimisers(withFunction(landscapeNamed("formula"), function));
}

}  // namespace

class FormulaTest : public QObject {
  Q_OBJECT

 private slots:
  void formulasAreReadAsOnPaper() {
    QCOMPARE(valueOf("-x1^2"), -9.0);
    QCOMPARE(valueOf("2^x1^2"), 512.0);
    QCOMPARE(valueOf("x₁² − 2·x₂**3"), 25.0);
    QCOMPARE(valueOf("x1 >= 3 && x2 != 0 ? min(x1, 1e-1, 7) : 5"), 0.1);
    QCOMPARE(valueOf("log(exp(x2)) + √(abs(8*x2)) + cos(π)"), 1.0);
  }

  void aFormulaCanOnlyCompute() {
    VERIFY_REFUSED(valueOf("x1 = 5"), "equals sign");
    VERIFY_REFUSED(valueOf("0,5"), "Decimals take a point");
    VERIFY_REFUSED(valueOf("system(\"ls\")"), "character");
    VERIFY_REFUSED(valueOf("rnd()"), "unknown 'rnd'");
    VERIFY_REFUSED(valueOf("x1 + y"), "variables are x1 and x2");
    VERIFY_REFUSED(valueOf("(x1"), "not a formula");
    VERIFY_REFUSED(valueOf(" "), "empty");
    VERIFY_REFUSED(valueOf(std::string(9999, '(').c_str()), "at most 500");
  }

  void aChoiceKeepsItsFormulasWhole() {
    Recipe recipe;
    recipe.method = Choice::parse("custom:steplength=formula,alpha-k=max(ss/sy, 1/L),alpha=2",
                                  methodCatalogue());
    QCOMPARE(toMethod(recipe.method).steplengthFormula, "max(ss/sy, 1/L)");
    QCOMPARE(toMethod(recipe.method).steplength.initial, 2.0);
    QVERIFY(Choice::parse(recipe.method.toString(), methodCatalogue()) == recipe.method);
    QVERIFY(recipeFromJson(toJson(recipe)).method == recipe.method);
    VERIFY_REFUSED(requireSuitable(Choice::parse("custom:alpha-k=1/L", methodCatalogue()), Model{}),
                   "no part that takes alpha-k");
  }

  void aTypedLandscapeHasItsMinimisersAndNoOthers() {
    const std::vector<Footstep> wells = minimisersOf("(x1^2 - 1)^2 + (x2 - 0.5)^2");
    QCOMPARE(wells.size(), 2U);
    for (const Footstep& well : wells)
      QVERIFY(std::hypot(std::abs(well.place.x) - 1, well.place.y - 0.5) < 1e-6);
    for (const char* function : {"x1^2 - x2^2", "x1 + x2", "7", "sqrt(-1)", "exp(x1) + x2^2"})
      QVERIFY2(minimisersOf(function).empty(), function);
  }

  void everyMethodSurvivesAFunctionWithoutValues() {
    for (const char* function : {"log(x1) + x2", "1/(x1 + 1.2)", "-exp(x1^2 + x2^2)", "0"}) {
      const Landscape landscape = withFunction(landscapeNamed("formula"), function);
      for (const Entry& entry : methodCatalogue().entries) {
        if (unsuitable(Choice(entry), landscape)) continue;
        const Walk path = walk(landscape, toMethod(Choice(entry)), landscape.start, 50);
        QVERIFY2(std::isfinite(path.footsteps.back().place.x),
                 (entry.name + ' ' + function).c_str());
        QVERIFY(!path.arrival({}));
      }
    }
  }

  void aLessonMayTypeALandscape() {
    const auto button = [](const std::vector<LessonLine>& lines) {
      return makeButton({1, "try", "Go"}, {}, lines);
    };
    QCOMPARE(button({{2, "landscape", "formula"}, {3, "function", "x₁² + x₂²"}}).function,
             "x1^2 + x2^2");
    VERIFY_REFUSED(button({{2, "landscape", "formula"}, {3, "function", "open(x1)"}}), "Line 3");
    VERIFY_REFUSED(button({{2, "landscape", "valley"}, {3, "function", "x1"}}),
                   "landscape: formula");
  }
};

PROXLENS_SUITE(FormulaTest)
#include "formula_test.moc"
