#pragma once

#include <string_view>

#include "ui/classwork/notebook.h"

namespace proxlens::ui {

// What a page to hand in tells a program. Nothing in one that was read can be trusted.
struct HandIn {
  Q_DECLARE_TR_FUNCTIONS(HandIn)

 public:
  QString lesson;  // Its file's name without ".md". A page of ProxLens 0.2 has none.
  bool builtIn = false;
  QString title;
  QString student;
  QString saved;          // The date and time, as in ISO 8601; or the date alone.
  QStringList exercises;  // The keys of the notebook's answers, in the order of the lesson.
  Notebook notebook;
  // A page of ProxLens 0.2 holds no Markdown, but tells which predictions were right.
  bool fromVisibleText = false;
  std::map<QString, QString> rightChoices;

  // For the head of the page.
  QString asHtmlElement() const;
  // From a page's bytes. Throws InputError with the cause, where it is damaged or no hand-in.
  static HandIn read(std::string_view page);
  // From what the element holds. Throws InputError.
  static HandIn fromJson(const QByteArray& text);

 private:
  static HandIn readVisibleText(const QString& page);
};

}  // namespace proxlens::ui
