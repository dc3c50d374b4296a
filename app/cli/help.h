#pragma once

#include "app/cli/command.h"

namespace proxlens::cli {

// "proxlens-cli deblur INPUT -o OUTPUT [options]".
std::string usage(const Command& command);
std::string commandHelp(const Command& command);
std::string programHelp();

// `term`, then `text` from the column `indent`, wrapped for a terminal of 80 columns.
std::string hanging(std::string_view term, std::string_view text, std::size_t indent);

}  // namespace proxlens::cli
