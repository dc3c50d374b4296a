#pragma once

#include <string>
#include <string_view>

namespace proxlens {

// PowerShell reads the Command Prompt's form alike, unless the word holds one of $ ` % ".
enum class Shell { posix, commandPrompt };

#ifdef _WIN32
constexpr Shell nativeShell = Shell::commandPrompt;
#else
constexpr Shell nativeShell = Shell::posix;
#endif

// The word as the shell reads it back, whatever it holds.
std::string shellQuoted(std::string_view word, Shell shell = nativeShell);

}  // namespace proxlens
