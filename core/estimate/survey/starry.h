#pragma once

#include "core/estimate/survey/grey_view.h"

namespace proxlens {

// Whether most of a plane's fine detail is round points of light on a smooth ground, as in a
// picture of the deep sky, stretched or not. A large one is judged by nine windows.
bool isStarry(const Shape& frame, const GreyReader& read);

}  // namespace proxlens
