// Micro-Manager gives each page's place as JSON in a tag, and a summary after the TIFF header.
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <map>

#include "core/io/formats/byte_fields.h"
#include "core/io/formats/stacks/stack_readers.h"

namespace proxlens {
namespace {

constexpr std::uint32_t microManagerTag = 51123;

QJsonObject objectIn(std::string_view text) {
  text = text.substr(0, text.find('\0'));
  const QByteArray json(text.data(), std::ssize(text));
  const QJsonDocument whole = QJsonDocument::fromJson(json);
  // NDTiff ends its text with no zero, so libtiff puts one over the closing brace.
  return (whole.isObject() ? whole : QJsonDocument::fromJson(json + '}')).object();
}

// Some versions write numbers as strings.
double numberIn(const QJsonObject& object, const char* key) {
  return plausibleMeasure(std::abs(object[key].toVariant().toDouble()));
}

QJsonObject summaryOf(ByteSource& bytes) {
  constexpr Index mark = 2355492;
  constexpr Index lastPlace = 32;
  const ByteFields fields(bytes, bytes.text(0, 1) == "I" ? std::endian::little : std::endian::big);
  for (Index at = 8; at <= lastPlace; at += 4) {
    if (fields.u32(at) == mark)
      return objectIn(bytes.text(at + 8, std::min(fields.u32(at + 4), Index{1} << 24)));
  }
  return {};
}

// The places along one axis: numbers in their order, and names as they first came.
class AxisValues {
 public:
  double keyOf(const QJsonValue& value) {
    const double key = value.isString()
                           ? names_.try_emplace(value.toString(), names_.size()).first->second
                           : value.toDouble();
    places_[key] = 0;
    return key;
  }
  // Once every value has come. Returns how many there are.
  Index number() {
    Index count = 0;
    for (auto& [key, place] : places_) place = count++;
    return count;
  }
  Index placeOf(double key) const { return places_.at(key); }

 private:
  std::map<QString, double> names_;
  std::map<double, Index> places_;
};

struct NotedPage {
  Index directory = 0;
  QJsonValue z;
  QJsonValue channel;
  QJsonValue time;
  std::string channelName;
};

}  // namespace

std::optional<StackDescription> describeMicroManager(TiffContents& tiff, const ReadOptions& options,
                                                     ImageHeader& header) {
  // Every further axis, such as the stage's position, parts the pages into series.
  std::vector<std::string> names;
  std::map<std::string, std::vector<NotedPage>> series;
  double pixelSize = 0;
  for (const Index directory : tiff.pages) {
    tiff.turnTo(directory);
    const QJsonObject note = objectIn(tiff.file.bytesField(microManagerTag));
    QJsonObject axes = note["Axes"].toObject();
    if (axes.isEmpty() && note.contains("FrameIndex")) {
      axes = {{"z", numberIn(note, "SliceIndex")},
              {"channel", numberIn(note, "ChannelIndex")},
              {"time", numberIn(note, "FrameIndex")},
              {"position", numberIn(note, "PositionIndex")}};
    }
    if (axes.isEmpty()) return std::nullopt;
    NotedPage page{directory, axes.take("z"), axes.take("channel"), axes.take("time")};
    page.channelName = page.channel.toString(note["Channel"].toString()).toStdString();
    QStringList rest;
    for (const QString& axis : axes.keys()) rest << axis + ' ' + axes[axis].toVariant().toString();
    const std::string name = rest.join(", ").toStdString();
    if (!series.contains(name)) names.push_back(name);
    series[name].push_back(std::move(page));
    pixelSize = std::max(numberIn(note, "PixelSizeUm"), numberIn(note, "PixelSize_um"));
  }
  const std::vector<NotedPage>& pages = series[names[chooseSeries(header, names, options)]];

  AxisValues slices;
  AxisValues channels;
  AxisValues times;
  std::vector<std::array<double, 3>> keys;
  keys.reserve(pages.size());
  for (const NotedPage& page : pages)
    keys.push_back({slices.keyOf(page.z), channels.keyOf(page.channel), times.keyOf(page.time)});
  StackDescription stack{
      .depth = slices.number(), .channels = channels.number(), .timePoints = times.number()};
  if (static_cast<double>(stack.depth) * stack.channels * stack.timePoints > planeLimit)
    throwDamaged("its pages have scattered places");
  stack.places.resize(stack.planes());
  stack.channelNames.resize(stack.channels);
  for (std::size_t i = 0; i < pages.size(); ++i) {
    const Index channel = channels.placeOf(keys[i][1]);
    stack.places[stack.planeAt(slices.placeOf(keys[i][0]), channel, times.placeOf(keys[i][2]))]
        .directory = pages[i].directory;
    stack.channelNames[channel] = pages[i].channelName;
  }
  if (std::ranges::count(stack.channelNames, "") > 0) stack.channelNames.clear();
  // An acquisition that was stopped ends within a time point.
  const Index volume = stack.depth * stack.channels;
  if (stack.timePoints > 1 && std::ssize(pages) < stack.planes() &&
      std::ssize(pages) > stack.planes() - volume) {
    --stack.timePoints;
    stack.places.resize(stack.planes());
    stack.warnings.emplace_back("The last time point is not whole, and was left out.");
  }

  const QJsonObject summary = summaryOf(*tiff.bytes);
  stack.spacingX = stack.spacingY =
      micrometre * (pixelSize > 0 ? pixelSize : numberIn(summary, "PixelSize_um"));
  if (stack.depth > 1) stack.spacingZ = micrometre * numberIn(summary, "z-step_um");
  if (stack.timePoints > 1) stack.frameInterval = numberIn(summary, "Interval_ms") / 1000;
  return stack;
}

}  // namespace proxlens
