#pragma once

#include <QImage>
#include <string>

#include "ui/plots/chart.h"

namespace proxlens::ui {

// The bytes of a PNG file.
std::string pngBytes(const QImage& image);

// Of a chart in a file.
constexpr QSize chartSize(720, 480);
// At twice as many pixels each way. It needs a QApplication.
std::string chartPng(const Chart& chart);

// An animated PNG (W3C, PNG third edition) that loops for ever. Unlike a GIF it keeps every level,
// and a viewer that knows no animation shows its first frame.
class AnimatedPng {
 public:
  // Every frame has the size of the first.
  void add(const QImage& frame, int milliseconds);
  std::string bytes() const;

 private:
  std::string header_;  // The contents of IHDR.
  std::string frames_;
  quint32 count_ = 0;
  quint32 sequence_ = 0;
};

}  // namespace proxlens::ui
