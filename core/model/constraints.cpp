// The constraints and the boundaries: their catalogues, and conversion to and from choices.
#include <fmt/format.h>

#include "core/base/error.h"
#include "core/model/catalogue.h"
#include "core/model/description.h"

namespace proxlens {
namespace {

constexpr std::pair<std::string_view, ConstraintKind> constraintNames[] = {
    {"nonnegative", ConstraintKind::nonnegative},
    {"none", ConstraintKind::none},
    {"box", ConstraintKind::box},
    {"flux", ConstraintKind::flux},
    {"sky", ConstraintKind::sky}};

constexpr std::pair<std::string_view, Boundary> boundaryNames[] = {
    {"open", Boundary::open},
    {"reflective", Boundary::reflective},
    {"periodic", Boundary::periodic},
    {"zero", Boundary::zero}};

template <class Names>
auto kindOf(const Choice& choice, const Names& names) {
  for (const auto& [name, kind] : names) {
    if (name == choice.name()) return kind;
  }
  throw std::logic_error(choice.name() + " is in the catalogue, but has no enumerator.");
}

template <class Kind, class Names>
Choice choiceOf(Kind wanted, const Names& names, const Catalogue& catalogue) {
  for (const auto& [name, kind] : names) {
    if (kind == wanted) return Choice(catalogue.at(name));
  }
  throw std::logic_error("A " + catalogue.family + " has no name.");
}

Catalogue makeConstraints() {
  const Parameter lower{.key = "min",
                        .label = "Least",
                        .defaultValue = "0",
                        .minimum = -largestLevel,
                        .maximum = largestLevel,
                        .words = {"none"},
                        .slider = {0, 255},
                        .unit = levelUnit,
                        .help = "No pixel of the result is below this."};
  Parameter upper = lower;
  upper.key = "max";
  upper.label = "Greatest";
  upper.defaultValue = "none";
  upper.help = "No pixel of the result is above this.";
  Parameter total =
      levelParameter("total", "Total", "", "auto", 1 / largestLevel,
                     "The sum of the result. Auto takes the data's, less the background.");
  total.slider = {1, 1e9, true};
  return {"constraint",
          {{"nonnegative", "Nonnegative", "No pixel is below zero, as with light."},
           {"none", "None", "Any value is allowed."},
           {"box", "Range", "Every pixel lies between two levels.", {lower, upper}},
           {"flux", "Fixed flux", "Nonnegative, with a fixed sum.", {total}},
           {"sky", "Above the sky",
            "No pixel is darker than the sky around it, so stars get no dark rings."}}};
}

}  // namespace

const Catalogue& constraintCatalogue() {
  static const Catalogue catalogue = makeConstraints();
  return catalogue;
}

Constraint toConstraint(const Choice& choice) {
  Constraint constraint{.kind = kindOf(choice, constraintNames)};
  if (constraint.kind == ConstraintKind::flux)
    constraint.total = choice.number("total").value_or(0);
  if (constraint.kind != ConstraintKind::box) return constraint;
  constraint.lower = choice.number("min").value_or(-HUGE_VAL);
  constraint.upper = choice.number("max").value_or(HUGE_VAL);
  if (constraint.lower > constraint.upper) {
    throw InputError(
        fmt::format("box: min ({}) must not exceed max ({}).", constraint.lower, constraint.upper));
  }
  return constraint;
}

Choice toChoice(const Constraint& constraint) {
  Choice choice = choiceOf(constraint.kind, constraintNames, constraintCatalogue());
  if (constraint.kind == ConstraintKind::box) {
    choice.set("min", "none");
    if (std::isfinite(constraint.lower)) choice.set("min", constraint.lower);
    if (std::isfinite(constraint.upper)) choice.set("max", constraint.upper);
  }
  if (constraint.kind == ConstraintKind::flux && constraint.total > 0)
    choice.set("total", constraint.total);
  return choice;
}

std::string feasibleSet(const Choice& constraint) {
  switch (kindOf(constraint, constraintNames)) {
    case ConstraintKind::nonnegative: return "x ≥ 0";
    case ConstraintKind::sky: return "x ≥ sky";
    case ConstraintKind::flux: return "x ≥ 0, Σ x = " + numberOrSymbol(constraint, "total", "Σ z");
    case ConstraintKind::box:
      return numberOrSymbol(constraint, "min", "−∞") + " ≤ x ≤ " +
             numberOrSymbol(constraint, "max", "∞");
    case ConstraintKind::none: break;
  }
  return {};
}

const Catalogue& boundaryCatalogue() {
  static const Catalogue catalogue{
      "boundary",
      {{"open", "Open", "What lies outside the frame is estimated too, so edges do not ring."},
       {"reflective", "Reflective", "The picture is mirrored at its edges."},
       {"periodic", "Periodic", "The picture wraps round, as in most papers."},
       {"zero", "Zero", "It is dark outside the frame."}}};
  return catalogue;
}

Boundary toBoundary(const Choice& choice) {
  return kindOf(choice, boundaryNames);
}

Choice toChoice(Boundary boundary) {
  return choiceOf(boundary, boundaryNames, boundaryCatalogue());
}

}  // namespace proxlens
