#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// Helpers for messages about files.

namespace proxlens {

// The text with its control characters spelt out, so that it stays one harmless line.
std::string printable(std::string_view text);
// The same between apostrophes.
std::string quotedName(std::string_view name);
std::string quotedPath(const std::filesystem::path& path);

// "512 bytes", "1.5 GiB".
std::string describeBytes(double bytes);

// Each throws an InputError such as "Cannot read 'name': cause".
[[noreturn]] void cannotRead(std::string_view name, std::string_view cause);
[[noreturn]] void cannotWrite(std::string_view name, std::string_view cause);

}  // namespace proxlens
