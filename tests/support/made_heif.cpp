#include "tests/support/made_heif.h"

#include <QByteArray>

namespace proxlens::test {
namespace {

std::string bigWords(int width, const std::vector<int>& numbers) {
  std::string bytes;
  for (const int number : numbers) {
    for (int i = width - 1; i >= 0; --i) bytes += static_cast<char>(number >> 8 * i);
  }
  return bytes;
}

std::string heifBox(const std::string& type, const std::string& content) {
  return bigWords(4, {static_cast<int>(8 + content.size())}) + type + content;
}

std::string fullHeifBox(const std::string& type, const std::string& content, int version = 0) {
  return heifBox(type, bigWords(4, {version << 24}) + content);
}

}  // namespace

std::string madeHeic(HeicLayout layout) {
  using namespace std::literals;
  const auto fromHex = [](const char* digits) { return QByteArray::fromHex(digits).toStdString(); };
  // As x265 codes them.
  const std::string configuration = fromHex(
      "0103700000009000000000001ef000fcfdf8f800000f03600001001840010c01ffff0370000003009000000300"
      "0003001eba0240610001002b42010103700000030090000003000003001ea020810596ea4929ae6e021a0c0800"
      "000300c800000300084062000100074401c172b02240");
  const std::string light = fromHex("000000122801af06385b88e5e2bfe58d35566b0919f0");
  const std::string dark = fromHex("000000122801af06385b88e5edbfeb170d559ac2467c");
  const std::pair<std::string, std::string> items[] = {
      {"hvc1\0"s, light},
      {"hvc1\0"s, dark},
      {layout.toneMapped ? "tmap\0"s : "hvc1\0"s, light},
      {"mime\0application/rdf+xml\0"s, "<Recipe xmlns='urn:proxlens:xmp:1'>{}</Recipe>"}};
  if (layout.toneMapped) layout.references.push_back({"dimg", 3, {1, 2}});

  std::string references;
  for (const auto& [type, from, to] : layout.references)
    references += heifBox(type, bigWords(2, {from, static_cast<int>(to.size())}) + bigWords(2, to));
  const std::string properties =
      heifBox("ipco", heifBox("hvcC", configuration) + fullHeifBox("ispe", bigWords(4, {64, 64})) +
                          fullHeifBox("auxC", layout.auxiliaryType + '\0')) +
      fullHeifBox("ipma", bigWords(4, {3}) + bigWords(1, {0, 1, 2, 0x81, 2, 0, 2, 3, 0x81, 2, 3, 0,
                                                          3, 2, 0x81, 2}));

  constexpr int dataAt = 1024;
  std::string entries;
  std::string places;
  std::string data;
  int id = 0;
  for (const auto& [type, content] : items) {
    entries += fullHeifBox("infe", bigWords(2, {++id, 0}) + type, 2);
    places += bigWords(2, {id, 0, 1}) + bigWords(4, {dataAt + 8 + static_cast<int>(data.size()),
                                                     static_cast<int>(content.size())});
    data += content;
  }
  std::string file =
      heifBox("ftyp", "heic\0\0\0\0"s + layout.brands) +
      fullHeifBox("meta", fullHeifBox("hdlr", "\0\0\0\0pict"s + std::string(13, '\0')) +
                              fullHeifBox("pitm", bigWords(2, {layout.primary})) +
                              fullHeifBox("iinf", bigWords(2, {id}) + entries) +
                              fullHeifBox("iref", references) + heifBox("iprp", properties) +
                              fullHeifBox("iloc", bigWords(2, {0x4400, id}) + places));
  file += heifBox("free", std::string(dataAt - 8 - file.size(), '\0'));
  return file + (layout.openEnded ? "\0\0\0\0mdat"s + data : heifBox("mdat", data));
}

}  // namespace proxlens::test
