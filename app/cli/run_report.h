#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "core/metrics/quality.h"
#include "core/restore/restore.h"

namespace proxlens::cli {

// What was chosen and how the run ended: for people, and as the fields of --json.
std::string describeModel(const Recipe& recipe);
std::string describeRun(const Result& result);
nlohmann::ordered_json runFields(const Result& result);
nlohmann::ordered_json qualityFields(const Quality& quality);

// The field `decisions` and, with a verdict, `finding`, `confidence`, `summary` and `candidates`.
nlohmann::ordered_json reportFields(const Report& report);

}  // namespace proxlens::cli
