#pragma once

#include "ui/session/background.h"
#include "ui/session/document.h"
#include "ui/session/notices.h"

namespace proxlens::ui {

// The document, its settings, and the data that follows from the two. Changes of the settings come
// through Session, which makes each a step of undo.
class Editor {
 public:
  // Called as the data changes.
  struct Hooks {
    std::function<void()> replaced;   // There is other data, and no run has been made on it.
    std::function<void()> simulated;  // After `replaced`, where a simulation has ended.
    std::function<void()> failed;     // A simulation has failed.
  };

  Editor(SessionSignals& announce, Notices& notices, Hooks hooks);

  std::shared_ptr<const Document> document() const { return subject_.document; }
  // What a run would work on now. Its data is null while that is being simulated.
  const Subject& subject() const { return subject_; }
  const Settings& settings() const { return settings_; }
  bool simulating() const { return simulator_.busy(); }

  // The simulation blurs with the recipe's own PSF, and forms should keep it so.
  bool blursLinked() const;
  void setBlursLinked(bool on) { blursLinked_ = on; }

  // There are kept runs, studies, or changes to the settings of a file, that were never saved.
  bool modified() const { return modified_; }
  void setModified(bool on);
  // Counts the changes, so that a save which takes time can tell whether it holds them all.
  int revision() const { return revision_; }

  // Starts afresh, and announces nothing.
  void reset(Subject subject, Settings settings);
  // The same picture with another truth.
  void replaceDocument(std::shared_ptr<const Document> document);
  // `known` has the data of those settings, which then need not be simulated again.
  void apply(const Settings& settings, const Subject* known = nullptr);
  void makeData();

 private:
  void replaceData(Subject made);

  SessionSignals& announce_;
  Hooks hooks_;
  Subject subject_;
  Settings settings_;
  bool blursLinked_ = true;
  bool modified_ = false;
  int revision_ = 0;
  Background simulator_;
};

}  // namespace proxlens::ui
