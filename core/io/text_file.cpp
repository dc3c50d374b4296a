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

// Without a mark, wide encodings show in where the zero bytes of ASCII letters fall.
QStringConverter::Encoding encodingOf(std::string_view bytes) {
  if (const auto marked = QStringConverter::encodingForData(QByteArrayView(bytes))) return *marked;
  const std::size_t groups = std::min<std::size_t>(bytes.size(), 4096) / 4;
  std::size_t zeros[4] = {};
  for (std::size_t i = 0; i < groups * 4; ++i) zeros[i % 4] += bytes[i] == '\0' ? 1 : 0;
  const auto mostlyZero = [&](int place) { return 2 * zeros[place] > groups; };
  if (mostlyZero(1) && mostlyZero(2)) {
    return mostlyZero(0) ? QStringConverter::Utf32BE : QStringConverter::Utf32LE;
  }
  if (mostlyZero(1)) return QStringConverter::Utf16LE;
  return mostlyZero(0) ? QStringConverter::Utf16BE : QStringConverter::Utf8;
}

// Latin-1 but for 32 codes, which Qt 6.4 can only convert through ICU.
QString fromWindows1252(std::string_view bytes) {
  constexpr std::u16string_view differing = u"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  QString text = QString::fromLatin1(QByteArrayView(bytes));
  for (QChar& letter : text) {
    const char16_t code = letter.unicode();
    if (code >= 0x80 && code < 0xa0) letter = differing[code - 0x80];
  }
  return text;
}

}  // namespace

std::string decodeText(std::string_view bytes) {
  const QStringConverter::Encoding encoding = encodingOf(bytes);
  QStringDecoder decoder(encoding, QStringConverter::Flag::Stateless);
  QString text = decoder.decode(QByteArrayView(bytes));
  if (decoder.hasError() && encoding == QStringConverter::Utf8) {
    text = fromWindows1252(bytes.substr(bytes.starts_with("\xef\xbb\xbf") ? 3 : 0));
  }
  text.remove(QChar::ByteOrderMark).replace("\r\r\n", "\n").replace("\r\n", "\n");
  text.replace('\r', '\n');
  if (text.endsWith('\x1a')) text.chop(1);  // The end mark of DOS.
  return text.toStdString();
}

std::string readText(const std::filesystem::path& path, Index limit) {
  std::string text = decodeText(readFile(path, limit));
  if (trimmed(text).empty()) throw InputError(fmt::format("{} is empty.", quotedPath(path)));
  return text;
}

}  // namespace proxlens
