// proxlens-bench-window PICTURE: how long the real window, at 1920×1080, takes from opening a large
// photograph to a sharpened view, and from a slider's move to a painted preview, and the longest
// time for which it answers nothing. Prints one JSON object.

#include <QAbstractButton>
#include <QApplication>
#include <QElapsedTimer>
#include <QEventLoop>
#include <QJsonDocument>
#include <QJsonObject>
#include <QSlider>
#include <QTimer>
#include <cstdio>

#include "core/psf/catalogue.h"
#include "tests/ui/support/window_driver.h"

namespace proxlens::test {
namespace {

constexpr int movesPerDrag = 12;

double secondsOf(const QElapsedTimer& clock) {
  return static_cast<double>(clock.nsecsElapsed()) * 1e-9;
}

class Measurement {
 public:
  QJsonObject take(const std::string& picture) {
    QTimer pulse;
    pulse.setTimerType(Qt::PreciseTimer);
    QObject::connect(&pulse, &QTimer::timeout, [this] { beat(); });
    pulse.start(2);
    sinceBeat_.start();

    ui::Session& session = driver_.session();
    driver_.window().resize(1920, 1080);
    QCoreApplication::processEvents();
    QElapsedTimer clock;
    clock.start();
    sinceBeat_.start();
    session.open(picture);
    await([&] { return session.view().sketchShown(); });
    driver_.find("mainView")->repaint();
    const double firstView = secondsOf(clock);
    await([&] { return session.runs().selected()->result != nullptr; });
    const double result = secondsOf(clock);

    // A kernel and the learned prior, which is the slowest to preview.
    ui::Settings settings;
    settings.recipe.channels[0].psf = parsePsf("motion:length=60,angle=30");
    session.open(picture, settings);
    awaitIterations();
    driver_.find<QAbstractButton>("prior/adjust")->click();

    QJsonObject medians;
    double slowestMedian = 0;
    for (const char* zoom : {"fit", "actualSize"}) {
      driver_.find<QAbstractButton>(zoom)->click();
      for (const char* slider : {"psf/length", "prior/weight"}) {
        // The hand reaches the slider while the whole picture is being solved.
        awaitIterations();
        const double median = drag(*driver_.find<QSlider>(QString(slider) + "/slider"));
        medians[QStringLiteral("%1 %2").arg(zoom, slider)] = median;
        slowestMedian = std::max(slowestMedian, median);
      }
    }
    // The end of a run, when its picture arrives, counts for the stalls too.
    awaitIterations();
    session.runner().stop();
    await([&] { return !session.busy(); });
    driver_.window().repaint();
    beat();
    return {{"first_view_seconds", firstView},         {"result_seconds", result},
            {"refined_seconds", slowestRefined_},      {"preview_seconds", slowestMedian},
            {"slowest_preview_seconds", slowestMove_}, {"stall_seconds", longestStall_},
            {"median_preview_seconds", medians}};
  }

 private:
  void beat() {
    longestStall_ = std::max(longestStall_, secondsOf(sinceBeat_));
    sinceBeat_.start();
  }

  // Unlike the waits of Qt Test, this never sleeps through an event.
  void await(const std::function<bool()>& condition) {
    while (!condition()) {
      if (!driver_.session().busy()) {
        throw std::runtime_error("The window came to rest too soon. " +
                                 driver_.warning().toStdString());
      }
      QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }
  }

  void awaitIterations() {
    const ui::Session& session = driver_.session();
    await([&] {
      const ui::Run* run = session.runs().selected();
      return run != nullptr && run->matchesSettings(session.settings()) && run->trace.size() >= 2;
    });
  }

  // The median time of the moves of one drag, there and back.
  double drag(QSlider& slider) {
    const ui::Session& session = driver_.session();
    QWidget* view = driver_.find("mainView");
    std::vector<double> times;
    slider.setSliderDown(true);
    for (int move = 0; move < movesPerDrag; ++move) {
      const ui::Picture before = session.view().layers().back();
      QElapsedTimer clock;
      clock.start();
      slider.setValue(slider.value() + (move < movesPerDrag / 2 ? 4 : -4));
      await(
          [&] { return session.view().sketchShown() && session.view().layers().back() != before; });
      view->repaint();
      times.push_back(secondsOf(clock));
    }
    QElapsedTimer clock;
    clock.start();
    const ui::Picture quick = session.view().layers().back();
    slider.setSliderDown(false);
    await([&] { return session.view().layers().back() != quick; });
    view->repaint();
    slowestRefined_ = std::max(slowestRefined_, times.back() + secondsOf(clock));
    std::ranges::sort(times);
    slowestMove_ = std::max(slowestMove_, times.back());
    return times[times.size() / 2];
  }

  WindowDriver driver_;
  QElapsedTimer sinceBeat_;
  double longestStall_ = 0;
  double slowestMove_ = 0;
  double slowestRefined_ = 0;
};

}  // namespace
}  // namespace proxlens::test

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("Usage: proxlens-bench-window PICTURE\n", stderr);
    return 2;
  }
  if (!qEnvironmentVariableIsSet("QT_QPA_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
  const QApplication application(argc, argv);
  try {
    const QJsonObject figures = proxlens::test::Measurement().take(argv[1]);
    std::fputs(QJsonDocument(figures).toJson().constData(), stdout);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
  return 0;
}
