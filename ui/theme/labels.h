#pragma once

#include <QString>
#include <string_view>

class QLabel;
class QWidget;

namespace proxlens::ui {

enum class LabelRole { body, heading, muted };

// A label that never takes its text for markup. A muted one wraps.
QLabel* plainLabel(const QString& text, LabelRole role = LabelRole::body,
                   QWidget* parent = nullptr);
// Text for a tooltip, wrapped and with any markup made inert.
QString plainToolTip(const QString& text);

inline QString toQString(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

// "0.0451", "1240", "3.2e-7": rounded for the eye.
QString shortNumber(double number, int digits = 3);
// "48 ms", "2.4 s", "3 min 5 s".
QString shortDuration(double seconds);

}  // namespace proxlens::ui
