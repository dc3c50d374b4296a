#pragma once

#include <QWidget>
#include <array>

#include "ui/session/background.h"
#include "ui/session/session.h"

namespace proxlens::ui {

class CandidateTile;
class PicturePage;

// The candidates of the session's verdict, each on the same detail. A click takes one.
class CandidateGrid : public QWidget {
  Q_OBJECT

 public:
  CandidateGrid(Session& session, const PicturePage& page);

  bool busy() const { return restorer_.busy(); }

 private:
  void follow();
  void showVerdict();
  void restoreNext();
  void take(std::size_t tile);

  Session& session_;
  const PicturePage& page_;
  std::array<CandidateTile*, 6> tiles_{};
  SharedVerdict verdict_;
  std::vector<const Candidate*> shown_;  // Of `verdict_`, one for each tile in use.
  std::size_t restored_ = 0;             // So many tiles show their own restoration.
  Background restorer_;
};

}  // namespace proxlens::ui
