#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <functional>
#include <vector>

#include "core/recipe/recipe.h"

class QBoxLayout;

namespace proxlens::ui {

class Session;

// The rest of a recipe: constraint, boundary, limits, precision, start, mask and light.
class AdvancedSection : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(AdvancedSection)

 public:
  explicit AdvancedSection(Session& session);

 private:
  using Read = std::function<std::string(const Recipe&)>;
  using Write = std::function<void(Recipe&, const std::string&)>;

  void addChoice(const QString& title, const Catalogue& catalogue, Choice Recipe::*member);
  void addField(Parameter parameter, const Read& read, const Write& write);
  void addSwitch(const QString& name, const QString& text, const QString& help,
                 bool Recipe::*member);
  // Says why the run has departed from a setting that has no auto of its own.
  void addNote(const std::string& setting);
  QString reasonFor(const std::string& setting) const;
  void addLimits();
  void addFiles();

  Session& session_;
  QBoxLayout* column_;
  std::vector<std::function<void()>> updates_;
};

}  // namespace proxlens::ui
