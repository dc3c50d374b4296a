#pragma once

#include "core/psf/microscope.h"
#include "core/psf/psf_kind.h"

// What several kinds of PSF share.

namespace proxlens {

Parameter sizeParameter(const std::string& help);
Parameter formulaSize();
// 0 for auto.
Index countOf(const Choice& psf, std::string_view key);

// Of the search.
Parameter lightParameter();
Parameter candidateParameter();

// The optics and the voxel size, with `own` between them.
std::vector<Parameter> microscopeParameters(const std::vector<Parameter>& own = {});
// The same with a specimen, whose index and depth have these defaults.
std::vector<Parameter> specimenParameters(std::vector<Parameter> own, const char* specimen,
                                          const char* depth);
void calibrateMicroscope(Choice& psf, const Shape& image, const Metadata& metadata);
// Throws InputError where the aperture exceeds the index.
Microscope microscopeOf(const Choice& psf);
Specimen specimenOf(const Choice& psf);
// The shape that the optics need, with the size and the slices that the choice gives.
Shape sizedBy(const Choice& psf, Shape needed);

}  // namespace proxlens
