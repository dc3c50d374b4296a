#pragma once

#include <QByteArray>
#include <QString>
#include <vector>

// The manual that is built into the program: the README, the pages of docs and their pictures.

namespace proxlens::ui {

struct ManualPage {
  QString file;  // Without its folder: "window.md".
  QString title;
  QString group;
};

// In the order of the README's table, after the README itself.
const std::vector<ManualPage>& manualPages();
// Empty where there is none of that name.
QByteArray manualFile(const QString& name);
// The fragment by which a link names a heading: "Only a part" gives "only-a-part".
QString fragmentOf(const QString& heading);

}  // namespace proxlens::ui
