#include "ui/session/run_text.h"

#include <QCoreApplication>
#include <QFileInfo>
#include <cmath>
#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/shell.h"
#include "core/base/text.h"
#include "core/io/embedded/file_names.h"
#include "core/psf/catalogue.h"
#include "core/recipe/origin.h"
#include "core/recipe/recipe_options.h"
#include "ui/session/privacy_preference.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(RunText)
};

using NamedValues = std::map<QString, QString>;

void addChoice(NamedValues& values, const QString& name, const Choice& choice) {
  values[name] = toQString(choice.entry().title);
  for (const Parameter& parameter : choice.entry().parameters) {
    const std::optional<double> number = choice.number(parameter.key);
    values[name + '/' + toQString(parameter.label).toLower()] =
        number ? shortNumber(*number, 4) : toQString(choice.text(parameter.key));
  }
}

// Every setting by its name; a parameter is "choice/parameter".
NamedValues valuesOf(const Run& run, bool withSimulatedBlur, bool asAsked = false) {
  const Recipe& recipe = run.resolved && !asAsked ? *run.resolved : run.settings.recipe;
  NamedValues values;
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    const QString channel =
        recipe.channels.size() > 1 ? QStringLiteral(" %1").arg(i + 1) : QString();
    addChoice(values, Text::tr("Blur") + channel, recipe.channels[i].psf);
    addChoice(values, Text::tr("Noise") + channel, recipe.channels[i].noise);
    addChoice(values, Text::tr("Prior") + channel, recipe.channels[i].prior);
  }
  addChoice(values, Text::tr("Method"), recipe.method);
  addChoice(values, Text::tr("Constraint"), recipe.constraint);
  addChoice(values, Text::tr("Boundary"), recipe.boundary);
  const QStringList added{"psf", "noise", "prior", "method", "constraint", "boundary"};
  for (const auto& [option, value] : toSettings(run.settings.recipe)) {
    if (added.contains(toQString(option))) continue;
    values[toQString(option)] = value.empty() ? Text::tr("on") : toQString(value);
  }
  if (const auto& simulation = run.settings.simulation) {
    if (withSimulatedBlur) {
      addChoice(values, Text::tr("Simulated blur"), simulation->psfs[0]);
    }
    addChoice(values, Text::tr("Simulated noise"), simulation->noise);
    values[Text::tr("Seed")] = QString::number(simulation->seed);
    if (simulation->peak > 0) values[Text::tr("Brightest pixel")] = shortNumber(simulation->peak);
  }
  return values;
}

// Each run's value of every setting in which they differ. Where choices differ their parameters
// have nothing in common, so a parameter is compared only among runs of one choice, and others lack
// it.
std::map<QString, std::vector<std::optional<QString>>> differing(
    const std::vector<const Run*>& runs, bool asAsked = false) {
  const bool blursApart = std::ranges::any_of(runs, [](const Run* run) {
    const Settings& settings = run->settings;
    return settings.simulation && settings.simulation->psfs != psfsOf(settings.recipe);
  });
  std::vector<NamedValues> all;
  std::set<QString> names;
  for (const Run* run : runs) {
    for (const auto& [name, value] : all.emplace_back(valuesOf(*run, blursApart, asAsked)))
      names.insert(name);
  }
  std::map<QString, std::vector<std::optional<QString>>> rows;
  for (const QString& name : names) {
    const QString choice = name.section('/', 0, 0);
    std::map<QString, std::set<QString>> byChoice;
    std::vector<std::optional<QString>> row;
    for (NamedValues& values : all) {
      std::optional<QString>& cell = row.emplace_back();
      if (choice != name && !values.contains(name)) continue;
      cell = values[name].isEmpty() ? Text::tr("default") : values[name];
      byChoice[choice != name ? values[choice] : QString()].insert(*cell);
    }
    if (std::ranges::any_of(byChoice, [](const auto& group) { return group.second.size() > 1; }))
      rows[name] = row;
  }
  return rows;
}

std::string simulateCommand(const std::string& input, const std::string& output,
                            const Simulation& simulation) {
  std::string line = "proxlens-cli simulate " + shellQuoted(input) + " -o " + shellQuoted(output);
  for (const Choice& psf : simulation.psfs) line += " --psf " + shellQuoted(psf.toString());
  if (!simulation.psfGrid.empty()) line += " --psf-grid " + simulation.psfGrid;
  if (simulation.noise.name() != "auto")
    line += " --noise " + shellQuoted(simulation.noise.toString());
  line += " --boundary " + simulation.boundary.name();
  if (simulation.peak > 0) line += " --peak " + formatNumber(simulation.peak);
  return line + " --seed " + std::to_string(simulation.seed) + " --depth double --force";
}

}  // namespace

QString psnrOf(const Run& run, int decimals) {
  if (run.trace.empty() || run.parts > 1 || !std::isfinite(run.trace.back().psnr)) return {};
  return Text::tr("%1 dB").arg(run.trace.back().psnr, 0, 'f', decimals);
}

QString outcomeOf(const Run& run) {
  if (run.trace.empty()) return Text::tr("Preparing");
  if (run.result && leavesAsItWas(run.result->recipe)) return Text::tr("Left as it was");
  if (run.result && run.result->reason != StopReason::stopped && onlyFuses(run.result->recipe)) {
    const QString psnr = psnrOf(run, 2);
    return Text::tr("Sharpened place by place") + (psnr.isEmpty() ? psnr : ", " + psnr);
  }
  const Record& record = run.result ? run.result->total : run.trace.back().record;
  QString text = Text::tr("Iteration %1").arg(record.iteration);
  if (run.result) {
    text = (record.iteration == 1 ? Text::tr("%1 after %2 iteration")
                                  : Text::tr("%1 after %2 iterations"))
               .arg(toQString(describe(run.result->reason)))
               .arg(record.iteration);
  } else if (run.parts > 1) {
    text += Text::tr(" of part %1 of %2").arg(run.trace.back().part + 1).arg(run.parts);
  }
  text += ", " + shortDuration(record.seconds);
  const QString psnr = psnrOf(run, 2);
  return psnr.isEmpty() ? text : text + ", " + psnr;
}

std::vector<std::string> warningsOf(const Run& run) {
  std::vector<std::string> warnings = run.result->report.warnings;
  for (const Check& check : run.result->report.checks) {
    if (!run.subject.truth || check.passed()) continue;
    std::erase_if(warnings,
                  [&](const std::string& text) { return text.starts_with(check.sentence()); });
  }
  return warnings;
}

QStringList checkLines(const Report& report) {
  QStringList lines;
  for (const Check& check : report.rejected)
    lines << Text::tr("An earlier result was rejected. %1").arg(toQString(check.sentence()));
  for (const Check& check : report.checks) {
    lines << (check.passed() ? Text::tr("Passed: %1") : Text::tr("Failed: %1"))
                 .arg(toQString(check.sentence()));
  }
  return lines;
}

QStringList settingsOf(const Run& run) {
  QStringList lines;
  for (const auto& [option, value] : toSettings(run.resolved.value_or(run.settings.recipe))) {
    lines << toQString(option) + ' ' + toQString(value);
  }
  return lines;
}

QStringList differences(const Run& left, const Run& right) {
  QStringList lines;
  for (const auto& [setting, values] : differenceRows({&left, &right}))
    lines << setting + ": " + values.join(" | ");
  return lines;
}

std::vector<DifferenceRow> differenceRows(const std::vector<const Run*>& runs) {
  std::vector<DifferenceRow> rows;
  for (const auto& [name, values] : differing(runs)) {
    DifferenceRow& row = rows.emplace_back(DifferenceRow{QString(name).replace('/', ' '), {}});
    row.setting[0] = row.setting[0].toUpper();
    for (const std::optional<QString>& value : values) row.values << value.value_or("–");
  }
  return rows;
}

QString whatSetsApart(const Run& run, const Run& other) {
  const auto asked = differing({&run, &other}, true);
  QStringList changed;
  QStringList followed;
  for (const auto& [name, values] : differing({&run, &other})) {
    const QString choice = name.section('/', 0, 0);
    // The weight and a method's parameters are known by their own names.
    const bool plain =
        choice != name && (choice == Text::tr("Prior") || choice == Text::tr("Method"));
    const QString setting = plain ? name.section('/', 1) : name.toLower().replace('/', ' ');
    // Names go into reports, plots and tables, so they have no folders.
    const QString value = toQString(fileNameOf(values[0].value_or("").toStdString()));
    (asked.contains(name) ? changed : followed) << setting + ' ' + value.section(" (", 0, 0);
  }
  constexpr int mostNamed = 2;
  const QStringList& named = changed.isEmpty() ? followed : changed;
  return named.mid(0, mostNamed).join(", ") + (named.size() > mostNamed ? ", …" : "");
}

QString commandOf(const Run& run, Folders folders) {
  const Document& document = *run.subject.document;
  if (document.input.empty()) {
    throw InputError(
        Text::tr("This picture is in no file that a command could name. Save it, and open that.")
            .toStdString());
  }
  const bool bare = folders == Folders::leftOut;
  const std::string input = bare ? fileNameOf(document.input) : document.input;
  const Privacy privacy = preferredPrivacy();
  const char* const metadata = privacy.stripMetadata  ? " --strip-metadata"
                               : privacy.keepLocation ? " --keep-location"
                                                      : "";
  // A command cannot hold a kernel, so it makes the same search again.
  const Recipe& asked = run.settings.recipe;
  const bool searched = std::ranges::any_of(asked.channels, isSearched, &ChannelRecipe::psf);
  Recipe recipe = hasSearchedBlur(asked) ? reopened(asked) : searched ? asked : run.result->recipe;
  if (bare) recipe = withoutFolders(recipe);
  recipe.stopAt = run.result->recipe.stopAt;
  if (run.result->reason == StopReason::seconds) {
    recipe.stopAt = StopAt{run.result->total.iteration};
    recipe.seconds = 0;
  }
  std::optional<Simulation> simulation = run.settings.simulation;
  if (!simulation) {
    // The window asks for a series by its number, which needs no quoting.
    const std::vector<Index> series = parseWholeNumbers(document.reading.series);
    return toQString(deblurCommand(input, outputName(document).toStdString(), recipe) + metadata) +
           (series.empty() ? QString() : QString(" --series %1").arg(series.front()));
  }
  for (Choice& psf : simulation->psfs) {
    if (bare && psf.has("path")) psf.set("path", fileNameOf(psf.text("path")));
  }
  const std::string stem = "./" + stemOf(document).toStdString();
  return toQString(simulateCommand(input, stem + "-blurred.tif", *simulation) + metadata + " && " +
                   deblurCommand(stem + "-blurred.tif", stem + "-restored.tif", recipe) + metadata);
}

QString stemOf(const Document& document) {
  const QString input = toQString(document.input);
  if (document.isSample()) return input.section(':', 1);
  return input.isEmpty() ? QStringLiteral("pasted") : QFileInfo(input).completeBaseName();
}

bool holdsFloatingPoint(const QString& suffix) {
  return QStringList{"tif", "tiff", "fits", "fit", "fts", "npy"}.contains(suffix.toLower());
}

QString outputName(const Document& document) {
  const Image& image = *document.image;
  const bool flat = image.shape().depth == 1 && image.shape().channels == (image.colour ? 3 : 1);
  const bool whole = image.type == SampleType::uint8 || image.type == SampleType::uint16;
  QString suffix = QFileInfo(toQString(document.input)).suffix().toLower();
  // A photograph from a camera or a phone stays a JPEG.
  const bool lossy = QStringList{"jpg", "jpeg", "heic", "heif"}.contains(suffix);
  if (lossy && image.alpha.empty())
    return stemOf(document) + "-restored." + (suffix == "jpeg" ? suffix : "jpg");
  if (!holdsFloatingPoint(suffix) && !QStringList{"webp", "bmp"}.contains(suffix))
    suffix = flat && whole ? "png" : "tif";
  return stemOf(document) + "-restored." + suffix;
}

}  // namespace proxlens::ui
