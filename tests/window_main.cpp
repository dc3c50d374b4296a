#include <QApplication>

#include "tests/support/suite.h"

int main(int count, char** arguments) {
  const QApplication application(count, arguments);
  return proxlens::test::Suite::run(count, arguments);
}
