#pragma once

#include "core/io/formats/stack_description.h"
#include "core/io/formats/tiff_contents.h"

namespace proxlens {

// Each gives nothing for a file of another program's. They choose the series, with its names and
// warnings in the header, and may leave the file at any directory.
std::optional<StackDescription> describeLsm(TiffContents& tiff, const ReadOptions& options,
                                            ImageHeader& header);
std::optional<StackDescription> describeOme(TiffContents& tiff, const ReadOptions& options,
                                            ImageHeader& header);
std::optional<StackDescription> describeMicroManager(TiffContents& tiff, const ReadOptions& options,
                                                     ImageHeader& header);

}  // namespace proxlens
