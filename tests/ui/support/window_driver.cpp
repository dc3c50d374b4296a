#include "tests/ui/support/window_driver.h"

#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QInputDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QScrollArea>
#include <QSettings>
#include <QSlider>
#include <QTest>
#include <QTimer>

#include "core/io/image_file.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/samples/samples.h"
#include "ui/session/first_settings.h"
#include "ui/window/main_window.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::test {
namespace {

// A user can reach only what is shown and enabled, after scrolling to it.
void reach(QWidget* widget, const QString& names) {
  QCoreApplication::processEvents();
  require(widget->isVisible(), names + " is hidden");
  require(widget->isEnabled(), names + " is disabled");
  for (QWidget* above = widget; above != nullptr; above = above->parentWidget()) {
    if (auto* area = qobject_cast<QScrollArea*>(above)) area->ensureWidgetVisible(widget);
  }
}

// The platform without a display complains of every layout, which buries what matters.
void quietenOffscreen() {
  static const QtMessageHandler usual = qInstallMessageHandler(
      [](QtMsgType type, const QMessageLogContext& context, const QString& message) {
        if (!message.startsWith("This plugin does not support")) usual(type, context, message);
      });
}

// False where this is no dialog that the answer fits.
bool respond(QWidget* dialog, const QString& answer) {
  if (auto* files = qobject_cast<QFileDialog*>(dialog)) {
    files->setOption(QFileDialog::DontConfirmOverwrite);
    files->findChild<QLineEdit*>("fileNameEdit")->setText(answer);
    static_cast<QDialog*>(files)->accept();
    if (files->isVisible()) files->reject();
    return true;
  }
  if (auto* input = qobject_cast<QInputDialog*>(dialog)) {
    if (input->inputMode() == QInputDialog::IntInput) {
      input->setIntValue(answer.toInt());
    } else {
      input->setTextValue(answer);
    }
    input->accept();
    return true;
  }
  if (auto* box = qobject_cast<QMessageBox*>(dialog)) {
    for (QAbstractButton* button : box->buttons()) {
      const bool discards = box->standardButton(button) == QMessageBox::Discard;
      if (button->text().remove('&') != answer && !(discards && answer == "Discard")) continue;
      button->click();
      return true;
    }
  }
  return false;
}

}  // namespace

void require(bool condition, const QString& complaint) {
  if (!condition) throw std::runtime_error(complaint.toStdString());
}

WindowDriver::WindowDriver(const QString& home) : home_(home.isEmpty() ? folder_.path() : home) {
  if (!home.isEmpty()) folder_.remove();
  quietenOffscreen();
  QCoreApplication::setOrganizationName("ProxLens");
  QCoreApplication::setApplicationName("ProxLens");
  QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  QSettings::setDefaultFormat(QSettings::IniFormat);
  QSettings::setPath(QSettings::IniFormat, QSettings::UserScope, path("preferences"));
  qputenv("XDG_DATA_HOME", path("data").toLocal8Bit());
  ui::saveWorkspace(ui::Workspace::compare);
  restart();
}

WindowDriver::~WindowDriver() = default;

void WindowDriver::restart() {
  window_.reset();
  window_ = std::make_unique<ui::MainWindow>();
  window_->resize(1280, 720);
  window_->show();
  window_->activateWindow();
  require(QTest::qWaitForWindowExposed(window_.get()), "the window did not appear");
}

QWidget& WindowDriver::window() {
  return *window_;
}

ui::Workbench& WindowDriver::workbench() {
  return static_cast<ui::MainWindow&>(*window_);
}

ui::Session& WindowDriver::session() {
  return workbench().session();
}

void WindowDriver::start(const QString& input) {
  static_cast<ui::MainWindow&>(*window_).start(input);
}

QObject* WindowDriver::findObject(const QString& names) {
  QObject* found = window_.get();
  for (const QString& name : names.split('/')) {
    // Of several with one name, a widget that is shown is the one meant.
    const QList<QWidget*> all = found->findChildren<QWidget*>(name);
    const auto shown = std::ranges::find_if(all, &QWidget::isVisible);
    found = shown != all.end() ? *shown
            : !all.isEmpty()   ? all[0]
                               : found->findChild<QObject*>(name);
    require(found != nullptr, "there is no " + names);
  }
  return found;
}

void WindowDriver::trigger(const QString& action) {
  auto* found = window_->findChild<QAction*>(action);
  require(found != nullptr, "there is no action " + action);
  require(found->isEnabled(), action + " is disabled");
  found->trigger();
}

void WindowDriver::triggerWithFile(const QString& action, const QString& path) {
  answerNextDialog(path);
  trigger(action);
}

void WindowDriver::answerNextDialog(const QString& answer) {
  // A timer cannot fire again while its slot is inside a second dialog, so each has its own.
  auto* timer = new QTimer(window_.get());
  QObject::connect(timer, &QTimer::timeout, timer, [timer, answer, turn = asked_++, this] {
    if (turn != answered_ || QApplication::activeModalWidget() == nullptr) return;
    ++answered_;
    if (!respond(QApplication::activeModalWidget(), answer)) {
      qFatal("No dialog here takes the answer %s", qPrintable(answer));
    }
    timer->stop();
  });
  timer->start(5);
}

void WindowDriver::click(const QString& names) {
  QWidget* widget = find(names);
  reach(widget, names);
  // A check box answers only over its box and its text.
  const bool box = widget->inherits("QCheckBox") || widget->inherits("QRadioButton");
  QTest::mouseClick(widget, Qt::LeftButton, {}, box ? QPoint(7, widget->height() / 2) : QPoint());
}

void WindowDriver::choose(const QString& names, const QString& item) {
  auto* box = find<QComboBox>(names);
  reach(box, names);
  const int index = std::max(box->findData(item), box->findText(item));
  require(index >= 0, names + " has no " + item);
  require(box->model()->flags(box->model()->index(index, 0)).testFlag(Qt::ItemIsEnabled),
          item + " is disabled");
  box->setCurrentIndex(index);
  emit box->activated(index);
}

void WindowDriver::type(const QString& names, const QString& text) {
  QWidget* widget = find(names);
  reach(widget, names);
  widget->setFocus();
  QTest::keySequence(widget, QKeySequence::SelectAll);
  QTest::keyClick(widget, Qt::Key_Delete);
  for (const QChar letter : text) {
    QTest::sendKeyEvent(QTest::Click, widget, Qt::Key_unknown, QString(letter), {});
  }
  QTest::keyClick(widget, Qt::Key_Return);
}

void WindowDriver::drag(QWidget* widget, QPoint from, QPoint to) {
  QTest::mousePress(widget, Qt::LeftButton, {}, from);
  for (int step = 1; step <= 4; ++step) {
    const QPointF at = from + (to - from) * step / 4;
    QMouseEvent move(QEvent::MouseMove, at, widget->mapToGlobal(at), Qt::NoButton, Qt::LeftButton,
                     {});
    QApplication::sendEvent(widget, &move);
  }
  QTest::mouseRelease(widget, Qt::LeftButton, {}, to);
}

void WindowDriver::slide(const QString& names, double fraction) {
  auto* slider = find<QSlider>(names);
  reach(slider, names);
  const auto at = [slider](double share) {
    return QPoint(qRound(7 + share * (slider->width() - 14)), slider->height() / 2);
  };
  drag(slider, at(1.0 * slider->value() / std::max(slider->maximum(), 1)), at(fraction));
}

QString WindowDriver::text(const QString& label) {
  const auto* found = find<QLabel>(label);
  return found->isVisible() ? found->text() : QString();
}

QString WindowDriver::openFile(const QString& name, const Image& image) {
  writeImage(ui::toPath(path(name)), image, {.depth = Depth::original});
  triggerWithFile("open", path(name));
  waitUntilIdle();
  return path(name);
}

QString WindowDriver::openWithGaussianBlur(const QString& name, const Image& image) {
  openFile(name, image);
  workbench().showPage("settings");
  choose("psf/entries", "gaussian");
  waitUntilIdle();
  return path(name);
}

void WindowDriver::openSmallPicture() {
  Image image = loadSample("camera");
  image.pixels = crop(image.pixels, {200, 100, 0, 96, 80});
  const ui::Document document{.name = "small", .image = std::make_shared<const Image>(image)};
  ui::Settings settings;
  settings.recipe.channels[0].psf = parsePsf("gaussian:sigma=1.5");
  settings.recipe = withoutLearnedAuto(settings.recipe);  // As under any simulated blur.
  session().setDocument(document, ui::withSimulation(settings, document));
  session().runner().withResult([](const ui::Run&) {});
  waitUntilIdle();
  require(session().runs().selected() != nullptr,
          "the small picture was not restored: " + warning());
}

void WindowDriver::waitUntil(const std::function<bool()>& condition, int seconds) {
  const bool met = QTest::qWaitFor(condition, seconds * 1000);
  require(met, "waited in vain. " + warning());
}

void WindowDriver::waitUntilIdle() {
  QCoreApplication::processEvents();
  waitUntil([this] { return !static_cast<ui::MainWindow&>(*window_).busy(); });
}

QString WindowDriver::warning() {
  return text("warningBar/text");
}

}  // namespace proxlens::test
