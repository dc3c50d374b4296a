#include <QApplication>
#include <QCommandLineParser>
#include <QFont>
#include <QMessageBox>
#include <cstdio>
#include <memory>

#include "core/base/version.h"
#include "ui/theme/labels.h"
#include "ui/window/main_window.h"

int main(int argc, char** argv) {
  using namespace proxlens;
  QCoreApplication::setOrganizationName(QStringLiteral("ProxLens"));
  QCoreApplication::setApplicationName(QStringLiteral("ProxLens"));
  QCoreApplication::setApplicationVersion(ui::toQString(version()));
  QGuiApplication::setDesktopFileName(QStringLiteral("proxlens"));

  // Asking for help or the version needs no display.
  const bool asking = std::any_of(argv + 1, argv + argc, [](std::string_view word) {
    return word == "-h" || word == "--help" || word == "-v" || word == "--version";
  });
  const auto application = asking ? std::make_unique<QCoreApplication>(argc, argv)
                                  : std::make_unique<QApplication>(argc, argv);
  QCommandLineParser parser;
  parser.setApplicationDescription(QCoreApplication::translate(
      "main", "Deblurs images and shows the optimisation at work. For scripts, see proxlens-cli."));
  parser.addHelpOption();
  parser.addVersionOption();
  parser.addPositionalArgument(
      QStringLiteral("FILE"),
      QCoreApplication::translate("main", "A picture, a project or sample:NAME."),
      QStringLiteral("[FILE]"));
  if (!parser.parse(QCoreApplication::arguments())) {
    std::fprintf(stderr, "proxlens: %s See proxlens --help.\n", qPrintable(parser.errorText()));
#ifdef Q_OS_WIN  // A program with a window has no terminal there.
    if (!asking) QMessageBox::critical(nullptr, {}, parser.errorText());
#endif
    return 2;
  }
  parser.process(*application);

  // Wine names this alias as the system's font, and Qt would take the first font of all for it.
  QFont::insertSubstitutions(QStringLiteral("MS Shell Dlg"),
                             {QStringLiteral("Tahoma"), QStringLiteral("DejaVu Sans")});
  ui::MainWindow window;
  window.show();
  window.start(parser.positionalArguments().value(0));
  return QApplication::exec();
}
