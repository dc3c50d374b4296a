#pragma once

#include <QApplication>
#include <cstdio>
#include <optional>

namespace proxlens::cli {

// While one lives, the window's own widgets can draw plots, on a screen that exists only in memory.
class Offscreen {
 public:
  Offscreen() {
#ifndef Q_OS_WIN  // There it would have no fonts, and the usual platform needs no display.
    qputenv("QT_QPA_PLATFORM", "offscreen");
#endif
    // A desktop's theme would try to reach the display.
    qunsetenv("QT_QPA_PLATFORMTHEME");
    // Qt looks for Wayland's socket all the same, and complains where there is no runtime folder.
    qInstallMessageHandler([](QtMsgType, const QMessageLogContext&, const QString& message) {
      if (!message.contains(u"XDG_RUNTIME_DIR")) std::fprintf(stderr, "%s\n", qPrintable(message));
    });
    application_.emplace(count_, arguments_);
  }

 private:
  char name_[13] = "proxlens-cli";
  char* arguments_[2] = {name_, nullptr};
  int count_ = 1;
  std::optional<QApplication> application_;
};

}  // namespace proxlens::cli
