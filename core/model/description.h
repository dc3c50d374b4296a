#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <string>

#include "core/parameters/choice.h"

namespace proxlens {

// The pieces from which priors and noise models describe themselves.

// A field with no default: a description that leaves it out does not compile.
template <class T>
class Required {
 public:
  template <std::convertible_to<T> Value>
  Required(Value value) : value_(value) {}

  operator T() const { return value_; }

 private:
  T value_;
};

template <class Result, class... Arguments>
class Required<Result(Arguments...)> {
 public:
  template <std::convertible_to<Result (*)(Arguments...)> Function>
  Required(Function function) : function_(function) {}

  Result operator()(Arguments... arguments) const { return function_(arguments...); }

 private:
  Result (*function_)(Arguments...);
};

// Makes a Product<float> or a Product<double>, from one lambda []<class T>(arguments) {...}.
template <template <class> class Product, class... Arguments>
class Factory {
 public:
  template <class Lambda>
  explicit Factory(Lambda lambda) : single_(bind<float>(lambda)), double_(bind<double>(lambda)) {}

  template <class T>
  std::unique_ptr<Product<T>> make(Arguments... arguments) const {
    if constexpr (std::is_same_v<T, float>) {
      return single_(arguments...);
    } else {
      return double_(arguments...);
    }
  }

 private:
  template <class T>
  using Function = std::function<std::unique_ptr<Product<T>>(Arguments...)>;

  template <class T, class Lambda>
  static Function<T> bind(Lambda lambda) {
    return [lambda](Arguments... arguments) -> std::unique_ptr<Product<T>> {
      return lambda.template operator()<T>(arguments...);
    };
  }

  Function<float> single_;
  Function<double> double_;
};

// Far beyond any real picture, and still finite in single precision.
constexpr double largestLevel = 1e30;

// The unit of a parameter that scales with the picture's values.
constexpr const char* levelUnit = "levels";

// Such a parameter, which may be left on auto.
Parameter levelParameter(std::string key, std::string label, std::string symbol,
                         std::string defaultValue, double minimum, std::string help);
// The parameter, shown only under "Advanced".
Parameter advanced(Parameter parameter);

Parameter backgroundParameter();  // b in Hx + b.
Parameter weightParameter();      // ρ.
Parameter deltaParameter();       // δ.

// For a formula: "3.2·10⁻⁷" where the choice gives a number, and otherwise the symbol.
std::string numberOrSymbol(const Choice& choice, std::string_view key, std::string_view symbol);

}  // namespace proxlens
