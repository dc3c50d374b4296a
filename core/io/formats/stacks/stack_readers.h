#pragma once

#include "core/io/formats/stack_description.h"
#include "core/io/formats/tiff_contents.h"

namespace proxlens {

// Each gives nothing for a file of another program's. They choose the series, with its names and
// warnings in the header, and may leave the file at any directory.
std::optional<StackDescription> describeLsm(TiffContents& tiff, const ReadOptions& options,
                                            ImageHeader& header);
// A `companion` file's OME-XML overrules the file's own.
std::optional<StackDescription> describeOme(TiffContents& tiff, const ReadOptions& options,
                                            ImageHeader& header,
                                            const std::filesystem::path& companion);
std::optional<StackDescription> describeMicroManager(TiffContents& tiff, const ReadOptions& options,
                                                     ImageHeader& header);

std::unique_ptr<ImageSource> openWithCompanion(std::unique_ptr<ByteSource> bytes,
                                               const ReadOptions& options,
                                               const std::filesystem::path& companion);

}  // namespace proxlens
