#pragma once

#include <complex>
#include <functional>
#include <optional>
#include <vector>

#include "core/array/array.h"
#include "core/recipe/recipe.h"

namespace proxlens {

// The data z in the singular vectors of a periodic blur H = Σ σᵢuᵢvᵢᵀ, which are the Fourier modes.
// The modes are sorted by falling σᵢ and gathered into a few hundred groups, the first of one mode.
class SingularValues {
 public:
  struct Group {
    double index = 0;        // i, from 1, in the middle of the group.
    double value = 0;        // σᵢ. This and the next are root mean squares.
    double coefficient = 0;  // |uᵢᵀz|.
  };

  // Of one channel. `background` is the b of Hx + b.
  SingularValues(const Array<double>& data, const Array<double>& psf, double background = 0);

  // Without the singular values that are zero to round-off.
  const std::vector<Group>& groups() const { return groups_; }

  // For each group, the filter factor φᵢ of x = Σ φᵢ (uᵢᵀz/σᵢ) vᵢ, by least squares.
  std::vector<double> filterFactorsOf(const Array<double>& x) const;
  // The same by the formula of a linear filter: Tikhonov's minimiser, the truncated SVD, or
  // `iterations` of Landweber with this step. Nothing for a resolved recipe that is none of them.
  std::optional<std::vector<double>> filterFactorsOf(const Recipe& recipe, int iterations,
                                                     double steplength) const;

 private:
  // The mean over each group, with the weights |uᵢᵀz|². It is given a place in the spectrum.
  std::vector<double> groupMeans(const std::function<double(Index)>& factor) const;

  Shape shape_;
  Array<std::complex<double>> transfer_;
  Array<std::complex<double>> data_;
  std::vector<Index> order_;       // Places in the half spectrum, by falling σ.
  std::vector<std::size_t> ends_;  // Of each group, in that order.
  std::vector<Group> groups_;
};

}  // namespace proxlens
