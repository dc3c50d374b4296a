#include "ui/classwork/student.h"

#include <QCryptographicHash>
#include <QRegularExpression>
#include <QtEndian>

namespace proxlens::ui {

QString comparableName(const QString& name) {
  return name.normalized(QString::NormalizationForm_KC).toCaseFolded().simplified();
}

std::uint64_t seedOfStudent(const QString& name) {
  const QByteArray letters = comparableName(name).toUtf8();
  if (letters.isEmpty()) return 1;
  const QByteArray hash = QCryptographicHash::hash(letters, QCryptographicHash::Sha256);
  return 2 + qFromBigEndian<quint64>(hash.constData()) % 999'999'999;
}

QString handInFileName(const QString& lesson, const QString& student, const QString& tag) {
  static const QRegularExpression notLetters(R"([^\p{L}\p{M}\p{N}]+)");
  QStringList parts = student.left(50).split(notLetters, Qt::SkipEmptyParts);
  parts.prepend(lesson);
  return (parts << tag).join('-') + ".html";
}

}  // namespace proxlens::ui
