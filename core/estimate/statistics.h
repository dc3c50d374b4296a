#pragma once

#include <vector>

namespace proxlens {

// The value that this fraction of the others lie below; 0 where there are none.
double quantile(std::vector<double> values, double fraction);
double median(std::vector<double> values);

// The standard deviation of zero-mean normal values, from their median magnitude.
double robustDeviation(std::vector<double> values);

}  // namespace proxlens
