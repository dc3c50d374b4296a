#include <QTest>

#include "core/solvers/catalogue.h"
#include "core/teaching/walk.h"
#include "tests/support/suite.h"

using namespace proxlens;

namespace {

double distance(Point2 from, Point2 to) {
  return std::hypot(to.x - from.x, to.y - from.y);
}

Walk walkOf(const Landscape& landscape, const std::string& method, int iterations) {
  return walk(landscape, toMethod(Choice::parse(method, methodCatalogue())), landscape.start,
              iterations);
}

}  // namespace

class LandscapeTest : public QObject {
  Q_OBJECT

 private slots:
  void minimisersAreThoseWorkedOutByHand() {
    // With x₂ = 0 only the first column h of H counts: x₁ = (⟨h, z⟩ − ρ)/‖h‖².
    for (const auto& [name, expected] : std::initializer_list<std::pair<const char*, Point2>>{
             {"valley", {4.5, 1.5}},
             {"constraint", {(0.75 * 3.35 + 0.25 * 0.05) / 0.625, 0}},
             {"poisson", {10, 0.5}},
             {"l1", {(0.75 * 3.1 + 0.25 * 0.7 - 0.6) / 0.625, 0}},
             {"tv", {3, 3}}}) {
      const std::vector<Footstep> found = minimisers(landscapeNamed(name));
      QCOMPARE(found.size(), 1U);
      QVERIFY2(distance(found[0].place, expected) < 1e-4, name);
    }
    QCOMPARE(minimisers(landscapeNamed("cauchy")).size(), 3U);
  }

  void conditioningIsTheRatioOfTheCurvatures() {
    QVERIFY(!conditioningOf(landscapeNamed("cauchy")));
    for (const double ratio : {1.0, 7.0, mostConditioning}) {
      const Landscape valley = withConditioning(landscapeNamed("valley"), ratio);
      QVERIFY(std::abs(*conditioningOf(valley) / ratio - 1) < 1e-9);
      // Around (4.5, 1.5): a step across the valley, and one along it.
      const Array<double> around = sampleObjective(valley, {3.5, 0.5}, {5.5, 2.5}, Shape{2, 2});
      QVERIFY(std::abs(around(1, 1) / around(1, 0) / ratio - 1) < 1e-9);
    }
  }

  void minimisersAreFoundAtEveryConditioning() {
    for (const double ratio : {1.0, 30.0, mostConditioning}) {
      const auto found = [&](const char* name) {
        return minimisers(withConditioning(landscapeNamed(name), ratio)).at(0).place;
      };
      QVERIFY(distance(found("valley"), {4.5, 1.5}) < 1e-5);
      QVERIFY(distance(found("poisson"), {10, 0.5}) < 1e-3);
      // The best fit has a difference of 4/3, and the prior takes 0.8 κ from it.
      const double half = std::max(0.0, 4.0 / 3 - 0.8 * ratio) / 2;
      QVERIFY(distance(found("tv"), {3 + half, 3 - half}) < 1e-4);
    }
  }

  void theSampledSurfaceIsTheSolversObjective() {
    for (const Landscape& landscape : landscapes()) {
      const Walk path = walkOf(landscape, "ista", 1);
      const Array<double> samples =
          sampleObjective(landscape, path.footsteps[0].place, path.footsteps[1].place, Shape{2, 2});
      QCOMPARE(samples(0, 0), path.footsteps[0].record.objective);
      QCOMPARE(samples(1, 1), path.footsteps[1].record.objective);
    }
  }

  void everySuitedMethodArrives() {
    for (const Landscape& landscape : landscapes()) {
      const std::vector<Footstep> ends = minimisers(landscape);
      for (const std::string& method : landscape.methods) {
        QVERIFY(!unsuitable(Choice::parse(method, methodCatalogue()), landscape));
      }
      for (const Entry& entry : methodCatalogue().entries) {
        if (unsuitable(Choice(entry), landscape)) continue;
        // Its steps shrink, which is too slow for a narrow valley.
        if (entry.name == "subgradient") {
          const std::vector<Footstep> steps = walkOf(landscape, entry.name, 3000).footsteps;
          QVERIFY(steps.back().record.objective < steps.front().record.objective);
          continue;
        }
        QVERIFY2(walkOf(landscape, entry.name, 3000).arrival(ends).has_value(),
                 (landscape.name + " by " + entry.name).c_str());
      }
    }
  }

  void theProximalHalfIsTheProjectionOfTheForwardHalf() {
    const Landscape& landscape = landscapeNamed("constraint");
    for (const char* method : {"sgp", "nmbb", "sfbem", "ista", "double-fb", "fista-classic"}) {
      int projected = 0;
      for (const Footstep& footstep : walkOf(landscape, method, 60).footsteps) {
        if (footstep.record.iteration == 0) continue;
        QVERIFY2(footstep.halves.has_value(), method);
        const auto [x, y] = footstep.halves->forward;
        QVERIFY2(distance(footstep.halves->proximal, {std::max(x, 0.0), std::max(y, 0.0)}) < 1e-7,
                 method);
        QVERIFY2(footstep.trials.back().accepted, method);
        projected += y < 0 ? 1 : 0;
      }
      QVERIFY2(projected > 0, method);
    }
  }

  void arrivalIsWhereTheGapClosesForGood() {
    const auto at = [](int iteration, double objective) {
      return Footstep{{}, {.iteration = iteration, .objective = objective}};
    };
    Walk path{{at(0, 3), at(1, 2), at(2, 2.5), at(3, 2 + 1e-7), at(4, 2)}};
    QCOMPARE(path.arrival({at(0, 2)}), 3);
    path.footsteps.push_back(at(5, 2.1));
    QVERIFY(!path.arrival({at(0, 2)}));
  }
};

PROXLENS_SUITE(LandscapeTest)
#include "landscape_test.moc"
