#pragma once

#include <string_view>

namespace proxlens {

std::string_view version();

}  // namespace proxlens
