#include "ui/theme/labels.h"

#include <QCoreApplication>
#include <QLabel>
#include <cmath>

namespace proxlens::ui {

QLabel* plainLabel(const QString& text, LabelRole role, QWidget* parent) {
  auto* label = new QLabel(parent);
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  if (role == LabelRole::heading) label->setProperty("role", "heading");
  if (role == LabelRole::muted) {
    label->setProperty("role", "muted");
    label->setWordWrap(true);
  }
  return label;
}

QString plainToolTip(const QString& text) {
  if (text.isEmpty()) return {};
  return "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

QString shortNumber(double number, int digits) {
  if (!std::isfinite(number)) return QStringLiteral("–");
  const double size = std::abs(number);
  if (size >= std::pow(10, digits) - 0.5 && size < 1e6) return QString::number(number, 'f', 0);
  return QString::number(number, 'g', digits)
      .replace("e-0", "e-")
      .replace("e+0", "e")
      .replace("e+", "e");
}

QString shortDuration(double seconds) {
  if (seconds < 0.9995) {
    return QCoreApplication::translate("Duration", "%1 ms")
        .arg(shortNumber(seconds * 1000, seconds < 0.001 ? 1 : 2));
  }
  if (seconds < 59.5) {
    return QCoreApplication::translate("Duration", "%1 s").arg(shortNumber(seconds, 2));
  }
  const qint64 whole = qRound64(seconds);
  return QCoreApplication::translate("Duration", "%1 min %2 s").arg(whole / 60).arg(whole % 60);
}

}  // namespace proxlens::ui
