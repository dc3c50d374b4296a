#include "core/io/embedded/fits_privacy.h"

#include <QRegularExpression>

#include "core/io/embedded/file_names.h"
#include "core/io/formats/fits_header.h"

namespace proxlens {
namespace {

bool matchesCard(const QRegularExpression& pattern, std::string_view text) {
  return pattern.match(QString::fromLatin1(QByteArrayView(text))).hasMatch();
}

bool isCommentary(std::string_view card) {
  const std::string_view keyword = fitsKeyword(card);
  return keyword.empty() || keyword == "COMMENT" || keyword == "HISTORY";
}

// Each observatory and each program has its own keywords, so they are known by their stems, and by
// the words of their comments.
bool tellsSite(std::string_view card) {
  static const QRegularExpression keywords(
      R"(SITE|OBSGEO|GEO[-_ ]?(LAT|LON|EL|ALT|[XYZBLH]\b)|GPS|LOCAT|OBSERVAT|LATITUD|LONGITU)"
      R"(|ALTITUD|ELEVAT|AZIM|ZENITH|AIRM|PARANG|TIMEZONE|-LOC\b|LOCALTIM|CITY\b(?<!VELOCITY))"
      R"(|COUNTRY|(\b|_|OBS|TEL|OBJCT|CENT|MNT)_?(LAT|LON|LONG|LNG|ALT|ELEV|EL|AZ|HA|LST|ZD)(\b|_|OBS))"
      R"(|^(ST|ORIGIN|HEIGHT)\b)",
      QRegularExpression::CaseInsensitiveOption);
  static const QRegularExpression words(
      R"(\b(site|observatory|location|GPS|lat|lon|latitude|longitude|altitude|elevation|azimuth)\b)"
      R"(|SITE(LAT|LON|EL)|OBSGEO)",
      QRegularExpression::CaseInsensitiveOption);
  static const QRegularExpression ofSky(R"(galactic|ecliptic|helio|carrington|solar)",
                                        QRegularExpression::CaseInsensitiveOption);
  if (!isCommentary(card) && matchesCard(keywords, card.substr(0, card.find('=')))) return true;
  return matchesCard(words, card) && !matchesCard(ofSky, card);
}

bool describesSkyOrExposure(std::string_view card) {
  static const QRegularExpression keywords(
      // World coordinates, their distortions, and the tables of those.
      R"(^(WCS(AXES|NAME)[A-Z]?|C(TYPE|UNIT|RVAL|RPIX|DELT|ROTA)\d+[A-Z]?|(CD|PC|PV|PS)\d+_\d+[A-Z]?)"
      R"(|PC\d{6}|(LON|LAT)POLE[A-Z]?|EQUINOX[A-Z]?|EPOCH|RADEC?SYS[A-Z]?|REST(FRE?Q|WAV)[A-Z]?)"
      R"(|SPECSYS[A-Z]?|VELREF|[AB]P?_(ORDER|DMAX|\d+_\d+)|C[PQ](DIS|ERR)\d+|D[PQ]\d+|AXISCORR)"
      R"(|D2IM(DIS|ERR)?\d*|LTV\d|LTM\d_\d)"
      // The target, the time and the exposure.
      R"(|OBJECT|OBJCT(RA|DEC)|RA|DEC|(DATE|MJD)-(OBS|BEG|AVG|END)|TIME-OBS|JD|MJD|MJDREF[IF]?)"
      R"(|TIMESYS|EXPTIME|EXPOSURE|LIVETIME|STACKCNT|NCOMBINE|FILTER|IMAGETYP|BUNIT|BMAJ|BMIN|BPA)"
      R"(|E?GAIN|OFFSET|PEDESTAL|RDNOISE|SATURATE|[XY]BINNING|[XY]PIXSZ|PIXSCALE|FOCALLEN)"
      R"(|BAYERPAT|COLORTYP|[XY]BAYROFF|MAGZERO|MAGZP|PHOT(FLAM|FNU|PLAM|ZPT))"
      // The layout of an extension.
      R"(|XTENSION|BITPIX|NAXIS\d*|[PG]COUNT|EXT(NAME|VER)|BSCALE|BZERO|TFIELDS|THEAP|END)"
      R"(|T(TYPE|FORM|UNIT|DIM|SCAL|ZERO|NULL|BCOL)\d+)$)");
  return matchesCard(keywords, fitsKeyword(card));
}

bool mayDisclose(std::string_view card, FitsDisclosure disclosure) {
  return disclosure == FitsDisclosure::all || describesSkyOrExposure(card) ||
         (disclosure == FitsDisclosure::withoutSite && !tellsSite(card));
}

// Where a card has text: the whole of a commentary, or what is between the quotes of a value.
std::pair<std::size_t, std::size_t> textSpanOf(std::string_view card) {
  if (isCommentary(card)) return {std::min(fitsKeywordLength, card.size()), card.size()};
  const std::size_t open = card.find('\'');
  if (open == card.npos || open > card.find('/')) return {0, 0};
  std::size_t close = open + 1;
  while (close < card.size() && (card[close] != '\'' || card.substr(close, 2) == "''"))
    close += card[close] == '\'' ? 2 : 1;
  return {open + 1, close};
}

// A long value goes on under CONTINUE, and a commentary that fills its card on the next of its
// kind.
bool continues(std::string_view earlier, std::string_view card) {
  return fitsKeyword(card) == "CONTINUE" ||
         (isCommentary(earlier) && earlier.size() >= fitsCardLength && earlier.back() != ' ' &&
          fitsKeyword(card) == fitsKeyword(earlier));
}

// The comment after a value is free text, which may name anyone.
std::string withDisclosedComment(const std::string& card, FitsDisclosure disclosure) {
  const std::size_t slash = card.find('/', textSpanOf(card).second);
  if (slash == card.npos) return card;
  if (disclosure == FitsDisclosure::anonymous)
    return card.substr(0, card.find_last_not_of(' ', slash - 1) + 1);
  return card.substr(0, slash + 1) + withoutFolders(card.substr(slash + 1));
}

}  // namespace

std::vector<std::string> disclosedCards(const std::vector<std::string>& cards,
                                        FitsDisclosure disclosure) {
  std::vector<std::string> kept;
  for (auto first = cards.begin(), end = first; first != cards.end(); first = end) {
    end = first + 1;
    while (end != cards.end() && continues(end[-1], *end)) ++end;
    if (!mayDisclose(*first, disclosure)) continue;
    std::string text;
    for (const std::string& card : std::span(first, end)) {
      const auto [from, to] = textSpanOf(card);
      if (text.ends_with('&')) text.pop_back();
      text += card.substr(from, to - from);
    }
    if (isCommentary(*first) && !mayDisclose("COMMENT " + text, disclosure)) continue;
    const std::string bare = withoutFolders(text);
    const auto [from, to] = textSpanOf(*first);
    if (bare == text) {
      for (const std::string& card : std::span(first, end))
        kept.push_back(withDisclosedComment(card, disclosure));
    } else if (isCommentary(*first)) {
      for (std::size_t at = 0; at < bare.size(); at += fitsCardLength - from)
        kept.push_back(first->substr(0, from) + bare.substr(at, fitsCardLength - from));
    } else if (from + bare.size() < fitsCardLength) {
      kept.push_back(
          withDisclosedComment(std::string(*first).replace(from, to - from, bare), disclosure));
    }
  }
  if (kept.empty() && !cards.empty()) kept.emplace_back("COMMENT The header was left out");
  return kept;
}

std::string anonymousTables(std::string tables) {
  bool inHeader = false;
  for (std::size_t at = 0; at + fitsCardLength <= tables.size(); at += fitsCardLength) {
    const std::string_view card = std::string_view(tables).substr(at, fitsCardLength);
    if (at % fitsBlock == 0 && card.starts_with("XTENSION= '")) inHeader = true;
    if (fitsKeyword(card) == "END") inHeader = false;
    if (inHeader && !describesSkyOrExposure(card))
      tables.replace(at, fitsCardLength, fitsCardLength, ' ');
  }
  return tables;
}

}  // namespace proxlens
