#include "tests/support/every_choice.h"

namespace proxlens::test {

std::vector<std::string> everyEntry(const Catalogue& catalogue,
                                    const std::map<std::string, double>& values) {
  std::vector<std::string> all;
  for (const Entry& entry : catalogue.entries) {
    if (entry.name == "auto") continue;
    Choice choice(entry);
    for (const Parameter& parameter : entry.parameters) {
      if (values.contains(parameter.key)) {
        choice.set(parameter.key, values.at(parameter.key));
      } else if (parameter.defaultValue == "auto") {
        choice.set(parameter.key, 1);
      }
    }
    all.push_back(choice.toString());
  }
  return all;
}

std::vector<std::string> everyVariant(const Catalogue& catalogue,
                                      const std::map<std::string, double>& values) {
  std::vector<std::string> all;
  for (const std::string& text : everyEntry(catalogue, values)) {
    all.push_back(text);
    const Choice choice = Choice::parse(text, catalogue);
    for (const Parameter& parameter : choice.entry().parameters) {
      std::vector<std::string> words;
      if (parameter.kind == Parameter::Kind::word) words = parameter.words;
      if (parameter.kind == Parameter::Kind::integer &&
          parameter.maximum - parameter.minimum <= 3) {
        for (auto value = static_cast<int>(parameter.minimum); value <= parameter.maximum; ++value)
          words.push_back(std::to_string(value));
      }
      for (const std::string& word : words) {
        if (word != choice.text(parameter.key))
          all.push_back(Choice(choice).set(parameter.key, word).toString());
      }
    }
  }
  return all;
}

}  // namespace proxlens::test
