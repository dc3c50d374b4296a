#pragma once

#include <string>

#include "core/restore/restore.h"
#include "core/workflow/files/result_json.h"

namespace proxlens::cli {

// What was chosen and how the run ended, for people.
std::string describeModel(const Recipe& recipe);
std::string describeRun(const Result& result);

}  // namespace proxlens::cli
