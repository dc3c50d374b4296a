#include "core/image/arrangement.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/image/mosaic.h"

namespace proxlens {
namespace {

constexpr std::array bayerPatterns{"RGGB", "GRBG", "GBRG", "BGGR"};

std::string upperCase(std::string_view text) {
  std::string upper(text);
  for (char& letter : upper)
    letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return upper;
}

struct PageAxis {
  char letter;
  Index count;  // 0 where it was left out.
};

// The axes beyond Y and X, slowest first.
std::vector<PageAxis> parseAxes(std::string_view typed) {
  std::string text = upperCase(typed);
  if (text.ends_with("YX")) text.resize(text.size() - 2);
  std::vector<PageAxis> axes;
  bool sound = !typed.empty();
  for (const char letter : text) {
    if (letter >= '0' && letter <= '9' && !axes.empty() && axes.back().count < 1'000'000) {
      axes.back().count = 10 * axes.back().count + letter - '0';
      sound = sound && axes.back().count > 0;
      continue;
    }
    sound = sound && std::string_view("TZC").find(letter) != std::string_view::npos &&
            std::ranges::count(axes, letter, &PageAxis::letter) == 0;
    axes.push_back({letter, 0});
  }
  if (sound) return axes;
  throw InputError(fmt::format(
      "The axes {} cannot be read. Name them slowest first, with T for time, Z for depth and C for "
      "channels, each once and perhaps with its count: TYX, or T5Z8YX.",
      quotedName(typed)));
}

// The pages of a borrowed picture, which count through time, then depth, then channels, on other
// axes.
class ReorderedSource final : public ImageSource {
 public:
  ReorderedSource(ImageSource& source, const std::string& text)
      : source_(source), axes_(parseAxes(text)) {
    header_ = source.header();
    const Shape& shape = source.header().shape;
    // Three planes of a FITS or NPY file may have been taken for colour.
    together_ = header_.alpha || (header_.colour && header_.timePoints * shape.depth > 1);
    std::vector<Index> extents{header_.timePoints, shape.depth, together_ ? 1 : shape.channels};
    const Index pages = extents[0] * extents[1] * extents[2];
    std::erase(extents, 1);
    fillCounts(extents, pages, text);
    header_.timePoints = countOf('T');
    header_.shape.depth = countOf('Z');
    if (together_ && countOf('C') > 1)
      throw InputError("The pages have colour or alpha already, so they cannot be channels.");
    if (!together_) {
      header_.shape.channels = countOf('C');
      header_.colour = header_.colour && countOf('C') == 3;
    }
    if (header_.shape.channels != shape.channels) header_.metadata.channelNames.clear();
    header_.metadata.axes = text;
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    const ImageHeader& stored = source_.header();
    const Index channels = together_ ? 1 : stored.shape.channels;
    for (Index plane = 0; plane < header_.planes(); ++plane) {
      for (Index z = 0; z < region.depth && planes[plane] != nullptr; ++z) {
        Index page = 0;
        for (const auto& [letter, count] : axes_)
          page = page * count + (letter == 'T'   ? timePoint
                                 : letter == 'Z' ? region.z + z
                                 : together_     ? 0
                                                 : plane);
        std::vector<double*> targets(stored.planes());
        targets[together_ ? plane : page % channels] =
            planes[plane] + z * region.width * region.height;
        source_.readPlanes({region.x, region.y, page / channels % stored.shape.depth, region.width,
                            region.height, 1},
                           page / channels / stored.shape.depth, targets);
      }
    }
  }

 private:
  Index countOf(char letter) const {
    const auto axis = std::ranges::find(axes_, letter, &PageAxis::letter);
    return axis == axes_.end() ? 1 : axis->count;
  }

  // One count that is left out takes the rest of the pages. Where all are, the file's own serve.
  void fillCounts(const std::vector<Index>& extents, Index pages, const std::string& text) {
    const auto open = std::ranges::count(axes_, 0, &PageAxis::count);
    double given = 1;
    for (const PageAxis& axis : axes_) given *= static_cast<double>(std::max<Index>(axis.count, 1));
    double product = 1;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      Index& count = axes_[i].count;
      if (count == 0 && open == 1) count = static_cast<Index>(static_cast<double>(pages) / given);
      if (count == 0 && open == std::ssize(axes_) && axes_.size() == extents.size())
        count = extents[i];
      product *= static_cast<double>(count);
    }
    if (product == static_cast<double>(pages)) return;
    throw InputError(fmt::format("The axes {} do not fit the file's {} page{}.{}", text, pages,
                                 pages == 1 ? "" : "s",
                                 open > 1 ? " Give the count of each but one, as in T5ZYX." : ""));
  }

  ImageSource& source_;
  std::vector<PageAxis> axes_;
  bool together_ = false;  // The channels are the samples of each page.
};

bool needsAxes(const ImageHeader& header, const Arrangement& arrangement) {
  return !arrangement.axes.empty() && arrangement.axes != header.metadata.axes;
}

bool needsMosaic(const ImageHeader& header, const Arrangement& arrangement) {
  return arrangement.mosaic != "auto" && arrangement.mosaic != "none" &&
         header.metadata.mosaic.empty();
}

class ArrangedSource final : public ImageSource {
 public:
  ArrangedSource(ImageSource& source, const Arrangement& arrangement) : last_(&source) {
    if (needsAxes(last_->header(), arrangement))
      last_ = (reordered_ = std::make_unique<ReorderedSource>(*last_, arrangement.axes)).get();
    if (needsMosaic(last_->header(), arrangement)) {
      const Shape& shape = last_->header().shape;
      if (shape.channels != 1 || std::min(shape.width, shape.height) < 2) {
        throw InputError(fmt::format(
            "A Bayer mosaic has one channel and at least 2 × 2 pixels, but this picture is {}.",
            describe(shape)));
      }
      last_ = (demosaiced_ = std::make_unique<DemosaicedSource>(*last_, arrangement.mosaic)).get();
    }
    header_ = last_->header();
    header_.metadata = withVoxel(header_.metadata, arrangement);
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    last_->readPlanes(region, timePoint, planes);
  }

 private:
  std::unique_ptr<ImageSource> reordered_;
  std::unique_ptr<ImageSource> demosaiced_;
  ImageSource* last_;
};

// Without its quotes and its comment.
std::string cardValue(const Metadata& metadata, std::string_view key) {
  for (const std::string& card : metadata.fitsCards) {
    if (!card.starts_with(key) || card.size() < 10 || card[8] != '=') continue;
    std::string value = card.substr(9, card.find('/') - 9);
    std::erase_if(value, [](char letter) { return letter == ' ' || letter == '\''; });
    return value;
  }
  return {};
}

}  // namespace

std::string checkedAxes(std::string_view text) {
  if (lowerCase(text) == "auto") return {};
  std::string axes;
  for (const auto& [letter, count] : parseAxes(text))
    axes += letter + (count > 0 ? std::to_string(count) : "");
  return axes + "YX";
}

std::string checkedMosaic(std::string_view text) {
  if (std::string word = lowerCase(text); word == "auto" || word == "none") return word;
  if (std::ranges::count(bayerPatterns, upperCase(text)) > 0) return upperCase(text);
  throw InputError(fmt::format("The mosaic must be auto, none, RGGB, GRBG, GBRG or BGGR, not {}.",
                               quotedName(text)));
}

void setVoxel(Arrangement& arrangement, std::string_view text) {
  arrangement.pixel = arrangement.sliceSpacing = 0;
  if (lowerCase(text) == "auto") return;
  const auto length = [&](std::string_view part) {
    const double value = parseNumber(part).value_or(0);
    if (value >= 1e-3 && value <= 1e9) return value;
    throw InputError(
        fmt::format("The voxel size {} cannot be read. Give the pixel size in nanometres, and for "
                    "a stack the distance between slices too: 130,300.",
                    quotedName(text)));
  };
  const std::size_t comma = text.find(',');
  if (lowerCase(text.substr(0, comma)) != "auto") arrangement.pixel = length(text.substr(0, comma));
  if (comma != std::string_view::npos) arrangement.sliceSpacing = length(text.substr(comma + 1));
}

Metadata withVoxel(Metadata metadata, const Arrangement& arrangement) {
  if (arrangement.pixel > 0) metadata.spacingX = metadata.spacingY = arrangement.pixel;
  if (arrangement.sliceSpacing > 0) metadata.spacingZ = arrangement.sliceSpacing;
  return metadata;
}

std::string voxelText(const Arrangement& arrangement) {
  return (arrangement.pixel > 0 ? formatNumber(arrangement.pixel) : "auto") +
         (arrangement.sliceSpacing > 0 ? ',' + formatNumber(arrangement.sliceSpacing) : "");
}

std::string mosaicInHeader(const ImageHeader& header) {
  const auto named =
      std::ranges::find(bayerPatterns, upperCase(cardValue(header.metadata, "BAYERPAT")));
  if (named == bayerPatterns.end() || header.shape.channels != 1 ||
      std::min(header.shape.width, header.shape.height) < 2)
    return {};
  const auto isOdd = [&](const char* key) {
    return std::fmod(parseNumber(cardValue(header.metadata, key)).value_or(0), 2) != 0;
  };
  // In the list, the first bit of a pattern's place swaps its columns and the second its rows.
  return bayerPatterns[(named - bayerPatterns.begin()) ^ (isOdd("XBAYROFF") ? 1 : 0) ^
                       (isOdd("YBAYROFF") ? 2 : 0)];
}

bool needsRearranging(const ImageHeader& header, const Arrangement& arrangement) {
  return needsAxes(header, arrangement) || needsMosaic(header, arrangement);
}

std::unique_ptr<ImageSource> arranged(ImageSource& source, const Arrangement& arrangement) {
  return std::make_unique<ArrangedSource>(source, arrangement);
}

Image arranged(const Image& image, const Arrangement& arrangement) {
  const std::string& interpolated = image.metadata.mosaic;
  if (!interpolated.empty() && arrangement.mosaic != "auto" && arrangement.mosaic != interpolated)
    return arranged(mosaicOf(image), arrangement);
  MemorySource memory(image);
  ArrangedSource source(memory, arrangement);
  return source.read(source.header().frame(), 0, source.header().timePoints);
}

}  // namespace proxlens
