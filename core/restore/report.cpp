#include "core/restore/report.h"

#include <algorithm>

namespace proxlens {

void Report::decide(Decision decision) {
  std::erase_if(decisions, [&](const Decision& earlier) {
    return earlier.setting == decision.setting && earlier.channel == decision.channel;
  });
  decisions.push_back(std::move(decision));
}

void Report::decide(const std::string& setting, std::optional<Index> channel, const Choice& asked,
                    const Choice& became, const Reason& common,
                    const std::map<std::string, Reason>& byKey) {
  const bool sameEntry = asked.name() == became.name();
  if (!sameEntry) decide({setting, channel, became.name(), common});
  const Choice before = sameEntry ? asked : Choice(became.entry());
  for (const Parameter& parameter : became.entry().parameters) {
    const std::string& value = became.text(parameter.key);
    if (value == before.text(parameter.key)) continue;
    const auto own = byKey.find(parameter.key);
    decide(
        {setting + '.' + parameter.key, channel, value, own != byKey.end() ? own->second : common});
  }
}

void Report::warn(const std::vector<std::string>& more) {
  addWarnings(warnings, more);
}

void Report::append(const Report& later) {
  for (const Decision& decision : later.decisions) decide(decision);
  warn(later.warnings);
  if (!verdict) verdict = later.verdict;
  flaws.insert(flaws.end(), later.flaws.begin(), later.flaws.end());
  if (stars.empty()) stars = later.stars;
  checks.insert(checks.end(), later.checks.begin(), later.checks.end());
  rejected.insert(rejected.end(), later.rejected.begin(), later.rejected.end());
}

const Decision* findDecision(const std::vector<Decision>& decisions, std::string_view setting,
                             Index channel) {
  const auto found = std::ranges::find_if(decisions, [&](const Decision& decision) {
    return decision.setting == setting && decision.channel.value_or(channel) == channel;
  });
  return found == decisions.end() ? nullptr : &*found;
}

void addWarnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
  for (const std::string& warning : more) {
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  }
}

}  // namespace proxlens
