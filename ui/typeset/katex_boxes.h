#pragma once

#include <QByteArray>

#include "ui/typeset/typeset.h"

namespace proxlens::ui {

// Does with KaTeX's HTML what a browser would under KaTeX's style sheet. Every height and shift is
// in the HTML already, so what is left is to add up widths and to align. Throws InputError.
std::vector<Typeset::Piece> layOutKatex(const QByteArray& html);

}  // namespace proxlens::ui
