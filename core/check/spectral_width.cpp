#include "core/check/spectral_width.h"

#include <cmath>

#include "core/estimate/psf/spectrum.h"
#include "core/operators/boundary.h"
#include "core/operators/fourier.h"

namespace proxlens {

double preferenceForHalfWidth(const Comparison& pictures) {
  constexpr Index widestPart = 256, frequencies = 2500;
  const Shape& shape = pictures.data.shape();
  const Index side = std::min({shape.width, shape.height, widestPart});
  if (shape.depth > 1 || side < 96 ||
      12 * std::max(pictures.psf.spread(0), pictures.psf.spread(1)) > side)
    return 0;
  const Region middle{(shape.width - side) / 2, (shape.height - side) / 2, 0, side, side};
  const PowerSpectrum spectrum(Array<double>(crop(pictures.data, middle)), frequencies);
  // Twice as fine as the spectrum, whose frequencies are then halved exactly.
  const Index fine = 2 * spectrum.side();
  const ComplexArray<float> transfer =
      RealFourier<float>({fine, fine})
          .transfer(Array<float>(channelsOf(pictures.psf.kernels(), 0)));
  const auto misfitAt = [&](double size) {
    return spectrum.misfit([&](Frequency frequency) {
      const Index x = std::lround(size * frequency.x * fine),
                  y = std::lround(size * frequency.y * fine);
      // The spectrum's taper fills the zeros in.
      double power = 1e-6;
      for (const auto& [across, down] : {std::pair{2, 0}, {-2, 0}, {0, 2}, {0, -2}}) {
        power += std::norm(transfer(std::clamp<Index>(x + across, 0, fine / 2),
                                    wrapped(y + down, fine))) /
                 4;
      }
      return power;
    });
  };
  return misfitAt(1) - misfitAt(0.5);
}

}  // namespace proxlens
