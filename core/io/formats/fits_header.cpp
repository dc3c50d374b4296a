#include "core/io/formats/fits_header.h"

#include <algorithm>

#include "core/base/text.h"

namespace proxlens {
namespace {

bool describesStorage(std::string_view keyword) {
  for (const std::string_view name :
       {"SIMPLE",  "XTENSION", "BITPIX",   "EXTEND",   "PCOUNT",    "GCOUNT",     "GROUPS",
        "BSCALE",  "BZERO",    "BLANK",    "DATAMIN",  "DATAMAX",   "CHECKSUM",   "DATASUM",
        "EXTNAME", "EXTVER",   "EXTLEVEL", "INHERIT",  "NEXTEND",   "ROWORDER",   "LONGSTRN",
        "END",     "BLOCKED",  "ZHECKSUM", "ZDATASUM", fitsAxesKey, fitsRecipeKey}) {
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

}  // namespace proxlens
