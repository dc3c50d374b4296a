#pragma once

#include <QTest>
#include <functional>

namespace proxlens::test {

// The suites of a folder share one program, which runs the one that its first argument names.
class Suite {
 public:
  using Main = std::function<int(int count, char** arguments)>;

  // It is named after the file, as in "restore_test".
  Suite(const char* file, Main main);

  // The application must exist. Returns the exit status.
  static int run(int count, char** arguments);
};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name.
#define PROXLENS_SUITE(Class)                                                                     \
  static const ::proxlens::test::Suite suiteOf##Class(__FILE__, [](int count, char** arguments) { \
    Class suite;                                                                                  \
    return QTest::qExec(&suite, count, arguments);                                                \
  });
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace proxlens::test
