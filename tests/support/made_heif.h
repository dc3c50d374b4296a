#pragma once

#include <string>
#include <vector>

namespace proxlens::test {

struct HeifReference {
  std::string type;
  int from = 0;
  std::vector<int> to;
};

struct HeicLayout {
  std::vector<HeifReference> references;
  int primary = 1;
  bool toneMapped = true;  // Item 3 is made of items 1 and 2. Otherwise it is a second picture.
  std::string auxiliaryType = "urn:com:apple:photo:2020:aux:hdrgainmap";  // Of item 2.
  std::string brands = "mif1heictmap";
  bool openEnded = false;  // The last box states no size.
};

// A HEIC file of 64×64 pixels. Items 1 and 3 are a grey of 200 and item 2 one of 40. Item 4 is XMP
// whose recipe is "{}".
std::string madeHeic(HeicLayout layout);

}  // namespace proxlens::test
