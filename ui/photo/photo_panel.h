#pragma once

#include "ui/session/session.h"
#include "ui/theme/steady_scroll_area.h"

class QLabel;
class QPushButton;

namespace proxlens::ui {

class CandidateGrid;
class PicturePage;

// For people who want a sharp picture and no mathematics: what was found, the other candidates, a
// few sliders, and where to work. It sets the same recipe as the forms do.
class PhotoPanel : public SteadyScrollArea {
  Q_OBJECT

 public:
  PhotoPanel(Session& session, PicturePage& page);

  bool busy() const;
  // Whether this message is in sight here.
  bool says(const QString& message) const;

 private:
  void showFinding();
  // Where `auto` stood for the stars or the seeing, and nothing was searched for.
  const Decision* instrumentDecision() const;
  QString finding() const;
  void findBlur();

  Session& session_;
  QLabel* finding_;
  QPushButton* find_;
  QLabel* hint_;
  CandidateGrid* candidates_;
};

}  // namespace proxlens::ui
