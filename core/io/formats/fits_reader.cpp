#include <fitsio.h>
#include <fmt/format.h>

#include <QByteArray>
#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/formats/fits_header.h"

namespace proxlens {
namespace {

constexpr int mostAxes = 9;

void check(int status) {
  if (status == 0) return;
  char text[FLEN_STATUS];
  fits_get_errstatus(status, text);
  fits_clear_errmsg();
  if (status == END_OF_FILE || status == READ_ERROR || status == NO_END) throwCutShort();
  throwDamaged(fmt::format("cfitsio: {}", text));
}

struct FitsCloser {
  void operator()(fitsfile* file) const {
    int status = 0;
    fits_close_file(file, &status);
  }
};

SampleType typeOf(int equivalentBitpix) {
  switch (equivalentBitpix) {
    case BYTE_IMG: return SampleType::uint8;
    case SBYTE_IMG: return SampleType::int8;
    case USHORT_IMG: return SampleType::uint16;
    case SHORT_IMG: return SampleType::int16;
    case ULONG_IMG: return SampleType::uint32;
    case LONG_IMG: return SampleType::int32;
    case ULONGLONG_IMG: return SampleType::uint64;
    case LONGLONG_IMG: return SampleType::int64;
    case FLOAT_IMG: return SampleType::float32;
    default: return SampleType::float64;
  }
}

// cfitsio divides by the sides of a compressed image's tiles as soon as it meets their header.
void checkTiling(ByteSource& bytes, Index header) {
  if (bytes.text(header, fitsKeywordLength) != "XTENSION") return;
  constexpr std::size_t valueAt = fitsKeywordLength + 1;
  for (Index at = header;; at += fitsCardLength) {
    const std::string card = bytes.text(at, fitsCardLength);
    if (card.size() < fitsCardLength || fitsKeyword(card) == "END") return;
    if (!card.starts_with("ZTILE") && !card.starts_with("ZNAXIS1")) continue;
    const std::string_view value = std::string_view(card).substr(valueAt, card.find('/') - valueAt);
    if (parseNumber(value).value_or(0) < 1) {
      throwDamaged("its compressed tiles have no size");
    }
  }
}

// The letter for an axis of this CTYPE that is not one of space (FITS standard 4.0, sections 8.4
// and 9.2); otherwise 0. Blur does not reach along such an axis.
char letterOfType(const std::string& type) {
  const std::string name = lowerCase(type.substr(0, type.find('-')));
  static const std::set<std::string_view> spectral{
      "freq",       "ener",      "wavn",     "vrad",   "wave",   "vopt",
      "zopt",       "awav",      "velo",     "beta",   "felo",   "lambda",
      "wavelength", "frequency", "velocity", "energy", "stokes", "complex"};
  static const std::set<std::string_view> temporal{"time", "utc", "tai", "tt",  "tdb", "tcg",
                                                   "tcb",  "ut1", "gps", "mjd", "jd"};
  return spectral.contains(name) ? 'C' : temporal.contains(name) ? 'T' : '\0';
}

class FitsSource final : public ImageSource {
 public:
  FitsSource(std::unique_ptr<ByteSource> bytes, const ReadOptions& options) : size_(bytes->size()) {
    open(*bytes);
    findImage(*bytes, options);
    nameAxes();
    checkLimits(header_);
    checkData();
    readMetadata();
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    const Index area = region.width * region.height;
    for (Index plane = 0; plane < std::ssize(planes); ++plane) {
      for (Index z = 0; planes[plane] != nullptr && z < region.depth; ++z) {
        std::vector<long> first(mostAxes, 1);
        for (std::size_t axis = 2; axis < axes_.size(); ++axis) {
          const char name = axes_[axis];
          first[axis] += name == 'Z'   ? region.z + z
                         : name == 'T' ? timePoint
                         : name == '-' ? 0
                                       : plane;
        }
        std::vector<long> last = first;
        std::vector<long> steps(mostAxes, 1);
        first[0] += region.x;
        first[1] += region.y;
        last[0] = region.x + region.width;
        last[1] = region.y + region.height;
        // With plain floats, cfitsio's check for nulls would also alter infinities and denormals.
        double missing = marksNulls_ ? NAN : 0;
        int anyMissing = 0;
        int status = 0;
        check(fits_read_subset(file_.get(), TDOUBLE, first.data(), last.data(), steps.data(),
                               &missing, planes[plane] + z * area, &anyMissing, &status));
      }
    }
  }

 private:
  // Neither call takes the name for a filter, a command or an address, as fits_open_file would.
  void open(ByteSource& bytes) {
    fitsfile* file = nullptr;
    int status = 0;
    const std::string path = bytes.path().empty() ? "" : absolute(bytes.path()).string();
    // cfitsio reads whole blocks, and some cameras do not pad the last.
    if (!path.empty() && path.size() < FLEN_FILENAME - 1 && size_ % fitsBlock == 0) {
      fits_open_diskfile(&file, path.c_str(), READONLY, &status);
    } else {
      copy_ = bytes.text(0, size_);
      copy_.resize((size_ + fitsBlock - 1) / fitsBlock * fitsBlock);
      address_ = copy_.data();
      length_ = copy_.size();
      fits_open_memfile(&file, "memory", READONLY, &address_, &length_, 0, nullptr, &status);
    }
    file_.reset(file);
    if (status != 0 && size_ % fitsBlock != 0) throwCutShort();
    check(status);
  }

  // The extents of the current unit's image; none where it has no pixels.
  std::vector<Index> extents() const {
    int kind = 0;
    int count = 0;
    int bitpix = 0;
    int status = 0;
    LONGLONG sizes[mostAxes] = {};
    check(fits_get_hdu_type(file_.get(), &kind, &status));
    if (kind != IMAGE_HDU) return {};
    check(fits_get_img_paramll(file_.get(), mostAxes, &bitpix, &count, sizes, &status));
    if (count > mostAxes) throw InputError("it has more axes than a picture can.");
    if (std::count(sizes, sizes + count, 0) > 0) return {};
    return {sizes, sizes + count};
  }

  // Whether the current unit is a table of coordinates or of distortion, which cards refer to.
  bool holdsCoordinates() const {
    const std::string name = text("EXTNAME");
    return name == "WCSDVARR" || name == "D2IMARR" || name.starts_with("WCS-TAB");
  }

  // Every unit with pixels is a picture, and the first is the usual one.
  void findImage(ByteSource& bytes, const ReadOptions& options) {
    constexpr Index mostTableBytes = Index{1} << 26;
    std::vector<int> units;
    std::vector<std::string> names;
    std::string& tables = header_.metadata.fitsTables;
    int status = 0;
    LONGLONG start = 0;
    LONGLONG end = 0;
    for (int unit = 1; fits_movabs_hdu(file_.get(), unit, nullptr, &status) == 0; ++unit) {
      fits_get_hduaddrll(file_.get(), &start, nullptr, &end, &status);
      if (unit > 1 && holdsCoordinates()) {
        if (end > start && end <= size_ && std::ssize(tables) + end - start <= mostTableBytes)
          tables += bytes.text(start, end - start);
      } else if (!extents().empty()) {
        units.push_back(unit);
        names.push_back(text("EXTNAME"));
      }
      if (end >= size_ || end <= 0) break;
      checkTiling(bytes, end);
    }
    fits_clear_errmsg();
    if (units.empty()) {
      if (status != 0 || end > size_ + fitsBlock) throwCutShort();
      throw InputError("it holds no image, only tables or headers. Choose a FITS image.");
    }
    if (status != 0 || (units.size() > 1 && end >= size_ + fitsBlock)) {
      header_.warnings.emplace_back(
          "The file is truncated or damaged after the image that was read.");
    }
    const int chosen = units[chooseSeries(header_, std::move(names), options, "images")];
    status = 0;
    if (chosen > 1) {
      check(fits_movabs_hdu(file_.get(), 1, nullptr, &status));
      primaryCards_ = cards();
    }
    check(fits_movabs_hdu(file_.get(), chosen, nullptr, &status));
  }

  // Axes that CTYPE calls spectral or Stokes are channels, and those of time are time points. Three
  // planes with no type are colour. Other axes are slices, channels and time, in that order.
  std::string axesByType(const std::vector<Index>& sizes) {
    const std::string third = lowerCase(text("CTYPE3"));
    if (sizes.size() == 3 && sizes[2] == 3 && (third.empty() || third == "rgb")) return "XYS";
    std::string axes = "XY" + std::string(sizes.size() - 2, '-');
    const auto give = [&](std::size_t axis, std::string_view letters) {
      const std::size_t free = letters.find_first_not_of(axes);
      if (free == std::string_view::npos)
        throw InputError("it has more than five axes, or more than two that are not of space.");
      axes[axis] = letters[free];
    };
    for (std::size_t axis = 2; axis < sizes.size(); ++axis) {
      const char letter = letterOfType(text(fmt::format("CTYPE{}", axis + 1).c_str()));
      if (sizes[axis] > 1 && letter != 0) give(axis, letter == 'C' ? "CT" : "TC");
    }
    for (std::size_t axis = 2; axis < sizes.size(); ++axis) {
      if (sizes[axis] > 1 && axes[axis] == '-') give(axis, "ZCT");
    }
    return axes;
  }

  // Our own keyword names the axes, if it is there and fits.
  void nameAxes() {
    std::vector<Index> sizes = extents();
    if (sizes.size() == 1) sizes.push_back(1);
    axes_ = text(fitsAxesKey);
    bool fits = axes_.size() == sizes.size() && areFitsAxes(axes_);
    for (std::size_t axis = 2; fits && axis < sizes.size(); ++axis)
      fits = axes_[axis] != '-' || sizes[axis] == 1;
    if (!fits) axes_ = axesByType(sizes);
    const auto extent = [&](char name) {
      return axes_.find(name) < axes_.size() ? sizes[axes_.find(name)] : 1;
    };
    header_.shape = {sizes[0], sizes[1], extent('Z'), std::max(extent('C'), extent('S'))};
    header_.timePoints = extent('T');
    header_.colour = extent('S') == 3;
  }

  void checkData() {
    int status = 0;
    int bitpix = 0;
    int equivalent = 0;
    LONGLONG start = 0;
    LONGLONG end = 0;
    fits_get_img_type(file_.get(), &bitpix, &status);
    fits_get_img_equivtype(file_.get(), &equivalent, &status);
    check(fits_get_hduaddrll(file_.get(), nullptr, &start, &end, &status));
    // cfitsio 4.2 reads unsigned 64-bit integers, but calls them signed.
    if (bitpix == LONGLONG_IMG && parseNumber(text("BZERO")) == 0x1p63) equivalent = ULONGLONG_IMG;
    header_.type = typeOf(equivalent);
    const bool compressed = fits_is_compressed_image(file_.get(), &status) != 0;
    marksNulls_ = bitpix > 0 || compressed;
    const double values = static_cast<double>(header_.shape.size()) * header_.timePoints;
    checkLength(header_, compressed ? end : start + values * std::abs(bitpix) / 8, size_);
  }

  void readMetadata() {
    Metadata& metadata = header_.metadata;
    metadata.bottomUp = lowerCase(text("ROWORDER")) != "top-down";
    metadata.rowOrderStated = !text("ROWORDER").empty();
    metadata.provenance = text(fitsRecipeKey);
    metadata.frameInterval = std::abs(parseNumber(text(fitsIntervalKey)).value_or(0));
    if (axes_ != usualFitsAxes(header_)) metadata.fitsAxes = axes_;
    double* spacings[] = {&metadata.spacingX, &metadata.spacingY, &metadata.spacingZ};
    for (int axis = 0; axis < 3; ++axis) {
      *spacings[axis] = std::abs(parseNumber(text(fitsSpacingKeys[axis])).value_or(0));
    }
    const auto channelName = [&](Index number) {
      return text(fmt::format("{}{}", fitsChannelKey, number).c_str());
    };
    for (Index i = 1; i <= std::min(header_.shape.channels, fitsNamedChannels); ++i) {
      if (channelName(1).empty()) break;
      const QByteArray name = QByteArray::fromStdString(channelName(i));
      metadata.channelNames.push_back(QByteArray::fromPercentEncoding(name).toStdString());
    }
    // An extension's own cards overrule those of the primary header.
    const std::vector<std::string> own = cards();
    std::set<std::string_view> keywords;
    for (const std::string& card : own) keywords.insert(fitsKeyword(card));
    bool overruled = false;
    for (const std::string& card : primaryCards_) {
      const std::string_view keyword = fitsKeyword(card);
      if (keyword != "CONTINUE")
        overruled = card.find('=') == fitsKeywordLength && keywords.contains(keyword);
      if (!overruled) metadata.fitsCards.push_back(card);
    }
    metadata.fitsCards.insert(metadata.fitsCards.end(), own.begin(), own.end());
  }

  // A keyword's value; empty where it is absent.
  std::string text(const char* keyword) const {
    char* value = nullptr;
    int status = 0;
    fits_read_key_longstr(file_.get(), keyword, &value, nullptr, &status);
    std::string found = value != nullptr ? value : "";
    status = 0;
    fits_free_memory(value, &status);
    fits_clear_errmsg();
    return found;
  }

  // Without those of the table that holds a compressed image.
  std::vector<std::string> cards() const {
    char* all = nullptr;
    int count = 0;
    int status = 0;
    check(fits_hdr2str(file_.get(), 0, nullptr, 0, &all, &count, &status));
    const std::string header = all;
    fits_free_memory(all, &status);
    std::vector<std::string> found;
    for (std::size_t at = 0; at < header.size(); at += fitsCardLength) {
      std::string card = header.substr(at, fitsCardLength);
      const int kind = fits_get_keyclass(card.data());
      if (kind == TYP_STRUC_KEY || kind == TYP_CMPRS_KEY || card.starts_with("TTYPE")) continue;
      found.push_back(card.substr(0, card.find_last_not_of(' ') + 1));
    }
    return portableCards(found);
  }

  Index size_;
  // cfitsio keeps pointers to these for a file in memory.
  std::string copy_;
  void* address_ = nullptr;
  std::size_t length_ = 0;
  std::unique_ptr<fitsfile, FitsCloser> file_;
  std::string axes_;  // A letter for each; '-' where the extent is 1.
  std::vector<std::string> primaryCards_;
  bool marksNulls_ = false;
};

}  // namespace

std::unique_ptr<ImageSource> openFits(std::unique_ptr<ByteSource> bytes,
                                      const ReadOptions& options) {
  return openAs<FitsSource>(std::move(bytes), options);
}

}  // namespace proxlens
