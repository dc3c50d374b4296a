#include "core/psf/kinds/parameters.h"

namespace proxlens {

PsfKind seeingPsf() {
  PsfKind kind = moffatKind();
  kind.entry.name = "seeing";
  kind.entry.title = "Seeing, without stars";
  kind.entry.summary =
      "For the Moon, the Sun and planets: a Moffat PSF that is fitted to the limb, or else to the "
      "power spectrum.";
  kind.estimator = PsfEstimator::seeing;
  kind.fitted = {"fwhm", "beta"};
  for (Parameter& parameter : kind.entry.parameters) {
    parameter.defaultValue = "auto";
    parameter.words = {"auto"};
    // The window gives the width a slider of its own, which is also there under `auto`.
    parameter.advanced = true;
  }
  return kind;
}

}  // namespace proxlens
