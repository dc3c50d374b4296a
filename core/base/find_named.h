#pragma once

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace proxlens {

// The item of this name. Throws InputError, "There is no sample 'x'.", suggesting the nearest name.
template <class Item>
const Item& findNamed(const std::vector<Item>& items, std::string_view name,
                      std::string_view kind) {
  std::vector<std::string> names;
  for (const Item& item : items) {
    if (item.name == name) return item;
    names.emplace_back(item.name);
  }
  throw InputError(fmt::format("There is no {} '{}'. {}", kind, name, suggestion(name, names)));
}

}  // namespace proxlens
