#pragma once

#include <QString>

class QColor;
class QLabel;
class QVBoxLayout;

// The parts of a lesson's narrow column.

namespace proxlens::ui {

// Names the label, and wraps it so that even a long word does not widen its column.
QLabel* wrapped(QLabel* label, const char* name);

// A box within a column, to be filled through the layout that is returned.
QVBoxLayout* addCard(QVBoxLayout& column, const QString& name, const QColor& fill);

}  // namespace proxlens::ui
