#pragma once

// Include this before Highway. SSSE3 only adds build time for obsolete CPUs, and the kernels keep
// vectors in structs, which the sizeless vectors of SVE and RVV forbid.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

#include <hwy/targets.h>

#include <initializer_list>

namespace proxlens {

template <class Function>
Function chosenKernel(std::initializer_list<Function> table) {
  hwy::ChosenTarget& chosen = hwy::GetChosenTarget();
  if (!chosen.IsInitialized()) chosen.Update(hwy::SupportedTargets());
  return table.begin()[chosen.GetIndex()];
}

}  // namespace proxlens

// The build of a kernel for this CPU's vectors. Highway's own HWY_EXPORT cannot take a template.
#define PROXLENS_DISPATCH(kernel)                                   \
  ::proxlens::chosenKernel<decltype(&HWY_STATIC_DISPATCH(kernel))>( \
      {nullptr, HWY_CHOOSE_TARGET_LIST(kernel), HWY_CHOOSE_FALLBACK(kernel)})
