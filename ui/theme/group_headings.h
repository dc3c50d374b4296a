#pragma once

#include <Qt>

class QAbstractItemView;

namespace proxlens::ui {

// The role of an item that holds the name of its group.
constexpr int groupRole = Qt::UserRole + 20;

// Draws that name above the first row of each group. The headings are no rows, so nothing can
// select or count them.
void showGroupHeadings(QAbstractItemView& view);

}  // namespace proxlens::ui
