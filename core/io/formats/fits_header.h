#pragma once

#include <string>
#include <string_view>

#include "core/io/formats/format.h"

namespace proxlens {

inline constexpr Index fitsBlock = 2880;
inline constexpr std::size_t fitsCardLength = 80;
inline constexpr std::size_t fitsKeywordLength = 8;

// Our own keywords, for what FITS has no convention for.
inline constexpr const char* fitsAxesKey =
    "PLAXES";  // From X, Y, Z, C, S (colour), T and - (of one).
inline constexpr const char* fitsRecipeKey = "PLRECIPE";
inline constexpr const char* fitsSpacingKeys[] = {"PLSIZEX", "PLSIZEY", "PLSIZEZ"};
inline constexpr const char* fitsIntervalKey = "PLFRAME";
inline constexpr const char* fitsChannelKey = "PLCH";  // With the channel's number, from 1.
inline constexpr Index fitsNamedChannels = 9999;       // More would not fit in a keyword.

std::string_view fitsKeyword(std::string_view card);

// The cards that stay valid for a processed copy of the picture, made printable ASCII.
std::vector<std::string> portableCards(const std::vector<std::string>& cards);

// Without those that refer to tables of distortion, for a file that lacks the tables.
std::vector<std::string> withoutTableCards(std::vector<std::string> cards);

// Whether these are letters as in PLAXES: X, Y, and then each of the others at most once.
bool areFitsAxes(std::string_view axes);
// The axes of a picture that are longer than 1, in our usual order.
std::string usualFitsAxes(const ImageHeader& header);

std::unique_ptr<ImageSource> openFits(std::unique_ptr<ByteSource> bytes,
                                      const ReadOptions& options);

}  // namespace proxlens
