#pragma once

#include <QString>

namespace proxlens::ui {

// A message of the core names the setting that would help as `--option value`, in backquotes. This
// puts the window's control in its place.
QString inWindowTerms(const QString& message);

}  // namespace proxlens::ui
