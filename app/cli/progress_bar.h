#pragma once

#include "app/cli/console.h"
#include "core/restore/observer.h"

namespace proxlens::cli {

// Shows a restoration on the console.
class ProgressBar : public Observer {
 public:
  explicit ProgressBar(Console& console) : console_(console) {}

  void preparing(std::string_view stage, double fraction) override;
  void resolved(const Recipe& recipe, const Report&, int parts) override;
  void iterated(const TraceRow& row, const Iterate& iterate) override;

 private:
  Console& console_;
  int parts_ = 1;
  int iterations_ = 1;
  int rounds_ = 1;
  double tolerance_ = 0;
  double seconds_ = 0;  // For each part.
  double lastObjective_ = 0;
  double done_ = 0;  // Of the current part.
};

}  // namespace proxlens::cli
