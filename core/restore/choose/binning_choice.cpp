#include "core/restore/choose/binning_choice.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/blind/fusion/fusion.h"
#include "core/blind/judge/verdict.h"
#include "core/blind/search/kernel_search.h"
#include "core/model/catalogue.h"

namespace proxlens {
namespace {

// In blocks. The spread is a standard deviation, and the width is as the map has it.
constexpr double leastBinnedSpread = 4;
constexpr double leastBinnedWidth = 5;

// The blur is wider than this at four fifths of the picture's edges.
double narrowWidth(const BlurMap& map) {
  std::vector<std::pair<float, float>> cells;
  double rest = 0;
  for (Index i = 0; i < map.cells(); ++i)
    rest += cells.emplace_back(map.of(BlurMap::width)[i], map.of(BlurMap::contrast)[i]).second / 5;
  std::ranges::sort(cells);
  for (const auto& [width, contrast] : cells) {
    rest -= contrast;
    if (rest < 0) return width;
  }
  return 0;
}

}  // namespace

void chooseBinning(Plan& plan, const Recipe& request, const Shape& picture, Report& report) {
  const ChannelRecipe& asked = request.channels[0];
  const Index reduction = searchReduction(std::min(picture.width, picture.height));
  if (request.binning > 0 || reduction == 1 || !report.verdict || asked.prior.name() != "auto" ||
      request.method.name() != "auto")
    return;
  const bool local = report.verdict->chosen().isLocal() && plan.recipe.fusion == Fusion::learned;
  if (!local && !toPrior(plan.recipe.channels[0].prior).inRounds()) return;
  const double most = local ? narrowWidth(report.verdict->map) / leastBinnedWidth
                            : spreadOf(kernelFrom(plan.psf.sharpest())).longest / leastBinnedSpread;
  const auto bin = static_cast<int>(std::min<double>({most, 1.0 * reduction, greatestBinning}));
  if (bin < 2) return;
  plan.recipe.binning = bin;
  report.decide(
      {"binning",
       {},
       std::to_string(bin),
       {"wide-blur",
        "The picture is large, and its blur is too wide to leave detail of single pixels."}});
}

void requireBinnable(const Shape& picture, const Recipe& request) {
  if (request.binning < 2 ||
      std::min(picture.width, picture.height) >= request.binning * leastFusedSide)
    return;
  throw InputError(
      fmt::format("A binning of {} needs at least {} pixels a side, and what is restored is {}. "
                  "Use `--binning 1`.",
                  request.binning, request.binning * leastFusedSide, describe(picture)));
}

}  // namespace proxlens
