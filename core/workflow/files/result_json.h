#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/metrics/quality.h"
#include "core/restore/solve.h"

// What was chosen and how the run ended, as the fields of --json and of Python's reports.

namespace proxlens {

nlohmann::ordered_json runFields(const Result& result);
nlohmann::ordered_json qualityFields(const Quality& quality);

// The field `decisions` and, with a verdict, `finding`, `confidence`, `summary` and `candidates`.
nlohmann::ordered_json reportFields(const Report& report);

}  // namespace proxlens
