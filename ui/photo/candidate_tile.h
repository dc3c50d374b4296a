#pragma once

#include <QAbstractButton>
#include <QImage>

namespace proxlens::ui {

// One explanation of the picture: a detail restored with it, its kernel, and its name below.
class CandidateTile : public QAbstractButton {
 public:
  CandidateTile();

  void setDetail(const QImage& detail);
  void setKernel(const QImage& kernel);
  const QImage& detail() const { return detail_; }

  QSize sizeHint() const override;
  bool hasHeightForWidth() const override { return true; }
  int heightForWidth(int width) const override;

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QImage detail_;
  QImage kernel_;
};

}  // namespace proxlens::ui
