#pragma once

#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <vector>

namespace proxlens::test {

// Changes the fields of a project.json so that it stays well-formed, as a faulty program or an edit
// by hand would. Any two numbers name a change.
class ManifestChanger {
 public:
  using Json = nlohmann::json;

  explicit ManifestChanger(const std::string& manifest) : manifest_(Json::parse(manifest)) {
    std::set<std::string> fields;
    const Json flat = manifest_.flatten();
    for (const auto& leaf : flat.items()) {
      for (Json::json_pointer at(leaf.key()); !at.empty(); at = at.parent_pointer())
        fields.insert(at.to_string());
    }
    fields_.assign(fields.begin(), fields.end());
  }

  // Returns the change in words.
  std::string change(std::size_t field, std::size_t way) {
    const Json::json_pointer at(fields_[field % fields_.size()]);
    if (!manifest_.contains(at)) return {};
    const Json numbers{0,    1,          2,     3,      -1,     0.5,   23,    40,
                       5000, 2147483647, 1e300, -1e300, 1e-300, "nan", "inf", "-inf"};
    const Json texts{"",    "auto",    "none",        "uint8",         "RGGB",    "T5Z8YX",
                     "3x3", "0,0,1,1", "20,15,30,30", "4000,4000,9,9", "learned", "stopped"};
    Json& value = manifest_[at];
    if (way % 8 == 0) {
      value = nullptr;
    } else if (way % 8 == 1) {
      value = namesake(at, way / 8);
    } else if (value.is_boolean()) {
      value = !value.get<bool>();
    } else if (value.is_string()) {
      value = texts[way / 8 % texts.size()];
    } else if (value.is_structured() && !value.empty()) {
      const auto item = std::next(value.begin(), static_cast<int>(way / 8 % value.size()));
      if (value.is_array() && way % 2 == 0) {
        value.push_back(Json(*item));
      } else {
        value.erase(item);
      }
    } else {
      const Json& number = numbers[way / 8 % numbers.size()];
      value = value.is_array() ? Json::array({number}) : number;
    }
    return at.to_string() + " = " + value.dump().substr(0, 80) + "; ";
  }

  std::string text() const { return manifest_.dump(); }

 private:
  // The value of another field of the same name, which fits its kind but not its place.
  Json namesake(const Json::json_pointer& at, std::size_t which) const {
    std::vector<Json::json_pointer> others;
    for (const std::string& field : fields_) {
      if (field.ends_with('/' + at.back()) && manifest_.contains(Json::json_pointer(field)))
        others.emplace_back(field);
    }
    return others.empty() ? Json() : manifest_[others[which % others.size()]];
  }

  Json manifest_;
  std::vector<std::string> fields_;
};

}  // namespace proxlens::test
