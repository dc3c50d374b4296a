#include "core/teaching/rewording.h"

#include <algorithm>
#include <iterator>

#include "core/base/text.h"

namespace proxlens {
namespace {

using Trigrams = std::vector<std::string>;  // Sorted.

Trigrams trigramsOf(const std::string& text) {
  const std::string padded = "  " + lowerCase(text) + "  ";
  Trigrams trigrams;
  for (std::size_t at = 0; at + 3 <= padded.size(); ++at) trigrams.push_back(padded.substr(at, 3));
  std::ranges::sort(trigrams);
  return trigrams;
}

std::vector<Trigrams> trigramsOf(const std::vector<LessonWording>& wordings,
                                 std::string LessonWording::*part) {
  std::vector<Trigrams> all;
  all.reserve(wordings.size());
  for (const LessonWording& wording : wordings) all.push_back(trigramsOf(wording.*part));
  return all;
}

// The Sørensen–Dice coefficient, from 0 to 1.
double likeness(const Trigrams& first, const Trigrams& second) {
  Trigrams common;
  std::ranges::set_intersection(first, second, std::back_inserter(common));
  return 2.0 * common.size() / (first.size() + second.size());
}

}  // namespace

std::vector<std::optional<int>> matchWordings(const std::vector<LessonWording>& earlier,
                                              const std::vector<LessonWording>& now) {
  struct Pair {
    double score = 0;
    int earlier = 0;
    int now = 0;
  };
  const std::vector<Trigrams> oldTexts = trigramsOf(earlier, &LessonWording::text);
  const std::vector<Trigrams> newTexts = trigramsOf(now, &LessonWording::text);
  const std::vector<Trigrams> oldSurroundings = trigramsOf(earlier, &LessonWording::beside);
  const std::vector<Trigrams> newSurroundings = trigramsOf(now, &LessonWording::beside);
  std::vector<Pair> pairs;
  for (int from = 0; from < std::ssize(earlier); ++from) {
    for (int to = 0; to < std::ssize(now); ++to) {
      const double alike = likeness(oldTexts[from], newTexts[to]);
      if (alike < 0.5) continue;
      // An unchanged text comes before any changed one, whatever stands beside them.
      const double unchanged = earlier[from].text == now[to].text ? 1 : 0;
      const double placed = likeness(oldSurroundings[from], newSurroundings[to]);
      pairs.push_back({unchanged + alike + placed / 4, from, to});
    }
  }
  std::ranges::stable_sort(pairs, std::greater(), &Pair::score);
  std::vector<std::optional<int>> matches(earlier.size());
  std::vector<bool> taken(now.size());
  for (const Pair& pair : pairs) {
    if (matches[pair.earlier] || taken[pair.now]) continue;
    matches[pair.earlier] = pair.now;
    taken[pair.now] = true;
  }
  return matches;
}

}  // namespace proxlens
