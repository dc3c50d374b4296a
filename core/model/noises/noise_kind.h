#pragma once

#include <functional>
#include <variant>

#include "core/base/random.h"
#include "core/model/blur.h"
#include "core/model/description.h"
#include "core/model/likelihood.h"
#include "core/model/model.h"
#include "core/parameters/registry.h"

namespace proxlens {

// What core/estimate can measure in a picture, for a noise model to fill its autos from.
class NoiseEvidence {
 public:
  struct MidGrey {
    double level = 0;
    double deviation = 0;
    bool linearLight = false;
  };

  virtual ~NoiseEvidence() = default;

  // The standard deviation, as if it were the same at every brightness.
  virtual double deviation() = 0;
  // The same with its grain and its chroma.
  virtual Noise correlation() = 0;
  // Half of all pixels are off by less than this.
  virtual double medianError() = 0;
  // The gain, offset and read noise, around those of them that the choice fixes.
  virtual Noise photons(const Choice& choice) = 0;
  // Of a photograph.
  virtual MidGrey midGrey() = 0;
};

// The data of a problem, in either precision, for a likelihood that derives something from it.
class LikelihoodData {
 public:
  template <class T>
  LikelihoodData(const Array<T>& values, const Blur* blur) : values_(&values), blur_(blur) {}

  template <class T>
  const Array<T>& values() const {
    return *std::get<const Array<T>*>(values_);
  }
  const Blur* blur() const { return blur_; }  // Null where H is no blur.

 private:
  std::variant<const Array<float>*, const Array<double>*> values_;
  const Blur* blur_;
};

using LikelihoodForm = Factory<Likelihood, const Noise&, const LikelihoodData&>;
using VarianceCurve = std::function<double(double mean)>;

// All that the program knows about a noise model.
struct NoiseKind {
  // How the data term D changes when the picture and all levels are multiplied by c.
  enum class Scaling {
    counts,     // It is taken of (value − offset) / gain.
    quadratic,  // It becomes c² D, so single precision solves it on a scale of 1.
    other,      // It is solved in the file's units.
  };

  Entry entry;
  Required<std::string(const std::string& prediction)> formula;  // D in plain text.
  LikelihoodForm form;
  Capabilities offers;  // A method may require some of these.
  Required<Scaling> scaling;
  Required<int> arrays;  // How many arrays of the picture's size its likelihood holds.

  // A pixel's variance. Noise with no finite variance gives the square of its scale.
  Required<VarianceCurve(const Noise&)> variance;
  // A noisy pixel with this mean.
  Required<double(const Noise&, double mean, Random&)> draw;
  // The values for what the choice leaves on auto, but for the background.
  Required<Noise(const Choice&, NoiseEvidence&)> fit;

  // D over the negative log-likelihood, where the noise has this deviation at the mean level. A
  // prior's weight is in proportion to it.
  Required<double(const Noise&, double deviation)> weightFactor;
  // Twice the mean of D, over what the noise alone would give it.
  Required<double(const Noise&, double twiceMean)> discrepancy;
  // D″ near a pixel of this mean, where that is not the weight factor over the variance.
  double (*curvature)(const Noise&, double mean) = nullptr;
};

// Anything more must be added before the first thread is started.
Registry<NoiseKind>& noises();

// The first that offers it.
const NoiseKind* noiseOffering(Capability capability);

inline VarianceCurve varianceOf(const Noise& noise) {
  return noise.kind->variance(noise);
}

// The usual D″ near a pixel of this mean.
double curvatureOf(const Noise& noise, double mean);

}  // namespace proxlens
