#pragma once

#include <QString>
#include <cstdint>

namespace proxlens::ui {

// Equal for names that differ only in case, spacing, or how their accents are encoded.
QString comparableName(const QString& name);

// The seed of a button that says `seed: student`: 1 without a name, and otherwise from 2 to 10⁹.
// Hand-ins depend on it, so it never changes.
std::uint64_t seedOfStudent(const QString& name);

// "5-inertia-Student-A-3f9c.html". The tag tells namesakes apart.
QString handInFileName(const QString& lesson, const QString& student, const QString& tag);

}  // namespace proxlens::ui
