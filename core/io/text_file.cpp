#include "core/io/text_file.h"

#include <fmt/format.h>

#include <QString>
#include <QStringDecoder>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/bytes.h"

namespace proxlens {
namespace {

struct DecodedText {
  QString letters;
  bool faulty = false;
};

DecodedText decodedText(std::string_view bytes) {
  QStringDecoder decoder(
      QStringConverter::encodingForData(QByteArrayView(bytes)).value_or(QStringConverter::Utf8),
      QStringConverter::Flag::Stateless);
  QString text = decoder.decode(QByteArrayView(bytes));
  text.remove(QChar::ByteOrderMark).replace("\r\r\n", "\n").replace("\r\n", "\n");
  text.replace('\r', '\n');
  if (text.endsWith('\x1a')) text.chop(1);  // The end mark of DOS.
  return {text, decoder.hasError()};
}

}  // namespace

std::string decodeText(std::string_view bytes) {
  return decodedText(bytes).letters.toStdString();
}

std::string decodeWholeText(std::string_view bytes, std::string_view subject) {
  const auto [letters, faulty] = decodedText(bytes);
  if (!faulty && !letters.contains(QChar::Null)) return letters.toStdString();
  const qsizetype at = letters.indexOf(faulty ? QChar::ReplacementCharacter : QChar::Null);
  throw InputError(
      fmt::format("{} is not UTF-8 text, from line {} on. Save it with the encoding UTF-8.",
                  subject, letters.left(at).count('\n') + 1));
}

std::string readText(const std::filesystem::path& path, Index limit) {
  std::string text = decodeWholeText(readFile(path, limit), quotedPath(path));
  if (trimmed(text).empty()) throw InputError(fmt::format("{} is empty.", quotedPath(path)));
  return text;
}

}  // namespace proxlens
