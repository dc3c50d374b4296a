#pragma once

#include <QString>

namespace proxlens::ui {

// TeX for a formula in Unicode, as the terms and the methods describe themselves:
// "½ ‖Hx − z‖² + 3e-7 Σ √(|∇x|² + δ²)". Scripts are written as in TeX, and words stand upright.
QString texOfPlain(QString formula);

}  // namespace proxlens::ui
