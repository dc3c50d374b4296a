#pragma once

#include "core/io/formats/stack_description.h"

namespace proxlens {

// The part of OME-XML (schema 2016-06) that lays out and calibrates its images.
struct OmeDocument {
  // A TiffData element, which puts a run of planes on a run of directories.
  struct Run {
    Index z = 0;
    Index channel = 0;
    Index timePoint = 0;
    Index directory = 0;
    Index count = 0;  // 0 where it is not given.
    bool directoryGiven = false;
    // Both are empty for the file that holds the XML.
    std::string uuid;
    std::string file;
  };

  // A further axis, such as phases or angles, that is folded into another and runs faster than it.
  struct Modulo {
    char along = 'Z';
    Index count = 1;
    std::string type;
  };

  struct Series {
    std::string name;
    StackDescription stack;  // Its channels count each sample of a page.
    Index samples = 0;       // In a pixel of a page, where a Channel element gives them.
    std::vector<Run> runs;
    std::vector<Modulo> modulos;
  };

  std::string uuid;          // Of the file that holds it.
  std::string metadataFile;  // Where the rest is, for a file that holds only pixels.
  std::string metadataUuid;
  std::vector<Series> series;
};

// Empty for any other text. Every count is from 1 to 2^20.
OmeDocument parseOme(std::string_view text);
// The UUID of the file that holds this text, of which the start is enough; empty where it has none.
std::string parseOmeUuid(std::string_view text);

}  // namespace proxlens
