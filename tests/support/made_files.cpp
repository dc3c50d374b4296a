#include "tests/support/made_files.h"

#include <fmt/format.h>

namespace proxlens::test {
namespace {

std::string longWords(const std::vector<std::uint32_t>& words) {
  return packed(words);
}

std::string scanEntry(std::uint32_t key, std::uint32_t type, const std::string& value) {
  return longWords({key, type, static_cast<std::uint32_t>(value.size())}) + value;
}

std::string scanBlock(std::uint32_t key, const std::string& content) {
  return scanEntry(key, 0, "") + content + scanEntry(0xffffffff, 0, "");
}

std::string scanInformation(int channels) {
  const auto real = [](std::uint32_t key, double value) {
    return scanEntry(key, 5, packed<double>({value}));
  };
  std::string tracks;
  for (int k = 0; k < channels; ++k) {
    const std::string detector =
        real(0x70000009, 54.4) + real(0x70000022, 500 + 70 * k) + real(0x70000023, 540 + 70 * k);
    tracks += scanBlock(
        0x40000000,
        scanBlock(0x60000000, scanBlock(0x70000000, detector)) +
            scanBlock(0xa0000000, scanBlock(0xb0000000, scanEntry(0xb0000003, 2, "MBS_InVis"))) +
            scanBlock(0x80000000, scanBlock(0x90000000, real(0x90000003, 488 + 70 * k))));
  }
  return scanBlock(0x10000000, scanEntry(0x10000004, 2, "Plan-Apochromat 63x/1.40 Oil") +
                                   scanBlock(0x20000000, tracks));
}

}  // namespace

TiffValue tiffBytes(const std::string& bytes) {
  return {1, bytes.size(), bytes};
}
TiffValue tiffText(const std::string& text) {
  return {2, text.size() + 1, text + '\0'};
}
TiffValue tiffShorts(const std::vector<std::uint16_t>& values) {
  return {3, values.size(), packed(values)};
}
TiffValue tiffLongs(const std::vector<std::uint32_t>& values) {
  return {4, values.size(), packed(values)};
}
TiffValue tiffRatios(const std::vector<std::uint32_t>& pairs) {
  return {5, pairs.size() / 2, packed(pairs)};
}

std::uint32_t MadeTiff::add(const std::string& bytes) {
  const auto at = static_cast<std::uint32_t>(bytes_.size());
  bytes_ += bytes + std::string(bytes.size() % 2, '\0');
  return at;
}

std::uint32_t MadeTiff::addDirectory(const TiffTags& tags, bool chained) {
  std::string directory = packed<std::uint16_t>({static_cast<std::uint16_t>(tags.size())});
  for (const auto& [tag, value] : tags) {
    std::string field = value.bytes.size() > 4 ? longWords({add(value.bytes)}) : value.bytes;
    field.resize(4);
    directory += longWords({static_cast<std::uint32_t>(tag | value.type << 16),
                            static_cast<std::uint32_t>(value.count)}) +
                 field;
  }
  const std::uint32_t at = add(directory + longWords({0}));
  if (!chained) return at;
  place<std::uint32_t>(bytes_, link_, {at});
  link_ = bytes_.size() - 4;
  return at;
}

TiffTags MadeTiff::page(const Shape& shape, int bits, const std::string& pixels, TiffTags more) {
  const auto one = [](auto value) { return tiffLongs({static_cast<std::uint32_t>(value)}); };
  more.insert({{256, one(shape.width)},
               {257, one(shape.height)},
               {258, tiffShorts(std::vector<std::uint16_t>(shape.channels, bits))},
               {259, tiffShorts({1})},
               {262, tiffShorts({1})},
               {273, one(add(pixels))},
               {277, tiffShorts({static_cast<std::uint16_t>(shape.channels)})},
               {278, one(shape.height)},
               {279, one(pixels.size())}});
  return more;
}

MadeTiff& MadeTiff::addNumberedPages(int count, const TiffTags& more, int first) {
  for (int i = 0; i < count; ++i) {
    TiffTags tags = i == 0 ? more : TiffTags();
    if (more.contains(262)) tags[262] = more.at(262);
    addDirectory(page({2, 2}, 16, packed(std::vector<std::uint16_t>(4, first + i)), tags));
  }
  return *this;
}

std::string madeLsm(int slices, int channels, int timePoints) {
  MadeTiff file;
  std::string information(512, '\0');
  place<std::int32_t>(information, 0, {0x0400494c, 512, 2, 2, slices, channels, timePoints, 2});
  place<double>(information, 40, {1e-7, 1e-7, 3e-7});
  place<double>(information, 112, {2.5});
  place<std::uint32_t>(information, 124, {file.add(scanInformation(channels))});
  const std::uint32_t depths = file.add(packed<std::uint16_t>({16, 16, 16, 16}));
  for (int page = 0; page < slices * timePoints; ++page) {
    std::vector<std::uint32_t> strips(channels);
    for (int k = 0; k < channels; ++k) {
      strips[k] = file.add(
          packed(std::vector<std::uint16_t>(4, 100 * (page / slices) + 10 * (page % slices) + k)));
    }
    TiffTags tags = file.page({2, 2, 1, channels}, 16, "",
                              {{262, tiffShorts({2})},
                               {273, tiffLongs(strips)},
                               {279, tiffLongs(std::vector<std::uint32_t>(channels, 8))},
                               {284, tiffShorts({2})}});
    if (channels == 2) tags[258].bytes = longWords({depths});  // Behind an offset, as Zeiss has it.
    if (page == 0) tags[34412] = tiffBytes(information);
    file.addDirectory(tags);
    file.addDirectory(
        file.page({1, 1, 1, 3}, 8, "abc", {{254, tiffLongs({1})}, {262, tiffShorts({2})}}));
  }
  return file.bytes();
}

std::string madeNdTiff() {
  MadeTiff file;
  const std::string summary = R"({"Interval_ms": "1500"})";
  file.add(longWords({483729, 3, 0, 2355492, static_cast<std::uint32_t>(summary.size())}) +
           summary);
  for (int page = 0; page < 6; ++page) {
    const std::string note =
        fmt::format(R"({{"PixelSizeUm": 0.25, "Axes": {{"channel": "{}", "time": {}}}}})",
                    page % 2 == 0 ? "GFP" : "DAPI", page / 2);
    file.addNumberedPages(1, {{51123, {2, note.size(), note}}}, page);
  }
  return file.bytes();
}

std::string madeDng(int clipping, TiffTags ofSensor, TiffTags ofFile) {
  constexpr int width = 64;
  constexpr int height = 48;
  std::vector<std::uint16_t> mosaic;
  for (int i = 0; i < width * height; ++i) {
    const int x = i % width;
    const int y = i / width;
    const double neutral[] = {0.5, 1, 0.8};
    mosaic.push_back(x >= 44 ? clipping : 500 + static_cast<int>(1500 * neutral[x % 2 + y % 2]));
  }
  MadeTiff file;
  ofSensor.insert({{254, tiffLongs({0})},
                   {262, tiffShorts({32803})},
                   {33421, tiffShorts({2, 2})},
                   {33422, tiffBytes({0, 1, 1, 2})},
                   {50714, tiffLongs({500})},
                   {50717, tiffLongs({16000})}});
  const std::uint32_t sensor =
      file.addDirectory(file.page({width, height}, 16, packed(mosaic), ofSensor), false);
  ofFile.insert({{254, tiffLongs({1})},
                 {262, tiffShorts({2})},
                 {271, tiffText("Maker")},
                 {272, tiffText("Model 1")},
                 {330, tiffLongs({sensor})},
                 {50706, tiffBytes({1, 4, 0, 0})},
                 {50728, tiffRatios({5, 10, 10, 10, 8, 10})}});
  file.addDirectory(file.page({4, 3, 1, 3}, 8, std::string(36, 'x'), ofFile));
  return file.bytes();
}

std::string madeLocatedTiff() {
  const auto comment = [](const std::string& text) {
    return TiffValue{7, 8 + text.size(), std::string("ASCII\0\0\0", 8) + text};
  };
  MadeTiff file;
  const std::uint32_t photo = file.addDirectory({{37510, comment("/private/a/in.raw")}}, false);
  const std::uint32_t where =
      file.addDirectory({{2, tiffRatios({51, 1, 30, 1, 0, 1})}, {28, comment("Home town")}}, false);
  std::string pixels;
  for (int i = 0; i < 256; ++i) pixels += static_cast<char>(20 + i * 7 % 100);
  file.addDirectory(file.page(
      {16, 16}, 8, pixels,
      {{272, tiffText("Model 1")}, {34665, tiffLongs({photo})}, {34853, tiffLongs({where})}}));
  return file.bytes();
}

std::string madeMrc(bool deltaVision) {
  std::string bytes(1024 + 16, '\0');
  place<std::int32_t>(bytes, 0, {3, 2, 12, 6, 0, 0, 0, 3, 2, 12});
  place<std::int32_t>(bytes, 64, {1, 2, 3});
  place<std::int32_t>(bytes, 88, {1, 16});
  if (deltaVision) {
    place<float>(bytes, 40, {0.1F, 0.1F, 0.3F});
    place<std::int16_t>(bytes, 96, {-16224});
    place<std::int16_t>(bytes, 180, {2, 1});  // Two time points, with channels fastest.
    place<std::int16_t>(bytes, 196, {2, 525, 632});
  } else {
    place<float>(bytes, 40, {30, 20, 240});
    bytes.replace(208, 6, "MAP DD");
  }
  for (int section = 0; section < 12; ++section)
    bytes += packed(std::vector<std::uint16_t>(6, section));
  return bytes;
}

std::string madeXisf(std::string element, const std::string& attached) {
  constexpr std::size_t start = 1024;
  if (const std::size_t at = element.find("PLACE"); at != std::string::npos) {
    element.replace(at, 5, fmt::format("attachment:{}:{}", start, attached.size()));
  }
  const std::string header = "<xisf version='1.0'>" + element + "</xisf>";
  std::string bytes =
      "XISF0100" + longWords({static_cast<std::uint32_t>(header.size()), 0}) + header;
  bytes.resize(start);
  return bytes + attached;
}

}  // namespace proxlens::test
