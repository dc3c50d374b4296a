#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "core/job/restore.h"

namespace proxlens::cli {

// What was chosen and how the run ended: for people, and as the fields of --json.
std::string describeRun(const Result& result);
nlohmann::ordered_json runFields(const Result& result);

}  // namespace proxlens::cli
