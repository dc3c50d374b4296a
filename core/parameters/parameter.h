#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace proxlens {

// One setting, declared once. Forms, options, validation, recipes and the reference derive from it.
struct Parameter {
  enum class Kind { real, integer, word, path, formula };
  // The part of the range that a slider covers; all of it where both ends are 0.
  struct Slider {
    double low = 0;
    double high = 0;
    bool logarithmic = false;
  };

  std::string key;
  std::string label;
  Kind kind = Kind::real;
  std::string defaultValue;  // The default, as the user would type it.
  double minimum = 0;
  double maximum = 0;
  // The values of a word; for a number, what may stand in its place, such as "auto"; for a formula,
  // its variables.
  std::vector<std::string> words;
  Slider slider;
  std::string unit;
  std::string symbol;  // As in the paper.
  std::string help;
  bool advanced = false;

  // The value in its normal spelling. Throws InputError naming `owner`, the key and the range.
  std::string checked(std::string_view text, std::string_view owner) const;
  // "a number from 0 to 100, or auto".
  std::string allowed() const;
};

// One thing to choose, such as the method `sgp`.
struct Entry {
  std::string name;
  std::string title;
  std::string summary;
  std::vector<Parameter> parameters;
  std::string citation;
  std::string group;  // Its heading in a long list. The entries of a group stand together.

  const Parameter* find(std::string_view key) const;
};

// A family of entries, the default first.
struct Catalogue {
  std::string family;         // "method", "prior": how messages name it.
  std::deque<Entry> entries;  // A Choice points to its entry, so adding one must move none.

  const Entry* find(std::string_view name) const;
  // Throws InputError with the nearest name.
  const Entry& at(std::string_view name) const;
};

}  // namespace proxlens
