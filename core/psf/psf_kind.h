#pragma once

#include <cstdint>

#include "core/array/array.h"
#include "core/image/metadata.h"
#include "core/parameters/choice.h"
#include "core/parameters/registry.h"

namespace proxlens {

// How a PSF is found where its parameters do not give it.
enum class PsfEstimator : std::uint8_t {
  none,
  spectrum,  // Its parameters are fitted to the power spectrum.
  seeing,    // Its parameters are fitted to a limb, or to the fall of the power spectrum.
  stars,     // It is the average of the points of light.
  search,    // Candidates are found and judged.
};

// All that the program knows about a kind of PSF.
struct PsfKind {
  Entry entry;
  // The kernel of a choice that is spelt out, for a picture of this shape; one of no width was not
  // given. Null for a kind without a formula.
  Array<double> (*formula)(const Choice&, const Shape& image) = nullptr;
  // Spells out what the choice takes from the picture's file. Throws InputError.
  void (*calibrate)(Choice&, const Shape& image, const Metadata&) = nullptr;
  // A kind with a formula is estimated while one of the parameters in `fitted` is on auto.
  PsfEstimator estimator = PsfEstimator::none;
  std::vector<std::string> fitted;
  // The length in pixels of a shape that no real lens or hand draws exactly.
  double (*idealExtent)(const Choice&) = nullptr;

  bool point = false;         // It does not blur.
  bool fromFile = false;      // Its parameter `path` names the kernel.
  bool freeKernel = false;    // It stands for a kernel that no parameters describe.
  bool ofInstrument = false;  // Pictures under it are measurements.
  bool ofMicroscope = false;  // It has the parameters of microscopeParameters().
  bool ofSpecimen = false;    // It also has those of specimenParameters(), so depth may change it.
};

// Anything more must be added before the first thread is started.
Registry<PsfKind>& psfKinds();
const PsfKind& kindOf(const Choice& psf);

// The kinds that ProxLens chooses by itself.
PsfKind noPsf();
PsfKind automaticPsf();
PsfKind blindPsf();
PsfKind starsPsf();
PsfKind seeingPsf();
PsfKind filePsf();
PsfKind gaussianKind();
PsfKind moffatKind();
PsfKind diskKind();
PsfKind motionKind();
PsfKind gibsonLanniKind();
PsfKind confocalKind();

// One of them, with its defaults.
Choice choiceOf(PsfKind (&describe)());
inline bool is(const Choice& psf, PsfKind (&describe)()) {
  return psf.name() == describe().entry.name;
}

}  // namespace proxlens
