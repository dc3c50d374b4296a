#pragma once

#include "core/restore/observer.h"

namespace proxlens {

// Follows a solve that stands in for the plan's own, on a part of the picture or on wider pixels.
// The observer behind it is told of the plan's recipe, and gets each iterate as a `View` of the
// whole frame, made from that iterate and the `Placement`.
template <class View, class Placement>
class RelayObserver final : public Observer {
 public:
  RelayObserver(Observer& whole, const Recipe& recipe, const Report& report, const Placement& place)
      : whole_(whole), recipe_(recipe), report_(report), place_(place) {}

  void preparing(std::string_view stage, double fraction) override {
    whole_.preparing(stage, fraction);
  }
  void resolved(const Recipe&, const Report&, int parts) override {
    whole_.resolved(recipe_, report_, parts);
  }
  void iterated(const TraceRow& row, const Iterate& iterate) override {
    whole_.iterated(row, View(iterate, place_));
  }
  bool wantsTrials() const override { return whole_.wantsTrials(); }
  bool wantsResidual() const override { return whole_.wantsResidual(); }
  bool wantsSsim(int iteration) const override { return whole_.wantsSsim(iteration); }

 private:
  Observer& whole_;
  const Recipe& recipe_;
  const Report& report_;
  const Placement& place_;
};

}  // namespace proxlens
