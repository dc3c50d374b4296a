#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/base/version.h"
#include "core/blind/judge/verdict_text.h"
#include "core/image/sample_type.h"
#include "core/io/npy_array.h"
#include "core/psf/grid_pages.h"
#include "core/recipe/recipe_json.h"
#include "core/restore/report_json.h"
#include "ui/project/manifest_paths.h"
#include "ui/project/stored_blur.h"
#include "ui/project/version_2.h"

namespace proxlens::ui {
namespace {
namespace writing {

using Json = nlohmann::json;

// JSON has no NaN and no infinity.
Json number(double value) {
  return std::isfinite(value) ? Json(value)
                              : Json(std::isnan(value) ? "nan"
                                     : value > 0       ? "inf"
                                                       : "-inf");
}

// Names and header lines need not be UTF-8. Such a text is a list of its bytes.
Json text(const std::string& bytes) {
  if (QString::fromStdString(bytes).toStdString() == bytes) return bytes;
  return std::vector<unsigned char>(bytes.begin(), bytes.end());
}

template <class Items, class Convert>
Json listOf(const Items& items, const Convert& convert) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(convert(item));
  return list;
}

Json recipe(const Recipe& recipe) {
  return Json::parse(toJson(recipe));
}

Json choice(const Choice& choice) {
  return text(choice.toString());
}

Json settings(const Settings& settings) {
  Json object{{"recipe", recipe(settings.recipe)}};
  if (const auto& simulation = settings.simulation) {
    object["simulation"] = {{"psfs", listOf(simulation->psfs, choice)},
                            {"noise", choice(simulation->noise)},
                            {"boundary", choice(simulation->boundary)},
                            {"peak", simulation->peak},
                            {"seed", simulation->seed}};
    if (!simulation->psfGrid.empty()) object["simulation"]["psf_grid"] = simulation->psfGrid;
  }
  return object;
}

Json region(const Region& region) {
  return {region.x, region.y, region.z, region.width, region.height, region.depth};
}

Json record(const Record& record) {
  return {{"iteration", record.iteration},
          {"seconds", number(record.seconds)},
          {"objective", number(record.objective)},
          {"fit", number(record.fit)},
          {"blur_applications", record.blurApplications},
          {"steplength", number(record.steplength)},
          {"fraction", number(record.fraction)},
          {"inertia", number(record.inertia)},
          {"backtracks", record.backtracks},
          {"inner_iterations", record.innerIterations}};
}

Json decision(const Decision& decision) {
  return toJson(decision);
}

Json report(const Report& report) {
  const auto flaw = [](const Flaw& one) { return Json(toJson(one)); };
  const auto check = [](const Check& one) { return Json(toJson(one)); };
  const auto span = [](const Span& one) {
    return Json{one.x, one.y, one.z, one.channel, one.length};
  };
  const auto star = [](const UsedStar& one) {
    return listOf(std::array{"x", "y", "z", "fwhm_before", "fwhm_after"},
                  [fields = toJson(one)](const char* key) { return number(fields.at(key)); });
  };
  return {{"decisions", listOf(report.decisions, decision)},
          {"warnings", listOf(report.warnings, text)},
          {"flaws", listOf(report.flaws, flaw)},
          {"checks", listOf(report.checks, check)},
          {"rejected", listOf(report.rejected, check)},
          {"missing", listOf(report.marks.missing, span)},
          {"outliers", listOf(report.marks.outliers, span)},
          {"stars", listOf(report.stars, star)}};
}

Json minima(const MinimumEstimates& minima) {
  return listOf(minima, [](const auto& part) {
    return Json{{"part", part.first},
                {"minimum", number(part.second.value)},
                {"doubt", number(part.second.doubt)}};
  });
}

Array<double> tableOf(const std::vector<TraceRow>& trace) {
  Array<double> table(Shape{std::ssize(traceColumns), std::ssize(trace)});
  for (Index row = 0; row < std::ssize(trace); ++row) {
    // No run of the window has the last two.
    const auto& [record, part, residual, psnr, relativeError, ssim, distance, mapping] = trace[row];
    const std::array<double, traceColumns.size()> values{
        1.0 * record.iteration,
        record.seconds,
        record.objective,
        record.fit,
        static_cast<double>(record.blurApplications),
        record.steplength,
        record.fraction,
        record.inertia,
        1.0 * record.backtracks,
        1.0 * record.innerIterations,
        1.0 * part,
        residual,
        psnr,
        relativeError,
        ssim,
        1.0 * record.round};
    std::ranges::copy(values, table.row(row));
  }
  return table;
}

// Red, green, blue and opacity.
Array<double> valuesOf(const QImage& thumbnail) {
  const QImage picture = thumbnail.convertToFormat(QImage::Format_RGBA8888);
  Array<double> values(Shape{picture.width(), picture.height(), 1, 4});
  for (int y = 0; y < picture.height(); ++y) {
    for (int i = 0; i < 4 * picture.width(); ++i)
      values(i / 4, y, 0, i % 4) = picture.constScanLine(y)[i];
  }
  return values;
}

class Writer {
 public:
  explicit Writer(const std::optional<Privacy>& privacy) : privacy_(privacy) {}

  std::vector<ZipEntry> entries(const Project& project) {
    Json manifest{{"format", projectFormat},
                  {"version", projectVersion},
                  {"written_by", "ProxLens " + std::string(version())},
                  {"document", document(*project.subject.document)},
                  {"subject", subject(project.subject)},
                  {"settings", settings(project.settings)},
                  {"runs", listOf(project.runs, [this](const Run& one) { return run(one); })},
                  {"selected", project.selected},
                  {"trace_columns", traceColumns}};
    // An estimate on data that the project does not hold is of no further use.
    if (project.estimate && picturePlaces_.contains(project.estimate->data.lock()))
      manifest["estimate"] = estimate(*project.estimate);
    if (project.sweep) manifest["sweep"] = sweep(*project.sweep);
    if (project.race) manifest["race"] = race(*project.race);
    manifest["pictures"] = pictures_;
    manifest["results"] = results_;
    if (privacy_) removeFolders(manifest);
    entries_.insert(entries_.begin(), {manifestName, [text = manifest.dump(1)] { return text; }});
    return std::move(entries_);
  }

 private:
  Json add(const char* stem, const char* suffix, std::function<std::string()> bytes) {
    entries_.push_back(
        {fmt::format("{}-{}.{}", stem, entries_.size() + 1, suffix), std::move(bytes)});
    return entries_.back().name;
  }

  Json array(const char* stem, const Array<double>& values) {
    return values.empty() ? Json() : add(stem, "npy", [&values] { return encodeArray(values); });
  }

  Json blur(const char* stem, const Blur& psf) {
    if (!psf.varies()) return array(stem, psf.kernels());
    return {{"kernels", add(stem, "npy", [psf] { return encodeArray(asPages(psf.nodes())); })},
            {"nodes", nodesToJson(psf)}};
  }

  Json thumbnail(const QImage& picture) {
    return picture.isNull()
               ? Json()
               : add("thumbnail", "npy", [&picture] { return encodeArray(valuesOf(picture)); });
  }

  Json bytes(const char* stem, const char* extension, const std::string& content) {
    return content.empty() ? Json() : add(stem, extension, [content] { return content; });
  }

  static Json development(const Development& development) {
    return {{"balance", listOf(development.balance, number)},
            {"matrix", listOf(development.matrix, number)},
            {"gain", number(development.gain)}};
  }

  Json image(const char* stem, const Image& image) {
    const Metadata metadata =
        privacy_ ? disclosed(image.metadata, *privacy_, privacy_->keepLocation) : image.metadata;
    const Optics& optics = metadata.optics;
    return {{"pixels", array(stem, image.pixels)},
            {"alpha", array("alpha", image.alpha)},
            {"time_points", image.timePoints},
            {"colour", image.colour},
            {"type", sampleTypeName(image.type)},
            {"spacing",
             listOf(std::array{metadata.spacingX, metadata.spacingY, metadata.spacingZ}, number)},
            {"bottom_up", metadata.bottomUp},
            {"lossy", metadata.lossy},
            {"colour_profile", bytes("profile", "icc", metadata.colourProfile)},
            {"channel_names", listOf(metadata.channelNames, text)},
            {"fits_cards", listOf(metadata.fitsCards, text)},
            {"provenance", text(metadata.provenance)},
            {"optics",
             {{"aperture", number(optics.aperture)},
              {"immersion_index", number(optics.immersionIndex)},
              {"wavelengths", listOf(optics.wavelengths, number)},
              {"excitations", listOf(optics.excitations, number)},
              {"pinholes", listOf(optics.pinholes, number)}}},
            {"mosaic", metadata.mosaic},
            {"axes", metadata.axes},
            {"frame_interval", number(metadata.frameInterval)},
            {"white_level", number(metadata.whiteLevel)},
            {"tone_curve", listOf(metadata.toneCurve, number)},
            {"development", metadata.development ? development(*metadata.development) : Json()},
            {"exif", bytes("exif", "exif", metadata.exif)},
            {"fits_axes", text(metadata.fitsAxes)},
            {"fits_tables", bytes("tables", "hdu", metadata.fitsTables)},
            {"uncarried", listOf(metadata.uncarried, text)}};
  }

  // What several parts share is stored once, and named by its place in a list.
  Json picture(const SharedImage& shared) {
    if (!shared) return {};
    const auto [place, fresh] = picturePlaces_.try_emplace(shared, pictures_.size());
    if (fresh) pictures_.push_back(image("picture", *shared));
    return place->second;
  }

  Json result(const Result& result) {
    const auto [place, fresh] = resultPlaces_.try_emplace(&result, results_.size());
    if (!fresh) return place->second;
    results_.push_back(
        {{"picture", image("result", result.image)},
         {"psf", blur("psf", result.psf)},
         {"recipe", recipe(result.recipe)},
         {"trace", add("trace", "npy", [&result] { return encodeArray(tableOf(result.trace)); })},
         {"stop_reason", name(result.reason)},
         {"total", record(result.total)},
         {"report", report(result.report)}});
    return place->second;
  }

  Json document(const Document& document) {
    const auto attachment = [this](const auto& file) {
      return Json{{"key", text(file.first)}, {"values", array("attachment", *file.second)}};
    };
    Json object{{"name", document.name.toStdString()},
                {"input", text(document.input)},
                {"picture", picture(document.image)},
                {"series", text(document.reading.series)},
                {"truth_input", text(document.truthInput)},
                {"truth", picture(document.truth)},
                {"attachments", listOf(document.attachments, attachment)}};
    for (const auto& [key, psf] : document.attachedBlurs)
      object["attachments"].push_back({{"key", text(key)}, {"values", blur("attachment", psf)}});
    return object;
  }

  Json subject(const Subject& subject) {
    return {{"data", picture(subject.data)}, {"truth", picture(subject.truth)}};
  }

  Json run(const Run& run) {
    Json object{{"number", run.number},
                {"name", run.name.toStdString()},
                {"colour", run.colour},
                {"draft", run.draft},
                {"subject", subject(run.subject)},
                {"settings", settings(run.settings)},
                {"result", result(*run.result)}};
    if (run.reference) object["reference"] = minima(*run.reference);
    return object;
  }

  Json verdict(const Verdict& verdict) {
    Json object = toJson(verdict);
    object.update({{"confidence", number(verdict.confidence)}, {"detail", region(verdict.detail)}});
    if (const BlurMap& map = verdict.map; !map.empty()) {
      const auto encoded = [&map] { return encodeArray(Array<double>(map.values)); };
      object["blur_map"] = {{"values", add("blur-map", "npy", encoded)}, {"cell", map.cell}};
    }
    for (std::size_t index = 0; index < verdict.candidates.size(); ++index) {
      const Candidate& own = verdict.candidates[index];
      object["candidates"][index].update({{"kernel", blur("candidate", own.blur)},
                                          {"variation_size", number(own.variation.size)},
                                          {"score", number(own.judgement.gain)},
                                          {"chance", number(own.judgement.chance)}});
    }
    return object;
  }

  Json estimate(const BlurEstimate& estimate) {
    return {{"data", picture(estimate.data.lock())},
            {"asked", recipe(estimate.asked)},
            {"resolved", recipe(estimate.resolved)},
            {"psf", blur("psf", estimate.psf)},
            {"verdict", estimate.verdict ? verdict(*estimate.verdict) : Json()},
            {"decisions", listOf(estimate.decisions, decision)}};
  }

  Json basis(const StudyBasis& basis) {
    return {{"subject", subject(basis.subject)},
            {"settings", settings(basis.settings)},
            {"region", basis.region ? region(*basis.region) : Json()}};
  }

  Json sweep(const SweepRecord& stored) {
    const Sweep& sweep = stored.sweep;
    Json object = basis(stored.basis);
    object["base"] = recipe(sweep.base);
    object["report"] = report(sweep.report);
    object["axes"] = listOf(sweep.axes, [](const SweepAxis& axis) {
      return Json{{"key", axis.key}, {"values", axis.values}};
    });
    object["cells"] = listOf(sweep.cells, [&](const SweepCell& cell) {
      return Json{{"recipe", recipe(cell.recipe)},
                  {"total", record(cell.total)},
                  {"stop_reason", name(cell.reason)},
                  {"psnr", number(cell.psnr)},
                  {"ssim", number(cell.ssim)},
                  {"relative_error", number(cell.relativeError)},
                  {"penalty", number(cell.penalty)},
                  {"discrepancy", number(cell.discrepancy)},
                  {"thumbnail", thumbnail(stored.pictures.at(&cell - sweep.cells.data()))}};
    });
    return object;
  }

  Json race(const RaceRecord& stored) {
    const Standings& standings = stored.standings;
    Json object = basis(stored.basis);
    object["reference"] = minima(standings.reference);
    object["report"] = report(standings.report);
    object["racers"] = listOf(stored.racers, [&](const Racer& racer) {
      return Json{{"method", choice(racer.method)},
                  {"colour", racer.colour},
                  {"run", racer.run.value_or(0)},
                  {"result", result(*standings.results.at(&racer - stored.racers.data()))},
                  {"thumbnail", thumbnail(racer.picture)}};
    });
    return object;
  }

  std::optional<Privacy> privacy_;
  std::vector<ZipEntry> entries_;
  Json pictures_ = Json::array();
  Json results_ = Json::array();
  std::map<SharedImage, std::size_t> picturePlaces_;
  std::map<const Result*, std::size_t> resultPlaces_;
};

}  // namespace writing
}  // namespace

std::vector<ZipEntry> entriesOf(const Project& project, const std::optional<Privacy>& privacy) {
  return writing::Writer(privacy).entries(project);
}

}  // namespace proxlens::ui
