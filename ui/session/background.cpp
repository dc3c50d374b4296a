#include "ui/session/background.h"

#include <QCoreApplication>
#include <thread>

namespace proxlens::ui {

struct Background::Private {
  std::function<void(const QString&)> failed;
  Work waiting;
  std::jthread thread;
};

Background::Background(std::function<void(const QString&)> failed, QObject* parent)
    : QObject(parent), private_(std::make_unique<Private>()) {
  private_->failed = std::move(failed);
}

Background::~Background() = default;

void Background::start(Work work) {
  cancel();
  private_->waiting = std::move(work);
  if (!private_->thread.joinable()) launch();
}

void Background::cancel() {
  private_->waiting = nullptr;
  private_->thread.request_stop();
}

bool Background::busy() const {
  const std::jthread& thread = private_->thread;
  return private_->waiting || (thread.joinable() && !thread.get_stop_token().stop_requested());
}

void Background::launch() {
  auto body = [this, work = std::exchange(private_->waiting, nullptr)](
                  const std::stop_token& stop) mutable {
    // Held by pointer, so that handing it over copies none of its results.
    auto finish = std::make_shared<Finish>();
    try {
      *finish = work(stop);
    } catch (...) {
      *finish = [this, message = currentFailure()] { private_->failed(message); };
    }
    work = nullptr;  // Large captures are freed on this thread.
    const auto deliver = [this, finish, stop] {
      private_->thread.join();
      const Finish outcome = std::move(*finish);
      if (private_->waiting) {
        launch();
      } else if (outcome && !stop.stop_requested()) {
        // No exception may pass through Qt's event loop.
        try {
          outcome();
        } catch (...) {
          private_->failed(currentFailure());
        }
      }
    };
    QMetaObject::invokeMethod(this, deliver, Qt::QueuedConnection);
  };
  private_->thread = std::jthread(std::move(body));
}

QString currentFailure() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return QCoreApplication::translate(
        "Failure", "There is not enough memory. Remove some runs, or use a smaller picture.");
  } catch (const std::exception& error) {
    return QString::fromUtf8(error.what());
  } catch (...) {
    return QCoreApplication::translate("Failure", "Something failed without saying why.");
  }
}

}  // namespace proxlens::ui
