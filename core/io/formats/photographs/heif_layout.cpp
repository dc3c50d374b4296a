#include "core/io/formats/photographs/heif_layout.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "core/io/formats/format.h"
#include "core/io/formats/samples.h"

namespace proxlens {
namespace {

constexpr std::size_t versionAndFlags = 4;

std::uint64_t takeNumber(std::string_view& bytes, std::size_t width) {
  if (bytes.size() < width) throwDamaged("a box of its HEIF header ends too early");
  const std::uint64_t number = unsignedAt(bytes.data(), static_cast<int>(width), std::endian::big);
  bytes.remove_prefix(width);
  return number;
}

std::string highByteFirst(std::uint64_t number, std::size_t width) {
  std::string bytes(width, '\0');
  for (std::size_t i = width; i-- > 0; number >>= 8) bytes[i] = static_cast<char>(number & 0xff);
  return bytes;
}

struct HeifBox {
  std::string_view type;
  std::string_view content;
  std::string_view whole;
};

std::string boxed(std::string_view type, std::string_view content) {
  return highByteFirst(8 + content.size(), 4).append(type).append(content);
}

// Takes the boxes that are whole.
std::vector<HeifBox> takeBoxes(std::string_view& bytes) {
  std::vector<HeifBox> boxes;
  while (bytes.size() >= 8) {
    std::string_view rest = bytes;
    std::uint64_t size = takeNumber(rest, 4);
    rest.remove_prefix(4);
    if (size == 0) {
      size = bytes.size();
    } else if (size == 1 && rest.size() >= 8) {
      size = takeNumber(rest, 8);
    }
    const std::size_t header = bytes.size() - rest.size();
    if (size < header || size > bytes.size()) break;
    boxes.push_back({bytes.substr(4, 4), rest.substr(0, size - header), bytes.substr(0, size)});
    bytes.remove_prefix(size);
  }
  return boxes;
}

// Takes the start of a full box.
std::uint64_t takeVersion(std::string_view& content) {
  return takeNumber(content, versionAndFlags) >> 24;
}

// The items of a 'meta' box, and the references among them.
class HeifItems {
 public:
  explicit HeifItems(std::string_view meta) : meta_(meta) {
    takeVersion(meta);
    boxes_ = takeBoxes(meta);
    for (const HeifBox& box : boxes_) {
      std::string_view content = box.content;
      if (box.type == "iinf") readItems(content);
      if (box.type == "iref") readReferences(content);
      if (box.type == "pitm") {
        const std::size_t width = takeVersion(content) == 0 ? 2 : 4;
        primary_ = takeNumber(content, width);
      }
    }
  }

  // Returns whether that changed anything.
  bool simplify() {
    const std::vector<Reference> given = std::exchange(references_, {});
    // A tone-mapped item is made of a picture and its gain map, and that picture stands for it.
    std::map<Id, Id> bases;
    std::set<Id> parts;  // Of other pictures.
    for (const auto& [type, from, to] : given) {
      if (type != "dimg" || items_[from].type != "tmap" || to.empty()) continue;
      bases[from] = to.front();
      parts.insert(to.begin() + 1, to.end());
    }
    const auto baseOf = [&](Id item) { return bases.contains(item) ? bases[item] : item; };
    for (const auto& [type, from, to] : given) {
      if (type != "thmb" && type != "auxl" && type != "cdsc") {
        if (type != "prem" || isPicture(from)) references_.push_back({type, from, to});
        continue;
      }
      std::set<Id> owners;
      for (const Id item : to) {
        // The primary picture is shown, whatever the file says that it belongs to.
        if (isPicture(baseOf(item)) && baseOf(item) != from && from != primary_)
          owners.insert(baseOf(item));
      }
      for (const Id owner : owners) references_.push_back({type, from, {owner}});
      if (owners.empty() && type != "cdsc") parts.insert(from);
    }
    bool changed = references_ != given || bases.contains(primary_);
    primary_ = baseOf(primary_);
    for (auto& [id, item] : items_) {
      const bool hidden = id != primary_ && (item.hidden || (parts.contains(id) && isPicture(id)));
      changed = changed || hidden != item.hidden;
      item.hidden = hidden;
    }
    return changed;
  }

  // Item numbers are written with 32 bits, which version 1 of a box has.
  std::string box() const {
    const std::string version1 = highByteFirst(1 << 24, versionAndFlags);
    std::string flagged(meta_);
    for (const auto& [id, item] : items_) {
      if (item.flagAt == 0) continue;
      char& flags = flagged[item.flagAt];
      flags = static_cast<char>((flags & ~1) | (item.hidden ? 1 : 0));
    }
    std::string content = flagged.substr(0, versionAndFlags);
    for (const HeifBox& box : boxes_) {
      if (box.type != "iref" && box.type != "pitm")
        content.append(flagged, box.whole.data() - meta_.data(), box.whole.size());
    }
    std::string references = version1;
    for (const auto& [type, from, to] : references_) {
      std::string numbers = highByteFirst(from, 4) + highByteFirst(to.size(), 2);
      for (const Id item : to) numbers += highByteFirst(item, 4);
      references += boxed(type, numbers);
    }
    return boxed("meta", content + boxed("pitm", version1 + highByteFirst(primary_, 4)) +
                             boxed("iref", references));
  }

 private:
  using Id = std::uint64_t;
  struct Item {
    std::string_view type;
    bool hidden = false;
    std::size_t flagAt = 0;  // In the content of the 'meta' box.
  };
  struct Reference {
    std::string_view type;
    Id from = 0;
    std::vector<Id> to;

    bool operator==(const Reference&) const = default;
  };

  // Of a kind that libheif takes for one.
  bool isPicture(Id id) const {
    const auto item = items_.find(id);
    const std::string_view type = item == items_.end() ? "" : item->second.type;
    constexpr std::string_view kinds[] = {"hvc1", "av01", "grid", "iden", "iovl", "vvc1",
                                          "avc1", "jpeg", "j2k1", "unci", "tili", "mski"};
    return std::ranges::count(kinds, type) > 0;
  }

  void readItems(std::string_view content) {
    const std::size_t countWidth = takeVersion(content) == 0 ? 2 : 4;
    takeNumber(content, countWidth);
    for (const HeifBox& box : takeBoxes(content)) {
      std::string_view entry = box.content;
      const std::uint64_t version = box.type == "infe" ? takeVersion(entry) : 0;
      if (version < 2) continue;
      const Id id = takeNumber(entry, version == 2 ? 2 : 4);
      takeNumber(entry, 2);  // Its protection.
      const std::size_t flagAt = box.content.data() - meta_.data() + versionAndFlags - 1;
      items_[id] = {entry.substr(0, 4), (meta_[flagAt] & 1) != 0, flagAt};
    }
  }

  void readReferences(std::string_view content) {
    const std::size_t width = takeVersion(content) == 0 ? 2 : 4;
    for (const HeifBox& box : takeBoxes(content)) {
      std::string_view numbers = box.content;
      Reference reference{box.type, takeNumber(numbers, width), {}};
      for (std::uint64_t count = takeNumber(numbers, 2); count > 0; --count)
        reference.to.push_back(takeNumber(numbers, width));
      references_.push_back(std::move(reference));
    }
  }

  std::string_view meta_;
  std::vector<HeifBox> boxes_;
  std::map<Id, Item> items_;
  std::vector<Reference> references_;
  Id primary_ = 0;
};

// libheif looks for these among the compatible brands alone, which follow the major one and a
// version.
bool lacksKnownBrand(std::string_view types) {
  for (std::size_t at = 8; at < types.size(); at += 4) {
    const std::string_view brand = types.substr(at, 4);
    if (brand == "heic" || brand == "heix" || brand == "mif1" || brand == "avif") return false;
  }
  return types.size() >= 12;
}

}  // namespace

std::optional<std::string> withPlainReferences(std::string_view file) {
  std::string_view rest = file;
  const std::vector<HeifBox> boxes = takeBoxes(rest);
  const auto meta = std::ranges::find(boxes, "meta", &HeifBox::type);
  if (meta == boxes.end() || boxes.front().type != "ftyp") return std::nullopt;
  HeifItems items(meta->content);
  const bool unbranded = lacksKnownBrand(boxes.front().content);
  if (!items.simplify() && !unbranded) return std::nullopt;
  if (rest.size() >= 8 && rest.substr(4, 4) == "mdat") throwCutShort();

  // Items are found by their place in the file, so nothing moves: the header becomes
  // free space, and its successor goes at the end.
  std::string plain(file.substr(0, file.size() - rest.size()));
  const auto placeOf = [&](const HeifBox& box) { return box.whole.data() - file.data(); };
  if (const HeifBox& last = boxes.back(); last.whole.starts_with(highByteFirst(0, 4)))
    plain.replace(placeOf(last), 4, highByteFirst(last.whole.size(), 4));  // It ran to the end.
  plain.replace(placeOf(*meta) + 4, 4, "free");
  if (unbranded) plain.replace(boxes.front().content.data() - file.data() + 8, 4, "mif1");
  plain += items.box();
  return plain;
}

}  // namespace proxlens
