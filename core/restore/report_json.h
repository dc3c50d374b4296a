#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/restore/report.h"

// The parts of a report, as --json prints them and as a project stores them.

namespace proxlens {

nlohmann::ordered_json toJson(const Decision& decision);
nlohmann::ordered_json toJson(const Flaw& flaw);
nlohmann::ordered_json toJson(const UsedStar& star);
nlohmann::ordered_json toJson(const Check& check);
// With its `candidates`, but not their kernels.
nlohmann::ordered_json toJson(const Verdict& verdict);

}  // namespace proxlens
