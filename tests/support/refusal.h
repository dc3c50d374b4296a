#pragma once

#include <QTest>

#include "core/base/error.h"

namespace proxlens::test {

// The message of the InputError that it throws.
template <class Work>
QString refusalOf(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

}  // namespace proxlens::test

#define VERIFY_REFUSED(statement, cause)                                          \
  do {                                                                            \
    const QString message = proxlens::test::refusalOf([&] { statement; });        \
    QVERIFY2(message.contains(cause), qPrintable(message + " lacks " + (cause))); \
  } while (false)
