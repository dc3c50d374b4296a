#pragma once

#include <deque>
#include <stdexcept>

#include "core/parameters/parameter.h"

namespace proxlens {

// The priors, the noise models or the PSFs that there are, and their catalogue.
template <class Kind>
class Registry {
 public:
  explicit Registry(std::string family) : catalogue_{std::move(family)} {}
  // With an entry `auto` that is no kind.
  Registry(std::string family, Entry automatic)
      : catalogue_{std::move(family), {std::move(automatic)}} {}

  void add(Kind kind) {
    if (catalogue_.find(kind.entry.name) != nullptr) {
      throw std::logic_error(kind.entry.name + " is registered twice.");
    }
    catalogue_.entries.push_back(kind.entry);
    kinds_.push_back(std::move(kind));
  }

  const Catalogue& catalogue() const { return catalogue_; }
  const std::deque<Kind>& kinds() const { return kinds_; }

  const Kind* named(std::string_view name) const {
    for (const Kind& kind : kinds_) {
      if (kind.entry.name == name) return &kind;
    }
    throw std::logic_error("No " + catalogue_.family + " is registered as " + std::string(name));
  }

 private:
  Catalogue catalogue_;
  std::deque<Kind> kinds_;
};

// Declares the function that describes a kind, and registers what it returns. So a kind needs no
// header.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names.
#define PROXLENS_REGISTER(registry, Kind, describe) \
  extern Kind describe();                           \
  registry.add(describe())
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace proxlens
