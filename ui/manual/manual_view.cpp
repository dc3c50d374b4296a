#include "ui/manual/manual_view.h"

#include <QDesktopServices>
#include <QTextBlock>
#include <QTextTable>

#include "ui/manual/manual.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int pageMargin = 22;

// A pair of a format and where it applies, since changing a format moves the fragments.
std::vector<std::pair<QTextCursor, QTextCharFormat>> fragmentsOf(QTextDocument& document) {
  std::vector<std::pair<QTextCursor, QTextCharFormat>> all;
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    for (auto part = block.begin(); !part.atEnd(); ++part) {
      QTextCursor cursor(&document);
      cursor.setPosition(part.fragment().position());
      cursor.setPosition(cursor.position() + part.fragment().length(), QTextCursor::KeepAnchor);
      all.emplace_back(cursor, part.fragment().charFormat());
    }
  }
  return all;
}

}  // namespace

QUrl manualUrl(const QString& file) {
  return {"qrc:/manual/" + file};
}

ManualView::ManualView() {
  setObjectName("page");
  setFrameShape(QFrame::NoFrame);
  setOpenLinks(false);
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
  document()->setDocumentMargin(pageMargin);
  connect(this, &QTextBrowser::anchorClicked, this, [this](const QUrl& link) {
    if (!link.host().isEmpty()) {
      QDesktopServices::openUrl(link);
      return;
    }
    QUrl page = manualUrl(link.path().isEmpty() ? source().fileName() : link.fileName());
    if (link.hasFragment()) page.setFragment(link.fragment());
    if (!manualFile(page.fileName()).isEmpty()) setSource(page, QTextDocument::MarkdownResource);
  });
  connect(this, &QTextBrowser::sourceChanged, this, [this](const QUrl& page) {
    QTextCursor edit(document());
    edit.beginEditBlock();
    formatBlocks();
    formatTables();
    fitPictures();
    edit.endEditBlock();
    if (page.hasFragment()) scrollToAnchor(page.fragment());
  });
}

QVariant ManualView::loadResource(int type, const QUrl& name) {
  const QByteArray bytes = manualFile(name.fileName());
  if (type == QTextDocument::ImageResource) return QImage::fromData(bytes);
  const QString text = QString::fromUtf8(bytes);
  return name.fileName().endsWith(".md") ? text : "````\n" + text + "\n````";
}

void ManualView::doSetSource(const QUrl& name, QTextDocument::ResourceType) {
  QTextBrowser::doSetSource(name, QTextDocument::MarkdownResource);
}

void ManualView::resizeEvent(QResizeEvent* event) {
  QTextBrowser::resizeEvent(event);
  fitPictures();
}

// Qt's Markdown leaves headings without anchors or room, and lets code run off the page.
void ManualView::formatBlocks() {
  for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
    QTextCursor cursor(block);
    QTextBlockFormat format = block.blockFormat();
    if (format.headingLevel() > 0) {
      format.setTopMargin(block.previous().isValid() ? 20 : 0);
      format.setBottomMargin(6);
      QTextCharFormat anchor;
      anchor.setAnchor(true);
      anchor.setAnchorNames({fragmentOf(block.text())});
      cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor);
      cursor.mergeCharFormat(anchor);
    } else if (format.hasProperty(QTextFormat::BlockCodeLanguage)) {
      format.setNonBreakableLines(false);
      format.setBackground(theme().colours().window);
    }
    cursor.setBlockFormat(format);
  }
}

void ManualView::formatTables() {
  for (QTextFrame* frame : document()->rootFrame()->childFrames()) {
    auto* table = qobject_cast<QTextTable*>(frame);
    if (table == nullptr) continue;
    QTextTableFormat format = table->format();
    format.setBorderCollapse(true);
    format.setBorderBrush(theme().colours().line);
    format.setBorderStyle(QTextFrameFormat::BorderStyle_Solid);
    format.setCellPadding(5);
    format.setTopMargin(8);
    format.setBottomMargin(8);
    table->setFormat(format);
  }
}

void ManualView::fitPictures() {
  const int room = std::max(viewport()->width() - 2 * pageMargin - 2, 1);
  for (auto& [cursor, format] : fragmentsOf(*document())) {
    if (!format.isImageFormat()) continue;
    QTextImageFormat picture = format.toImageFormat();
    const QImage whole = QImage::fromData(manualFile(QUrl(picture.name()).fileName()));
    if (whole.isNull()) continue;
    // Qt would scale it without smoothing.
    const int width = std::min(whole.width(), room);
    document()->addResource(
        QTextDocument::ImageResource, document()->baseUrl().resolved(picture.name()),
        whole.scaledToWidth(qRound(width * devicePixelRatioF()), Qt::SmoothTransformation));
    picture.setWidth(width);
    cursor.setCharFormat(picture);
  }
}

}  // namespace proxlens::ui
