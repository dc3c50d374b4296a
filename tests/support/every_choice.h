#pragma once

#include <string>
#include <vector>

#include "core/model/catalogue.h"

namespace proxlens::test {

// Every entry of a catalogue but auto, spelt as on the command line, so that a new term is tested
// without a word more. A parameter that is in `values` takes that number; any other that is on auto
// takes 1.
std::vector<std::string> everyEntry(const Catalogue& catalogue,
                                    const std::map<std::string, double>& values = {});

// The same, and more for each further word of a parameter, and each value of a short whole range.
std::vector<std::string> everyVariant(const Catalogue& catalogue,
                                      const std::map<std::string, double>& values = {});

}  // namespace proxlens::test
