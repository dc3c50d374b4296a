#pragma once

#include "ui/session/editor.h"
#include "ui/session/run.h"

namespace proxlens::ui {

// The kernel that the editor's settings stand for, and the last one that was estimated.
class CurrentBlur {
 public:
  CurrentBlur(SessionSignals& announce, Notices& notices, const Editor& editor);

  // That of the settings, or of the estimate under way; empty while there is none.
  const Blur& psf() const { return psf_; }
  // What `auto` or `blind` made of the picture under these settings; null until it is known. It
  // stays as it is when the settings name another of its candidates.
  SharedVerdict verdict() const { return known() ? estimate_->verdict : nullptr; }
  // Where the blur of these settings need not be looked for again.
  std::optional<ChosenBlur> known(const SharedImage& data, const Recipe& recipe) const;
  std::optional<ChosenBlur> known() const;  // For the editor's.
  const std::optional<BlurEstimate>& estimate() const { return estimate_; }
  bool busy() const { return maker_.busy(); }

  void reset(std::optional<BlurEstimate> estimate);
  // Makes the kernel again if the settings name another, or there is none.
  void follow();
  // Takes the run's kernel, if it is that of the settings.
  void showThatOf(const Run& run);
  // Keeps what a run has estimated.
  void remember(const Run& run, const ChosenBlur& chosen);

 private:
  void show(Blur psf);

  SessionSignals& announce_;
  const Editor& editor_;
  Blur psf_;
  Recipe madeFor_;
  std::optional<BlurEstimate> estimate_;
  Background maker_;
};

}  // namespace proxlens::ui
