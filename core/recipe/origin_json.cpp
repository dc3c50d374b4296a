#include "core/recipe/origin_json.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "core/base/error.h"
#include "core/recipe/psf_grid.h"

namespace proxlens {
namespace {

using OriginJson = nlohmann::ordered_json;

constexpr Index widestStoredKernel = 4095;

void requireOrigin(bool sound, const char* what) {
  if (!sound) throw InputError(fmt::format("Its 'origin' has {}.", what));
}

// The rows of each channel of each node in turn. A row is a text, so that it stays on one line.
OriginJson kernelsToJson(const Blur& blur) {
  const Shape& shape = blur.shape();
  OriginJson rows = OriginJson::array();
  for (const Array<double>& node : blur.nodes()) {
    for (Index row = 0; row < node.size() / shape.width; ++row)
      rows.push_back(fmt::format("{}", fmt::join(node.row(row), node.row(row) + shape.width, ",")));
  }
  return {{"grid", gridText(blur.grid())},
          {"span", {std::llround(blur.axes()[0].last) + 1, std::llround(blur.axes()[1].last) + 1}},
          {"width", shape.width},
          {"height", shape.height},
          {"channels", shape.channels},
          {"rows", rows}};
}

Blur kernelsFromJson(const OriginJson& object) {
  const auto side = [](const OriginJson& value, Index most) {
    const auto number = value.get<double>();
    requireOrigin(number >= 1 && number <= static_cast<double>(most),
                  "kernels of an impossible size");
    return static_cast<Index>(number);
  };
  const Shape grid = nodesOf(checkedGrid(object.at("grid").get<std::string>())).value_or(Shape{1});
  const Shape shape{side(object.at("width"), widestStoredKernel),
                    side(object.at("height"), widestStoredKernel), 1,
                    side(object.at("channels"), 64)};
  const Shape span{side(object.at("span").at(0), 1e9), side(object.at("span").at(1), 1e9)};
  requireGridFits(grid, span);
  std::vector<double> values;
  for (const OriginJson& row : object.at("rows")) {
    for (const OriginJson& value : OriginJson::parse('[' + row.get<std::string>() + ']'))
      values.push_back(value.get<double>());
  }
  requireOrigin(std::ssize(values) == grid.voxels() * shape.size(),
                "kernels of another size than it states");
  for (auto first = values.begin(); first != values.end(); first += shape.voxels()) {
    requireOrigin(*std::min_element(first, first + shape.voxels()) >= 0 &&
                      std::abs(std::accumulate(first, first + shape.voxels(), 0.0) - 1) < 1e-4,
                  "a kernel that is negative or does not sum to 1");
  }
  std::vector<Array<double>> nodes(grid.voxels(), Array<double>(shape));
  for (Index node = 0; node < grid.voxels(); ++node)
    std::copy_n(values.begin() + node * shape.size(), shape.size(), nodes[node].begin());
  return {grid, std::move(nodes), wholeRegion(span)};
}

}  // namespace

OriginJson originToJson(const Recipe& recipe) {
  const Origin& origin = *recipe.origin;
  OriginJson object{{"picture", origin.picture},
                    {"white", origin.white},
                    {"photograph", origin.photograph},
                    {"automatic", OriginJson::array()}};
  for (const auto& [option, asked, became] : standingChoices(recipe))
    object["automatic"].push_back({{"option", option}, {"asked", asked}, {"became", became}});
  if (!origin.kernels.empty()) object["kernels"] = kernelsToJson(origin.kernels);
  return object;
}

Origin originFromJson(const OriginJson& object) {
  try {
    Origin origin{object.at("picture").get<std::string>(), object.at("white").get<double>()};
    for (const OriginJson& one : object.at("automatic")) {
      using Texts = std::vector<std::string>;
      const Origin::Automatic& read = origin.automatic.emplace_back(
          Origin::Automatic{one.at("option").get<std::string>(), one.at("asked").get<Texts>(),
                            one.at("became").get<Texts>()});
      requireOrigin(!read.asked.empty() && !read.became.empty(), "a choice without a value");
      // A file is never chosen, and a recipe's paths are checked where they stand.
      requireOrigin(read.option != "psf" || std::ranges::none_of(read.asked,
                                                                 [](const std::string& psf) {
                                                                   return psf.find("path=") !=
                                                                          std::string::npos;
                                                                 }),
                    "a path");
    }
    origin.photograph = object.value("photograph", false);
    if (object.contains("kernels")) origin.kernels = kernelsFromJson(object["kernels"]);
    return origin;
  } catch (const OriginJson::exception&) {
    throw InputError("Its 'origin' is malformed. Without that field the recipe keeps its values.");
  }
}

}  // namespace proxlens
