#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/recipe/origin.h"

namespace proxlens {

// The field `origin` of a recipe that has one.
nlohmann::ordered_json originToJson(const Recipe& recipe);
// Throws InputError.
Origin originFromJson(const nlohmann::ordered_json& object);

}  // namespace proxlens
