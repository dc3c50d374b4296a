#pragma once

namespace proxlens {

// The share of the local contrast that the noise `camera` distrusts, unless told.
constexpr double usualDistrust = 0.05;

}  // namespace proxlens
