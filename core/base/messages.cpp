#include "core/base/messages.h"

#include <fmt/format.h>

#include "core/base/error.h"

namespace proxlens {

std::string printable(std::string_view text) {
  std::string line;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    line += code < 0x20 || code == 0x7f ? fmt::format("\\x{:02x}", code) : std::string(1, letter);
  }
  return line;
}

std::string quotedName(std::string_view name) {
  return fmt::format("'{}'", printable(name));
}

std::string quotedPath(const std::filesystem::path& path) {
  return quotedName(path.string());
}

std::string describeBytes(double bytes) {
  if (bytes < 1000) return fmt::format("{:.0f} bytes", bytes);
  const char* prefix = "KMGTPE";
  for (bytes /= 1024; bytes >= 999.5 && prefix[1] != '\0'; bytes /= 1024) ++prefix;
  return fmt::format("{:.3g} {}iB", bytes, *prefix);
}

void cannotRead(std::string_view name, std::string_view cause) {
  throw InputError(fmt::format("Cannot read {}: {}", quotedName(name), cause));
}

void cannotWrite(std::string_view name, std::string_view cause) {
  throw InputError(fmt::format("Cannot write {}: {}", quotedName(name), cause));
}

}  // namespace proxlens
