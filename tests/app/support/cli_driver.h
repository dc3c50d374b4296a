#pragma once

#include <QJsonObject>
#include <QProcess>
#include <QTemporaryDir>
#include <memory>

#include "core/image/image.h"

namespace proxlens::test {

struct CliRun {
  int code = 0;  // −1 where a signal ended it.
  QString out;
  QString err;

  QJsonObject json() const;  // Throws unless stdout is one JSON object.
};

// Runs the real proxlens-cli in a folder of its own. Whatever cannot be done throws, which fails
// the test with the reason.
class CliDriver {
 public:
  // `line` is what follows "proxlens-cli", split at spaces but for those between double quotes.
  CliRun run(const QString& line) const;
  // The same, and it must exit with 0.
  CliRun succeed(const QString& line) const;
  // A shell script, with proxlens-cli on its PATH.
  CliRun shell(const QString& script) const;
  std::unique_ptr<QProcess> start(const QString& line) const;
  std::unique_ptr<QProcess> startShell(const QString& script) const;
  static CliRun finish(QProcess& process);

  QString path(const QString& name) const { return folder_.filePath(name); }
  QStringList files() const;
  void write(const QString& name, const QByteArray& bytes) const;
  QByteArray read(const QString& name) const;
  // In the image's own type.
  void save(const QString& name, const Image& image) const;
  void save(const QString& name, Array<double> pixels, SampleType type = SampleType::float64) const;
  Image load(const QString& name) const;

 private:
  std::unique_ptr<QProcess> launch(const QString& program, const QStringList& arguments) const;

  QTemporaryDir folder_;
};

}  // namespace proxlens::test
