#include "ui/classwork/notebook.h"

#include <QDateTime>
#include <QDir>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QStandardPaths>

#include "core/base/error.h"
#include "core/io/atomic_file.h"

// The notebook as a file. notebook_keys.cpp follows the lesson as it changes.

namespace proxlens::ui {
namespace {

// Version 2 lacks numbers, and version 1 also removed, beside and former_wording.
constexpr int notebookVersion = 3;

QJsonObject exhibitToJson(const Exhibit& exhibit) {
  QJsonArray figures;
  for (const Exhibit::Figure& figure : exhibit.figures) {
    figures << QJsonObject{{"caption", figure.caption}, {"png", QString(figure.png.toBase64())}};
  }
  QJsonArray rows;
  for (const Exhibit::Row& row : exhibit.rows) {
    rows << QJsonObject{{"colour", row.colour.name()},
                        {"name", row.name},
                        {"outcome", row.outcome},
                        {"settings", row.settings}};
  }
  return {{"title", exhibit.title}, {"figures", figures}, {"rows", rows}};
}

Exhibit exhibitFromJson(const QJsonValue& json) {
  Exhibit exhibit{json["title"].toString()};
  for (const QJsonValue figure : json["figures"].toArray()) {
    exhibit.figures.push_back({figure["caption"].toString(),
                               QByteArray::fromBase64(figure["png"].toString().toLatin1())});
  }
  for (const QJsonValue row : json["rows"].toArray()) {
    exhibit.rows.push_back({QColor(row["colour"].toString()), row["name"].toString(),
                            row["outcome"].toString(), row["settings"].toString()});
  }
  return exhibit;
}

QJsonArray exhibitsToJson(const std::vector<Exhibit>& exhibits) {
  QJsonArray list;
  for (const Exhibit& exhibit : exhibits) list << exhibitToJson(exhibit);
  return list;
}

std::vector<Exhibit> exhibitsFromJson(const QJsonValue& list) {
  std::vector<Exhibit> exhibits;
  for (const QJsonValue exhibit : list.toArray()) exhibits.push_back(exhibitFromJson(exhibit));
  return exhibits;
}

}  // namespace

std::optional<Notebook> Notebook::fromJson(const QJsonObject& json) {
  if (json["version"].toInt() < 1 || json["version"].toInt() > notebookVersion) return std::nullopt;
  Notebook notebook;
  for (const QJsonValue label : json["pressed"].toArray())
    notebook.pressed.insert(label.toString());
  for (const QJsonValue guess : json["predictions"].toArray()) {
    notebook.guesses[guess["question"].toString()] = {guess["choice"].toString(),
                                                      guess["late"].toBool()};
  }
  for (const QJsonValue entry : json["answers"].toArray()) {
    Answer& answer = notebook.answers[entry["exercise"].toString()] = {
        entry["text"].toString(), exhibitsFromJson(entry["attached"]),
        exhibitsFromJson(entry["removed"]), entry["beside"].toString(),
        entry["former_wording"].toString()};
    for (const QJsonValue number : entry["numbers"].toArray()) {
      answer.numbers[number["label"].toString()] = {
          number["text"].toString(), static_cast<std::uint64_t>(number["seed"].toInteger())};
    }
  }
  return notebook;
}

std::optional<Notebook> Notebook::peek(const QString& path) {
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) return std::nullopt;
  return fromJson(QJsonDocument::fromJson(file.readAll()).object());
}

Notebook Notebook::read(const QString& path) {
  if (!QFile::exists(path)) return {};
  if (std::optional<Notebook> notebook = peek(path)) return *std::move(notebook);
  throw InputError(tr("Your earlier answers to this lesson cannot be read: the file is damaged, "
                      "or from a newer ProxLens. It is kept as %1.")
                       .arg(setAside(path))
                       .toStdString());
}

Notebook Notebook::readNearest(const QStringList& paths, const Lesson& lesson) {
  const QStringList exercises = NotebookKeys(lesson).exercises;
  Notebook nearest;
  QDateTime latest;
  for (const QString& path : paths) {
    Notebook notebook = peek(path).value_or(Notebook());
    const auto shared = std::ranges::count_if(
        exercises, [&](const QString& key) { return notebook.answers.contains(key); });
    const auto most = std::max<qsizetype>(exercises.size(), std::ssize(notebook.answers));
    const QDateTime written = QFileInfo(path).lastModified();
    if (shared == 0 || 2 * shared < most || (latest.isValid() && written < latest)) continue;
    nearest = std::move(notebook);
    latest = written;
  }
  return nearest;
}

QJsonObject Notebook::toJson() const {
  QJsonArray labels;
  for (const QString& label : pressed) labels << label;
  QJsonArray predictions;
  for (const auto& [question, guess] : guesses) {
    predictions << QJsonObject{
        {"question", question}, {"choice", guess.choice}, {"late", guess.late}};
  }
  QJsonArray entries;
  for (const auto& [exercise, answer] : answers) {
    QJsonArray numbers;
    for (const auto& [label, number] : answer.numbers) {
      numbers << QJsonObject{
          {"label", label}, {"text", number.text}, {"seed", static_cast<qint64>(number.seed)}};
    }
    entries << QJsonObject{{"exercise", exercise},
                           {"numbers", numbers},
                           {"text", answer.text},
                           {"attached", exhibitsToJson(answer.exhibits)},
                           {"removed", exhibitsToJson(answer.removed)},
                           {"beside", answer.beside},
                           {"former_wording", answer.formerWording}};
  }
  return {{"version", notebookVersion},
          {"pressed", labels},
          {"predictions", predictions},
          {"answers", entries}};
}

void Notebook::write(const QString& path) const {
  const std::filesystem::path file = path.toStdU16String();
  makeFolder(file.parent_path());
  writeFile(file, QJsonDocument(toJson()).toJson().toStdString(), true);
}

QString classworkFolder() {
  return QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/lessons";
}

QString setAside(const QString& path) {
  QString aside = path + ".unread";
  for (int count = 2; QFile::exists(aside); ++count)
    aside = path + ".unread" + QString::number(count);
  return QDir::toNativeSeparators(QFile::rename(path, aside) ? aside : path);
}

}  // namespace proxlens::ui
