#pragma once

#include <string>
#include <vector>

// What of a FITS header names a person, a place or a device.

namespace proxlens {

enum class FitsDisclosure {
  all,
  // Without the observatory's name and position, and the horizontal coordinates and local times
  // from which that follows.
  withoutSite,
  // Only the cards that are known to describe the sky and the exposure.
  anonymous
};

// Those that may be saved, with no folder in them. A header never becomes empty, since having one
// is what marks a frame of the sky.
std::vector<std::string> disclosedCards(const std::vector<std::string>& cards,
                                        FitsDisclosure disclosure);

// Metadata::fitsTables with the other cards of each header blanked.
std::string anonymousTables(std::string tables);

}  // namespace proxlens
