#pragma once

#include "core/experiments/laboratory.h"

namespace proxlens {

// A deblurring test problem: a truth, and its data under the model's own noise and boundary.
struct BlurredImage {
  BlurredImage(const Laboratory& lab, Array<double> truth, Array<double> psf, const Model& model);

  // For Contest::problem, with the model as it is now.
  std::function<Problem<double>()> problem() const;
  // Opens a race with the truth and the data as its first pictures, and gives its contest, which
  // starts from the data and refers to this object. `quality` is relativeError or psnr.
  Contest open(Laboratory& lab, std::string name, Measure quality, std::vector<Axes> plots,
               int iterations) const;

  Array<double> truth;
  Array<double> psf;
  Model model;
  Array<double> data;
  double peak;  // For PSNR, and white in the pictures. The truth's maximum unless changed.
};

// Poisson noise over a background, and x ≥ 0.
Model poissonModel(double background, const Prior& prior, Boundary boundary);

// The three problems in Table 1 of Bonettini, Rebegoldi and Ruggiero (2018), by name: "phantom",
// "cameraman" and "micro". Guo and others (2024) use two of them.
BlurredImage totalVariationProblem(Laboratory& lab, std::string_view name);

// Find F* under a smooth prior, and under total variation.
void findSmoothOptimum(Laboratory& lab, const Contest& contest);
void findTotalVariationOptimum(Laboratory& lab, const Contest& contest);

// The gap against iterations and against time, which most of the papers plot.
std::vector<Axes> gapPlots();

}  // namespace proxlens
