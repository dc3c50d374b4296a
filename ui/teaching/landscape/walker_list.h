#pragma once

#include <QCoreApplication>
#include <QTreeWidget>
#include <functional>
#include <vector>

#include "core/teaching/walk.h"

namespace proxlens::ui {

// A method on a landscape.
struct Walker {
  Choice method;
  QString title;
  std::optional<int> colour;  // For Theme::series. Only a ticked method has one.
  bool built = false;         // By the user, so it stays from one landscape to the next.
};

// The methods to tick, with those that do not suit the landscape last and disabled.
class WalkerList : public QTreeWidget {
  Q_DECLARE_TR_FUNCTIONS(WalkerList)

 public:
  // `ticked` is called once the user has ticked or unticked a method.
  explicit WalkerList(std::function<void()> ticked);

  // These come first and ticked, then the user's own, then the rest of the catalogue.
  void present(const Landscape& landscape, std::vector<Walker> first);
  // Puts the user's method first, in place of an earlier one, and ticks it where it suits.
  void setBuilt(const Choice& method);

  const std::vector<Walker>& walkers() const { return walkers_; }  // One for each row.
  Walker* inFocus();                                               // Null where none is.
  // Ticks the first method that this picks and that suits the landscape, and puts it in focus.
  // Null where there is none.
  Walker* select(const std::function<bool(const Walker&)>& picks);
  // Shows the row's colour, and how its walk ends.
  void showOutcome(int row, const QString& outcome);

 private:
  void tick(Walker& walker, bool on);
  void list();

  const Landscape* landscape_ = nullptr;
  std::vector<Walker> walkers_;
};

}  // namespace proxlens::ui
