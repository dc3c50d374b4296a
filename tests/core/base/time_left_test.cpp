#include "core/base/time_left.h"

#include <QTest>

#include "tests/support/suite.h"

using namespace proxlens;

class TimeLeftTest : public QObject {
  Q_OBJECT

 private slots:
  void itFollowsThePaceOfEachStage() {
    TimeLeft left;
    const auto at = [&](const char* stage, double fraction, int seconds) {
      return left.after(stage, fraction, TimeLeft::Clock::time_point(std::chrono::seconds(seconds)))
          .value_or(-1);
    };
    QCOMPARE(at("search", 0, 100), -1);
    QCOMPARE(at("search", 0.25, 102), 6);
    QCOMPARE(at("search", 0.99, 108), -1);
    QCOMPARE(at("solve", 0.5, 109), -1);
    QCOMPARE(at("solve", 0.5, 119), -1);
    QCOMPARE(at("solve", 0.75, 129), 20);
    // The same stage begins again.
    QCOMPARE(at("solve", 0, 130), -1);
    QCOMPARE(at("solve", 0.5, 133), 3);
  }
};

PROXLENS_SUITE(TimeLeftTest)
#include "time_left_test.moc"
