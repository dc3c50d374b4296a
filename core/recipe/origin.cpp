#include "core/recipe/origin.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/estimate/survey/survey.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/recipe_options.h"

namespace proxlens {
namespace {

using Texts = std::vector<std::string>;

Texts ofChannels(const Recipe& recipe, Choice ChannelRecipe::*member) {
  Texts texts;
  for (const ChannelRecipe& channel : recipe.channels)
    texts.push_back((channel.*member).toString());
  if (std::ranges::count(texts, texts[0]) == std::ssize(texts)) texts.resize(1);
  return texts;
}

// Every option that may be chosen for the user, with its values.
std::map<std::string, Texts> choosable(const Recipe& recipe) {
  const auto number = [](const auto& value) {
    return Texts{value ? formatNumber(*value) : "auto"};
  };
  Recipe named = recipe;
  for (ChannelRecipe& channel : named.channels) {
    if (channel.psf.has("path")) channel.psf.set("path", "");  // It is never chosen.
    if (channel.psf.has("candidate")) channel.psf.set("candidate", "auto");
  }
  return {{"psf", ofChannels(named, &ChannelRecipe::psf)},
          {"noise", ofChannels(recipe, &ChannelRecipe::noise)},
          {"prior", ofChannels(recipe, &ChannelRecipe::prior)},
          {"psf-grid", {recipe.psfGrid}},
          {"linear-light", {recipe.linearLight ? "yes" : "no"}},
          {"fusion", {name(recipe.fusion)}},
          {"binning", {recipe.binning > 0 ? std::to_string(recipe.binning) : "auto"}},
          {"method", {recipe.method.toString()}},
          {"iterations", number(recipe.iterations)},
          {"tolerance", number(recipe.tolerance)},
          {"flaws", {recipe.flaws.toString()}},
          {"saturation", number(recipe.saturation)},
          {"star-width", number(recipe.starWidth)},
          {"mosaic", {recipe.arrangement.mosaic}},
          {"stop-at", {recipe.stopAt ? toString(*recipe.stopAt) : "end"}}};
}

bool isSearchSpelt(const std::string& psf) {
  return isSearched(Choice::parse(psf, psfCatalogue()));
}

}  // namespace

std::vector<Origin::Automatic> standingChoices(const Recipe& recipe) {
  std::vector<Origin::Automatic> all;
  if (recipe.origin) all = recipe.origin->automatic;
  std::map<std::string, Texts> now = choosable(recipe);
  std::erase_if(all, [&](const auto& one) { return now[one.option] != one.became; });
  return all;
}

std::vector<Origin::Automatic> automaticIn(const Recipe& request, const Recipe& plan) {
  std::vector<Origin::Automatic> all = standingChoices(request);
  const std::map<std::string, Texts> asked = choosable(request);
  for (const auto& [option, became] : choosable(plan)) {
    const Texts& own = asked.at(option);
    const auto earlier = std::ranges::find(all, option, &Origin::Automatic::option);
    if (earlier != all.end()) {
      earlier->became = became;
    } else if (became != own || (option == "psf" && std::ranges::any_of(own, isSearchSpelt))) {
      all.push_back({option, own, became});
    }
  }
  return all;
}

bool hasSearchedBlur(const Recipe& recipe) {
  return std::ranges::any_of(standingChoices(recipe), [](const Origin::Automatic& one) {
    // For a sky frame or a stack `auto` is no search, and its PSF suits the frames like it.
    const auto ofInstrument = [](const std::string& psf) {
      return kindOf(Choice::parse(psf, psfCatalogue())).ofInstrument;
    };
    // An estimate that failed its checks was given up for this picture alone.
    const bool givenUp = std::ranges::any_of(
        one.became, [&](const std::string& psf) { return psf == choiceOf(noPsf).toString(); });
    const auto searches = [&](const std::string& psf) {
      return givenUp ? sourceOf(Choice::parse(psf, psfCatalogue())) == PsfSource::picture
                     : isSearchSpelt(psf);
    };
    return one.option == "psf" && std::ranges::any_of(one.asked, searches) &&
           !std::ranges::all_of(one.became, ofInstrument);
  });
}

bool leavesAsItWas(const Recipe& recipe) {
  return !recipe.fuses() && std::ranges::all_of(recipe.channels, isNoBlur, &ChannelRecipe::psf) &&
         hasSearchedBlur(recipe);
}

bool onlyFuses(const Recipe& recipe) {
  return recipe.fuses() && isNoBlur(recipe.channels[0].psf) &&
         toPrior(recipe.channels[0].prior).absent();
}

Recipe reopened(Recipe recipe) {
  std::vector<Setting> settings;
  if (recipe.stopAt) settings.push_back({"stop-at", toString(*recipe.stopAt)});
  // A grid goes when its PSF does, so it is always named.
  std::string grid = recipe.psfGrid;
  for (const auto& [option, asked, became] : standingChoices(recipe)) {
    if (option == "psf-grid") {
      grid = asked.at(0);
    } else if (option == "linear-light") {
      recipe.linearLight = asked.at(0) == "yes";
    } else {
      for (const std::string& value : asked) settings.push_back({option, value});
    }
  }
  settings.push_back({"psf-grid", grid});
  settings.push_back({"constraint", recipe.constraint.toString()});
  recipe.origin = {};
  return withSettings(std::move(recipe), settings);
}

std::string pictureKey(const std::string& fingerprint, const Recipe& recipe) {
  return recipe.region ? fingerprint + ' ' + toString(*recipe.region) : fingerprint;
}

Transferred transferred(const Recipe& recipe, const Findings& picture) {
  const double white = picture.curve.white();
  const bool same =
      recipe.origin && recipe.origin->picture == pictureKey(picture.fingerprint, recipe);
  const bool searched = hasSearchedBlur(recipe);
  const auto lacksKernel = [&](const ChannelRecipe& channel) {
    return isFreeKernel(channel.psf) && recipe.origin->kernels.empty();
  };
  if (same && !(searched && std::ranges::any_of(recipe.channels, lacksKernel)))
    return {.recipe = recipe, .replays = searched};

  Transferred result{recipe};
  const double meant = recipe.origin ? recipe.origin->white : 0;
  // Scales differ by 255 times or more; the white levels of two cameras' raw files by little.
  const bool rescaled = meant > 0 && std::max(meant / white, white / meant) > 8;
  const bool ofOtherKind =
      recipe.origin && recipe.origin->photograph && !picture.isPhotograph() && !recipe.kind;
  if (searched || rescaled || ofOtherKind) result.recipe = reopened(recipe);
  if (std::ranges::count(standingChoices(recipe), "stop-at", &Origin::Automatic::option) > 0)
    result.recipe.stopAt = same ? recipe.stopAt : std::nullopt;
  if (ofOtherKind && !searched && !rescaled && result.recipe != recipe) {
    result.warnings.emplace_back(
        "The recipe was made for a photograph, and this picture is none. What was automatic was "
        "chosen again.");
  }
  if (searched) {
    result.warnings.emplace_back(
        same || recipe.origin->picture.empty()
            ? "The recipe does not hold its kernel, so the blur was found afresh."
            : "The recipe's blur was found on another picture or region, so this one's was found "
              "afresh, "
              "with all else that was automatic.");
  }
  if (rescaled) {
    result.warnings.push_back(
        fmt::format("The recipe was made for values up to {:g}, and this picture's go up to {:g}. "
                    "What was automatic was chosen again; levels that were given still stand.",
                    meant, white));
  }
  return result;
}

Recipe overridden(const Recipe& saved, const std::vector<Setting>& settings) {
  Recipe recipe = withSettings(saved, settings);
  const bool stale =
      (hasSearchedBlur(saved) && !hasSearchedBlur(recipe)) || (saved.origin && unsuitable(recipe));
  return stale ? withSettings(reopened(saved), settings) : recipe;
}

Recipe interruptedAt(Recipe recipe, const StopAt& place) {
  const Recipe before = recipe;
  recipe.stopAt = place;
  Origin origin = recipe.origin ? *recipe.origin : Origin();
  origin.automatic = automaticIn(before, recipe);
  recipe.origin = {std::make_shared<const Origin>(std::move(origin))};
  return recipe;
}

Recipe withOrigin(Recipe recipe) {
  const ChannelRecipe& first = recipe.channels[0];
  const bool saved =
      !recipe.origin && first.prior.has("white") && !hasAuto(first.prior) && !hasAuto(first.noise);
  const double white = saved ? *first.prior.number("white") : 0;
  const Origin::Automatic noise{"noise", {"auto"}, ofChannels(recipe, &ChannelRecipe::noise)};
  const Origin::Automatic prior{
      "prior", {first.prior.name()}, ofChannels(recipe, &ChannelRecipe::prior)};
  recipe = withoutCandidate(std::move(recipe));
  if (white != 255 && white != 65535) return recipe;
  Origin origin = recipe.origin ? *recipe.origin : Origin();
  origin.white = white;
  origin.automatic.insert(origin.automatic.end(), {noise, prior});
  if (recipe.saturation)
    origin.automatic.push_back({"saturation", {"auto"}, {formatNumber(*recipe.saturation)}});
  recipe.origin = {std::make_shared<const Origin>(std::move(origin))};
  return recipe;
}

Recipe withoutCandidate(Recipe recipe) {
  const auto numbered = [](const ChannelRecipe& channel) {
    return channel.psf.has("candidate") && channel.psf.number("candidate");
  };
  if (std::ranges::none_of(recipe.channels, numbered)) return recipe;
  Recipe asked = recipe;
  asked.psfGrid.clear();
  for (ChannelRecipe& channel : asked.channels) {
    if (!numbered(channel)) continue;
    // A noise that is spelt out was measured in the recipe's light.
    const bool settled = isFreeKernel(channel.psf) && !recipe.linearLight;
    const std::string light = settled ? "stored" : channel.psf.text("light");
    channel.psf = choiceOf(automaticPsf).set("light", light);
  }
  recipe.origin = {std::make_shared<const Origin>(Origin{.automatic = automaticIn(asked, recipe)})};
  return recipe;
}

Recipe withFreeSize(Recipe recipe) {
  const Recipe asked = reopened(recipe);
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    Choice& psf = recipe.channels[i].psf;
    const Choice& own = asked.channel(i).psf;
    if (sourceOf(own) == PsfSource::formula && own.has("size") && psf.has("size"))
      psf.set("size", own.text("size"));
  }
  return recipe;
}

Recipe withoutKernels(Recipe recipe) {
  if (!recipe.origin || recipe.origin->kernels.empty()) return recipe;
  Origin origin = *recipe.origin;
  origin.kernels = {};
  recipe.origin = {std::make_shared<const Origin>(std::move(origin))};
  return recipe;
}

}  // namespace proxlens
