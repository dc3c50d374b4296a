#pragma once

#include <QScrollArea>
#include <functional>
#include <optional>
#include <vector>

#include "core/parameters/choice.h"

namespace proxlens::ui {

class ParameterField;

// A method's name in full, above a field for each of its parameters.
class MethodFields : public QScrollArea {
 public:
  // It returns why a value cannot be taken, or nothing where it was.
  using Edit = std::function<QString(const std::string& key, const std::string& value)>;

  // The Tab key comes here from `above`.
  MethodFields(QWidget* above, Edit edit);

  void setMethod(const std::optional<Choice>& method);

 private:
  void rebuild();

  QWidget* above_;
  Edit edit_;
  std::optional<Choice> method_;
  std::vector<ParameterField*> fields_;
};

}  // namespace proxlens::ui
