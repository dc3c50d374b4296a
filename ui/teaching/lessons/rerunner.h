#pragma once

#include <map>

#include "ui/session/session.h"

namespace proxlens::ui {

// Gives finished runs other settings. They are solved out of sight and then change all at once, so
// that under a moving slider the picture and the curves move too, and never start from nothing.
class Rerunner {
 public:
  // `changed` is called each time the runs have changed.
  Rerunner(Session& session, std::function<void()> changed);
  ~Rerunner() { stop_.request_stop(); }

  // The settings by Run::number, and the run to show then. Work under way is finished first, and
  // only the latest request follows it.
  void request(std::map<int, Settings> wanted, int shown);
  void cancel();

 private:
  void start();
  void finish(const std::vector<Run>& made);

  Session& session_;
  std::function<void()> changed_;
  std::map<int, Settings> wanted_;
  int shown_ = 0;
  bool working_ = false;
  std::stop_source stop_;
  Background background_;
};

}  // namespace proxlens::ui
