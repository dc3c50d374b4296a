#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/parameters/parameter.h"

namespace proxlens {

// The place of the first comma that is not between a formula's brackets, or npos.
std::size_t endOfValue(std::string_view text);

// An entry of a catalogue with values for its parameters. It is valid by construction: whatever
// would make it invalid throws InputError.
class Choice {
 public:
  explicit Choice(const Entry& entry) : entry_(&entry) {}

  // Reads "name" or "name:key=value,key=value". A path takes the rest of the text, commas and all.
  static Choice parse(std::string_view text, const Catalogue& catalogue);

  const Entry& entry() const { return *entry_; }
  const std::string& name() const { return entry_->name; }
  bool has(std::string_view key) const { return entry_->find(key) != nullptr; }

  // The value given, or else the default.
  const std::string& text(std::string_view key) const;
  // Nothing where a word such as "auto" stands.
  std::optional<double> number(std::string_view key) const;

  Choice& set(std::string_view key, std::string_view text);
  Choice& set(std::string_view key, double number);

  // What `parse` reads back, with the defaults left out.
  std::string toString() const;

  bool operator==(const Choice&) const = default;

 private:
  const Parameter& parameter(std::string_view key) const;

  const Entry* entry_;
  std::map<std::string, std::string, std::less<>> changed_;
};

}  // namespace proxlens
