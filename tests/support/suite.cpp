#include "tests/support/suite.h"

#include <cstdio>
#include <filesystem>
#include <map>

namespace proxlens::test {
namespace {

std::map<std::string, Suite::Main>& suites() {
  static std::map<std::string, Suite::Main> all;
  return all;
}

}  // namespace

Suite::Suite(const char* file, Main main) {
  suites()[std::filesystem::path(file).stem().string()] = std::move(main);
}

int Suite::run(int count, char** arguments) {
  const auto named = suites().find(count > 1 ? arguments[1] : "");
  if (named != suites().end()) return named->second(count - 1, arguments + 1);
  std::fputs("Name a suite, and then give the arguments of Qt Test:\n", stderr);
  for (const auto& [name, main] : suites()) std::fprintf(stderr, "  %s\n", name.c_str());
  return 2;
}

}  // namespace proxlens::test
