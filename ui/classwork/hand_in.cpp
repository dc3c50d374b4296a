#include "ui/classwork/hand_in.h"

#include <QCryptographicHash>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>

#include "core/base/error.h"
#include "core/io/text_file.h"

namespace proxlens::ui {
namespace {

constexpr int handInVersion = 1;
// Twice what a lesson may have, since answers outlast their exercises.
constexpr std::size_t mostEntries = 240;

QString checksumOf(const QByteArray& bytes) {
  return QCryptographicHash::hash(bytes, QCryptographicHash::Sha256).toHex().left(16);
}

// Matching them to a lesson takes a time that grows with their number and length.
void checkSize(const HandIn& handIn) {
  const Notebook& notebook = handIn.notebook;
  qsizetype letters = 0;
  qsizetype written = 0;
  std::size_t numbers = 0;
  for (const auto& [key, answer] : notebook.answers) {
    letters += key.size() + answer.beside.size();
    written += answer.text.size();
    numbers += answer.numbers.size();
    for (const auto& number : answer.numbers) letters += number.first.size();
  }
  for (const auto& [key, guess] : notebook.guesses) letters += key.size() + guess.choice.size();
  for (const QString& key : notebook.pressed) letters += key.size();
  if (std::max({notebook.answers.size(), notebook.guesses.size(), notebook.pressed.size(),
                numbers}) > mostEntries ||
      letters > 1 << 19) {
    throw InputError(HandIn::tr("It has more questions than a lesson can.").toStdString());
  }
  if (written > 2'000'000)
    throw InputError(HandIn::tr("Its answers have over two million letters.").toStdString());
}

}  // namespace

QString HandIn::asHtmlElement() const {
  const QJsonObject json{{"version", handInVersion},
                         {"lesson", lesson},
                         {"built_in", builtIn},
                         {"title", title},
                         {"student", student},
                         {"saved", saved},
                         {"exercises", QJsonArray::fromStringList(exercises)},
                         {"answers", notebook.toJson()}};
  const QByteArray text = QJsonDocument(json).toJson(QJsonDocument::Compact);
  return "<meta name=\"proxlens-hand-in\" content=\"" + checksumOf(text) + ' ' +
         QString(text.toBase64()) + "\">\n";
}

HandIn HandIn::fromJson(const QByteArray& text) {
  const QJsonDocument json = QJsonDocument::fromJson(text);
  if (json["version"].toInt() > handInVersion)
    throw InputError(tr("It is from a newer ProxLens. Mark it with that one.").toStdString());
  std::optional<Notebook> notebook = Notebook::fromJson(json["answers"].toObject());
  if (json["version"] != handInVersion || !notebook)
    throw InputError(tr("Its answers are damaged, or from a newer ProxLens.").toStdString());
  HandIn handIn{.lesson = json["lesson"].toString(),
                .builtIn = json["built_in"].toBool(),
                .title = json["title"].toString(),
                .student = json["student"].toString().simplified(),
                .saved = json["saved"].toString(),
                .exercises = json["exercises"].toVariant().toStringList(),
                .notebook = *std::move(notebook)};
  checkSize(handIn);
  return handIn;
}

HandIn HandIn::read(std::string_view page) {
  static const QRegularExpression opening(R"(<meta\s+name="proxlens-hand-in"\s+content=")");
  if (page.starts_with("PK\3\4"))
    throw InputError(tr("It is a zip archive. Unpack it into the folder.").toStdString());
  const QString html = QString::fromStdString(decodeText(page));
  if (html.count(opening) > 1)
    throw InputError(tr("It holds several hand-ins. Give each a file of its own.").toStdString());
  const qsizetype begin = opening.match(html).capturedEnd();
  if (begin < 0) {
    HandIn handIn = readVisibleText(html);
    checkSize(handIn);
    return handIn;
  }
  const qsizetype end = html.indexOf('"', begin);
  if (end < 0) throw InputError(tr("It is cut short. Ask for it again.").toStdString());
  const QString content = html.mid(begin, end - begin);
  const QByteArray text = QByteArray::fromBase64(content.mid(16).toLatin1());
  if (checksumOf(text) != content.left(16))
    throw InputError(tr("Its answers are damaged. Ask for it again.").toStdString());
  return fromJson(text);
}

}  // namespace proxlens::ui
