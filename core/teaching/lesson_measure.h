#pragma once

#include <cstdint>
#include <stop_token>

#include "core/restore/solve.h"
#include "core/teaching/lesson.h"

// A lesson's runs without the window, for checking it and for marking. Each throws InputError.

namespace proxlens {

bool usesStudentSeed(const LessonButton& button);  // A landscape has no noise to draw.
// The button as the student with this seed gets it.
LessonButton withStudentSeed(LessonButton button, std::uint64_t seed);

// One run of a button that names its picture.
Result runOfButton(const LessonButton& button, int run, const std::stop_token& stop = {});

bool dependsOnSeed(const Lesson& lesson, const LessonNumber& number);

// The number must have an answer.
double rightNumber(const Lesson& lesson, const LessonNumber& number, std::uint64_t seed,
                   const std::stop_token& stop = {});

}  // namespace proxlens
