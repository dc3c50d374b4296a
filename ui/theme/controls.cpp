#include "ui/theme/controls.h"

#include <QAbstractItemView>
#include <QApplication>
#include <QComboBox>
#include <QHeaderView>
#include <QPushButton>
#include <QSlider>
#include <QStyledItemDelegate>
#include <QToolButton>
#include <QTreeView>
#include <QWheelEvent>

#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

template <class Control>
class Calm : public Control {
 public:
  Calm(const QString& name, const QString& purpose) {
    this->setObjectName(name);
    this->setAccessibleName(purpose);
    this->setFocusPolicy(Qt::StrongFocus);
  }

 protected:
  void wheelEvent(QWheelEvent* event) override {
    if (this->hasFocus()) {
      Control::wheelEvent(event);
    } else {
      event->ignore();
    }
  }
};

class ComboBox final : public Calm<QComboBox> {
 public:
  using Calm::Calm;

  // The box may be narrower than its longest item; the list must not be.
  void showPopup() override {
    view()->setMinimumWidth(view()->sizeHintForColumn(0) + 24);
    QComboBox::showPopup();
  }

 protected:
  // Qt would cut a long item off in the middle of a letter.
  void initStyleOption(QStyleOptionComboBox* option) const override {
    QComboBox::initStyleOption(option);
    const QRect field =
        style()->subControlRect(QStyle::CC_ComboBox, option, QStyle::SC_ComboBoxEditField, this);
    const int icon = option->currentIcon.isNull() ? 0 : option->iconSize.width() + 4;
    option->currentText =
        fontMetrics().elidedText(option->currentText, Qt::ElideRight, field.width() - icon);
  }
};

class Slider final : public Calm<QSlider> {
 public:
  using Calm::Calm;

 protected:
  // Qt gives this behaviour to the middle button.
  void mousePressEvent(QMouseEvent* event) override {
    if (event->button() != Qt::LeftButton) return QSlider::mousePressEvent(event);
    QMouseEvent jump(event->type(), event->position(), event->globalPosition(), Qt::MiddleButton,
                     Qt::MiddleButton, event->modifiers());
    QSlider::mousePressEvent(&jump);
  }
};

class WrappedNames final : public QStyledItemDelegate {
 public:
  explicit WrappedNames(QTreeView& list) : QStyledItemDelegate(&list), list_(list) {}

  QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    QStyleOptionViewItem within = option;
    within.rect = {0, 0, list_.columnWidth(index.column()), 1};
    within.features |= QStyleOptionViewItem::WrapText;
    return QStyledItemDelegate::sizeHint(within, index);
  }

 private:
  const QTreeView& list_;
};

class EnterPresses final : public QObject {
 public:
  using QObject::QObject;

  // In a dialog, Enter on a check box belongs to the dialog's own button.
  bool eventFilter(QObject* watched, QEvent* event) override {
    if (event->type() != QEvent::KeyPress) return false;
    const auto* press = static_cast<QKeyEvent*>(event);
    auto* button = qobject_cast<QAbstractButton*>(watched);
    if ((press->key() != Qt::Key_Return && press->key() != Qt::Key_Enter) || button == nullptr ||
        (press->modifiers() & ~Qt::KeypadModifier) != 0 ||
        (button->inherits("QCheckBox") && button->window()->inherits("QDialog")))
      return false;
    if (!press->isAutoRepeat()) button->click();
    return true;
  }
};

}  // namespace

void wrapNames(QTreeView& list) {
  list.setItemDelegateForColumn(0, new WrappedNames(list));
  list.setWordWrap(true);
  QObject::connect(list.header(), &QHeaderView::sectionResized, &list, &QTreeView::doItemsLayout,
                   Qt::QueuedConnection);
}

void pressButtonsWithEnter(QWidget* owner) {
  qApp->installEventFilter(new EnterPresses(owner));
}

QComboBox* makeComboBox(const QString& name, const QString& purpose) {
  auto* box = new ComboBox(name, purpose);
  box->setMaxVisibleItems(30);
  box->setItemDelegate(new QStyledItemDelegate(box));  // The usual one ignores the style sheet.
  return box;
}

QSlider* makeSlider(const QString& name, const QString& purpose) {
  auto* slider = new Slider(name, purpose);
  slider->setOrientation(Qt::Horizontal);
  return slider;
}

QPushButton* makePushButton(const QString& name, const QString& text, const QString& purpose) {
  auto* button = new QPushButton(text);
  button->setObjectName(name);
  button->setToolTip(plainToolTip(purpose));
  return button;
}

QToolButton* makeTextButton(const QString& name, const QString& text, const QString& purpose) {
  auto* button = new QToolButton;
  button->setObjectName(name);
  button->setText(text);
  button->setAccessibleName(purpose);
  button->setToolTip(plainToolTip(purpose));
  return button;
}

QToolButton* makeIconButton(const QString& name, const QString& iconName, const QString& purpose) {
  QToolButton* button = makeTextButton(name, {}, purpose);
  button->setIcon(icon(iconName));
  button->setProperty("compact", true);
  return button;
}

QToolButton* makeDisclosure(const QString& name, const QString& text) {
  QToolButton* button = makeTextButton(name, text, text);
  button->setToolTip({});
  button->setCheckable(true);
  button->setProperty("disclosure", true);
  button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  button->setIcon(icon("expand"));
  QObject::connect(button, &QToolButton::toggled, button,
                   [button](bool open) { button->setIcon(icon(open ? "down" : "expand")); });
  return button;
}

}  // namespace proxlens::ui
