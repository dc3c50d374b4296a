#include "ui/theme/group_headings.h"

#include <QAbstractItemView>
#include <QPainter>
#include <QStyledItemDelegate>

#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

class HeadingDelegate final : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
    return QStyledItemDelegate::sizeHint(option, index) + QSize(0, headingHeight(option, index));
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& option,
             const QModelIndex& index) const override {
    const QStyleOptionViewItem row = belowHeading(option, index);
    QStyledItemDelegate::paint(painter, row, index);
    if (row.rect == option.rect) return;
    QFont font = option.font;
    font.setBold(true);
    font.setPointSizeF(0.85 * font.pointSizeF());
    const QRect place = option.rect.adjusted(3, 0, 0, -row.rect.height() - 1);
    painter->save();
    painter->setFont(font);
    painter->setPen(theme().colours().muted);
    painter->drawText(place, Qt::AlignLeft | Qt::AlignBottom,
                      QFontMetrics(font).elidedText(index.data(groupRole).toString(),
                                                    Qt::ElideRight, place.width()));
    painter->restore();
  }

 protected:
  bool editorEvent(QEvent* event, QAbstractItemModel* model, const QStyleOptionViewItem& option,
                   const QModelIndex& index) override {
    return QStyledItemDelegate::editorEvent(event, model, belowHeading(option, index), index);
  }

 private:
  static int headingHeight(const QStyleOptionViewItem& option, const QModelIndex& index) {
    const QString group = index.data(groupRole).toString();
    const bool opens = group != index.siblingAtRow(index.row() - 1).data(groupRole).toString();
    return opens && !group.isEmpty() ? option.fontMetrics.height() + 3 : 0;
  }

  static QStyleOptionViewItem belowHeading(QStyleOptionViewItem option, const QModelIndex& index) {
    option.rect.setTop(option.rect.top() + headingHeight(option, index));
    return option;
  }
};

}  // namespace

void showGroupHeadings(QAbstractItemView& view) {
  view.setItemDelegate(new HeadingDelegate(&view));
}

}  // namespace proxlens::ui
