#include "core/io/formats/tiff_samples.h"

#include <cmath>

#include "core/base/error.h"

namespace proxlens {

TiffSamples::TiffSamples(const TiffFile& file, const TiffPage& page, const StackDescription& stack,
                         const ReadOptions& options, ImageHeader& header)
    : page_(page) {
  const SampleCoding coding = page.coding();
  header.type = coding.type();
  white_ = coding.kind == SampleCoding::Kind::unsignedInteger ? std::ldexp(1, page.bits) - 1 : 0;
  // ImageJ marks an inverting look-up table so; the values are the measurement.
  inverted_ = white_ > 0 && page.photometric == PHOTOMETRIC_MINISWHITE && !stack.imageJ;

  std::uint16_t extras = 0;
  const std::uint16_t* kinds = nullptr;
  if (!page.converted) TIFFGetField(file, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  for (Index extra = 0; extra < extras && alpha_ < 0 && extras < page.samples; ++extra) {
    if (kinds[extra] == EXTRASAMPLE_UNSPECIFIED) continue;
    alpha_ = page.samples - extras + extra;
    premultiplied_ = kinds[extra] == EXTRASAMPLE_ASSOCALPHA;
  }
  findSpace(file, stack, header);
  if (alpha_ < solid_) alpha_ = -1;
  // What is neither colour nor alpha may be a stored selection, or a measurement such as infrared.
  if (solid_ + (alpha_ < 0 ? 0 : 1) < page.samples) {
    const bool asChannels =
        !header.colour ||
        (space_ == Space::direct &&
         (!header.series.empty() ||
          chooseSeries(header, {"colour", "all channels"}, options, "readings") == 1));
    if (asChannels) {
      header.colour = false;
      solid_ = page.samples;
      alpha_ = -1;
    } else if (space_ != Space::direct) {
      header.warnings.emplace_back("Extra channels beside the colour were left out.");
    }
  }
  header.alpha = alpha_ >= 0;
  premultiplied_ = premultiplied_ && header.alpha;
  header.shape = {page.width, page.height, 1, header.colour ? 3 : solid_};
  if (space_ == Space::direct && !header.colour && !header.alpha) calibrate(stack, header);
}

void TiffSamples::findSpace(const TiffFile& file, const StackDescription& stack,
                            ImageHeader& header) {
  const int photometric = page_.photometric;
  const Index solid = alpha_ < 0 ? page_.samples : alpha_;
  if (photometric == PHOTOMETRIC_SEPARATED && solid >= 4 && white_ > 0 &&
      file.field<std::uint16_t>(TIFFTAG_INKSET, INKSET_CMYK) == INKSET_CMYK) {
    space_ = Space::inks;
    solid_ = 4;
    converter_ = ToSrgb::fromInks(std::string(file.bytesField(TIFFTAG_ICCPROFILE)));
    if (!converter_) header.warnings.emplace_back(inksWarning);
  } else if ((photometric == PHOTOMETRIC_CIELAB || photometric == PHOTOMETRIC_ICCLAB) &&
             solid >= 3) {
    if (white_ == 0 || (page_.bits != 8 && page_.bits != 16)) {
      throw InputError("its Lab colours have neither 8 nor 16 bits. Export it as RGB.");
    }
    space_ = Space::lab;
    solid_ = 3;
    converter_ = ToSrgb::fromLab();
    if (!converter_) throwMissingLibrary("in Lab colours", "Little CMS");
  } else if (photometric == PHOTOMETRIC_PALETTE && solid == 1 && white_ > 0) {
    // Scientific programs store a look-up table as a palette; the values are the measurement.
    if (stack.described && !stack.indexedColour && alpha_ < 0) {
      header.metadata.uncarried.emplace_back("its look-up table");
      return;
    }
    space_ = Space::palette;
    readPalette(file);
    header.type = SampleType::uint8;
  } else if (photometric == PHOTOMETRIC_RGB && solid >= 3) {
    solid_ = 3;
  } else {
    return;
  }
  header.colour = true;
}

void TiffSamples::readPalette(const TiffFile& file) {
  const std::uint16_t* colours[3] = {};
  file.check(page_.bits <= 16 &&
             TIFFGetField(file, TIFFTAG_COLORMAP, colours, colours + 1, colours + 2) == 1);
  for (int entry = 0; entry < 1 << page_.bits; ++entry) {
    for (const std::uint16_t* colour : colours) palette_.push_back(colour[entry]);
  }
  // Entries have 16 bits, though some programs fill in only 8.
  if (std::ranges::max(palette_) < 256) return;
  for (int& level : palette_) level >>= 8;
}

// ImageJ calibrates integers only. It keeps signed ones as unsigned, with an offset.
void TiffSamples::calibrate(const StackDescription& stack, ImageHeader& header) {
  if (white_ == 0 || (stack.valueOffset == 0 && stack.valueSlope == 1)) return;
  offset_ = stack.valueOffset;
  slope_ = stack.valueSlope;
  const bool isSigned = page_.bits == 16 && offset_ == -32768 && slope_ == 1;
  header.type = isSigned ? SampleType::int16 : SampleType::float32;
}

void TiffSamples::read(Planes targets, Index count,
                       const std::function<void(Planes)>& readStored) const {
  // Samples that only go into other values are read aside.
  std::vector<double*> stored(page_.samples);
  if (space_ == Space::direct) std::copy_n(targets.begin(), solid_, stored.begin());
  if (alpha_ >= 0) stored[alpha_] = targets.back();
  std::vector<std::vector<double>> aside;
  for (Index sample = 0; sample < page_.samples; ++sample) {
    const bool needed =
        sample < solid_ ? space_ != Space::direct : sample == alpha_ && premultiplied_;
    if (needed && stored[sample] == nullptr) stored[sample] = aside.emplace_back(count).data();
  }
  readStored(stored);

  const bool whole = page_.coding().kind != SampleCoding::Kind::floating;
  const double opaque = white_ > 0 ? white_ : whole ? std::ldexp(1, page_.bits - 1) - 1 : 1;
  const bool divided = premultiplied_ && (space_ == Space::direct || space_ == Space::inks);
  for (Index sample = 0; divided && sample < solid_; ++sample) {
    if (stored[sample] != nullptr)
      divideByAlpha({stored[sample], stored[sample] + count}, stored[alpha_], opaque, whole);
  }
  if (space_ != Space::direct)
    converter_ ? convertColours(stored, targets, count) : mixColours(stored, targets, count);

  for (Index plane = 0; plane < std::ssize(targets); ++plane) {
    if (targets[plane] == nullptr || (plane < 3 && space_ == Space::palette)) continue;
    const std::span<double> values(targets[plane], count);
    if (inverted_ && plane == 0) {
      for (double& value : values) value = white_ - value;
    }
    if (white_ > 0 && page_.bits < 8) {
      for (double& value : values) value = std::round(value * 255 / white_);
    }
    if (offset_ != 0 || slope_ != 1) {
      for (double& value : values) value = static_cast<float>(offset_ + slope_ * value);
    }
  }
}

void TiffSamples::mixColours(Planes stored, Planes targets, Index count) const {
  for (Index channel = 0; channel < 3; ++channel) {
    for (Index i = 0; targets[channel] != nullptr && i < count; ++i) {
      targets[channel][i] =
          space_ == Space::palette
              ? palette_[3 * static_cast<Index>(stored[0][i]) + channel]
              : std::round((white_ - stored[channel][i]) * (1 - stored[3][i] / white_));
    }
  }
}

void TiffSamples::convertColours(Planes stored, Planes targets, Index count) const {
  // As the converter takes them. CIELAB has signed a* and b*, and ICCLAB adds half the range.
  const double half = (white_ + 1) / 2;
  const bool offset = page_.photometric == PHOTOMETRIC_ICCLAB;
  const auto meaning = [&](Index sample, double value) {
    if (space_ == Space::inks) return 100 * value / white_;
    if (sample == 0) return 100 * value / (offset && page_.bits == 16 ? 65280 : white_);
    return (offset ? value - half : value < half ? value : value - 2 * half) * 128 / half;
  };
  constexpr Index run = 4096;
  std::vector<double> pixels(run * solid_);
  std::vector<std::uint16_t> colours(run * 3);
  for (Index first = 0; first < count; first += run) {
    const Index length = std::min(run, count - first);
    for (Index i = 0; i < length * solid_; ++i)
      pixels[i] = meaning(i % solid_, stored[i % solid_][first + i / solid_]);
    converter_->convert(pixels.data(), colours.data(), length);
    for (Index i = 0; i < length * 3; ++i) {
      if (targets[i % 3] != nullptr)
        targets[i % 3][first + i / 3] = std::round(colours[i] * white_ / 65535);
    }
  }
}

}  // namespace proxlens
