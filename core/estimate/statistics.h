#pragma once

#include <vector>
#include "core/array/array.h"

namespace proxlens {

// The value that this fraction of the others lie below; 0 where there are none.
double quantile(std::vector<double> values, double fraction);
double median(std::vector<double> values);

// The standard deviation of zero-mean normal values, from their median magnitude.
double robustDeviation(std::vector<double> values);

// The standard deviation of a sample of the finite values; 0 where there are none.
double contrastOf(const Array<double>& values);

}  // namespace proxlens
