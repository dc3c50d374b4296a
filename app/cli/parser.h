#pragma once

#include "app/cli/command.h"

namespace proxlens::cli {

// Reads the words after the command's name; nothing where they ask for --help. Throws InputError.
std::optional<Arguments> parse(const Command& command, std::vector<std::string> words);

}  // namespace proxlens::cli
