#pragma once

#include <filesystem>
#include <initializer_list>
#include <map>

#include "app/cli/command.h"
#include "core/io/read_options.h"
#include "core/recipe/recipe.h"

namespace proxlens::cli {

// Keeps a command from writing over a file that it reads, or writing one file twice, whatever
// --force says and however the paths are spelt or linked.
class OutputCheck {
 public:
  // It protects every file that the arguments or the recipe name for reading.
  explicit OutputCheck(const Arguments& arguments, const Recipe& recipe = {});

  // Throws InputError where the file is one of those, or was claimed before. `option` names it.
  void claim(const std::filesystem::path& path, const std::string& option);
  // The same for the command's resulting picture, which may take the place of the picture that it
  // was made from, or of its first iterate.
  void claimResult(const std::filesystem::path& path);

 private:
  struct Input {
    std::filesystem::path path;
    std::filesystem::path identity;
    std::string role;
    bool replaceable = false;
  };

  void protect(const std::string& name, const std::string& role, bool replaceable = false);
  void claim(const std::filesystem::path& path, const std::string& option, bool result);

  ReadOptions reading_;
  std::vector<Input> inputs_;
  std::map<std::filesystem::path, std::string> claimed_;  // The options, by identity.
};

// Throws InputError unless the resulting picture, `output`, and each of these further options that
// was given names a file of its own that can be written: a new one, or with --force any that
// OutputCheck allows.
void checkOutputs(const Arguments& arguments, const Recipe& recipe = {},
                  std::initializer_list<const char*> further = {});

}  // namespace proxlens::cli
