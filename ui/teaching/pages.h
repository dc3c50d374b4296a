#pragma once

// The names under which the workbench knows the teaching pages and panels.
namespace proxlens::ui::pages {

inline constexpr const char* insideTheStep = "inside-the-step";
inline constexpr const char* landscape = "landscape";
inline constexpr const char* singularValues = "singular-values";
inline constexpr const char* buildAMethod = "build-a-method";
inline constexpr const char* marks = "marks";
inline constexpr const char* lessons = "lessons";

}  // namespace proxlens::ui::pages
