#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "core/array/shape.h"

namespace proxlens {

struct OmeMember {
  std::filesystem::path path;  // Empty for one that is missing.
  std::string uuid;            // Empty where it states none.
  Index directories = 0;
};

// Finds the files of an OME set in the folder of one of them. A description cannot lead to another.
class OmeMembers {
 public:
  explicit OmeMembers(std::filesystem::path own) : own_(std::move(own)) {}

  // The file of that name, unless it states another UUID; or else the one that states this UUID,
  // whatever it is called now. Either may be empty.
  OmeMember find(const std::string& name, const std::string& uuid);

 private:
  const OmeMember& named(const std::filesystem::path& name);

  std::filesystem::path own_;
  std::map<std::filesystem::path, OmeMember> byName_;
  std::optional<std::map<std::string, OmeMember>> byUuid_;  // Of the whole folder.
};

}  // namespace proxlens
