#include "core/teaching/lesson_button.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/recipe_options.h"
#include "core/samples/samples.h"

namespace proxlens {
namespace {

using Words = std::vector<std::string>;
using Show = LessonButton::Show;

constexpr std::size_t mostRuns = 8;

// What each run may set for itself: the options of `deblur`, less those that name files.
const Words runKeys{"psf",    "noise", "prior",      "constraint", "boundary",
                    "method", "start", "iterations", "tolerance",  "precision"};
const Words buttonKeys{
    "picture",           "crop",         "shrink",     "simulate-psf", "simulate-noise",
    "simulate-boundary", "peak",         "seed",       "show",         "view",
    "against",           "upper-plot",   "lower-plot", "plot-by",      "guides",
    "landscape",         "conditioning", "function",   "bounds",       "large"};

bool contains(const Words& words, std::string_view word) {
  return std::ranges::find(words, word) != words.end();
}

std::string chosen(const LessonLine& line, const Words& words) {
  if (contains(words, lowerCase(line.value))) return lowerCase(line.value);
  throw InputError(
      fmt::format("{} cannot be '{}'. {}", line.key, line.value, suggestion(line.value, words)));
}

double number(std::string_view key, std::string_view text, Parameter::Kind kind, double minimum,
              double maximum) {
  const Parameter range{
      .key = std::string(key), .kind = kind, .minimum = minimum, .maximum = maximum};
  return *parseNumber(range.checked(text, ""));
}

Region cropOf(std::string_view text) {
  if (std::ranges::count(text, ',') != 3) {
    throw InputError("crop takes four numbers: left, top, width, height.");
  }
  const auto next = [&](double minimum) {
    const std::string_view word = text.substr(0, text.find(','));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    return static_cast<Index>(
        number("crop", trimmed(word), Parameter::Kind::integer, minimum, 1e5));
  };
  return {.x = next(0), .y = next(0), .width = next(8), .height = next(8)};
}

// The catalogue's own parser would take an unknown name for a path.
Choice psfOf(const LessonLine& line) {
  if (!line.file.empty()) return Choice::parse("file:path=" + line.file.string(), psfCatalogue());
  Choice psf = Choice::parse(line.value, psfCatalogue());
  if (sourceOf(psf) == PsfSource::file) {
    throw InputError(
        "A lesson cannot open files outside its folder. Give a PSF by name, such as "
        "gaussian:sigma=2, or in version 3 as ./psf.npy.");
  }
  return psf;
}

// A button as its lines are read, each overriding those before.
struct Draft {
  LessonButton button;
  LessonPicture picture;
  std::optional<Simulation> simulation;
  std::optional<LessonLine> against;
  std::vector<Setting> shared;
  std::vector<std::pair<LessonLine, std::vector<Setting>>> runs;

  Simulation& simulated() { return simulation ? *simulation : simulation.emplace(); }

  bool readPicture(const LessonLine& line) {
    const auto& [where, key, value, file] = line;
    using enum Parameter::Kind;
    if (key == "picture") {
      // Another picture begins afresh: the old one's crop and blur would not suit it.
      picture = {.sample = !file.empty()                   ? file.filename().string()
                           : lowerCase(value) == "current" ? ""
                                                           : findSample(lowerCase(value)).name,
                 .file = file};
      button.studentSeed = false;
      simulation.reset();
    } else if (key == "crop") {
      picture.crop = cropOf(value);
    } else if (key == "shrink") {
      picture.shrink = static_cast<int>(number(key, value, integer, 1, 8));
    } else if (key == "simulate-psf") {
      simulated().psfs = {psfOf(line)};
    } else if (key == "simulate-noise") {
      simulated().noise = Choice::parse(value, noiseCatalogue());
    } else if (key == "simulate-boundary") {
      simulated().boundary = Choice::parse(value, boundaryCatalogue());
    } else if (key == "peak") {
      simulated().peak = number(key, value, real, 0, 1e12);
    } else if (key == "seed") {
      button.studentSeed = lowerCase(value) == "student";
      simulated().seed =
          static_cast<std::uint64_t>(button.studentSeed ? 1 : number(key, value, integer, 0, 1e9));
    } else {
      return false;
    }
    return true;
  }

  void readDisplay(const LessonLine& line) {
    if (line.key == "show") {
      const std::string page = chosen(line, {"picture", "inside-the-step", "build-a-method"});
      button.show = page == "picture"           ? Show::picture
                    : page == "inside-the-step" ? Show::insideTheStep
                                                : Show::buildAMethod;
    } else if (line.key == "landscape") {
      button.show = Show::landscape;
      button.landscape = &landscapeNamed(lowerCase(line.value));
    } else if (line.key == "conditioning") {
      button.conditioning =
          number(line.key, line.value, Parameter::Kind::real, 1, mostConditioning);
    } else if (line.key == "function") {
      button.function = landscapeFunction().checked(line.value, "");
    } else if (line.key == "view") {
      button.display.view = chosen(line, {"wipe", "side-by-side", "restored", "residual", "error",
                                          "spectrum", "profile", "singular-values", "line-search"});
    } else if (line.key == "large") {
      button.display.large = chosen(line, {"plots", "upper-plot", "lower-plot", "picture", "text"});
    } else if (line.key == "against") {
      against = line;
    } else if (line.key == "upper-plot" || line.key == "lower-plot") {
      button.display.plots[line.key == "upper-plot" ? 0 : 1] =
          chosen(line, {"objective", "gap", "psnr", "relative-error", "residual", "steplength",
                        "backtracks", "inner-iterations"});
    } else if (line.key == "plot-by") {
      button.display.plotBy = chosen(line, {"iteration", "blur-applications", "seconds"});
    } else {
      (line.key == "bounds" ? button.display.bounds : button.display.guides) =
          chosen(line, {"yes", "no"}) == "yes";
    }
  }

  void readRecipe(const LessonLine& line) {
    if (line.key == "method") button.namesMethods = true;
    // Any other start would be the name of a file.
    const Setting setting{line.key, line.key == "start" ? chosen(line, {"data", "flat"})
                                    : line.key == "psf" ? psfOf(line).toString()
                                                        : line.value};
    withSettings({}, {setting});  // So that a fault is reported with its own line.
    (runs.empty() ? shared : runs.back().second).push_back(setting);
  }

  void read(const LessonLine& line) {
    if (line.key == "run") {
      if (line.value.empty()) throw InputError("The run has no name. Write it after 'run:'.");
      if (runs.size() == mostRuns) {
        throw InputError(fmt::format("A button has at most {} runs.", mostRuns));
      }
      runs.push_back({line, {}});
    } else if (contains(runKeys, line.key)) {
      readRecipe(line);
    } else if (!contains(buttonKeys, line.key)) {
      Words known = runKeys;
      known.insert(known.end(), buttonKeys.begin(), buttonKeys.end());
      known.emplace_back("run");
      throw InputError(
          fmt::format("There is no key '{}'. {}", line.key, suggestion(line.key, known)));
    } else if (!runs.empty()) {
      throw InputError(
          fmt::format("{} is for the whole button. Move it above the first run.", line.key));
    } else if (!readPicture(line)) {
      readDisplay(line);
    }
  }

  void readAll(std::vector<LessonLine> lines) {
    // `picture` resets the crop and the blur, so it is read first wherever it was written.
    const auto firstRun = std::ranges::find(lines, "run", &LessonLine::key);
    std::stable_partition(lines.begin(), firstRun,
                          [](const LessonLine& line) { return line.key == "picture"; });
    std::set<std::string> seen;
    for (const LessonLine& line : lines) {
      if (line.key == "run") seen.clear();
      try {
        read(line);
        if (!seen.insert(line.key).second) throw InputError(line.key + " is given twice.");
      } catch (const InputError& error) {
        refuseLine(line.number, error.what());
      }
    }
  }

  // Unless told otherwise, a run knows the blur and the noise that were simulated.
  Recipe recipeOf(const std::vector<Setting>& own) const {
    Recipe recipe;
    if (simulation) {
      recipe.channels[0].psf = simulation->psfs[0];
      recipe.channels[0].noise = simulation->noise;
      recipe.boundary = simulation->boundary;
    }
    for (const std::vector<Setting>* settings : {&shared, &own}) {
      for (const Setting& setting : *settings) recipe = withSettings(recipe, {setting});
    }
    // Under a simulated blur `auto` keeps to one objective, as in the window.
    if (simulation) recipe = withoutLearnedAuto(recipe);
    if (const auto objection = objectionTo(button, recipe)) throw InputError(*objection);
    return recipe;
  }
};

}  // namespace

void refuseLine(int number, std::string_view reason) {
  throw InputError(fmt::format("Line {}: {}", number, reason));
}

std::optional<std::string> objectionTo(const LessonButton& button, const Recipe& recipe) {
  if (button.show != Show::landscape) return unsuitable(recipe);
  return button.namesMethods ? unsuitable(recipe.method, *button.landscape) : std::nullopt;
}

void checkDefaults(const std::vector<LessonLine>& defaults) {
  Draft draft;
  draft.readAll(defaults);
  if (!draft.runs.empty()) {
    refuseLine(draft.runs[0].first.number, "A run belongs in a button, not in the header.");
  }
}

LessonButton makeButton(const LessonLine& opening, const std::vector<LessonLine>& defaults,
                        const std::vector<LessonLine>& lines) {
  Draft draft;
  draft.readAll(defaults);
  draft.button.namesMethods = false;
  draft.readAll(lines);
  if (draft.runs.empty()) draft.runs.push_back({opening, {}});

  LessonButton& button = draft.button;
  button.label = opening.value;
  button.simulation = draft.simulation;
  if (!draft.picture.sample.empty()) {
    button.picture = draft.picture;
  } else if (draft.picture != LessonPicture{}) {
    refuseLine(opening.number, "crop and shrink need a sample. Name one with 'picture:'.");
  }
  if (button.conditioning && button.landscape != nullptr && !conditioningOf(*button.landscape)) {
    refuseLine(opening.number,
               "This landscape is no blur of two pixels, so it has no conditioning.");
  }
  if (!button.function.empty() &&
      (button.landscape == nullptr || button.landscape->function.empty()))
    refuseLine(opening.number, "A function needs the line 'landscape: formula'.");
  if (button.display.view == "line-search" && button.show != Show::insideTheStep)
    refuseLine(opening.number, "The view line-search needs the line 'show: inside-the-step'.");
  Words names;
  for (const auto& [line, settings] : draft.runs) {
    try {
      button.runs.push_back({line.value, draft.recipeOf(settings)});
    } catch (const InputError& error) {
      refuseLine(line.number, error.what());
    }
    names.push_back(line.value);
  }
  if (names.size() > 1 && button.show != Show::picture && button.show != Show::landscape) {
    refuseLine(opening.number, "Only the picture and a landscape can show several runs. Keep one.");
  }
  if (draft.against) {
    const auto rival = std::find(names.begin(), names.end() - 1, draft.against->value);
    if (rival == names.end() - 1) {
      refuseLine(draft.against->number, "against must name a run of the button, but not the last.");
    }
    button.against = static_cast<int>(rival - names.begin());
  }
  return button;
}

}  // namespace proxlens
