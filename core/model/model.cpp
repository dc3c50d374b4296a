#include "core/model/model.h"

#include "core/base/text.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {
namespace {

double Noise::*sharedField(std::string_view key) {
  constexpr std::pair<std::string_view, double Noise::*> fields[] = {
      {"sigma", &Noise::sigma},           {"gain", &Noise::gain}, {"offset", &Noise::offset},
      {"background", &Noise::background}, {"read", &Noise::read}, {"gamma", &Noise::gamma}};
  for (const auto& [name, field] : fields) {
    if (name == key) return field;
  }
  return nullptr;
}

}  // namespace

double Noise::value(std::string_view key) const {
  if (const auto field = sharedField(key)) return this->*field;
  const auto found = others.find(key);
  return found != others.end() ? found->second : 0;
}

Noise& Noise::set(std::string_view key, double number) {
  const auto field = sharedField(key);
  (field != nullptr ? this->*field : others[std::string(key)]) = number;
  return *this;
}

bool Noise::offers(Capability capability) const {
  return kind->offers.has(capability);
}

const std::string& Prior::text(std::string_view key) const {
  const auto found = others.find(key);
  if (found != others.end()) return found->second;
  const Parameter* parameter = kind->entry.find(key);
  if (parameter == nullptr) throw std::logic_error("The prior has no " + std::string(key));
  return parameter->defaultValue;
}

double Prior::number(std::string_view key) const {
  return parseNumber(text(key)).value();
}

bool Prior::offers(Capability capability) const {
  return capabilitiesOf(*kind).has(capability);
}

Capabilities capabilitiesOf(const Model& model) {
  Capabilities all = capabilitiesOf(*model.prior.kind);
  all.add(model.noise.kind->offers);
  const ConstraintKind constraint = model.constraint.kind;
  if (constraint != ConstraintKind::flux) all.add(Capability::separable);
  if (model.constraint.least() >= 0) all.add(Capability::nonnegative);
  if (constraint == ConstraintKind::nonnegative || constraint == ConstraintKind::sky) {
    all.add(Capability::onlyNonnegative);
  }
  if (constraint == ConstraintKind::none) all.add(Capability::unconstrained);
  if (model.boundary == Boundary::periodic) all.add(Capability::periodicBoundary);
  all.add(Capability::blur);
  if (!model.varyingBlur) all.add(Capability::uniformBlur);
  all.add(Capability::nonnegativeOperator);
  return all;
}

}  // namespace proxlens
