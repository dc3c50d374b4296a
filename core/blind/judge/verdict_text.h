#pragma once

#include <string>

#include "core/blind/judge/verdict.h"

namespace proxlens {

// In plain words: "shake of about 23 pixels".
std::string describe(const Candidate& candidate);
// In a word or two: "Shake".
std::string title(const Candidate& candidate);
// What was found and how sure that is, and where nothing was, what to try.
std::string describe(const Verdict& verdict);
// What is said of a candidate that the user chose.
std::string describeChoice(const Candidate& candidate);
const char* name(Verdict::Finding finding);

const char* name(Variation::Kind kind);

}  // namespace proxlens
