#include "core/model/kernels/smooth_priors.h"
#include "core/model/priors/discrepancy_target.h"
#include "core/model/priors/prior_kind.h"

namespace proxlens {
namespace {

int orderOf(const Prior& prior) {
  return static_cast<int>(prior.number("order"));
}

std::string formulaOf(const Choice& choice) {
  const std::string& order = choice.text("order");
  return order == "0" ? "· ½ ‖x‖²" : order == "1" ? "· ½ ‖∇x‖²" : "· ½ ‖Δx‖²";
}

}  // namespace

PriorKind tikhonovPrior() {
  return {.entry = {"tikhonov",
                    "Tikhonov",
                    "(ρ/2)‖Lx‖². The classical linear choice; it softens edges.",
                    {weightParameter(),
                     {.key = "order",
                      .label = "Order",
                      .kind = Parameter::Kind::integer,
                      .defaultValue = "1",
                      .maximum = 2,
                      .symbol = "L",
                      .help = "0 penalises the values, 1 their gradient, 2 their Laplacian."},
                     discrepancyTargetParameter()}},
          .formula = formulaOf,
          .form = SmoothForm([]<class T>(const Prior& prior, const Grid& grid) {
            const Potential squares{.weight = prior.weight, .quadratic = true};
            if (orderOf(prior) == 0) return makePointwisePrior<T>(prior.weight);
            return orderOf(prior) == 1 ? makeFirstOrderPrior<T>(grid, squares)
                                       : makeSecondOrderPrior<T>(grid, squares);
          }),
          .offers = {Capability::quadratic},
          .degree = 2,
          .derivativeOrder = orderOf,
          .reach = 16,
          .arraysPerAxis = 0,
          .hints = {.penaltyPerFreedom = 0.6},
          .automaticRank = 3};
}

}  // namespace proxlens
