#include "core/terms/catalogue.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"

namespace proxlens {
namespace {

using Kind = Parameter::Kind;

// Far beyond any real picture, and still finite in single precision.
constexpr double largest = 1e30;

// A level in the file's units.
Parameter level(std::string key, std::string label, std::string symbol, std::string fallback,
                double minimum, std::string help) {
  return {.key = std::move(key),
          .label = std::move(label),
          .fallback = std::move(fallback),
          .minimum = minimum,
          .maximum = largest,
          .words = {"auto"},
          .slider = {1e-3, 1e3, true},
          .unit = "levels",
          .symbol = std::move(symbol),
          .help = std::move(help)};
}

Parameter background() {
  Parameter parameter = level("background", "Background", "b", "0", 0,
                              "Even light that is not part of the object, such as the sky. It is "
                              "taken out of the result.");
  parameter.slider = {0, 100};
  return parameter;
}

Parameter advanced(Parameter parameter) {
  parameter.advanced = true;
  return parameter;
}

Entry cameraNoise() {
  return {
      "camera",
      "Camera",
      "For a photograph whose blur is only roughly known. Pixels count for less near strong "
      "edges and lamps, and where the blur cannot explain them, so those leave no ghosts.",
      {level("sigma", "Sigma", "σ", "auto", 0, "The standard deviation of the noise at mid grey."),
       {.key = "distrust",
        .label = "Distrust",
        .fallback = "auto",
        .maximum = 10,
        .words = {"auto"},
        .slider = {0.003, 0.5, true},
        .symbol = "h",
        .help = "The share of the contrast around a pixel that the blur may get wrong. More "
                "gives fewer halos, and softer edges."},
       {.key = "growth",
        .label = "Growth",
        .fallback = "auto",
        .maximum = 1,
        .words = {"auto"},
        .slider = {0, 1},
        .help = "The noise grows as the level to this power. Auto is 0.55 in linear light, "
                "and otherwise 0.",
        .advanced = true},
       advanced(level("grey", "Mid grey", "", "auto", 1 / largest,
                      "The level at which the noise is sigma."))}};
}

Catalogue makeNoises() {
  Parameter gain = level("gain", "Gain", "", "1", 1 / largest, "The value that one photon adds.");
  gain.unit = "levels/photon";
  Parameter offset =
      level("offset", "Offset", "", "0", -largest, "The value of a pixel that got no light.");
  offset.slider = {0, 1000};
  return {"noise",
          {{"auto", "Auto", "Measures how the noise grows with brightness, and picks the model."},
           {"gaussian",
            "Gaussian",
            "The same noise at every brightness. The data term is ½‖Hx + b − z‖².",
            {level("sigma", "Sigma", "σ", "auto", 0,
                   "The standard deviation of the noise. It guides the choice of the weight and "
                   "does not scale the objective."),
             advanced(background())}},
           {"poisson",
            "Poisson",
            "Photon noise, which grows with brightness. The data term is the Kullback–Leibler "
            "divergence of the counts.",
            {gain, offset, background()}},
           {"poisson-gaussian",
            "Poisson and read noise",
            "Photon noise with a sensor's read noise, whose variance is added to both sides of "
            "the Poisson term.",
            {gain, offset,
             level("read", "Read noise", "", "auto", 0,
                   "The standard deviation of a pixel that got no light."),
             background()}},
           {"cauchy",
            "Cauchy",
            "Noise with wild outliers. The data term ½ Σ log(γ² + r²) is not convex.",
            {level("gamma", "Gamma", "γ", "auto", 1 / largest,
                   "Half of all pixels are off by less than this."),
             advanced(background())}},
           cameraNoise()}};
}

Catalogue makePriors() {
  const Parameter weight{
      .key = "weight",
      .label = "Weight",
      .fallback = "auto",
      .maximum = largest,
      .words = {"auto", "discrepancy"},
      .slider = {1e-5, 1e2, true},
      .symbol = "ρ",
      .help = "More gives a smoother picture; less gives more detail and more noise."};
  const Parameter delta =
      advanced(level("delta", "Smoothing", "δ", "auto", 1 / largest,
                     "Differences below this are smoothed as noise; larger ones count as edges."));
  return {"prior",
          {{"auto",
            "Auto",
            "Tries the priors that suit the method, and keeps the one that fits best.",
            {{.key = "smoothness",
              .label = "Smoothness",
              .fallback = "1",
              .minimum = 0.01,
              .maximum = 100,
              .slider = {0.125, 8, true},
              .help = "Multiplies the chosen weight: above 1 is smoother, below 1 sharper."}}},
           {"none", "None", "No prior: only stopping early holds the noise back."},
           {"hs",
            "Edges (hypersurface)",
            "Smoothed total variation, ρ Σ √(|∇x|² + δ²). Keeps edges and is quick to solve.",
            {weight, delta}},
           {"tv",
            "Flat regions (total variation)",
            "Total variation, ρ Σ |∇x|. Gives flat regions with crisp edges.",
            {weight}},
           {"l1", "Points (ℓ1)", "ρ‖x‖₁. Favours a few bright points on black.", {weight}},
           {"wavelet",
            "Wavelets",
            "ρ‖Wx‖₁ with an orthonormal wavelet transform W.",
            {weight,
             {.key = "family",
              .label = "Family",
              .kind = Kind::word,
              .fallback = "haar",
              .words = {"haar", "daubechies4", "daubechies8"},
              .help = "Haar, or Daubechies with 4 or 8 taps. Longer wavelets are smoother."},
             {.key = "levels",
              .label = "Levels",
              .kind = Kind::integer,
              .fallback = "3",
              .minimum = 1,
              .maximum = 12,
              .help = "How many times the picture is halved."}}},
           {"tikhonov",
            "Smooth (Tikhonov)",
            "(ρ/2)‖Lx‖². The classical linear choice; it softens edges.",
            {weight,
             {.key = "order",
              .label = "Order",
              .kind = Kind::integer,
              .fallback = "1",
              .maximum = 2,
              .symbol = "L",
              .help = "0 penalises the values, 1 their gradient, 2 their Laplacian."}}},
           {"hessian",
            "Slopes (Hessian)",
            "ρ Σ √(‖∇²x‖² + δ²). Keeps gentle slopes free of staircases.",
            {weight, delta}}}};
}

Catalogue makeConstraints() {
  const Parameter lower{.key = "min",
                        .label = "Least",
                        .fallback = "0",
                        .minimum = -largest,
                        .maximum = largest,
                        .words = {"none"},
                        .slider = {0, 255},
                        .unit = "levels",
                        .help = "No pixel of the result is below this."};
  Parameter upper = lower;
  upper.key = "max";
  upper.label = "Greatest";
  upper.fallback = "none";
  upper.help = "No pixel of the result is above this.";
  Parameter total = level("total", "Total", "", "auto", 1 / largest,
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

// The entries follow the order of their enumerators, after `auto` where there is one.
int firstKind(const Catalogue& catalogue) {
  return catalogue.entries.front().name == "auto" ? 1 : 0;
}

template <class Enumeration>
Enumeration kindOf(const Choice& choice, const Catalogue& catalogue) {
  const Entry* first = &catalogue.entries[firstKind(catalogue)];
  return static_cast<Enumeration>(&catalogue.at(choice.name()) - first);
}

template <class Enumeration>
Choice choiceOf(Enumeration kind, const Catalogue& catalogue) {
  return Choice(catalogue.entries.at(firstKind(catalogue) + static_cast<int>(kind)));
}

// `found` stands in for a word such as auto, and `absent` for a key that the choice lacks.
double numberOr(const Choice& choice, std::string_view key, double found, double absent = 0) {
  return choice.has(key) ? choice.number(key).value_or(found) : absent;
}

void setIfPresent(Choice& choice, std::string_view key, double number) {
  if (choice.has(key)) choice.set(key, number);
}

const std::vector<std::string>& familyNames() {
  return priorCatalogue().at("wavelet").find("family")->words;
}

}  // namespace

const Catalogue& noiseCatalogue() {
  static const Catalogue catalogue = makeNoises();
  return catalogue;
}

const Catalogue& priorCatalogue() {
  static const Catalogue catalogue = makePriors();
  return catalogue;
}

const Catalogue& constraintCatalogue() {
  static const Catalogue catalogue = makeConstraints();
  return catalogue;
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

Noise toNoise(const Choice& choice, const Noise& found) {
  if (choice.name() == "auto") return found;
  return {.kind = kindOf<NoiseKind>(choice, noiseCatalogue()),
          .sigma = numberOr(choice, "sigma", found.sigma),
          .gain = numberOr(choice, "gain", found.gain, 1),
          .offset = numberOr(choice, "offset", found.offset),
          .background = numberOr(choice, "background", found.background),
          .read = numberOr(choice, "read", found.read),
          .gamma = numberOr(choice, "gamma", found.gamma),
          .grey = numberOr(choice, "grey", found.grey),
          .growth = numberOr(choice, "growth", found.growth),
          .distrust = numberOr(choice, "distrust", found.distrust)};
}

Prior toPrior(const Choice& choice, const Prior& found) {
  if (choice.name() == "auto") return found;
  Prior prior{.kind = kindOf<PriorKind>(choice, priorCatalogue()),
              .weight = numberOr(choice, "weight", found.weight),
              .delta = numberOr(choice, "delta", found.delta)};
  if (prior.kind == PriorKind::tikhonov) prior.order = static_cast<int>(*choice.number("order"));
  if (prior.kind == PriorKind::wavelet) {
    prior.levels = static_cast<int>(*choice.number("levels"));
    const std::vector<std::string>& names = familyNames();
    prior.family = static_cast<WaveletFamily>(
        std::find(names.begin(), names.end(), choice.text("family")) - names.begin());
  }
  return prior;
}

Constraint toConstraint(const Choice& choice) {
  const Constraint constraint{.kind = kindOf<ConstraintKind>(choice, constraintCatalogue()),
                              .lower = numberOr(choice, "min", -HUGE_VAL),
                              .upper = numberOr(choice, "max", HUGE_VAL, HUGE_VAL),
                              .total = numberOr(choice, "total", 0)};
  if (constraint.lower > constraint.upper) {
    throw InputError(
        fmt::format("box: min ({}) must not exceed max ({}).", constraint.lower, constraint.upper));
  }
  return constraint;
}

Boundary toBoundary(const Choice& choice) {
  return kindOf<Boundary>(choice, boundaryCatalogue());
}

Choice toChoice(const Noise& noise) {
  Choice choice = choiceOf(noise.kind, noiseCatalogue());
  setIfPresent(choice, "sigma", noise.sigma);
  setIfPresent(choice, "gain", noise.gain);
  setIfPresent(choice, "offset", noise.offset);
  setIfPresent(choice, "background", noise.background);
  setIfPresent(choice, "read", noise.read);
  setIfPresent(choice, "gamma", std::fmax(noise.gamma, 1 / largest));
  setIfPresent(choice, "grey", std::fmax(noise.grey, 1 / largest));
  setIfPresent(choice, "growth", noise.growth);
  setIfPresent(choice, "distrust", noise.distrust);
  return choice;
}

Choice toChoice(const Prior& prior) {
  Choice choice = choiceOf(prior.kind, priorCatalogue());
  setIfPresent(choice, "weight", prior.weight);
  setIfPresent(choice, "delta", std::fmax(prior.delta, 1 / largest));
  setIfPresent(choice, "order", prior.order);
  setIfPresent(choice, "levels", prior.levels);
  if (choice.has("family")) choice.set("family", familyNames().at(static_cast<int>(prior.family)));
  return choice;
}

Choice toChoice(const Constraint& constraint) {
  Choice choice = choiceOf(constraint.kind, constraintCatalogue());
  if (constraint.kind == ConstraintKind::box) {
    choice.set("min", "none");
    if (std::isfinite(constraint.lower)) choice.set("min", constraint.lower);
    if (std::isfinite(constraint.upper)) choice.set("max", constraint.upper);
  }
  if (constraint.total > 0) setIfPresent(choice, "total", constraint.total);
  return choice;
}

Choice toChoice(Boundary boundary) {
  return choiceOf(boundary, boundaryCatalogue());
}

}  // namespace proxlens
