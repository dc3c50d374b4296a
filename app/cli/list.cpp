#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "app/cli/console.h"
#include "app/cli/help.h"
#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/experiments/experiment.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/samples/samples.h"
#include "core/solvers/catalogue.h"

namespace proxlens::cli {
namespace {

using Json = nlohmann::ordered_json;

// The columns at which text begins, in the list of all and in that of one family.
constexpr std::size_t titleColumn = 26;
constexpr std::size_t detailColumn = 22;

struct Family {
  std::string name;
  std::string usage;
  Catalogue catalogue;
};

std::vector<Family> families() {
  Catalogue pictures{"sample"};
  for (const Sample& sample : samples()) {
    pictures.entries.push_back({sample.name, sample.title, sample.summary, {}, sample.credit});
  }
  return {{"methods", "--method", methodCatalogue()},
          {"psfs", "--psf", psfCatalogue()},
          {"noises", "--noise", noiseCatalogue()},
          {"priors", "--prior", priorCatalogue()},
          {"constraints", "--constraint", constraintCatalogue()},
          {"flaws", "--flaws", flawCatalogue()},
          {"boundaries", "--boundary", boundaryCatalogue()},
          {"samples", "sample:NAME", pictures},
          {"experiments", "reproduce NAME", experimentCatalogue()}};
}

std::vector<std::string> familyNames() {
  std::vector<std::string> names;
  for (const Family& family : families()) names.push_back(family.name);
  return names;
}

Json fieldsOf(const Parameter& parameter) {
  constexpr const char* kinds[] = {"real", "integer", "word", "path", "formula"};
  const bool numeric = parameter.kind <= Parameter::Kind::integer;
  const auto number = numeric ? parseNumber(parameter.defaultValue) : std::nullopt;
  return {{"key", parameter.key},
          {"kind", kinds[static_cast<int>(parameter.kind)]},
          {"default", number ? Json(*number) : Json(parameter.defaultValue)},
          {"minimum", numeric ? Json(parameter.minimum) : Json()},
          {"maximum", numeric ? Json(parameter.maximum) : Json()},
          {"words", parameter.words},
          {"unit", parameter.unit},
          {"symbol", parameter.symbol},
          {"help", parameter.help}};
}

Json fieldsOf(const Catalogue& catalogue) {
  Json entries = Json::array();
  for (const Entry& entry : catalogue.entries) {
    Json parameters = Json::array();
    for (const Parameter& parameter : entry.parameters) parameters.push_back(fieldsOf(parameter));
    entries.push_back({{"name", entry.name},
                       {"title", entry.title},
                       {"summary", entry.summary},
                       {"citation", entry.citation},
                       {"parameters", parameters}});
    if (!entry.group.empty()) entries.back()["family"] = entry.group;
  }
  return entries;
}

std::string rangeOf(const Parameter& parameter) {
  return parameter.allowed() + (parameter.unit.empty() ? "" : " (" + parameter.unit + ")");
}

std::string textOf(const Family& family, bool detailed) {
  std::string text = fmt::format("{} ({})\n", family.name, family.usage);
  std::string group;
  for (const Entry& entry : family.catalogue.entries) {
    if (std::exchange(group, entry.group) != entry.group)
      text += fmt::format("{} {}:\n", detailed ? "\n==" : "", group);
    if (!detailed) {
      text += hanging("  " + entry.name, entry.title, titleColumn);
      continue;
    }
    text += '\n' + hanging(entry.name, entry.title + ". " + entry.summary, detailColumn);
    if (!entry.citation.empty()) text += hanging("", entry.citation, detailColumn);
    for (const Parameter& parameter : entry.parameters) {
      text +=
          hanging(fmt::format("  {}={}", parameter.key, parameter.defaultValue),
                  fmt::format("{} Takes {}.", parameter.help, rangeOf(parameter)), detailColumn);
    }
  }
  return text + '\n';
}

// Text that stays inside one cell of a Markdown table.
std::string cell(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '|' || letter == '*' || letter == '<') escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

std::string markdownOf(const Family& family) {
  std::string text = fmt::format("\n## `{}`\n", family.usage);
  for (const Entry& entry : family.catalogue.entries) {
    text += fmt::format("\n### `{}`: {}\n\n{}\n", entry.name, entry.title, cell(entry.summary));
    if (!entry.group.empty()) text += fmt::format("Family: {}.\n", entry.group);
    if (!entry.citation.empty()) text += fmt::format("Source: {}\n", cell(entry.citation));
    if (!entry.parameters.empty())
      text += "\n| key | default | values | meaning |\n|---|---|---|---|\n";
    for (const Parameter& parameter : entry.parameters) {
      text +=
          fmt::format("| `{}` | {} | {} | {}{} |\n", parameter.key, cell(parameter.defaultValue),
                      rangeOf(parameter), parameter.symbol.empty() ? "" : parameter.symbol + ". ",
                      cell(parameter.help));
    }
  }
  return text;
}

ExitCode runList(const Arguments& arguments) {
  Console console(arguments);
  const std::string wanted = lowerCase(arguments.text("family"));
  const bool markdown = arguments.has("markdown");
  std::string text = markdown ? "# Parameters\n\nEvery choice, with its parameters. A choice is "
                                "written `name` or `name:key=value,key=value`.\nThis page is the "
                                "output of `proxlens-cli list --markdown`.\n"
                              : "";
  Json fields = Json::object();
  for (const Family& family : families()) {
    if (!wanted.empty() && wanted != family.name) continue;
    fields[family.name] = fieldsOf(family.catalogue);
    if (!markdown) {
      text += textOf(family, !wanted.empty());
    } else if (!wanted.empty() || family.usage.starts_with("--")) {
      text += markdownOf(family);
    }
  }
  if (fields.empty()) {
    throw InputError(
        fmt::format("There is no list '{}'. {}", wanted, suggestion(wanted, familyNames())));
  }
  if (wanted.empty() && !markdown)
    text += "Name a list to see its parameters: proxlens-cli list psfs";
  console.result(text, std::move(fields));
  return exitDone;
}

}  // namespace

Command listCommand() {
  return {"list",
          "List the methods, PSFs, noises, priors, samples or experiments",
          "Lists what can be chosen. With a family named, it gives each entry's parameters, their "
          "defaults and their ranges.",
          joined({{{.name = "family",
                    .value = "FAMILY",
                    .help = listed(familyNames(), "or") + ".",
                    .words = familyNames(),
                    .positional = true},
                   {"markdown", "", "Print the parameter reference as Markdown."}},
                  Console::options()}),
          {"list psfs", "list methods --json"},
          runList};
}

}  // namespace proxlens::cli
