#include <map>

#include "core/model/priors/prior_kind.h"

namespace proxlens {

Registry<PriorKind>& priors() {
  static Registry<PriorKind> registry = [] {
    Registry<PriorKind> all(
        "prior",
        {"auto",
         "Auto",
         "Takes the learned prior for a photograph. Otherwise it tries the priors that suit the "
         "method, and keeps the one that fits best.",
         {{.key = "smoothness",
           .label = "Smoothness",
           .defaultValue = "1",
           .minimum = 0.01,
           .maximum = 100,
           .slider = {0.125, 8, true},
           .help = "Scales the chosen weight: above 1 is smoother, below 1 sharper."},
          {.key = "learned",
           .label = "Learned",
           .kind = Parameter::Kind::word,
           .defaultValue = "yes",
           .words = {"yes", "no"},
           .help = "Whether a photograph may get the learned prior, which can invent detail.",
           .advanced = true}}});
    PROXLENS_REGISTER(all, PriorKind, noPrior);
    PROXLENS_REGISTER(all, PriorKind, hypersurfacePrior);
    PROXLENS_REGISTER(all, PriorKind, totalVariationPrior);
    PROXLENS_REGISTER(all, PriorKind, l1Prior);
    PROXLENS_REGISTER(all, PriorKind, waveletPrior);
    PROXLENS_REGISTER(all, PriorKind, tikhonovPrior);
    PROXLENS_REGISTER(all, PriorKind, hessianPrior);
    PROXLENS_REGISTER(all, PriorKind, learnedPrior);
    PROXLENS_REGISTER(all, PriorKind, typedPrior);
    return all;
  }();
  return registry;
}

const PriorKind* priorNamed(std::string_view name) {
  return priors().named(name);
}

Capabilities capabilitiesOf(const PriorKind& kind) {
  Capabilities all = kind.offers;
  const bool smooth = !std::holds_alternative<ProximalForm>(kind.form);
  if (std::holds_alternative<RoundsForm>(kind.form)) all.add(Capability::rounds);
  if (smooth) all.add({Capability::smoothPrior, Capability::anyMetric, Capability::fixedSum});
  if (!smooth || all.has(Capability::noPrior)) all.add(Capability::addsNoCurvature);
  return all;
}

std::vector<std::vector<const PriorKind*>> automaticPriors() {
  std::map<int, std::vector<const PriorKind*>> byRank;
  for (const PriorKind& kind : priors().kinds()) {
    if (kind.automaticRank) byRank[*kind.automaticRank].push_back(&kind);
  }
  std::vector<std::vector<const PriorKind*>> groups;
  groups.reserve(byRank.size());
  for (auto& [rank, group] : byRank) groups.push_back(std::move(group));
  return groups;
}

}  // namespace proxlens
