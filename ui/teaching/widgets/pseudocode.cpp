#include "ui/teaching/widgets/pseudocode.h"

#include <cmath>

#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

QString equals(const QString& symbol, double value) {
  return symbol + " = " + shortNumber(value);
}

bool takesTwoSteps(const SearchRule& search) {
  return search.kind == SearchRule::Kind::kankam || search.kind == SearchRule::Kind::hanjing;
}

// `from` is where the step begins, and `trial` where it would end.
std::optional<SearchTest> testOf(const SearchRule& rule, bool alongDirection, const QString& from,
                                 const QString& norm) {
  const QString step = alongDirection ? "λ" : "α";
  const QString trial = alongDirection ? "x + λd" : "p";
  const QString factor = shortNumber(rule.sufficient);
  const QString share = factor + (alongDirection ? " λ" : " ");
  const QString distance = QString("‖d‖²%1/(2α)").arg(norm);
  const QString firstChange = QString("‖∇f(p) − ∇f(%1)‖").arg(from);
  const QString secondChange = "‖∇f(q) − ∇f(p)‖";
  const QString bothMoves = QString("%1 (‖p − %2‖ + ‖q − p‖)").arg(factor, from);
  switch (rule.kind) {
    case SearchRule::Kind::none: return std::nullopt;
    case SearchRule::Kind::exact:
      return SearchTest{step, QString("F(%1)").arg(trial), QString("F(%1)").arg(from)};
    case SearchRule::Kind::armijo:
    case SearchRule::Kind::armijoModel:
    case SearchRule::Kind::wolfe:
      return SearchTest{step, QString("F(%1)").arg(trial), QString("F(%1) + %2h").arg(from, share)};
    case SearchRule::Kind::nonmonotone:
      return SearchTest{step, QString("F(%1)").arg(trial),
                        QString("R − %1%2").arg(share, distance)};
    case SearchRule::Kind::majorisation:
      return SearchTest{step, "f(p)", QString("f(%1) + ⟨∇f(%1), d⟩ + %2").arg(from, distance)};
    case SearchRule::Kind::cruzNghia:
      return SearchTest{step, "α" + firstChange, QString("%1 ‖p − %2‖").arg(factor, from)};
    case SearchRule::Kind::kankam:
      return SearchTest{step, QString("α max(%1, %2)").arg(firstChange, secondChange), bothMoves};
    case SearchRule::Kind::hanjing:
      return SearchTest{
          step,
          QString("α (%1%2 + %3%4)")
              .arg(shortNumber(rule.mu), firstChange, shortNumber(1 - rule.mu), secondChange),
          bothMoves};
  }
  return std::nullopt;
}

}  // namespace

Pseudocode::Pseudocode(const Method& method, std::optional<StepFacts> facts)
    : method_(method), known_(facts.has_value()), facts_(std::move(facts).value_or(StepFacts{})) {
  switch (method.loop) {
    case Loop::direction: writeDirection(); break;
    case Loop::extrapolation:
    case Loop::lipschitz: writeExtrapolation(); break;
    case Loop::quasiNewton: writeQuasiNewton(); break;
    case Loop::chambollePock: writeChambollePock(); break;
    case Loop::pidSplit: writePidSplit(); break;
    case Loop::wiener: writeWiener(); break;
    case Loop::fourierConjugate: writeFourierConjugate(); break;
    case Loop::heavyBall: writeHeavyBall(); break;
    case Loop::conjugateGradients: writeConjugateGradients(); break;
    case Loop::cgls: writeCgls(); break;
    case Loop::newton: writeNewton(); break;
    case Loop::subgradient: writeSubgradient(); break;
    case Loop::admm: writeAdmm(); break;
    case Loop::truncatedSvd: writeTruncatedSvd(); break;
  }
}

void Pseudocode::add(const QString& role, const QString& formula, const QString& value) {
  lines_.push_back({role, formula, known_ ? value : QString()});
}

bool Pseudocode::searchesAlongDirection() const {
  return method_.loop == Loop::direction || method_.loop == Loop::quasiNewton ||
         method_.loop == Loop::conjugateGradients || method_.loop == Loop::newton ||
         method_.loop == Loop::fourierConjugate;
}

QString Pseudocode::innerWork() const {
  const int count = facts_.record.innerIterations;
  if (count == 0) return {};
  return count == 1 ? tr("1 inner<br>iteration") : tr("%1 inner<br>iterations").arg(count);
}

QString Pseudocode::metricRange(const QString& prefix) const {
  const auto& range = facts_.metricRange;
  if (!range) return {};
  return prefix + tr("%1 to %2").arg(shortNumber(range->first, 2), shortNumber(range->second, 2));
}

void Pseudocode::writeDirection() {
  writeMetric("x");
  writeSteplength();
  writeForwardBackward("x");
  writeSearch("x");
  writeUpdate(test_ ? "x ← x + λd" : "x ← p");
}

void Pseudocode::writeExtrapolation() {
  const bool inertial = method_.inertia.kind != InertiaRule::Kind::none;
  const QString from = inertial ? "y" : "x";
  if (inertial) writeInertia();
  writeMetric(from);
  writeSteplength();
  writeForwardBackward(from);
  const bool twice = takesTwoSteps(method_.search);
  if (twice) add(tr("Second step"), "q = prox_{αg}(p − α∇f(p))");
  writeSearch(from);
  if (inertial && method_.inertia.restarts) {
    add(tr("Restart"), tr("if $⟨y − %1, %1 − x⟩%2 > 0$, $β$ begins again from 0")
                           .arg(twice ? "q" : "p", scaled() ? "_{1/S}" : ""));
  }
  writeUpdate(twice ? "x ← q" : "x ← p");
}

void Pseudocode::writeQuasiNewton() {
  add(tr("Metric"), tr("$S ≈ x/V(x)$, and 0 where a bound holds $x$"), metricRange());
  add(tr("Curvature"),
      tr("$B = αS$, corrected by the last %1 changes of $x$ and $∇f$").arg(method_.corrections),
      equals("α", facts_.record.steplength));
  add(tr("Direction"), "p = P(x − 1.5 B∇f(x)), d = p − x");
  writeSearch("x");
  writeUpdate("x ← x + λd");
}

void Pseudocode::writeFourierConjugate() {
  add(tr("Filter"),
      tr("$r = (cH^{T}H + ρL^{T}L)^{−1}∇f(x)$, by FFT, and 0 where a bound holds $x$"));
  add(tr("Conjugate"), "q = βd_{old}/α_{old} − r", equals("β", facts_.record.inertia));
  add(tr("Direction"), "p = P(x + αq), d = p − x", equals("α", facts_.record.steplength));
  writeSearch("x");
  writeUpdate("x ← x + λd");
}

void Pseudocode::writeChambollePock() {
  add(tr("Dual of the fit"), "q ← prox_{σφ*}(q + σ(Hy + b))");
  add(tr("Dual of the prior"), tr("$w ← w + ∇y/(2c)$, cut back to $|w| ≤ ρ$"));
  add(tr("Primal step"), "p = P(x − τ(H^{T}q + ∇^{T}w))", metricRange("τ: "));
  add(tr("Extrapolate"), "y ← 2p − x");
  writeUpdate("x ← p");
}

void Pseudocode::writePidSplit() {
  add(tr("Linear solve"), tr("$u = (K^{T}K)^{−1}K^{T}(w − e)$ by FFT, $K = (H, ∇, I)$"));
  add(tr("Shift"), "v = e + Ku");
  add(tr("Fit"), "w_{1} = (v_{1} − γ + √((v_{1} − γ)² + 4γz))/2",
      facts_.record.steplength > 0 ? equals("γ", facts_.record.steplength) : QString());
  add(tr("Prior"), "w_{2} = v_{2} max(0, 1 − γρ/|v_{2}|)");
  add(tr("Constraint"), "w_{3} = max(v_{3}, 0)");
  add(tr("Multipliers"), "e = v − w");
  writeUpdate("x ← w_{3}");
}

void Pseudocode::writeWiener() {
  add(tr("Filter"), tr("$r = (H^{T}H + ρL^{T}L)^{−1}∇f(x)$, by FFT"));
  add(tr("Direction"), tr("$d = βd_{old} − r$, conjugate to the last"),
      equals("β", facts_.record.inertia));
  test_ = SearchTest{"α", "F(x + αd)", "F(x)"};
  add(tr("Search"), tr("$α =$ the least of a parabola, until") + "\n$F(x + αd) ≤ F(x)$",
      equals("α", facts_.record.steplength));
  writeUpdate("x ← x + αd");
}

void Pseudocode::writeHeavyBall() {
  add(tr("Forward step"),
      QString("v = x − α∇f(x) + %1 (x − x_{old})").arg(shortNumber(method_.momentum)),
      equals("α", facts_.record.steplength));
  add(tr("Proximal step"), "p = prox_{αg}(v)", innerWork());
  writeUpdate("x ← p");
}

void Pseudocode::writeConjugateGradients() {
  add(tr("Weight"),
      method_.fletcherReeves ? "β = ‖∇f‖²/‖∇f_{old}‖²"
                             : "β = max(0, ⟨∇f, ∇f − ∇f_{old}⟩/‖∇f_{old}‖²)",
      equals("β", facts_.record.inertia));
  add(tr("Direction"), "d ← −∇f(x) + βd");
  facts_.record.fraction = facts_.record.steplength;
  writeSearch("x");
  writeUpdate("x ← x + λd");
}

void Pseudocode::writeCgls() {
  add(tr("Gradient"), "r = H^{T}(Hx − z)");
  add(tr("Direction"), "d ← −r + βd, β = ‖r‖²/‖r_{old}‖²", equals("β", facts_.record.inertia));
  add(tr("Steplength"), "α = ‖r‖²/‖Hd‖²", equals("α", facts_.record.steplength));
  writeUpdate("x ← x + αd");
}

void Pseudocode::writeNewton() {
  add(tr("Direction"), tr("$∇²f(x) d = −∇f(x)$ by CG, to a residual of\n$min(½, √(‖∇f‖)) ‖∇f‖$"),
      innerWork());
  writeSearch("x");
  writeUpdate("x ← x + λd");
}

void Pseudocode::writeSubgradient() {
  add(tr("Subgradient"), "v ∈ ∂F(x)");
  add(tr("Steplength"),
      QString("α = α_{0}/(k + 1)^{%1}").arg(shortNumber(method_.steplength.decay)),
      equals("α", facts_.record.steplength));
  writeUpdate("x ← P(x − αv)");
}

void Pseudocode::writeAdmm() {
  add(tr("Linear solve"), tr("$v = argmin f(v) + (μ/2)‖v − x + u‖²$, by CG"), innerWork());
  add(tr("Proximal step"), "p = prox_{g/μ}(v + u)",
      facts_.record.steplength > 0 ? equals("μ", 1 / facts_.record.steplength) : QString());
  add(tr("Multipliers"), "u ← u + v − p");
  writeUpdate("x ← p");
}

void Pseudocode::writeTruncatedSvd() {
  add(tr("Singular values"), tr("$σ_{i} =$ the modulus of the PSF's Fourier transform"));
  writeUpdate(tr("$x ← Σ ⟨u_{i}, z⟩ v_{i}/σ_{i}$ over $σ_{i} ≥ %1 max σ$")
                  .arg(shortNumber(method_.truncation)));
}

void Pseudocode::writeInertia() {
  const InertiaRule& rule = method_.inertia;
  const bool grows = method_.steplength.grows;
  QString weight;
  switch (rule.kind) {
    case InertiaRule::Kind::none: return;
    case InertiaRule::Kind::chambolleDossal:
      weight = (grows ? QString("β = (t_{k} − 1)/t_{k+1}, t_{k+1} = t_{k}√(α_{old}/α) + 1/%1")
                      : QString("β = (k − 1)/(k + %1)"))
                   .arg(shortNumber(rule.a));
      break;
    case InertiaRule::Kind::nesterov:
      weight = QString("β = (t_{k} − 1)/t_{k+1}, t_{k+1} = (1 + √(1 + %1t_{k}²))/2")
                   .arg(shortNumber(4 * rule.rho) + (grows ? "(α_{old}/α)" : ""));
      break;
    case InertiaRule::Kind::cutoff:
      weight = tr("$β = k/(k + 1)$ up to $k = %1$, then $2^{−k}$").arg(rule.cutoff);
      break;
    case InertiaRule::Kind::biggsAndrews:
      weight = tr("$β =$ the correlation of the last two steps");
      break;
    case InertiaRule::Kind::formula: weight = "$β =$ " + toQString(method_.inertiaFormula); break;
  }
  // After a restart k is no longer the number of the iteration.
  const bool counts = rule.kind != InertiaRule::Kind::biggsAndrews && !rule.restarts;
  add(tr("Inertia"), weight,
      (counts ? QString("k = %1, ").arg(facts_.record.iteration - 1) : QString()) +
          equals("β", facts_.record.inertia));
  add(tr("Extrapolate"), rule.project ? "y = P(x + β(x − x_{old}))" : "y = x + β(x − x_{old})");
}

void Pseudocode::writeMetric(const QString& at) {
  QString formula;
  switch (method_.metric.kind) {
    case MetricRule::Kind::identity: return;
    case MetricRule::Kind::split: formula = tr("$S = %1/V(%1)$, kept within its bounds"); break;
    case MetricRule::Kind::magnitude: formula = tr("$S = |%1|$, kept within its bounds"); break;
    case MetricRule::Kind::multiplicative: formula = "S = %1/V(%1)"; break;
  }
  add(tr("Metric"), formula.arg(at), metricRange());
}

void Pseudocode::writeSteplength() {
  const SteplengthRule& rule = method_.steplength;
  const QString initial = shortNumber(rule.initial);
  QString formula;
  switch (rule.kind) {
    case SteplengthRule::Kind::constant: formula = "α = " + initial; break;
    case SteplengthRule::Kind::carried:
      formula = rule.grows ? tr("$α = %1$ times the last one accepted, at first $%2$")
                                 .arg(shortNumber(rule.growth), initial)
                           : tr("$α =$ the last one accepted, at first $%1$").arg(initial);
      break;
    case SteplengthRule::Kind::bb: formula = "α = ⟨Δx, Δx⟩/⟨Δx, Δ∇f⟩"; break;
    case SteplengthRule::Kind::abb:
      formula = tr("$α =$ the long or the short Barzilai–Borwein step");
      break;
    case SteplengthRule::Kind::ritz:
      formula = tr("$α = 1/θ$ for a Ritz value $θ$ of the last %1 gradients").arg(rule.memory);
      break;
    case SteplengthRule::Kind::spiral: formula = "α = ⟨Δx, Δx⟩/⟨Δx, ∇²f Δx⟩"; break;
    case SteplengthRule::Kind::lipschitz:
      formula = QString("α = %1/L, L = ‖H‖²").arg(initial);
      break;
    case SteplengthRule::Kind::rising: formula = "α = k/((k + 1)L), L = ‖H‖²"; break;
    case SteplengthRule::Kind::formula:
      formula = "$α =$ " + toQString(method_.steplengthFormula);
      break;
  }
  // After a search on α the record holds the accepted α, but this line shows the first one tried.
  const bool searched = !searchesAlongDirection() && !facts_.trials.empty();
  add(tr("Steplength"), formula,
      equals("α", searched ? facts_.trials.front().step : facts_.record.steplength));
}

void Pseudocode::writeForwardBackward(const QString& at) {
  add(tr("Forward step"), QString("v = %1 − α%2∇f(%1)").arg(at, scaled() ? "S" : ""));
  const SearchRule::Kind search = method_.search.kind;
  const bool needsDirection =
      search == SearchRule::Kind::armijo || search == SearchRule::Kind::armijoModel ||
      search == SearchRule::Kind::nonmonotone || search == SearchRule::Kind::majorisation ||
      method_.search.followsSlope();
  add(tr("Proximal step"),
      QString(scaled() ? "p = prox_{αg, S}(v)" : "p = prox_{αg}(v)") +
          (needsDirection ? ", d = p − " + at : QString()),
      innerWork());
}

void Pseudocode::writeSearch(const QString& from) {
  const SearchRule& rule = method_.search;
  const bool along = searchesAlongDirection();
  const QString norm = scaled() ? "_{1/S}" : "";
  const std::optional<SearchTest> test = testOf(rule, along, from, norm);
  if (!test) return;
  test_ = test;
  const QString condition = "\n$" + test->left + " ≤ " + test->right + '$';

  const QString found = equals("λ", facts_.record.fraction);
  if (rule.kind == SearchRule::Kind::exact)
    return add(tr("Search"), tr("$λ =$ the minimiser of $F(x + λd)$"), found);
  if (rule.kind == SearchRule::Kind::wolfe) {
    add(tr("Slope"), "h = ⟨∇f, d⟩");
    return add(tr("Search"),
               tr("double or bisect $λ$ until") + condition + '\n' +
                   tr("and $|⟨∇f(x + λd), d⟩| ≤ %1 |h|$").arg(shortNumber(rule.curvature)),
               found);
  }
  if (method_.loop == Loop::newton) {
    add(tr("Slope"), "h = ⟨∇f, d⟩");
  } else if (rule.kind == SearchRule::Kind::armijo) {
    add(tr("Slope"), QString("h = ⟨∇f, d⟩ + g(p) − g(%1)").arg(from));
  } else if (rule.kind == SearchRule::Kind::armijoModel) {
    add(tr("Model"), QString("h = ⟨∇f, d⟩ + ‖d‖²%1/(2α) + g(p) − g(%2)").arg(norm, from));
  } else if (rule.kind == SearchRule::Kind::nonmonotone) {
    const QString largest = QString("max_{0 ≤ j < %1} F(x_{k−j})").arg(rule.memory);
    add(tr("Reference"),
        rule.eta == 1 ? "R = " + largest
                      : QString("R = %1 %2 + %3 F(%4)")
                            .arg(shortNumber(rule.eta), largest, shortNumber(1 - rule.eta), from));
  }
  const Record& record = facts_.record;
  QString shrinking =
      along ? tr("$λ = 1$, then $λ ← %1 λ$ until") : tr("$α ← %1 α$ and step again until");
  // This loop aims past its point, so its search begins short of 1.
  if (method_.loop == Loop::quasiNewton) {
    add(tr("First trial"),
        tr("$λ ≤ 1$ at the least of the parabola through $F(x)$, $h$ and $F(p)$"),
        facts_.trials.empty() ? QString() : equals("λ", facts_.trials[0].step));
    shrinking = tr("$λ ← %1 λ$ until");
  }
  add(tr("Search"), shrinking.arg(shortNumber(rule.shrink)) + condition,
      equals(test->step, along ? record.fraction : record.steplength));
}

void Pseudocode::writeUpdate(const QString& formula) {
  const double after = facts_.record.objective;
  QString value = "F = " + shortNumber(after, 6);
  if (const auto& before = facts_.objectiveBefore; before && *before != after) {
    value += "<br>" + (after < *before ? tr("down %1") : tr("up %1"))
                          .arg(shortNumber(std::fabs(after - *before)));
  }
  add(tr("Update"), formula, value);
}

}  // namespace proxlens::ui
