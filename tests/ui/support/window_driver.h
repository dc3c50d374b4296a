#pragma once

#include <QTemporaryDir>
#include <QWidget>
#include <functional>
#include <memory>
#include <stdexcept>

#include "ui/session/session.h"
#include "ui/workbench/workbench.h"

namespace proxlens::test {

// Fails the test with the complaint, from any depth.
void require(bool condition, const QString& complaint);

// The real main window at 1280×720, with preferences of its own, worked as a user would work it.
// Whatever cannot be done throws, which fails the test with the reason.
class WindowDriver {
 public:
  // Shown, empty, and with every control, as under "Compare methods". With the folder of another
  // driver, it is a second window of the same user.
  explicit WindowDriver(const QString& home = {});
  ~WindowDriver();

  // As the program does when it starts, with this argument or none.
  void start(const QString& input = {});
  void restart();  // A new window with the same preferences.

  QWidget& window();
  ui::Workbench& workbench();
  ui::Session& session();
  // A path in a folder that goes away with the driver.
  QString path(const QString& name) const { return home_ + '/' + name; }

  // By object names, each inside the one before: "psf/radius/slider".
  template <class Widget = QWidget>
  Widget* find(const QString& names) {
    auto* found = qobject_cast<Widget*>(findObject(names));
    if (found == nullptr) throw std::runtime_error(names.toStdString() + " is of another type");
    return found;
  }

  void trigger(const QString& action);
  // Triggers an action that opens a file dialog, and answers that with `path`.
  void triggerWithFile(const QString& action, const QString& path);
  // Answers the next file or input dialog, or presses the button with this text in the next message
  // box. Several answers are given in their order.
  void answerNextDialog(const QString& answer);
  void click(const QString& names);
  // Picks the item of a combo box that has this text or data: choose("psf/entries", "disk").
  void choose(const QString& names, const QString& item);
  // Replaces the text of a line edit or spin box and presses Enter: type("psf/radius/number", "3").
  void type(const QString& names, const QString& text);
  void drag(QWidget* widget, QPoint from, QPoint to);
  // Drags the handle of a slider from where it is to a fraction of its groove.
  void slide(const QString& names, double fraction);
  QString text(const QString& label);

  // Writes the image to path(name), opens that through the dialog, and waits for what follows.
  QString openFile(const QString& name, const Image& image);
  // The same, and then turns to Settings and chooses a Gaussian blur.
  QString openWithGaussianBlur(const QString& name, const Image& image);
  // A small picture, 96×80, with a simulated blur; restored to the end.
  void openSmallPicture();
  void waitUntil(const std::function<bool()>& condition, int seconds = 120);
  void waitUntilIdle();
  QString warning();  // The text of the warning bar; empty while it is hidden.

 private:
  QObject* findObject(const QString& names);

  QTemporaryDir folder_;
  QString home_;
  std::unique_ptr<QWidget> window_;
  int asked_ = 0;
  int answered_ = 0;
};

}  // namespace proxlens::test
