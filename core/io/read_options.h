#pragma once

#include <string>

namespace proxlens {

struct ReadOptions {
  // Which of a file's several pictures to read: its name, or its number from 1. Empty for the one
  // that the file suggests.
  std::string series;
};

}  // namespace proxlens
