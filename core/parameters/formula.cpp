#include "core/parameters/formula.h"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"

namespace proxlens {
namespace {

constexpr std::size_t longestFormula = 500;

// What people copy from a paper, from this manual or from Python.
constexpr std::pair<std::string_view, std::string_view> formulaSpellings[] = {
    {"**", "^"}, {"−", "-"},  {"·", "*"},     {"×", "*"},    {"²", "^2"}, {"³", "^3"},
    {"ᵀ", ""},   {"₁", "1"},  {"₂", "2"},     {"√", "sqrt"}, {"π", "pi"}, {"≤", "<="},
    {"≥", ">="}, {"\t", " "}, {"α", "alpha"}, {"β", "beta"}};

constexpr std::pair<const char*, double (*)(double)> formulaFunctions[] = {
    {"sqrt", [](double x) { return std::sqrt(x); }},
    {"exp", [](double x) { return std::exp(x); }},
    {"log", [](double x) { return std::log(x); }},
    {"ln", [](double x) { return std::log(x); }},
    {"log10", [](double x) { return std::log10(x); }},
    {"abs", [](double x) { return std::abs(x); }},
    {"sign", [](double x) { return x == 0 ? 0 : std::copysign(1.0, x); }},
    {"floor", [](double x) { return std::floor(x); }},
    {"sin", [](double x) { return std::sin(x); }},
    {"cos", [](double x) { return std::cos(x); }},
    {"tan", [](double x) { return std::tan(x); }},
    {"atan", [](double x) { return std::atan(x); }},
    {"sinh", [](double x) { return std::sinh(x); }},
    {"cosh", [](double x) { return std::cosh(x); }},
    {"tanh", [](double x) { return std::tanh(x); }}};

std::string inAscii(std::string_view typed) {
  std::string text(trimmed(typed));
  for (const auto& [from, to] : formulaSpellings) {
    for (std::size_t at = text.find(from); at != text.npos; at = text.find(from, at + to.size()))
      text.replace(at, from.size(), to);
  }
  return text;
}

// The parser would take these for an assignment or a string.
void refuseStatements(const std::string& text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    const bool compares =
        text[i + 1] == '=' || (i > 0 && std::string_view("<>=!").find(text[i - 1]) != text.npos);
    if (letter == '=' && !compares) {
      throw InputError(fmt::format(
          "{} has an equals sign. Give only what stands to its right, or compare by ==.",
          quotedName(text)));
    }
    if (letter < ' ' || letter > '~' || letter == '"') {
      throw InputError(fmt::format("{} has a character that no formula takes, at place {}.",
                                   quotedName(text), i + 1));
    }
  }
}

void defineFunctions(mu::Parser& parser) {
  using Many = double (*)(const double*, int);
  using Two = double (*)(double, double);
  parser.ClearFun();
  parser.ClearConst();
  parser.DefineConst("pi", std::numbers::pi);
  for (const auto& [name, function] : formulaFunctions) parser.DefineFun(name, function);
  parser.DefineFun("mod", Two([](double x, double y) { return std::fmod(x, y); }));
  parser.DefineFun("min", Many([](const double* x, int n) { return *std::min_element(x, x + n); }));
  parser.DefineFun("max", Many([](const double* x, int n) { return *std::max_element(x, x + n); }));
}

}  // namespace

struct Formula::Parsed {
  std::string text;
  std::vector<double> values;
  std::set<std::string, std::less<>> used;
  mu::Parser parser;
};

Formula::Formula(std::string_view text, const std::vector<std::string>& variables)
    : parsed_(std::make_unique<Parsed>()) {
  if (text.size() > longestFormula)
    throw InputError(fmt::format("A formula has at most {} characters.", longestFormula));
  auto& [ascii, values, used, parser] = *parsed_;
  ascii = inAscii(text);
  if (ascii.empty()) throw InputError("The formula is empty.");
  refuseStatements(ascii);
  values.resize(variables.size());
  try {
    defineFunctions(parser);
    for (std::size_t i = 0; i < variables.size(); ++i) parser.DefineVar(variables[i], &values[i]);
    parser.SetExpr(ascii);
    parser.Eval();
    if (parser.GetNumResults() != 1) {
      throw InputError(
          fmt::format("{} is a list. Decimals take a point, not a comma.", quotedName(ascii)));
    }
    for (const auto& [name, place] : parser.GetUsedVar()) used.insert(name);
    parser.Eval();  // Asking for the variables has dropped the compiled form.
  } catch (const mu::ParserError& error) {
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN) {
      throw InputError(fmt::format("{} has the unknown {}. Its variables are {}.",
                                   quotedName(ascii), quotedName(trimmed(error.GetToken())),
                                   listed(variables, "and")));
    }
    std::string cause = error.GetMsg();
    if (!cause.ends_with('.')) cause += '.';
    throw InputError(fmt::format("{} is not a formula. {}", quotedName(ascii), cause));
  }
}

Formula::Formula(Formula&& other) noexcept = default;
Formula& Formula::operator=(Formula&& other) noexcept = default;
Formula::~Formula() = default;

const std::string& Formula::text() const {
  return parsed_->text;
}

bool Formula::uses(std::string_view variable) const {
  return parsed_->used.contains(variable);
}

double Formula::operator()(std::span<const double> values) {
  std::ranges::copy(values, parsed_->values.begin());
  return parsed_->parser.Eval();
}

}  // namespace proxlens
