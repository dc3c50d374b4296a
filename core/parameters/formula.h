#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace proxlens {

// An expression that the user typed. It has numbers, its variables, arithmetic, comparisons and a
// fixed list of mathematical functions, so it can only compute, and in a time that its length
// bounds. One formula serves one thread at a time.
class Formula {
 public:
  // Throws InputError that names the fault.
  Formula(std::string_view text, const std::vector<std::string>& variables);
  Formula(Formula&& other) noexcept;
  Formula& operator=(Formula&& other) noexcept;
  ~Formula();

  // In plain ASCII: "x₁²" has become "x1^2".
  const std::string& text() const;
  bool uses(std::string_view variable) const;
  // With a value for each variable, in their order. It allocates nothing.
  double operator()(std::span<const double> values);

 private:
  struct Parsed;
  std::unique_ptr<Parsed> parsed_;
};

}  // namespace proxlens
