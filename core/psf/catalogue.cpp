#include "core/psf/catalogue.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/platform.h"
#include "core/base/text.h"

namespace proxlens {

Registry<PsfKind>& psfKinds() {
  static Registry<PsfKind> registry = [] {
    Registry<PsfKind> all("PSF");
    PROXLENS_REGISTER(all, PsfKind, gaussianKind);
    PROXLENS_REGISTER(all, PsfKind, diskKind);
    PROXLENS_REGISTER(all, PsfKind, motionKind);
    PROXLENS_REGISTER(all, PsfKind, boxKind);
    PROXLENS_REGISTER(all, PsfKind, moffatKind);
    PROXLENS_REGISTER(all, PsfKind, airyKind);
    PROXLENS_REGISTER(all, PsfKind, bornWolfKind);
    PROXLENS_REGISTER(all, PsfKind, gibsonLanniKind);
    PROXLENS_REGISTER(all, PsfKind, confocalKind);
    PROXLENS_REGISTER(all, PsfKind, starsPsf);
    PROXLENS_REGISTER(all, PsfKind, seeingPsf);
    PROXLENS_REGISTER(all, PsfKind, blindPsf);
    PROXLENS_REGISTER(all, PsfKind, filePsf);
    PROXLENS_REGISTER(all, PsfKind, noPsf);
    PROXLENS_REGISTER(all, PsfKind, automaticPsf);
    return all;
  }();
  return registry;
}

const PsfKind& kindOf(const Choice& psf) {
  return *psfKinds().named(psf.name());
}

Choice choiceOf(PsfKind (&describe)()) {
  return Choice(psfCatalogue().at(describe().entry.name));
}

const Catalogue& psfCatalogue() {
  return psfKinds().catalogue();
}

Choice parsePsf(std::string_view text) {
  const std::string_view name = text.substr(0, text.find(':'));
  // Anything else is taken for a misspelt name, whose message offers the nearest.
  const bool path =
      psfCatalogue().find(name) == nullptr &&
      (name.find_first_of("./\\") != std::string_view::npos || platform::exists(text));
  if (path) return choiceOf(filePsf).set("path", text);
  return Choice::parse(text, psfCatalogue());
}

PsfSource sourceOf(const Choice& psf) {
  const PsfKind& kind = kindOf(psf);
  if (kind.fromFile) return PsfSource::file;
  const bool spelt = std::ranges::all_of(
      kind.fitted, [&](const std::string& key) { return psf.number(key).has_value(); });
  return kind.formula != nullptr && spelt ? PsfSource::formula : PsfSource::picture;
}

Choice withCalibration(Choice psf, const Shape& image, const Metadata& metadata) {
  if (const auto calibrate = kindOf(psf).calibrate) calibrate(psf, image, metadata);
  return psf;
}

Array<double> makePsf(const Choice& psf, const Shape& image, const Metadata& metadata) {
  const PsfKind& kind = kindOf(psf);
  if (sourceOf(psf) == PsfSource::formula)
    return kind.formula(withCalibration(psf, image, metadata), image);
  throw InputError(
      fmt::format("The PSF '{}' comes from a {}, not from a formula.{}", psf.toString(),
                  kind.fromFile ? "file" : "blurred picture",
                  kind.fitted.empty() ? "" : " Give its " + listed(kind.fitted, "and") + '.'));
}

}  // namespace proxlens
