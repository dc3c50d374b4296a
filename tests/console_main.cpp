#include <QCoreApplication>

#include "tests/support/suite.h"

int main(int count, char** arguments) {
#ifdef _WIN32
  // The suites run under Wine. On its drive Z:, the host's Python finds their files too.
  qputenv("TMP", "Z:\\tmp");
#endif
  const QCoreApplication application(count, arguments);
  return proxlens::test::Suite::run(count, arguments);
}
