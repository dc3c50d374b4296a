#include "core/io/formats/fits_header.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"

namespace proxlens {
namespace {

bool describesStorage(std::string_view keyword) {
  for (const std::string_view name :
       {"SIMPLE",   "XTENSION",  "BITPIX",      "EXTEND",       "PCOUNT",   "GCOUNT",
        "GROUPS",   "BSCALE",    "BZERO",       "BLANK",        "DATAMIN",  "DATAMAX",
        "CHECKSUM", "DATASUM",   "EXTNAME",     "EXTVER",       "EXTLEVEL", "INHERIT",
        "NEXTEND",  "ROWORDER",  "LONGSTRN",    "END",          "BLOCKED",  "ZHECKSUM",
        "ZDATASUM", fitsAxesKey, fitsRecipeKey, fitsIntervalKey}) {
    if (keyword == name) return true;
  }
  return keyword.starts_with("NAXIS") || keyword.starts_with("PLSIZE") ||
         keyword.starts_with(fitsChannelKey);
}

}  // namespace

std::string_view fitsKeyword(std::string_view card) {
  return trimmed(card.substr(0, fitsKeywordLength));
}

std::vector<std::string> portableCards(const std::vector<std::string>& cards) {
  std::vector<std::string> kept;
  bool dropping = false;
  for (std::string card : cards) {
    card.resize(std::min(card.size(), fitsCardLength));
    std::ranges::replace_if(
        card, [](char letter) { return letter < ' ' || letter > '~'; }, ' ');
    if (fitsKeyword(card) != "CONTINUE") dropping = describesStorage(fitsKeyword(card));
    if (!dropping && !trimmed(card).empty()) kept.push_back(std::move(card));
  }
  return kept;
}

std::vector<std::string> withoutTableCards(std::vector<std::string> cards) {
  const bool lookUp = std::ranges::any_of(cards, [](const std::string& card) {
    return (card.starts_with("CPDIS") || card.starts_with("CQDIS")) &&
           lowerCase(card).find("'lookup") != std::string::npos;
  });
  std::erase_if(cards, [&](const std::string& card) {
    if (card.starts_with("D2IM") || card.starts_with("AXISCORR")) return true;
    const bool record = card.size() > 2 && (card.starts_with("DP") || card.starts_with("DQ")) &&
                        card[2] >= '1' && card[2] <= '9';
    return lookUp && (record || std::ranges::any_of(
                                    std::array{"CPDIS", "CQDIS", "CPERR", "CQERR", "NPOLEXT"},
                                    [&](const char* start) { return card.starts_with(start); }));
  });
  return cards;
}

bool areFitsAxes(std::string_view axes) {
  if (!axes.starts_with("XY") || axes.find_first_not_of("ZCST-", 2) != std::string_view::npos)
    return false;
  const auto count = [&](char name) { return std::ranges::count(axes, name); };
  return count('Z') <= 1 && count('C') + count('S') <= 1 && count('T') <= 1;
}

std::string usualFitsAxes(const ImageHeader& header) {
  std::string axes = "XY";
  if (header.shape.depth > 1) axes += 'Z';
  if (header.shape.channels > 1) axes += header.colour ? 'S' : 'C';
  if (header.timePoints > 1) axes += 'T';
  return axes;
}

}  // namespace proxlens
