#include "core/estimate/statistics.h"

#include <algorithm>
#include <cmath>
#include "core/estimate/sampling.h"

namespace proxlens {

double quantile(std::vector<double> values, double fraction) {
  if (values.empty()) return 0;
  const auto position = values.begin() + std::lround(fraction * (values.size() - 1.0));
  std::nth_element(values.begin(), position, values.end());
  return *position;
}

double median(std::vector<double> values) {
  return quantile(std::move(values), 0.5);
}

double robustDeviation(std::vector<double> values) {
  for (double& value : values) value = std::abs(value);
  return 1.4826 * median(std::move(values));
}

double contrastOf(const Array<double>& values) {
  double count = 0, mean = 0, squares = 0;
  for (const double value : finiteValues(values, sparseStride(values.size()))) {
    const double change = value - mean;
    mean += change / ++count;
    squares += change * (value - mean);
  }
  return std::sqrt(squares / std::max(count, 1.0));
}

}  // namespace proxlens
