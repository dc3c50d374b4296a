#pragma once

#include <string_view>
#include <vector>

#include "core/model/capability.h"
#include "core/solvers/method.h"

namespace proxlens {

// Something that a method needs of the model.
struct Requirement {
  Capabilities anyOf;
  // It completes "The method needs ...". {} stands for the priors that offer it.
  std::string_view words;
};

// Those of its loop, or of the rules of a forward-backward loop.
std::vector<Requirement> requirementsOf(const Method& method);

}  // namespace proxlens
