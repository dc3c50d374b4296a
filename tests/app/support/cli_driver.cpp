#include "tests/app/support/cli_driver.h"

#include <QDir>
#include <QJsonDocument>
#include <stdexcept>

#include "core/io/atomic_file.h"
#include "core/io/bytes.h"
#include "core/io/image_file.h"
#include "tests/support/paths.h"

namespace proxlens::test {
namespace {

QString binaries() {
  return QString::fromStdString(buildPath("bin").string());
}

}  // namespace

QJsonObject CliRun::json() const {
  const QJsonDocument document = QJsonDocument::fromJson(out.toUtf8());
  if (!document.isObject()) throw std::runtime_error(("Not JSON: " + out + err).toStdString());
  return document.object();
}

std::unique_ptr<QProcess> CliDriver::launch(const QString& program,
                                            const QStringList& arguments) const {
  QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
  for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"})
    environment.remove(name);
  environment.insert("PATH", binaries() + QDir::listSeparator() + environment.value("PATH"));
  auto process = std::make_unique<QProcess>();
  process->setProcessEnvironment(environment);
  process->setWorkingDirectory(folder_.path());
  process->start(program, arguments);
  if (!process->waitForStarted()) throw std::runtime_error("Cannot start " + program.toStdString());
  return process;
}

std::unique_ptr<QProcess> CliDriver::start(const QString& line) const {
  return launch(binaries() + "/proxlens-cli", QProcess::splitCommand(line));
}

CliRun CliDriver::finish(QProcess& process) {
  if (process.state() != QProcess::NotRunning && !process.waitForFinished(600'000)) {
    throw std::runtime_error("It hangs: " + process.arguments().join(' ').toStdString());
  }
  return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
          QString::fromUtf8(process.readAllStandardOutput()),
          QString::fromUtf8(process.readAllStandardError())};
}

CliRun CliDriver::run(const QString& line) const {
  return finish(*start(line));
}

CliRun CliDriver::succeed(const QString& line) const {
  CliRun result = run(line);
  if (result.code == 0) return result;
  throw std::runtime_error(QString("'%1' exits with %2: %3")
                               .arg(line, QString::number(result.code), result.err)
                               .toStdString());
}

std::unique_ptr<QProcess> CliDriver::startShell(const QString& script) const {
  return launch("sh", {"-ec", script});
}

CliRun CliDriver::shell(const QString& script) const {
  return finish(*startShell(script));
}

QStringList CliDriver::files() const {
  return QDir(folder_.path()).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot);
}

void CliDriver::write(const QString& name, const QByteArray& bytes) const {
  writeFile(path(name).toStdString(), bytes.toStdString(), true);
}

QByteArray CliDriver::read(const QString& name) const {
  return QByteArray::fromStdString(readFile(path(name).toStdString(), Index{1} << 30));
}

void CliDriver::save(const QString& name, const Image& image) const {
  writeImage(path(name).toStdString(), image, {.depth = Depth::original, .force = true});
}

void CliDriver::save(const QString& name, Array<double> pixels, SampleType type) const {
  save(name, Image{.pixels = std::move(pixels), .type = type});
}

Image CliDriver::load(const QString& name) const {
  return readImage(path(name).toStdString());
}

}  // namespace proxlens::test
