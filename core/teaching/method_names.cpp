#include "core/teaching/method_names.h"

#include <algorithm>

namespace proxlens {

const std::map<std::string, std::string, std::less<>>& methodAbbreviations() {
  static const std::map<std::string, std::string, std::less<>> all{
      {"ADMM", "alternating direction method of multipliers"},
      {"BB", "Barzilai–Borwein"},
      {"CG", "conjugate gradients"},
      {"CGLS", "conjugate gradients for least squares"},
      {"FB", "forward-backward"},
      {"FISTA", "fast iterative shrinkage-thresholding algorithm"},
      {"GP", "gradient projection"},
      {"iSFBEM", "inexact scaled forward-backward extrapolation method"},
      {"ISTA", "iterative shrinkage-thresholding algorithm"},
      {"L-BFGS", "limited-memory Broyden–Fletcher–Goldfarb–Shanno"},
      {"Newton–CG", "Newton's method with conjugate gradients"},
      {"NMBB", "nonmonotone Barzilai–Borwein"},
      {"NMBBA", "nonmonotone Barzilai–Borwein, variant A"},
      {"NVMBB", "nonmonotone variable metric Barzilai–Borwein"},
      {"NVMBBA", "nonmonotone variable metric Barzilai–Borwein, variant A"},
      {"PIDSplit+", "Poisson image deblurring by splitting"},
      {"SFBEM", "scaled forward-backward extrapolation method"},
      {"SGP", "scaled gradient projection"},
      {"SpaRSA", "sparse reconstruction by separable approximation"},
      {"SPIRAL", "sparse Poisson intensity reconstruction algorithm"},
      {"SVD", "singular value decomposition"},
      {"TV", "total variation"},
      {"VMILA", "variable metric inexact line-search algorithm"}};
  return all;
}

std::string titleInFull(std::string_view title) {
  std::string full;
  while (!title.empty()) {
    const std::string_view word =
        title.substr(0, std::max<std::size_t>(title.find_first_of(" ,"), 1));
    const auto known = methodAbbreviations().find(word);
    full += known != methodAbbreviations().end() ? std::string_view(known->second) : word;
    title.remove_prefix(word.size());
  }
  return full;
}

}  // namespace proxlens
