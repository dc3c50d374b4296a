// EXR through OpenEXR. Its values are linear light.
#include <fmt/format.h>

#include <utility>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/embedded/colour_profile.h"
#include "core/io/formats/photographs/decoded_source.h"

#if PROXLENS_HAS_OPENEXR
#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfStandardAttributes.h>
#endif

namespace proxlens {
namespace {

#if PROXLENS_HAS_OPENEXR

class ExrStream final : public Imf::IStream {
 public:
  explicit ExrStream(ByteSource& bytes) : Imf::IStream("EXR"), bytes_(bytes) {}

  bool read(char* target, int count) override {
    if (bytes_.readAt(position_, target, count) != count) {
      ranOut = true;
      throw Iex::InputExc("The file ends too early.");
    }
    position_ += count;
    return position_ < bytes_.size();
  }
  std::uint64_t tellg() override { return position_; }
  void seekg(std::uint64_t position) override { position_ = static_cast<Index>(position); }

  bool ranOut = false;

 private:
  ByteSource& bytes_;
  Index position_ = 0;
};

class ExrSource final : public DecodedSource {
 public:
  ExrSource(std::unique_ptr<ByteSource> bytes, const ReadOptions& options) try {
    ExrStream stream(*bytes);
    Imf::MultiPartInputFile file(stream, 0);
    std::vector<std::string> parts(file.parts());
    for (int i = 0; i < file.parts(); ++i)
      parts[i] = file.header(i).hasName() ? file.header(i).name() : "";
    Imf::InputPart part(file, static_cast<int>(chooseSeries(header_, parts, options, "parts")));
    const Imath::Box2i window = part.header().dataWindow();
    const std::vector<std::string> names = chooseChannels(part.header().channels());
    header_.shape.channels = std::ssize(names) - (header_.alpha ? 1 : 0);
    makeRoomFor(window);
    Imf::FrameBuffer frame;
    for (std::size_t i = 0; i < names.size(); ++i) {
      frame.insert(names[i], Imf::Slice::Make(Imf::FLOAT, &pixels_[i * sizeof(float)], window,
                                              names.size() * sizeof(float), rowBytes()));
    }
    part.setFrameBuffer(frame);
    // Newer OpenEXR reads ahead of a header, and fills uncompressed rows that are cut with zeros.
    stream.ranOut = false;
    part.readPixels(window.min.y, window.max.y);
    if (stream.ranOut) throwCutShort();
    if (part.header().displayWindow() != window) reframe(window, part.header().displayWindow());
    describeLight(part.header());
  } catch (const Iex::BaseExc& error) {
    throw InputError(
        fmt::format("it is damaged or truncated (OpenEXR: {}). Copy or export it again.",
                    printable(error.what())));
  }

 private:
  void makeRoomFor(const Imath::Box2i& window) {
    header_.shape.width = Index{window.max.x} - window.min.x + 1;
    header_.shape.height = Index{window.max.y} - window.min.y + 1;
    checkRoom(0);
    pixels_.assign(rowBytes() * header_.shape.height, 0);
  }

  // The picture is the display window. It is black, or clear, where the file has no pixels.
  void reframe(const Imath::Box2i& data, const Imath::Box2i& display) {
    const Imath::Box2i both(
        {std::max(data.min.x, display.min.x), std::max(data.min.y, display.min.y)},
        {std::min(data.max.x, display.max.x), std::min(data.max.y, display.max.y)});
    if (both != data)
      header_.warnings.emplace_back("Pixels outside its display window were left out.");
    const Index storedRow = rowBytes();
    const Index pixel = storedRow / header_.shape.width;
    const std::vector<unsigned char> stored = std::exchange(pixels_, {});
    makeRoomFor(display);
    for (Index y = both.min.y; !both.isEmpty() && y <= both.max.y; ++y) {
      std::copy_n(
          &stored[(y - data.min.y) * storedRow + (Index{both.min.x} - data.min.x) * pixel],
          (Index{both.max.x} - both.min.x + 1) * pixel,
          &pixels_[(y - display.min.y) * rowBytes() + (Index{both.min.x} - display.min.x) * pixel]);
    }
  }

  // Colour or luminance with alpha, where the file has them; otherwise every channel.
  std::vector<std::string> chooseChannels(const Imf::ChannelList& channels) {
    const auto has = [&](const char* name) { return channels.findChannel(name) != nullptr; };
    if (has("RY")) throw InputError("it is an EXR of luminance and chroma. Export it as RGB.");
    std::vector<std::string> all;
    for (auto channel = channels.begin(); channel != channels.end(); ++channel)
      all.emplace_back(channel.name());
    header_.colour = has("R") && has("G") && has("B");
    if (!header_.colour && !has("Y")) return header_.metadata.channelNames = all;
    std::vector<std::string> names =
        header_.colour ? std::vector<std::string>{"R", "G", "B"} : std::vector<std::string>{"Y"};
    header_.alpha = premultiplied_ = has("A");
    if (header_.alpha) names.emplace_back("A");
    if (names.size() < all.size())
      header_.warnings.emplace_back("Extra channels beside the colour were left out.");
    return names;
  }

  void describeLight(const Imf::Header& header) {
    const Imf::Chromaticities own =
        Imf::hasChromaticities(header) ? Imf::chromaticities(header) : Imf::Chromaticities();
    header_.metadata.lossy = header.compression() >= Imf::B44_COMPRESSION;
    if (header_.shape.channels != (header_.colour ? 3 : 1)) return;
    header_.metadata.colourProfile = makeProfile(
        {own.white.x, own.white.y, own.red.x, own.red.y, own.green.x, own.green.y, own.blue.x,
         own.blue.y},
        [](double level) { return level; }, header_.colour);
  }
};

#endif

}  // namespace

Format exrFormat() {
  Format format{.name = "EXR", .extensions = {".exr"}, .recognises = [](std::string_view start) {
                  return start.starts_with("v/1\x01");
                }};
#if PROXLENS_HAS_OPENEXR
  format.open = openAs<ExrSource>;
#else
  format.missingLibrary = "OpenEXR";
#endif
  return format;
}

}  // namespace proxlens
