#pragma once

#include <QRgb>

namespace proxlens::ui {

enum class ColourMap { grey, inverted, viridis, inferno, diverging };

// The fraction runs from 0 to 1.
QRgb mapColour(ColourMap map, double fraction);

}  // namespace proxlens::ui
