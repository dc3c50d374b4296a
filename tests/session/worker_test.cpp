#include <QTest>
#include <random>

#include "core/psf/catalogue.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"
#include "ui/session/first_settings.h"
#include "ui/session/session.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

// The session's threads, with no widgets. scripts/check-races runs this under ThreadSanitizer.
class WorkerTest : public QObject {
  Q_OBJECT

 private slots:
  void noOrderOfCommandsChangesTheResult_data() {
    QTest::addColumn<unsigned>("seed");
    QTest::addColumn<Shape>("shape");
    for (const unsigned seed : {1, 2, 3}) QTest::addRow("seed %u", seed) << seed << Shape{64, 48};
    QTest::addRow("large enough for loops to be shared") << 4U << Shape{320, 240};
  }

  void noOrderOfCommandsChangesTheResult() {
    QFETCH(unsigned, seed);
    QFETCH(Shape, shape);
    std::mt19937 random(seed);
    const auto anyOf = [&](const auto& list) { return list[random() % list.size()]; };
    const Document document{.image = std::make_shared<const Image>(blocks(shape, seed))};
    const auto anySettings = [&] {
      const std::string options =
          std::string(anyOf(std::array{"--psf gaussian", "--psf motion:length=9,angle=20"})) +
          anyOf(std::array{"", " --prior hs:weight=0.1", " --prior tv:weight=0.1 --iterations 40",
                           " --method richardson-lucy --iterations 200"});
      const Settings settings{recipeOf(options)};
      return random() % 2 == 0 ? settings : withSimulation(settings, document);
    };

    Session session;
    session.setDocument(document, anySettings());
    // What the widgets read while the workers write.
    double seen = 0;
    connect(&session, &Session::pictureChanged, [&] {
      for (const Picture& layer : session.view().layers())
        seen = std::fmax(seen, layer.value(20, 20));
    });
    const auto anyRun = [&] {
      return session.runs().all().empty() ? 0 : anyOf(session.runs().all()).number;
    };
    const std::vector<std::function<void()>> commands{
        [&] { session.setSettings(anySettings()); },
        [&] { session.runner().enqueue(anySettings()); },
        [&] { session.runner().run(); },
        [&] { session.runner().pause(); },
        [&] { session.runner().step(); },
        [&] { session.runner().stop(); },
        [&] { session.runner().setLive(random() % 4 > 0); },
        [&] { session.selectRun(anyRun()); },
        [&] { session.removeRun(anyRun()); },
        [&] { session.runs().setCursor(random() % 10); },
        [&] { session.view().setDetailWanted(random() % 2 == 0); },
        [&] { session.runs().setTimelineCap(random() % 3 << 17); },
        [&] {
          session.view().setViewport({0, 0, 0, anyOf(std::array{40, 64}), 48}, 1);
        }};
    for (int i = 0; i < 150; ++i) {
      anyOf(commands)();
      QTest::qWait(static_cast<int>(random() % 12));
    }

    session.runner().stop();
    Settings last = session.settings();
    last.recipe.iterations = 17;
    session.setSettings(last);
    SharedImage result;
    session.runner().withResult([&](const Run& run) { result = run.image(); });
    QVERIFY(QTest::qWaitFor([&] { return !session.busy(); }, 600'000));
    QVERIFY(result != nullptr && seen > 0);
    const Subject subject = makeSubject(session.document(), last.simulation);
    QVERIFY(result->pixels == restore(*subject.data, last.recipe).image.pixels);
    for (const Run& run : session.runs().all()) QVERIFY(run.result != nullptr);
  }
};

PROXLENS_SUITE(WorkerTest)
#include "worker_test.moc"
