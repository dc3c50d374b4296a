#pragma once

namespace proxlens {

// Whether a blur acted on a file's values as they are, or on the light that they encode.
enum class Light { stored, linear };

}  // namespace proxlens
