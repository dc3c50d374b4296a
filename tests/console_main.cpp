#include <QCoreApplication>

#include "tests/support/suite.h"

int main(int count, char** arguments) {
  const QCoreApplication application(count, arguments);
  return proxlens::test::Suite::run(count, arguments);
}
