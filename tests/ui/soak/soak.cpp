// proxlens-soak ACTIONS SEED: works the real window at random, with runs in flight. It fails on a
// crash, on work that never ends, and on memory that keeps growing.

#include <malloc.h>

#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QInputDialog>
#include <QLineEdit>
#include <QMenu>
#include <QMessageBox>
#include <QPixmapCache>
#include <QPushButton>
#include <QTest>
#include <QTimer>
#include <cstdio>
#include <ctime>
#include <random>

#include "core/base/platform.h"
#include "core/estimate/statistics.h"
#include "core/io/image_file.h"
#include "tests/support/scenes.h"
#include "tests/ui/support/window_driver.h"
#include "ui/theme/theme.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::test {
namespace {

constexpr int actionsPerRound = 500;
constexpr double megabyte = 1 << 20;

// Files that exist, that are broken, and that are yet to be saved.
const QStringList fileNames{"grey.tif",  "colour.png", "stack.tif",     "psf.tif",     "broken.png",
                            "saved.tif", "saved.png",  "work.proxlens", "recipe.json", "saved"};

// The processor time that all threads but the window's have used.
double workerSeconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC - platform::threadSeconds();
}

// Unlike the resident size, this leaves out what is freed but not yet given back to the system.
double allocatedBytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

// Each page keeps its last result, large or small, so single readings scatter.
bool staysLevel(const char* name, const std::vector<double>& readings, double greatestRatio) {
  const auto middle = readings.begin() + std::ssize(readings) / 2;
  const double early = median({readings.begin(), middle});
  const double late = median({middle, readings.end()});
  const bool level = late <= greatestRatio * early;
  std::printf("%s: %s, with a median of %.1f in the first half and %.1f in the second.\n", name,
              level ? "level" : "growing", early, late);
  return level;
}

class Monkey {
 public:
  explicit Monkey(unsigned seed) : random_(seed) {
    // Whatever is typed as a path then stays in the driver's folder.
    QDir::setCurrent(driver_.path({}));
    Image colour = blocks({70, 90, 1, 3});
    colour.colour = true;
    colour.type = SampleType::uint8;
    writeImage("colour.png", colour);
    writeImage("grey.tif", blurredBlocks({140, 130}, "disk:radius=3", "gaussian:sigma=1").data);
    writeImage("stack.tif", blurredBlocks({32, 24, 6, 2}, "gaussian", "poisson").data);
    writeImage("psf.tif", blocks({5, 5}));
    QFile::copy("colour.png", "broken.png");
    QFile::resize("broken.png", 100);
  }

  // True where the action met a run under way.
  bool act() {
    const bool inFlight = driver_.session().runner().atWork();
    answerDialogsSoon();
    if (below(150) == 0) {
      startBatch();
    } else if (below(4) == 0) {
      triggerAction();
    } else {
      workWidget();
    }
    QTest::qWait(below(25));
    return inFlight;
  }

  // Leaves one small picture open, and no thread at work.
  void settle() {
    for (QDialog* dialog : driver_.window().findChildren<QDialog*>()) dialog->reject();
    for (QPushButton* button : driver_.window().findChildren<QPushButton*>()) {
      if (button->text() == "Stop") button->click();
    }
    driver_.openSmallPicture();
    driver_.waitUntil([] {
      const double before = workerSeconds();
      QTest::qWait(500);
      return workerSeconds() - before < 0.002;
    });
  }

  // Shows leaks that are too small to tell from the scatter of the megabytes.
  qsizetype objects() { return driver_.window().findChildren<QObject*>().size(); }

 private:
  int below(qsizetype count) { return static_cast<int>(random_() % count); }
  template <class List>
  auto anyOf(const List& list) {
    return list[below(std::ssize(list))];
  }

  static void log(const char* verb, const QObject* object, const QString& detail = {}) {
    QString name = object->metaObject()->className();
    for (; object != nullptr; object = object->parent()) {
      if (!object->objectName().isEmpty()) name.prepend(object->objectName() + '/');
    }
    std::fprintf(stderr, "%s %s %s\n", verb, qPrintable(name), qPrintable(detail));
  }

  // An answer may open another dialog, so the next look is arranged before it is given.
  void answerDialogsSoon() {
    if (std::exchange(watching_, true)) return;
    QTimer::singleShot(15, &driver_.window(), [this] {
      watching_ = false;
      answerDialogsSoon();
      if (QWidget* popup = QApplication::activePopupWidget()) popup->close();
      if (auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget())) answer(dialog);
    });
  }

  void answer(QDialog* dialog) {
    log("answer", dialog);
    if (auto* box = qobject_cast<QMessageBox*>(dialog)) return anyOf(box->buttons())->click();
    const QPointer<QDialog> alive(dialog);
    if (auto* files = qobject_cast<QFileDialog*>(dialog)) {
      files->setOption(QFileDialog::DontConfirmOverwrite);
      const bool folder = files->fileMode() == QFileDialog::Directory;
      const bool saving = files->acceptMode() == QFileDialog::AcceptSave;
      const QString name = folder ? QString() : anyOf(saving ? fileNames.mid(5) : fileNames);
      files->findChild<QLineEdit*>("fileNameEdit")->setText(driver_.path(name));
    } else if (auto* input = qobject_cast<QInputDialog*>(dialog)) {
      input->setIntValue(below(64));
    }
    if (below(5) > 0) dialog->accept();
    if (alive && dialog->isVisible()) dialog->reject();
  }

  void triggerAction() {
    QList<QAction*> actions = driver_.window().findChildren<QAction*>();
    actions.removeIf([](const QAction* action) {
      const QString name = action->objectName();
      return !action->isEnabled() || name.isEmpty() || name == "quit" || name.startsWith("qt_");
    });
    QAction* action = anyOf(actions);
    log("trigger", action);
    action->trigger();
  }

  // Chance alone would hardly ever take these three steps in order.
  void startBatch() {
    std::fputs("batch\n", stderr);
    driver_.trigger("batch");
    driver_.find<QAbstractButton>("batchAdd")->click();
    driver_.find<QAbstractButton>("batchStart")->click();
  }

  void workWidget() {
    QList<QWidget*> widgets = driver_.window().findChildren<QWidget*>();
    widgets.removeIf([](const QWidget* widget) {
      const bool control = widget->focusPolicy() != Qt::NoFocus ||
                           widget->inherits("proxlens::ui::CurvePlot") ||
                           widget->objectName() == "qt_scrollarea_viewport";
      return !control || !widget->isVisible() || !widget->isEnabled() || widget->size().isEmpty();
    });
    QWidget* widget = anyOf(widgets);
    const auto anywhere = [&] { return QPoint(below(widget->width()), below(widget->height())); };
    if (auto* box = qobject_cast<QComboBox*>(widget)) {
      if (box->count() == 0) return;
      const int index = below(box->count());
      log("choose", box, box->itemText(index));
      if (!box->model()->index(index, 0).flags().testFlag(Qt::ItemIsEnabled)) return;
      box->setCurrentIndex(index);
    } else if (qobject_cast<QLineEdit*>(widget) != nullptr) {
      const QString text = anyOf(
          QStringList{"0", "1", "2,5", "7", "30", "1e-3", "-4", "1e9", "nan", "auto", "", "<b>"});
      log("type", widget, text);
      QTest::keySequence(widget, QKeySequence::SelectAll);
      QTest::keyClicks(widget, text + '\r');
    } else if (widget->inherits("QAbstractButton")) {
      log("click", widget);
      static_cast<QAbstractButton*>(widget)->click();
    } else if (const int kind = below(4); kind == 0) {
      log("key", widget);
      QTest::keyClick(widget, anyOf(std::array{Qt::Key_Left, Qt::Key_Down, Qt::Key_Plus,
                                               Qt::Key_Minus, Qt::Key_Home, Qt::Key_End}));
    } else if (kind == 1) {
      log("click", widget);
      QTest::mouseClick(widget, Qt::LeftButton, {}, anywhere());
    } else {
      log("drag", widget);
      driver_.drag(widget, anywhere(), anywhere());
    }
  }

  WindowDriver driver_;
  std::mt19937 random_;
  bool watching_ = false;
};

}  // namespace
}  // namespace proxlens::test

int main(int argc, char** argv) {
  using namespace proxlens;
  const QApplication application(argc, argv);
  const int actions = QApplication::arguments().value(1).toInt();
  if (argc != 3 || actions <= 0) {
    std::fputs("Usage: proxlens-soak ACTIONS SEED\n", stderr);
    return 2;
  }
  test::Monkey monkey(QApplication::arguments()[2].toUInt());
  std::vector<double> allocated;
  std::vector<double> resident;
  std::vector<double> objects;
  int inFlight = 0;
  for (int done = 1; done <= actions; ++done) {
    inFlight += monkey.act() ? 1 : 0;
    if (done % test::actionsPerRound != 0 && done < actions) continue;
    monkey.settle();
    resident.push_back(static_cast<double>(platform::residentMemory()) / test::megabyte);
    // Qt's caches of style rules and of pixmaps swing by up to 8 and 10 MB. They count in the
    // resident size, but would drown the finer reading.
    ui::theme().apply();
    QPixmapCache::clear();
    allocated.push_back(test::allocatedBytes() / test::megabyte);
    objects.push_back(static_cast<double>(monkey.objects()));
    std::printf("%d actions, %d during a run: %.1f MB allocated, %.0f MB resident, %.0f objects\n",
                done, inFlight, allocated.back(), resident.back(), objects.back());
    std::fflush(stdout);
  }
  if (allocated.size() < 6) return 0;
  // The heaps' holes make the resident size the looser of the two.
  const bool nothingLeaks = test::staysLevel("Allocated MB", allocated, 1.15);
  const bool heapsShrink = test::staysLevel("Resident MB", resident, 1.3);
  const bool objectsGo = test::staysLevel("Objects", objects, 1.1);
  return nothingLeaks && heapsShrink && objectsGo ? 0 : 1;
}
