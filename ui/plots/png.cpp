#include "ui/plots/png.h"

#include <zlib.h>

#include <QBuffer>
#include <QtEndian>
#include <stdexcept>

#include "ui/plots/curve_plot.h"

namespace proxlens::ui {
namespace {

constexpr std::string_view signature = "\x89PNG\r\n\x1a\n";

template <class Integer>
std::string bigEndian(Integer value) {
  std::string bytes(sizeof value, '\0');
  qToBigEndian(value, bytes.data());
  return bytes;
}

std::string chunk(const char* type, const std::string& contents) {
  const std::string body = type + contents;
  const auto check = crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size());
  return bigEndian<quint32>(contents.size()) + body + bigEndian<quint32>(check);
}

// The contents of all the chunks of one type, in a file that Qt has just written. A chunk is its
// length, its type, its contents and its check, with four bytes for each but the contents.
std::string contentsOf(std::string_view png, std::string_view type) {
  std::string contents;
  for (png.remove_prefix(signature.size()); !png.empty();) {
    const auto length = qFromBigEndian<quint32>(png.data());
    if (png.substr(4, 4) == type) contents += png.substr(8, length);
    png.remove_prefix(12 + length);
  }
  return contents;
}

}  // namespace

std::string pngBytes(const QImage& image) {
  QBuffer buffer;
  if (!image.save(&buffer, "PNG")) throw std::runtime_error("The picture could not be encoded.");
  return buffer.data().toStdString();
}

std::string chartPng(const Chart& chart) {
  CurvePlot plot;
  plot.resize(chartSize);
  plot.setChart(chart);
  return pngBytes(plot.toImage(2));
}

void AnimatedPng::add(const QImage& frame, int milliseconds) {
  const std::string png = pngBytes(frame.convertToFormat(QImage::Format_RGB888));
  if (count_ == 0) header_ = contentsOf(png, "IHDR");
  // The size, no offset, the delay as a fraction, then dispose_op NONE and blend_op SOURCE.
  frames_ += chunk("fcTL", bigEndian(sequence_++) + header_.substr(0, 8) + std::string(8, '\0') +
                               bigEndian<quint16>(milliseconds) + bigEndian<quint16>(1000) +
                               std::string(2, '\0'));
  const std::string pixels = contentsOf(png, "IDAT");
  frames_ += count_++ == 0 ? chunk("IDAT", pixels) : chunk("fdAT", bigEndian(sequence_++) + pixels);
}

std::string AnimatedPng::bytes() const {
  return std::string(signature) + chunk("IHDR", header_) +
         chunk("acTL", bigEndian(count_) + bigEndian<quint32>(0)) + frames_ + chunk("IEND", {});
}

}  // namespace proxlens::ui
