#pragma once

#include <QObject>
#include <functional>
#include <memory>
#include <stop_token>

namespace proxlens::ui {

// Work on another thread, where only the latest request matters. Starting again asks the earlier
// work to stop and drops what it returns. Only the destructor waits.
class Background : public QObject {
 public:
  // What to do with the outcome, on the window's thread. May be empty.
  using Finish = std::function<void()>;
  // It must own or share all that it reads.
  using Work = std::function<Finish(const std::stop_token& stop)>;

  // `failed` gets the message of whatever the work throws, on the window's thread.
  explicit Background(std::function<void(const QString&)> failed, QObject* parent = nullptr);
  ~Background() override;

  // The work begins once any earlier work has ended, so at most one runs at a time.
  void start(Work work);
  void cancel();
  bool busy() const;

 private:
  struct Private;
  void launch();

  std::unique_ptr<Private> private_;
};

// The exception being handled, as a sentence for the warning bar. Call it inside `catch`.
QString currentFailure();

}  // namespace proxlens::ui
