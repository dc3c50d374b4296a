#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace proxlens::cli {

// Scripts rely on these.
enum ExitCode { exitDone = 0, exitFailure = 1, exitBadInput = 2, exitInterrupted = 130 };

// An option or a positional argument. Parsing, --help, manual pages and completion derive from it.
struct Option {
  std::string name;   // Without dashes: "output".
  std::string value;  // What it takes, in capitals: "FILE". Empty for a switch.
  std::string help;
  std::vector<std::string> words;  // Values that a shell may offer.
  char letter = 0;                 // The short form, if any.
  bool positional = false;
  bool required = false;
  bool repeats = false;
};

// What the user gave, by the options' names.
class Arguments {
 public:
  void add(const std::string& name, std::string value) {
    values_[name].push_back(std::move(value));
  }

  bool has(std::string_view name) const { return values_.contains(name); }
  std::vector<std::string> all(std::string_view name) const;
  std::string text(std::string_view name, std::string_view defaultValue = {}) const;
  // Nothing where it was not given. Both throw InputError naming the option and the range.
  std::optional<double> number(std::string_view name, double minimum, double maximum) const;
  std::optional<long long> integer(std::string_view name, double minimum, double maximum) const;

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

struct Command {
  std::string name;
  std::string summary;      // One line.
  std::string description;  // A paragraph for --help and the manual.
  std::vector<Option> options;
  std::vector<std::string> examples;  // Each as typed after "proxlens-cli ".
  // Throws InputError for exit code 2; any other exception gives 1.
  ExitCode (*run)(const Arguments&) = nullptr;
};

// Every command, in the order of --help. Each lives in the file of its name.
const std::vector<Command>& commands();

}  // namespace proxlens::cli
