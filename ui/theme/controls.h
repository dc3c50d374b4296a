#pragma once

#include <QString>

class QComboBox;
class QPushButton;
class QSlider;
class QToolButton;
class QTreeView;
class QWidget;

// The window's small controls, made alike. `name` is the object name, and `purpose` what a screen
// reader says.

namespace proxlens::ui {

// The wheel turns these two only while they have the focus, so a form can be scrolled safely.
QComboBox* makeComboBox(const QString& name, const QString& purpose);
// A click anywhere on its groove takes the handle there.
QSlider* makeSlider(const QString& name, const QString& purpose);
// The purpose, where there is one, is its tooltip.
QPushButton* makePushButton(const QString& name, const QString& text, const QString& purpose = {});
// Shows the icon alone; the purpose is its tooltip.
QToolButton* makeIconButton(const QString& name, const QString& iconName, const QString& purpose);
QToolButton* makeTextButton(const QString& name, const QString& text, const QString& purpose);
// A heading with an arrow, checked while what it stands for is unfolded.
QToolButton* makeDisclosure(const QString& name, const QString& text);

// A long name in the first column takes more lines, and is not cut short.
void wrapNames(QTreeView& list);
// While `owner` lives, Enter presses the button that has the focus, in any window.
void pressButtonsWithEnter(QWidget* owner);

}  // namespace proxlens::ui
