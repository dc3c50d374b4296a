#pragma once

#include <climits>
#include <nlohmann/json.hpp>

#include "ui/project/project.h"

// Reads the values of project.json that need no other part of the archive. Each throws an
// InputError or a Json::exception where the value is not what the format says.
namespace proxlens::ui::reading {

using Json = nlohmann::json;

[[noreturn]] void refuse(std::string_view fault);

// Copying and printing JSON recurse, so its depth is bounded first.
void requireShallow(std::string_view json);

std::int64_t whole(double value, double least = 0, double most = INT_MAX);
int count(const Json& value);
double number(const Json& value);
std::string text(const Json& value);

template <class Convert>
auto listOf(const Json& list, const Convert& convert) {
  if (!list.is_array()) refuse("has something else where a list belongs");
  std::vector<decltype(convert(list))> items;
  for (const Json& item : list) items.push_back(convert(item));
  return items;
}

// The enumerator, up to `last`, that has this name.
template <class Enumeration, class Name>
Enumeration named(const Json& value, Enumeration last, const Name& nameOf) {
  for (int i = 0; i <= static_cast<int>(last); ++i) {
    if (text(value) == nameOf(static_cast<Enumeration>(i))) return static_cast<Enumeration>(i);
  }
  refuse("has a word that is not known");
}

StopReason stopReason(const Json& value);
Recipe recipe(const Json& object);
Choice psf(const Json& value);
Settings settings(const Json& object);
Region region(const Json& list);
Decision decision(const Json& object);
std::vector<TraceRow> traceOf(const Array<double>& table);

// These take the object that holds the member of their name.
Record total(const Json& object);
Report report(const Json& object);

}  // namespace proxlens::ui::reading
