#pragma once

#include <QTextBrowser>

namespace proxlens::ui {

// One page of the manual. Its links lead to the others, or to the desktop's browser.
class ManualView : public QTextBrowser {
 public:
  ManualView();

  QVariant loadResource(int type, const QUrl& name) override;

 protected:
  void doSetSource(const QUrl& name, QTextDocument::ResourceType type) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  void formatBlocks();
  void formatTables();
  void fitPictures();
};

// The address of a page or a picture, by its file's name.
QUrl manualUrl(const QString& file);

}  // namespace proxlens::ui
