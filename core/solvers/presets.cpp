#include "core/solvers/presets.h"

namespace proxlens {
namespace {

using MetricKind = MetricRule::Kind;
using SteplengthKind = SteplengthRule::Kind;
using SearchKind = SearchRule::Kind;
using InertiaKind = InertiaRule::Kind;

constexpr auto sgpPaper = "Bonettini and Prato, Inverse Problems 31, 095008 (2015)";
constexpr auto sfbemPaper = "Bonettini, Porta and Ruggiero, SIAM J. Sci. Comput. 38, A2558 (2016)";
constexpr auto isfbemPaper =
    "Bonettini, Rebegoldi and Ruggiero, Inertial variable metric techniques for the inexact "
    "forward–backward algorithm";
constexpr auto nvmbbPaper =
    "Guo, Xu, Zhu and Zhang, Nonmonotone variable metric Barzilai–Borwein method (2024)";
constexpr auto lineSearchPaper = "Hanjing, Jailoka and Suantai, AIMS Mathematics (2021)";

constexpr auto sgpOrigin = "Bonettini, Zanella and Zanni, Inverse Problems 25, 015002 (2009)";
constexpr auto vmilaOrigin = "Bonettini, Loris, Porta and Prato, SIAM J. Optim. 26, 891 (2016)";
constexpr auto nmbbOrigin = "Huang and Liu, Numer. Algorithms 69, 819 (2015)";
constexpr auto fistaOrigin = "Beck and Teboulle, SIAM J. Imaging Sci. 2, 183 (2009)";
constexpr auto istaOrigin =
    "Daubechies, Defrise and De Mol, Commun. Pure Appl. Math. 57, 1413 (2004)";
constexpr auto sparsaOrigin =
    "Wright, Nowak and Figueiredo, IEEE Trans. Signal Process. 57, 2479 (2009)";
constexpr auto spiralOrigin =
    "Harmany, Marcia and Willett, IEEE Trans. Image Process. 21, 1084 (2012)";
constexpr auto cruzNghiaOrigin = "Cruz and Nghia, Optim. Methods Softw. 31, 1209 (2016)";

// A method's originators, and the paper whose variant and constants we follow.
std::string credit(const std::string& origin, const char* variant) {
  return origin + "; as in " + variant;
}

constexpr MetricRule identity{};
constexpr MetricRule split{.kind = MetricKind::split};
constexpr MetricRule multiplicative{.kind = MetricKind::multiplicative};
constexpr SteplengthRule bb{.kind = SteplengthKind::bb};
constexpr SearchRule armijo{.kind = SearchKind::armijo, .shrink = 0.4};
constexpr SearchRule majorisation{.kind = SearchKind::majorisation, .shrink = 1 / 1.2};
constexpr InertiaRule chambolleDossal{.kind = InertiaKind::chambolleDossal};

constexpr SteplengthRule abb(double maximum) {
  return {.kind = SteplengthKind::abb, .initial = 1.3, .minimum = 1e-5, .maximum = maximum};
}

constexpr SteplengthRule carried(double initial) {
  return {.kind = SteplengthKind::carried, .initial = initial};
}

constexpr SearchRule nonmonotone(double eta, int memory = 5, double sufficient = 1e-3) {
  return {.kind = SearchKind::nonmonotone, .sufficient = sufficient, .memory = memory, .eta = eta};
}

void addDirectionSearches(std::vector<Preset>& all) {
  const Loop loop = Loop::direction;
  const MetricRule magnitude{.kind = MetricKind::magnitude, .t1 = 1};
  all.push_back({"sgp", "SGP",
                 "Scaled gradient projection: the split-gradient metric, adaptive steps and an "
                 "Armijo search.",
                 credit(sgpOrigin, sgpPaper), Method{loop, split, abb(1e5), armijo}});
  all.push_back({"gp", "GP", "Gradient projection: SGP without the metric.",
                 credit("Goldstein (1964), and Levitin and Polyak (1966)", sgpPaper),
                 Method{loop, identity, abb(1e5), armijo}});
  all.push_back({"vmila", "VMILA",
                 "SGP extended to nonsmooth priors and nonconvex noise, with an inexact step.",
                 credit(vmilaOrigin, isfbemPaper),
                 Method{loop, split, abb(1e2), {.kind = SearchKind::armijoModel}}});
  all.push_back({"nonvmila", "Nonmonotone VMILA", "VMILA with a search that lets F rise at times.",
                 nvmbbPaper, Method{loop, split, abb(1e2), nonmonotone(0.9)}});
  all.push_back({"nmbb", "NMBB", "Barzilai–Borwein steps under a nonmonotone search.",
                 credit(nmbbOrigin, nvmbbPaper), Method{loop, identity, bb, nonmonotone(1)}});
  all.push_back({"nmbba", "NMBBA", "NMBB with a tighter reference value.", nvmbbPaper,
                 Method{loop, identity, bb, nonmonotone(0.5)}});
  all.push_back({"nvmbb", "NVMBB", "NMBB in a metric that follows |x|.", nvmbbPaper,
                 Method{loop, magnitude, bb, nonmonotone(1)}});
  all.push_back({"nvmbba", "NVMBBA", "NVMBB with a tighter reference value.", nvmbbPaper,
                 Method{loop, magnitude, bb, nonmonotone(0.7)}});
}

void addStepSearches(std::vector<Preset>& all) {
  const Loop loop = Loop::extrapolation;
  const MetricRule dataScaled{.kind = MetricKind::split, .t2 = 4, .scale = 0};
  all.push_back({"sfbem", "SFBEM", "FISTA's inertia in the split-gradient metric.", sfbemPaper,
                 Method{loop,
                        {.kind = MetricKind::split, .t1 = 1e13, .t2 = 2.1},
                        carried(10),
                        majorisation,
                        chambolleDossal}});
  all.push_back({"isfbem", "iSFBEM", "SFBEM with an inexact proximal step, for total variation.",
                 isfbemPaper,
                 Method{loop, dataScaled, carried(10), majorisation, chambolleDossal}});
  all.push_back({"fista", "FISTA", "Forward-backward steps with inertia: the gap falls as 1/k².",
                 credit(fistaOrigin, sfbemPaper),
                 Method{loop, identity, carried(100), majorisation, chambolleDossal}});
  all.push_back({"ista", "ISTA", "Plain forward-backward steps: the gap falls as 1/k.",
                 credit(istaOrigin, "Beck and Teboulle (2009), with their search"),
                 Method{loop, identity, carried(100), majorisation}});
  all.push_back({"scaled-ista", "Scaled ISTA",
                 "iSFBEM without inertia, which its paper calls ISTA: it keeps the metric.",
                 isfbemPaper, Method{loop, dataScaled, carried(10), majorisation}});
  all.push_back({"sparsa", "SpaRSA", "Barzilai–Borwein steps, halved until F is low enough.",
                 credit(sparsaOrigin, nvmbbPaper), Method{loop, identity, bb, nonmonotone(1)}});
  all.push_back(
      {"spiral", "SPIRAL", "SpaRSA with steps from the curvature of the Poisson term.",
       credit(spiralOrigin, sfbemPaper),
       Method{loop, identity, {.kind = SteplengthKind::spiral}, nonmonotone(1, 10, 0.1)}});
}

void addLineSearchMethods(std::vector<Preset>& all) {
  const SteplengthRule sigma{.initial = 10};
  const auto search = [](SearchKind kind) { return SearchRule{kind, 0.9, 0.1}; };
  const auto add = [&](const char* name, const char* title, const char* summary, Method method,
                       const char* origin = nullptr) {
    all.push_back({name, title, summary,
                   origin != nullptr ? credit(origin, lineSearchPaper) : lineSearchPaper, method,
                   true});
  };
  add("fb", "Forward-backward", "Method 1: steps of k/((k + 1)L), with no search.",
      {Loop::extrapolation, identity, {.kind = SteplengthKind::rising}},
      "Lions and Mercier, SIAM J. Numer. Anal. 16, 964 (1979)");
  add("fb-cruz-nghia", "FB, Cruz–Nghia search",
      "Method 2: the step is shortened until the gradient changes little.",
      {Loop::lipschitz, identity, sigma, search(SearchKind::cruzNghia)}, cruzNghiaOrigin);
  add("fista-cruz-nghia", "FISTA, Cruz–Nghia search", "Method 3: Method 2 with Nesterov's inertia.",
      {Loop::lipschitz,
       identity,
       carried(10),
       search(SearchKind::cruzNghia),
       {InertiaKind::nesterov}},
      cruzNghiaOrigin);
  add("double-fb-kankam", "Double FB, Kankam search",
      "Method 4: two steps per iteration, searched on their larger change of gradient.",
      {Loop::lipschitz, identity, sigma, search(SearchKind::kankam)},
      "Kankam, Pholasa and Cholamjiak, Math. Methods Appl. Sci. 42, 1352 (2019)");
  add("inertial-double-fb", "Inertial double FB", "Method 5: Method 6 with inertia.",
      {Loop::lipschitz, identity, sigma, search(SearchKind::hanjing), {InertiaKind::cutoff}});
  add("double-fb", "Double FB",
      "Method 6: two steps per iteration, searched on their mean change of gradient.",
      {Loop::lipschitz, identity, sigma, search(SearchKind::hanjing)});
  add("fista-classic", "FISTA, classic",
      "Method 7: Nesterov's inertia, with a search that starts afresh each time.",
      {Loop::extrapolation,
       identity,
       sigma,
       search(SearchKind::majorisation),
       {.kind = InertiaKind::nesterov, .delay = 1}},
      fistaOrigin);
}

void addClassics(std::vector<Preset>& all) {
  all.push_back({"richardson-lucy", "Richardson–Lucy",
                 "The classical multiplicative update for Poisson noise, stopped early.",
                 "Richardson (1972); Lucy (1974)", Method{Loop::direction, multiplicative}});
  all.push_back({"biggs-andrews", "Richardson–Lucy, accelerated",
                 "Richardson–Lucy with the extrapolation of Biggs and Andrews.",
                 "Biggs and Andrews (1997)",
                 Method{Loop::extrapolation, multiplicative, {}, {}, {InertiaKind::biggsAndrews}}});
  all.push_back({"richardson-lucy-tv", "Richardson–Lucy with TV",
                 "The Richardson–Lucy update with total variation, damped where F would rise.", "",
                 Method{Loop::direction, multiplicative, {}, armijo, {}, {.descent = 0.5}}, false,
                 Capability::totalVariation});
  all.push_back({"landweber", "Landweber", "Gradient steps of fixed length for Gaussian noise.",
                 "Landweber (1951)",
                 Method{Loop::extrapolation, identity, {.kind = SteplengthKind::lipschitz}}, false,
                 Capability::noPrior});
  all.push_back({"wiener", "Wiener",
                 "The linear filter for a Tikhonov prior: one step under the periodic boundary, "
                 "refined by conjugate gradients under the others.",
                 "Wiener (1949)", Method{Loop::wiener}});
  all.push_back({"chambolle-pock", "Chambolle–Pock",
                 "A preconditioned primal-dual method for total variation, with no inner solver.",
                 credit("Chambolle and Pock (2011), with the steps of Pock and Chambolle (2011)",
                        isfbemPaper),
                 Method{Loop::chambollePock, {.scale = 0}}});
  all.push_back(
      {"pidsplit", "PIDSplit+",
       "Alternating directions for Poisson noise, with a Fourier solve per iteration.",
       credit("Setzer, Steidl and Teuber, J. Vis. Commun. Image R. 21, 193 (2010)", sgpPaper),
       Method{Loop::pidSplit}});
}

void addTextbookMethods(std::vector<Preset>& all) {
  const SteplengthRule fromL{.initial = 0};
  all.push_back(
      {"steepest-descent", "Steepest descent",
       "Goes to the minimum along each gradient, so successive steps are at right angles.",
       "Cauchy (1847)", Method{.search = {SearchKind::exact}}});
  all.push_back({"steepest-descent-wolfe", "Steepest descent, Wolfe search",
                 "Goes along each gradient until f has fallen enough and its slope has eased.",
                 "Wolfe (1969)", Method{.search = {SearchKind::wolfe}}});
  all.push_back({"heavy-ball", "Heavy ball",
                 "A gradient step of fixed length, plus a fixed share of the last move.",
                 "Polyak (1964); with a proximal step, Ochs, Chen, Brox and Pock (2014)",
                 Method{.loop = Loop::heavyBall, .steplength = fromL}});
  all.push_back(
      {"cg", "Conjugate gradients",
       "Each direction is conjugate to the last ones. A quadratic of n unknowns takes at "
       "most n steps.",
       "Hestenes and Stiefel (1952); Fletcher and Reeves (1964); Polak and Ribière (1969)",
       Method{.loop = Loop::conjugateGradients,
              .search = {.kind = SearchKind::exact, .curvature = 0.1}}});
  all.push_back({"cgls", "CGLS", "Conjugate gradients for least squares, stopped early.",
                 "Hestenes and Stiefel (1952)", Method{Loop::cgls}, false, Capability::noPrior});
  all.push_back({"newton-cg", "Newton–CG",
                 "Newton's step, found roughly by conjugate gradients, under an Armijo search.",
                 "Dembo and Steihaug (1983)",
                 Method{.loop = Loop::newton, .search = {SearchKind::armijo}}});
  all.push_back({"subgradient", "Subgradient",
                 "Projected steps of falling length along a subgradient. F need not fall, and the "
                 "gap shrinks as 1/√k.",
                 "Shor (1985)", Method{.loop = Loop::subgradient, .steplength = fromL}});
  all.push_back({"admm", "ADMM",
                 "Alternates a linear system for f, the proximal step of g, and a step of the "
                 "multipliers.",
                 "Glowinski and Marroco (1975); Gabay and Mercier (1976)", Method{Loop::admm}});
  all.push_back({"tsvd", "Truncated SVD",
                 "Inverts a periodic blur on its large singular values, and drops the rest.",
                 "Hansen (1987)", Method{Loop::truncatedSvd}, false, Capability::noPrior});
}

// `custom` takes its constants from the first preset that has its parts, so the order matters.
std::vector<Preset> makePresets() {
  std::vector<Preset> all;
  all.push_back({"scaled-lbfgs", "Scaled L-BFGS",
                 "A projected quasi-Newton method that starts from the split-gradient metric. The "
                 "quickest on smooth problems.",
                 "L-BFGS is Nocedal's (1980), and the two-metric projection Bertsekas's (1982)",
                 Method{Loop::quasiNewton, split, {}, armijo}});
  all.push_back({"fourier-cg", "Fourier-preconditioned CG",
                 "Projected conjugate gradients, preconditioned by a Wiener filter. The quickest "
                 "where the prior is quadratic, as in the rounds of the learned prior.",
                 "Polak and Ribière (1969); the preconditioner as in Fessler and Booth, IEEE "
                 "Trans. Image Process. 8, 688 (1999)",
                 Method{Loop::fourierConjugate, identity, {}, armijo}});
  addDirectionSearches(all);
  addStepSearches(all);
  addTextbookMethods(all);
  addClassics(all);
  addLineSearchMethods(all);
  return all;
}

}  // namespace

const std::vector<Preset>& presets() {
  static const std::vector<Preset> all = makePresets();
  return all;
}

}  // namespace proxlens
