#include "ui/teaching/homework/notebook.h"

#include <QDateTime>
#include <QDir>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QStandardPaths>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "ui/workbench/file_dialogs.h"

// The notebook as a file. notebook_keys.cpp follows the lesson as it changes.

namespace proxlens::ui {
namespace {

constexpr int notebookVersion = 2;  // Version 1 lacks removed, beside and former_wording.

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

std::optional<Notebook> notebookIn(const QString& path) {
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) return std::nullopt;
  const QJsonDocument json = QJsonDocument::fromJson(file.readAll());
  if (json["version"] != 1 && json["version"] != notebookVersion) return std::nullopt;
  Notebook notebook;
  for (const QJsonValue label : json["pressed"].toArray())
    notebook.pressed.insert(label.toString());
  for (const QJsonValue guess : json["predictions"].toArray()) {
    notebook.guesses[guess["question"].toString()] = {guess["choice"].toString(),
                                                      guess["late"].toBool()};
  }
  for (const QJsonValue entry : json["answers"].toArray()) {
    notebook.answers[entry["exercise"].toString()] = {
        entry["text"].toString(), exhibitsFromJson(entry["attached"]),
        exhibitsFromJson(entry["removed"]), entry["beside"].toString(),
        entry["former_wording"].toString()};
  }
  return notebook;
}

}  // namespace

Notebook Notebook::read(const QString& path) {
  if (!QFile::exists(path)) return {};
  if (std::optional<Notebook> notebook = notebookIn(path)) return *std::move(notebook);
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
    Notebook notebook = notebookIn(path).value_or(Notebook());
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

void Notebook::write(const QString& path) const {
  QJsonArray labels;
  for (const QString& label : pressed) labels << label;
  QJsonArray predictions;
  for (const auto& [question, guess] : guesses) {
    predictions << QJsonObject{
        {"question", question}, {"choice", guess.choice}, {"late", guess.late}};
  }
  QJsonArray entries;
  for (const auto& [exercise, answer] : answers) {
    entries << QJsonObject{{"exercise", exercise},
                           {"text", answer.text},
                           {"attached", exhibitsToJson(answer.exhibits)},
                           {"removed", exhibitsToJson(answer.removed)},
                           {"beside", answer.beside},
                           {"former_wording", answer.formerWording}};
  }
  const QJsonObject json{{"version", notebookVersion},
                         {"pressed", labels},
                         {"predictions", predictions},
                         {"answers", entries}};
  makeFolder(toPath(path).parent_path());
  writeFile(toPath(path), QJsonDocument(json).toJson().toStdString(), true);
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
