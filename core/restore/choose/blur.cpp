#include "core/restore/choose/blur.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/blind/judge/verdict_text.h"
#include "core/estimate/flaws/seeing.h"
#include "core/estimate/psf/psf_estimate.h"
#include "core/estimate/psf/star_field.h"
#include "core/estimate/psf/stretch.h"
#include "core/psf/catalogue.h"
#include "core/psf/depth_kernels.h"
#include "core/psf/kinds/parameters.h"
#include "core/psf/voxel_fit.h"
#include "core/psf/width_limit.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/choose/psf_from_file.h"
#include "core/restore/choose/search.h"

namespace proxlens {
namespace {

// The choice with the size that its kernel turned out to have.
Choice withSize(Choice choice, const Shape& kernel) {
  const auto spell = [&](const char* key, Index value) {
    if (choice.has(key) && !choice.number(key) && value <= choice.entry().find(key)->maximum) {
      choice.set(key, static_cast<double>(value));
    }
  };
  if (kernel.width == kernel.height) spell("size", kernel.width);
  spell("slices", kernel.depth);
  if (kernel.depth == 1) spell("sigma-z", 0);
  return choice;
}

// Those of the file's optics that a microscope's PSF contradicts, spelt as its parameters.
std::string otherOptics(const Choice& psf, const Optics& optics, Index channel) {
  const double wavelength =
      channel < std::ssize(optics.wavelengths) ? optics.wavelengths[channel] : 0;
  std::string other;
  for (const auto& [key, stated] : {std::pair{"na", optics.aperture},
                                    {"wavelength", wavelength},
                                    {"index", optics.immersionIndex}}) {
    if (stated > 0 && std::abs(*psf.number(key) / stated - 1) > 0.03)
      other += fmt::format("{}{}={:g}", other.empty() ? "" : ",", key, stated);
  }
  return other;
}

// Throws InputError unless this kind of PSF can have such a grid.
void requireGridSuits(const Choice& psf, const std::string& grid, const Evidence& evidence) {
  if (!asksToVary(grid) || kindOf(psf).fromFile) return;
  const Shape nodes = nodesOf(grid).value_or(Shape{1});
  const Region span = evidence.header != nullptr ? evidence.picture : wholeRegion(nodes);
  requireGridFits(nodes, {span.width, span.height, span.depth});
  if ((isFromStars(psf) && !psf.number("x")) || (isSearched(psf) && span.depth == 1)) return;
  if (kindOf(psf).ofSpecimen) {
    if (evidence.header != nullptr && nodes.width * nodes.height == 1) return;
    throw InputError(fmt::format(
        "The PSF {} changes only along the depth of a stack, as with the grid 1x1x5.", psf.name()));
  }
  throw InputError(fmt::format(
      "The PSF '{}' is one kernel, so it takes no grid. A grid comes from a file, from all the "
      "stars, from auto or blind on a flat picture, or from gibson-lanni or confocal.",
      psf.toString()));
}

// Makes the kernels of one channel after another, in the coordinates of the evidence.
class PsfMaker {
 public:
  PsfMaker(const Evidence& evidence, const Recipe& request, const EarlyFlaws& flaws,
           ChosenBlur& chosen, Observer& observer, std::stop_token stop)
      : evidence_(evidence),
        header_(evidence.header),
        request_(request),
        flaws_(flaws),
        chosen_(chosen),
        report_(chosen.report),
        observer_(observer),
        stop_(std::move(stop)) {}

  // Also spells out the choice. `channel` is given where each has a PSF of its own.
  Blur make(const Part& part, std::optional<Index> channel) {
    channel_ = channel;
    const auto found = isAutomatic(choice()) && header_ != nullptr
                           ? instrumentPsf(*header_, evidence_.findings->kind, part.channel)
                           : std::nullopt;
    if (!found) return makeAsChosen(part, false);
    const ChosenBlur before = chosen_;
    try {
      settle(found->value, found->reason);
      return makeAsChosen(part, true);
    } catch (const NoStars&) {
      chosen_ = before;
      const Reasoned<Choice> next = nextBestPsf(found->value).value();
      settle(next.value, next.reason);
      return makeAsChosen(part, true);
    }
  }

 private:
  Blur makeAsChosen(const Part& part, bool automatic) {
    if (header_ != nullptr && isMicroscope(choice())) {
      const std::string other = otherOptics(choice(), header_->metadata.optics, part.channel);
      if (!other.empty()) {
        report_.warn({fmt::format(
            "The file gives other optics than this PSF has: {}. The PSF auto takes the file's.",
            other)});
      }
    }
    // Where channels differ in kind, the grid is for those that can vary.
    const auto sameKind = [&](const ChannelRecipe& other) {
      return &other.psf.entry() == &request_.channels[0].psf.entry();
    };
    const bool gridIsOpen = automatic && is(choice(), seeingPsf) && !nodesOf(request_.psfGrid);
    if (std::ranges::all_of(request_.channels, sameKind) && !gridIsOpen)
      requireGridSuits(choice(), request_.psfGrid, evidence_);
    if (sourceOf(choice()) == PsfSource::picture) return fromPicture(part);
    Blur psf = kindOf(choice()).fromFile
                   ? psfFromFile(choice().text("path"), evidence_, request_, chosen_)
                   : fromFormula();
    if (header_ != nullptr) requireRestorableWidth(psf.widest(), header_->shape);
    return psf;
  }

  const Choice& choice() const { return chosen_.recipe.channel(channel_.value_or(0)).psf; }
  Metadata metadata() const { return withVoxel(header_->metadata, request_.arrangement); }

  void settle(const Choice& became, const Reason& reason) {
    report_.decide("psf", channel_, choice(), became, reason);
    for (Index index = 0; index < std::ssize(chosen_.recipe.channels); ++index) {
      if (channel_.value_or(index) == index) chosen_.recipe.channels[index].psf = became;
    }
  }

  Blur fromFormula() {
    if (header_ != nullptr) {
      settle(withCalibration(choice(), header_->shape, metadata()),
             {"calibration", "It follows from the voxel size and the shape of the picture."});
    }
    if (isMicroscope(choice())) {
      const Shape shape = header_ != nullptr ? header_->shape : Shape{};
      if (const auto misfit =
              voxelMisfit(microscopeOf(withCalibration(choice(), shape, {})), shape))
        report_.warn({*misfit});
    }
    Blur psf = byDepth();
    if (psf.empty())
      psf = header_ != nullptr ? makePsf(choice(), header_->shape, metadata()) : makePsf(choice());
    settle(withSize(choice(), psf.shape()),
           {"formula", "The kernel is as large as its formula needs on this picture."});
    return psf;
  }

  // Empty where one kernel will do.
  Blur byDepth() {
    const Region& span = evidence_.picture;
    const std::optional<Shape> given = nodesOf(request_.psfGrid);
    if (header_ == nullptr || !changesWithDepth(choice()) || !mayVary(request_) ||
        span.depth == 1 || (given && given->depth == 1))
      return {};
    Shape stack = header_->shape;
    stack.depth = span.depth;
    std::vector<Array<double>> kernels = kernelsByDepth(
        choice(), stack, metadata(), given ? std::optional(given->depth) : std::nullopt);
    const Shape grid{1, 1, std::max<Index>(std::ssize(kernels), 1)};
    if (chosen_.recipe.psfGrid.empty()) chosen_.recipe.psfGrid = gridText(grid);
    decideGrid(grid, {"depth", kernels.empty()
                                   ? "The blur hardly changes over the depth of this stack."
                                   : "The blur changes with the depth in the specimen, and so many "
                                     "kernels describe it to a twentieth."});
    return kernels.empty() ? Blur() : Blur(grid, std::move(kernels), span);
  }

  void decideGrid(const Shape& grid, const Reason& reason) {
    if (!nodesOf(request_.psfGrid)) report_.decide({"psf_grid", {}, gridText(grid), reason});
  }

  Blur fromPicture(const Part& part) {
    const Choice asked = choice();
    if (header_ == nullptr) {
      throw InputError(fmt::format("The PSF '{}' is estimated from a picture, and none is given.",
                                   asked.toString()));
    }
    if (const auto extent = kindOf(asked).idealExtent)
      requireRestorableWidth(extent(asked), header_->shape);
    PieceReader& picture = *evidence_.pixels;
    if (!picture.fitsWhole() && asksToVary(request_.psfGrid)) {
      throw InputError(
          "A blur that varies is estimated from the whole picture, which does not fit in the "
          "memory "
          "that there is. Allow more, give the grid as a file, or use `--psf-grid 1x1`.");
    }
    const auto report = [&](double done) { observer_.preparing("Estimating the blur", done); };
    const Progress progress{report, [&](const Array<double>& psf) { observer_.psfChanged(psf); },
                            stop_};
    report(0);
    const Index time = evidence_.referenceTime(part.channel, flaws_.handled);
    const Measurements piece =
        picture.read(picture.busiest(time, flaws_.handled), time, flaws_.handled);
    if (isSearched(asked)) {
      return fromVerdict(searchBlur(piece, part, evidence_, asked, request_, progress));
    }
    if (isFromStars(asked)) allowForStretch(piece, part);
    const Values values =
        piece.of(part, chosen_.recipe.linearLight ? evidence_.findings->curve : LightCurve());
    const bool crowded = isFromStars(asked) && flaws_.crowded;
    PsfEstimate estimate =
        estimatePsf(choice(), *values, progress, {crowded, isLeftOpen(request_)});
    settle(estimate.choice, estimate.reason);
    report_.warn(estimate.warnings);
    if (estimate.shareOfGreatest > 1) {
      report_.checks.push_back({"width", roundedToDigits(estimate.shareOfGreatest, 3), 1, channel_,
                                "The fitted blur is larger than this picture can show."});
    }
    // Stars are measured again in the result, which tiles never hold.
    const bool followed = part.first == 0 && picture.fitsWhole();
    if (followed) useStars(estimate.stars, time);
    const bool apart = coloursDiffer(estimate.colours);
    if (isFromStars(asked) && asksToVary(request_.psfGrid)) {
      StarField field =
          fitStarField(choice(), *values,
                       {crowded, apart, nodesOf(request_.psfGrid), estimate.highestPeak}, progress);
      decideGrid(field.blur.grid(), field.reason);
      if (field.blur.varies()) {
        if (followed) useStars(field.stars, time);
        return field.blur;
      }
      if (nodesOf(request_.psfGrid)) report_.warn({field.reason.text});
    }
    return std::move(apart ? estimate.colours : estimate.psf);
  }

  // The stretch itself is not known. Undoing the sRGB curve takes back a part of any, and the
  // steeper curves that would take back all of it make the bright stars ragged.
  void allowForStretch(const Measurements& piece, const Part& part) {
    const Findings& findings = *evidence_.findings;
    if (header_->shape.depth > 1 || part.count != header_->shape.channels) return;
    // A stretch fills the range from black to white.
    const double white = findings.curve.white();
    if (choice().text("stretched") == "auto" && findings.range.high > white / 2 &&
        findings.range.high < 1.1 * white && findings.range.low > -white / 100 && !flaws_.crowded) {
      if (header_->metadata.lossy) {
        settle(Choice(choice()).set("stretched", "yes"),
               {"lossy-file", "A file with lossy compression is made for display."});
      } else if (starsShowStretch(*piece.of(part))) {
        settle(Choice(choice()).set("stretched", "yes"),
               {"stars", "The stars widen with their brightness."});
      }
    }
    if (!isStretched(choice()) || request_.linearLight) return;
    chosen_.recipe.linearLight = true;
    report_.decide(
        {"linear_light",
         {},
         "true",
         {"stretched", "The blur acted on the light, before the picture was stretched."}});
  }

  // Whether the colours are to have their own kernels.
  bool coloursDiffer(const Array<double>& kernels) {
    if (kernels.empty()) return false;
    const auto found = colourSeeing(kernels, isOn(request_, seeingByColour));
    return found && noteFlaw(seeingByColour, *found, request_, chosen_.recipe.flaws, report_);
  }

  void useStars(const std::vector<std::array<double, 3>>& centres, Index time) {
    const Region region = request_.region.value_or(Region{});
    report_.stars.clear();
    for (const auto& [x, y, z] : centres)
      report_.stars.push_back({.centre = {x + region.x, y + region.y, z}, .time = time});
  }

  Blur fromVerdict(const Verdict& verdict) {
    takeCandidate(verdict.chosen(), {name(verdict.finding), describe(verdict)}, request_, channel_,
                  chosen_);
    if (!stop_.stop_requested()) {
      if (verdict.gaveUp()) report_.warn({describe(verdict)});
      if (!report_.verdict) report_.verdict = verdict;
    }
    const Blur& blur = verdict.chosen().blur;
    if (blur.varies() || asksToVary(request_.psfGrid)) {
      decideGrid(blur.grid(),
                 {"judged",
                  blur.varies()
                      ? "A blur that varies explains the picture better than one kernel does."
                      : "No blur that varies explains the picture better than one kernel does."});
    }
    return blur;
  }

  const Evidence& evidence_;
  const ImageHeader* header_;
  const Recipe& request_;
  const EarlyFlaws& flaws_;
  ChosenBlur& chosen_;
  Report& report_;
  Observer& observer_;
  std::stop_token stop_;
  std::optional<Index> channel_;
};

ChosenBlur madeBlur(const Evidence& evidence, const Recipe& request, const EarlyFlaws& flaws,
                    Observer& observer, const std::stop_token& stop) {
  const ImageHeader* header = evidence.header;
  ChosenBlur chosen{request};
  std::vector<ChannelRecipe>& channels = chosen.recipe.channels;
  const Choice& first = request.channels[0].psf;
  const bool alike =
      std::ranges::count(channels, first, &ChannelRecipe::psf) == std::ssize(channels);
  // Channels that stand alone are often of different wavelengths, so each gets its own estimate.
  const bool apart = header != nullptr && !header->colour && sourceOf(first) == PsfSource::picture;
  PsfMaker maker(evidence, request, flaws, chosen, observer, stop);
  if (alike && !apart) {
    chosen.psf = maker.make({0, header != nullptr ? partShape(*header).channels : 1}, {});
    return chosen;
  }
  if (header != nullptr) channels.resize(header->shape.channels, request.channels[0]);
  std::vector<Blur> kernels;
  for (Index index = 0; index < std::ssize(channels); ++index) {
    kernels.push_back(
        maker.make({index, 1, index}, channels.size() > 1 ? std::optional(index) : std::nullopt));
    const Index own = kernels.back().shape().channels;
    if (own != 1 && own != std::ssize(channels))
      throw InputError(fmt::format("One of {} PSFs has {} channels.", channels.size(), own));
  }
  chosen.psf = joinedChannels(kernels);
  const auto coarser = [&](const Blur& own) { return own.grid() != chosen.psf.grid(); };
  if (nodesOf(request.psfGrid) || std::ranges::none_of(kernels, coarser)) return chosen;
  // Channels share one grid, so each is made again on the finest that any has asked for.
  Recipe finest = request;
  finest.psfGrid = gridText(chosen.psf.grid());
  chosen = madeBlur(evidence, finest, flaws, observer, stop);
  chosen.report.decide({"psf_grid",
                        {},
                        finest.psfGrid,
                        {"channels", "It is the finest grid that any channel needs."}});
  return chosen;
}

void requireFit(const Shape& psf, const Shape& data) {
  if ((psf.channels == 1 || psf.channels == data.channels) && (psf.depth == 1 || data.depth > 1))
    return;
  throw InputError(
      fmt::format("A PSF of {} does not fit a picture of {}.", describe(psf), describe(data)));
}

}  // namespace

EarlyFlaws findEarlyFlaws(const Evidence& evidence, const Recipe& request, bool onlyNamed) {
  const Findings& findings = *evidence.findings;
  const Choice& psf = request.channels[0].psf;
  const bool ofSky = findings.kind == PictureKind::sky && (isLeftOpen(request) || isAutomatic(psf));
  const Inspection frame{*evidence.pixels, findings, evidence.referenceTime(0, {}),
                         ofSky || isFromStars(psf)};
  EarlyFlaws flaws{.all = inspect(FlawKind::Stage::beforeBlur, frame, request, onlyNamed),
                   .crowded = isOn(request, crowdedField)};
  for (const auto& [kind, found] : flaws.all) {
    flaws.found.add(found.marks);
    if (!handles(request, *kind)) continue;
    flaws.handled.add(found.marks);
    flaws.crowded = flaws.crowded || kind == &crowdedField;
  }
  return flaws;
}

ChosenBlur chooseBlur(const Evidence& evidence, const Recipe& request, const EarlyFlaws& flaws,
                      Observer& observer, const std::stop_token& stop) {
  if (evidence.header != nullptr) requireChannels(request, *evidence.header);
  ChosenBlur chosen = evidence.blur != nullptr ? *evidence.blur : ChosenBlur{request, evidence.psf};
  if (chosen.psf.empty()) {
    const Region region = evidence.header != nullptr ? request.region.value_or(Region{}) : Region{};
    const Report earlier = chosen.report;
    chosen = madeBlur(evidence, Recipe(chosen.recipe), flaws, observer, stop);
    chosen.report.append(earlier);
    chosen.psf = chosen.psf.within({-region.x, -region.y});
  }
  chosen.recipe.psfGrid = settledGrid(chosen.recipe.psfGrid, chosen.psf.grid());
  if (evidence.header != nullptr) requireFit(chosen.psf.shape(), evidence.header->shape);
  observer.psfChanged(chosen.psf);
  if (!stop.stop_requested()) observer.blurChosen(chosen);
  return chosen;
}

bool estimatesPsf(const Recipe& recipe) {
  return std::ranges::any_of(recipe.channels, [](const ChannelRecipe& channel) {
    return sourceOf(channel.psf) == PsfSource::picture;
  });
}

}  // namespace proxlens
