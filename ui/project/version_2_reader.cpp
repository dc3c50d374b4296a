#include <fmt/format.h>

#include <set>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/blind/judge/verdict_text.h"
#include "core/image/sample_type.h"
#include "core/io/npy_array.h"
#include "core/solvers/catalogue.h"
#include "ui/project/manifest_paths.h"
#include "ui/project/manifest_values.h"
#include "ui/project/project_checks.h"
#include "ui/project/stored_blur.h"
#include "ui/project/version_2.h"

namespace proxlens::ui {
namespace reading {
namespace {

using Read = std::function<std::string(const std::string& name)>;

MinimumEstimates minima(const Json& list) {
  MinimumEstimates minima;
  for (const Json& part : list)
    minima[count(part.at("part"))] = {number(part.at("minimum")), number(part.at("doubt"))};
  return minima;
}

// The first release stored a reference's minima without their doubts. Its run was ten times as long
// as the race, so at the slow rate 1/k it left a ninth of what it gained on the leader. That is
// doubled, as for any reference.
MinimumEstimates withDoubts(const std::vector<double>& values, const Standings& standings) {
  MinimumEstimates reference;
  for (const auto& result : standings.results) {
    for (const auto& [part, own] : estimateMinima(result->trace)) {
      if (part >= std::ssize(values)) continue;
      const MinimumEstimate bound{values[part], 2 * std::max(own.value - values[part], 0.0) / 9};
      MinimumEstimate& held = reference.try_emplace(part, bound).first->second;
      held.doubt = std::min(held.doubt, bound.doubt);
    }
  }
  return reference;
}

class Reader {
 public:
  explicit Reader(const Read& read) : read_(read) {}

  Project project(const Json& manifest) {
    const std::vector<std::string> columns = listOf(manifest.at("trace_columns"), text);
    if (std::ranges::mismatch(columns, traceColumns).in1 != columns.end())
      refuse("names a trace with other columns");
    pictures_ = listOf(manifest.at("pictures"), [this](const Json& one) {
      return std::make_shared<const Image>(image(one));
    });
    results_ = listOf(manifest.at("results"), [this](const Json& one) {
      return std::make_shared<const Result>(result(one));
    });
    document_ = std::make_shared<const Document>(document(manifest.at("document")));
    Project project{subject(manifest), settings(manifest.at("settings")),
                    listOf(manifest.at("runs"), [this](const Json& one) { return run(one); }),
                    count(manifest.at("selected"))};
    if (manifest.contains("estimate")) project.estimate = estimate(manifest.at("estimate"));
    if (manifest.contains("sweep")) project.sweep = sweep(manifest.at("sweep"));
    if (manifest.contains("race")) project.race = race(manifest.at("race"));
    return project;
  }

 private:
  Array<double> array(const Json& name) const {
    if (name.is_null()) return {};
    std::string bytes = read_(text(name));
    try {
      return decodeArray(std::move(bytes));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("its part {} cannot be read: {}", quotedName(text(name)), error.what()));
    }
  }

  Blur blur(const Json& stored) const {
    return stored.is_object() ? blurFromPages(array(stored.at("kernels")), stored.at("nodes"))
                              : array(stored);
  }

  QImage thumbnail(const Json& object) const {
    constexpr Index largestSide = 4096;
    const Array<double> values = array(object.at("thumbnail"));
    if (values.empty()) return {};
    const Shape& shape = values.shape();
    if (shape.channels != 4 || shape.depth != 1 ||
        std::max(shape.width, shape.height) > largestSide)
      refuse("names a thumbnail of another shape");
    QImage picture(static_cast<int>(shape.width), static_cast<int>(shape.height),
                   QImage::Format_RGBA8888);
    for (int y = 0; y < picture.height(); ++y) {
      for (int i = 0; i < 4 * picture.width(); ++i)
        picture.scanLine(y)[i] = static_cast<uchar>(whole(values(i / 4, y, 0, i % 4), 0, 255));
    }
    return picture;
  }

  std::string bytes(const Json& name) const { return name.is_null() ? "" : read_(text(name)); }

  static std::optional<Development> development(const Json& object) {
    if (object.is_null()) return std::nullopt;
    Development read{.gain = number(object.at("gain"))};
    for (std::size_t i = 0; i < read.balance.size(); ++i)
      read.balance[i] = number(object.at("balance").at(i));
    for (std::size_t i = 0; i < read.matrix.size(); ++i)
      read.matrix[i] = number(object.at("matrix").at(i));
    return read;
  }

  Image image(const Json& object) const {
    const Json& spacing = object.at("spacing");
    const Json& optics = object.at("optics");
    Image image{
        .pixels = array(object.at("pixels")),
        .timePoints = count(object.at("time_points")),
        .colour = object.at("colour").get<bool>(),
        .alpha = array(object.at("alpha")),
        .type = named(object.at("type"), SampleType::float64, sampleTypeName),
        .metadata = {.spacingX = number(spacing.at(0)),
                     .spacingY = number(spacing.at(1)),
                     .spacingZ = number(spacing.at(2)),
                     .bottomUp = object.at("bottom_up").get<bool>(),
                     .lossy = object.at("lossy").get<bool>(),
                     .colourProfile = bytes(object.at("colour_profile")),
                     .channelNames = listOf(object.at("channel_names"), text),
                     .fitsCards = listOf(object.at("fits_cards"), text),
                     .provenance = text(object.at("provenance")),
                     .optics = {number(optics.at("aperture")), number(optics.at("immersion_index")),
                                listOf(optics.at("wavelengths"), number),
                                listOf(optics.value("excitations", Json::array()), number),
                                listOf(optics.value("pinholes", Json::array()), number)},
                     .mosaic = text(object.value("mosaic", Json(""))),
                     .axes = text(object.value("axes", Json(""))),
                     .frameInterval = number(object.value("frame_interval", Json(0))),
                     .whiteLevel = number(object.value("white_level", Json(0))),
                     .toneCurve = listOf(object.value("tone_curve", Json::array()), number),
                     .development = development(object.value("development", Json())),
                     .exif = bytes(object.value("exif", Json())),
                     .fitsAxes = text(object.value("fits_axes", Json(""))),
                     .fitsTables = bytes(object.value("fits_tables", Json())),
                     .uncarried = listOf(object.value("uncarried", Json::array()), text)}};
    requireSound(image);
    return image;
  }

  Result result(const Json& object) const {
    return {image(object.at("picture")),
            blur(object.at("psf")),
            recipe(object.at("recipe")),
            traceOf(array(object.at("trace"))),
            stopReason(object.at("stop_reason")),
            total(object),
            report(object)};
  }

  template <class Item>
  static const Item& itemOf(const std::vector<Item>& items, const Json& place) {
    return items[whole(place.get<double>(), 0, static_cast<double>(items.size()) - 1)];
  }

  SharedImage picture(const Json& place) const {
    return place.is_null() ? nullptr : itemOf(pictures_, place);
  }

  Document document(const Json& object) const {
    Document document{.name = QString::fromStdString(text(object.at("name"))),
                      .input = text(object.at("input")),
                      .image = picture(object.at("picture")),
                      .truthInput = text(object.at("truth_input")),
                      .truth = picture(object.at("truth")),
                      .reading = {text(object.value("series", Json("")))}};
    for (const Json& file : object.at("attachments")) {
      if (const std::string key = text(file.at("key")); key.starts_with("psf")) {
        document.attachedBlurs[key] = blur(file.at("values"));
      } else {
        document.attachments[key] = std::make_shared<const Array<double>>(array(file.at("values")));
      }
    }
    return document;
  }

  Subject subject(const Json& owner) const {
    return {document_, picture(owner.at("subject").at("data")),
            picture(owner.at("subject").at("truth"))};
  }

  Run run(const Json& object) {
    // Each run copies its result's trace, so sharing one result could take unbounded memory.
    const auto& result = itemOf(results_, object.at("result"));
    if (!taken_.insert(result.get()).second) refuse("gives two runs one result");
    Run run{.number = count(object.at("number")),
            .name = QString::fromStdString(text(object.at("name"))),
            .colour = count(object.at("colour")),
            .draft = object.at("draft").get<bool>(),
            .settings = settings(object.at("settings")),
            .subject = subject(object)};
    run.take(result);
    if (object.contains("reference")) run.reference = minima(object.at("reference"));
    return run;
  }

  BlurMap blurMap(const Json& object) const {
    if (object.is_null()) return {};
    return {Array<float>(array(object.at("values"))), count(object.at("cell"))};
  }

  Verdict verdict(const Json& object) const {
    const auto candidate = [this](const Json& one) {
      return Candidate{count(one.at("candidate")),
                       psf(one.at("psf")),
                       one.at("linear_light").get<bool>() ? Light::linear : Light::stored,
                       blur(one.at("kernel")),
                       {number(one.at("score")), number(one.at("chance"))},
                       {named(one.value("variation", Json("none")), Variation::Kind::movement,
                              [](Variation::Kind kind) { return name(kind); }),
                        number(one.value("variation_size", Json(0)))}};
    };
    return {named(object.at("finding"), Verdict::Finding::given,
                  [](Verdict::Finding finding) { return name(finding); }),
            listOf(object.at("candidates"), candidate), number(object.at("confidence")),
            region(object.at("detail")), blurMap(object.value("blur_map", Json()))};
  }

  BlurEstimate estimate(const Json& object) const {
    const Json& judged = object.at("verdict");
    return {picture(object.at("data")),
            recipe(object.at("asked")),
            recipe(object.at("resolved")),
            blur(object.at("psf")),
            judged.is_null() ? nullptr : std::make_shared<const Verdict>(verdict(judged)),
            listOf(object.at("decisions"), decision)};
  }

  StudyBasis basis(const Json& object) const {
    const Json& part = object.at("region");
    return {subject(object), settings(object.at("settings")),
            part.is_null() ? std::nullopt : std::optional(region(part))};
  }

  SweepRecord sweep(const Json& object) const {
    const auto axis = [](const Json& one) {
      return SweepAxis{text(one.at("key")), one.at("values").get<std::vector<double>>()};
    };
    SweepRecord stored{basis(object),
                       {.base = recipe(object.at("base")),
                        .axes = listOf(object.at("axes"), axis),
                        .report = report(object)}};
    Sweep& sweep = stored.sweep;
    if (sweep.axes.size() > 2 || sweep.plannedCells() == 0)
      refuse("has a sweep with other axes than one or two");
    for (const Json& cell : object.at("cells")) {
      sweep.cells.push_back({sweep.valuesAt(sweep.cells.size()), recipe(cell.at("recipe")),
                             total(cell), stopReason(cell.at("stop_reason")),
                             number(cell.at("psnr")), number(cell.at("ssim")),
                             number(cell.at("relative_error")), number(cell.at("penalty")),
                             number(cell.at("discrepancy"))});
      stored.pictures.push_back(thumbnail(cell));
    }
    return stored;
  }

  RaceRecord race(const Json& object) const {
    RaceRecord stored{.basis = basis(object), .standings = {.report = report(object)}};
    stored.standings.reference = minima(object.value("reference", Json::array()));
    if (object.at("racers").size() > results_.size()) refuse("has more racers than results");
    for (const Json& racer : object.at("racers")) {
      stored.racers.push_back({Choice::parse(text(racer.at("method")), methodCatalogue()),
                               thumbnail(racer), count(racer.at("colour")),
                               count(racer.at("run"))});
      stored.standings.results.push_back(itemOf(results_, racer.at("result")));
    }
    if (object.value("from_reference", false))
      stored.standings.reference =
          withDoubts(listOf(object.at("minima"), number), stored.standings);
    return stored;
  }

  const Read& read_;
  std::vector<SharedImage> pictures_;
  std::vector<std::shared_ptr<const Result>> results_;
  std::set<const Result*> taken_;
  std::shared_ptr<const Document> document_;
};

Project projectOf(const Read& read, const std::filesystem::path& folder) {
  const std::string json = read(manifestName);
  requireShallow(json);
  try {
    Json manifest = Json::parse(json);
    if (manifest.at("format") != projectFormat) refuse("is of another format");
    const std::int64_t version = whole(manifest.at("version").get<double>(), 2);
    if (version > projectVersion) throw NewerProject{version};
    if (!folder.empty()) placeFilesIn(folder, manifest);
    return Reader(read).project(manifest);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    refuse("is malformed: " + printable(message.substr(message.find("] ") + 2, 200)));
  }
}

}  // namespace
}  // namespace reading

Project readVersion2(const reading::Read& read, const std::filesystem::path& folder) {
  return reading::projectOf(read, folder);
}

}  // namespace proxlens::ui
