#include "tests/support/python.h"

#include <QFile>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>

#include "core/base/shell.h"

namespace proxlens::test {
namespace {

constexpr int patience = 600'000;  // In milliseconds.

}  // namespace

#ifndef _WIN32

QString runPython(const std::vector<std::filesystem::path>& arguments) {
  QStringList words{"-B"};
  for (const std::filesystem::path& argument : arguments) words << argument.c_str();
  QProcess process;
  process.start("/usr/bin/python3", words);
  const bool passed = process.waitForFinished(patience) && process.exitCode() == 0;
  return passed ? QString() : "Python failed: " + process.readAllStandardError().right(900);
}

#else

// Under Wine, whose drive Z: is the host's root. Wine starts the host's programs but cannot wait
// for them, so the shell leaves a file when it is done.
QString runPython(const std::vector<std::filesystem::path>& arguments) {
  const auto onHost = [](const std::filesystem::path& path) {
    return shellQuoted((path.root_directory() / path.relative_path()).generic_string(),
                       Shell::posix);
  };
  const QTemporaryDir folder;
  std::string line = "cd " + onHost(folder.path().toStdString()) + "; /usr/bin/python3 -B";
  for (const std::filesystem::path& argument : arguments) line += ' ' + onHost(argument);
  line += " 2>errors && rm errors; touch done";
  QProcess::startDetached("Z:/bin/sh", {"-c", QString::fromStdString(line)});
  if (!QTest::qWaitFor([&] { return QFile::exists(folder.filePath("done")); }, patience)) {
    return "Python did not finish.";
  }
  QFile errors(folder.filePath("errors"));
  return errors.open(QFile::ReadOnly) ? "Python failed: " + errors.readAll().right(900) : QString();
}

#endif

}  // namespace proxlens::test
