#ifdef __linux__
#include <sys/resource.h>
#endif

#include <QScopeGuard>
#include <QTest>
#include <cmath>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/operators/blur.h"
#include "core/operators/fourier.h"
#include "core/operators/wavelet.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

constexpr std::array boundaries{Boundary::open, Boundary::reflective, Boundary::periodic,
                                Boundary::zero};

// The definition of the blur, term by term.
double blurredAt(const Array<double>& x, const Array<double>& psf, Boundary boundary,
                 const std::array<Index, 3>& at, Index channel) {
  const Shape& size = psf.shape();
  double sum = 0;
  for (Index tap = 0; tap < size.voxels(); ++tap) {
    const std::array<Index, 3> taps{tap % size.width, tap / size.width % size.height,
                                    tap / (size.width * size.height)};
    std::array<Index, 3> source{};
    bool inside = true;
    for (int axis = 0; axis < 3; ++axis) {
      const Index length = x.shape().extent(axis);
      const Index centre =
          boundary == Boundary::open ? size.extent(axis) - 1 : size.extent(axis) / 2;
      Index& index = source[axis] = at[axis] + centre - taps[axis];
      if (boundary == Boundary::periodic) index = wrapped(index, length);
      if (boundary == Boundary::reflective) index = mirrored(index, length);
      inside = inside && index >= 0 && index < length;
    }
    if (!inside) continue;
    sum += psf(taps[0], taps[1], taps[2], channel % size.channels) *
           x(source[0], source[1], source[2], channel);
  }
  return sum;
}

template <class T>
double errorOfBlur(const Shape& frame, const Array<double>& psf, Boundary boundary,
                   Random& random) {
  const auto blur = makeBlur<T>(frame, psf, boundary);
  const Array<double> x = randomArray(blur->inputShape(), random);
  Array<T> blurred(frame, 7);
  blur->apply(Array<T>(x), blurred);
  double error = 0;
  const Index stride = frame.size() / 3000 + 1;
  for (Index index = 0; index < frame.size(); index += stride) {
    const std::array<Index, 3> at{index % frame.width, index / frame.width % frame.height,
                                  index / (frame.width * frame.height) % frame.depth};
    const double exact = blurredAt(x, psf, boundary, at, index / frame.voxels());
    error = std::max(error, std::abs(exact - blurred[index]));
  }
  return error;
}

// Kind 0 is general, 1 separable and 2 symmetric: each takes its own path.
Array<double> randomPsf(const Shape& shape, int kind, Random& random) {
  Array<double> psf = randomArray(shape, random, 0, 1.0 / shape.voxels());
  const Array<double> lines = randomArray(Shape{64, 3}, random, 0.1, 0.4);
  for (Index index = 0; kind > 0 && index < shape.size(); ++index) {
    const Index x = index % shape.width;
    const Index y = index / shape.width % shape.height;
    const Index z = index / (shape.width * shape.height) % shape.depth;
    const Index rings = std::abs(x - shape.width / 2) + std::abs(y - shape.height / 2) +
                        std::abs(z - shape.depth / 2);
    psf[index] = kind == 1 ? lines(x, 0) * lines(y, 1) * lines(z, 2) : lines(rings, 0) / 20;
  }
  return psf;
}

}  // namespace

class OperatorsTest : public QObject {
  Q_OBJECT

 private slots:
  void blurFollowsItsDefinitionAndHasItsAdjoint() {
    forEachVectorTarget([] {
      Random random(1);
      for (int trial = 0; trial < 120; ++trial) {
        const Shape frame = randomShape(random);
        // The large PSFs go by Fourier transform, and the small flat ones directly.
        const int least = trial % 7 == 0 ? 18 : 1;
        const Shape size{random.integer(least, least + 8), random.integer(least, least + 8),
                         frame.depth > 1 ? random.integer(1, 4) : 1,
                         trial % 5 == 0 ? frame.channels : 1};
        const Array<double> psf = randomPsf(size, trial % 3, random);
        const Boundary boundary = boundaries[trial % 4];
        const std::string name = describe(frame) + " by " + describe(size);
        QVERIFY2(errorOfBlur<double>(frame, psf, boundary, random) < 1e-13, name.c_str());
        QVERIFY2(errorOfBlur<float>(frame, psf, boundary, random) < 1e-5, name.c_str());
        QVERIFY2(adjointError(*makeBlur<double>(frame, psf, boundary), random) < 1e-13,
                 name.c_str());
      }
    });
  }

  void tilesOfALargeBlurMeetWithoutSeams() {
    Random random(2);
    for (const Boundary boundary : boundaries) {
      for (const Shape& frame : {Shape{1021, 701}, Shape{512, 256}, Shape{131, 97, 43}}) {
        for (const Shape& size : {Shape{11, 5, frame.depth > 1 ? 5 : 1}, Shape{21, 18}}) {
          const Array<double> psf = randomPsf(size, 0, random);
          QVERIFY(errorOfBlur<double>(frame, psf, boundary, random) < 1e-13);
          QVERIFY(adjointError(*makeBlur<double>(frame, psf, boundary), random) < 1e-13);
        }
      }
    }
  }

  void resultsDoNotDependOnTheThreadCount() {
    Random random(3);
    const Shape frame{600, 400};
    const auto blur = makeBlur<float>(frame, randomPsf({19, 19}, 0, random), Boundary::zero);
    const Array<float> x(randomArray(frame, random));
    Array<float> shared(frame);
    Array<float> alone(frame);
    blur->apply(x, shared);
    double sum = 0;
    runOnOneThread([&] {
      blur->apply(x, alone);
      sum = dot(x, alone);
    });
    QVERIFY(shared == alone);
    QVERIFY(sum == dot(x, shared));
  }

  void waveletsAreOrthonormalAtAnySize() {
    Random random(4);
    for (int trial = 0; trial < 90; ++trial) {
      const Shape shape = randomShape(random);
      const auto wavelet =
          makeWavelet<double>(shape, static_cast<WaveletFamily>(trial % 3), random.integer(1, 5));
      const Array<double> x = randomArray(shape, random);
      Array<double> coefficients(shape);
      Array<double> back(shape);
      wavelet->apply(x, coefficients);
      wavelet->applyAdjoint(coefficients, back);
      QVERIFY2(greatestDifference(x, back) < 1e-13, describe(shape).c_str());
      QVERIFY2(adjointError(*wavelet, random) < 1e-13, describe(shape).c_str());
    }
  }

  void longWaveletsIgnoreARamp() {
    Array<double> ramp(Shape{32});
    for (Index x = 0; x < 32; ++x) ramp[x] = static_cast<double>(x);
    Array<double> coefficients(ramp.shape());
    for (const WaveletFamily family : {WaveletFamily::daubechies4, WaveletFamily::daubechies8}) {
      makeWavelet<double>(ramp.shape(), family, 1)->apply(ramp, coefficients);
      for (Index detail = 16; detail < 28; ++detail)
        QVERIFY(std::abs(coefficients[detail]) < 1e-12);
    }
  }

  void aPlanWithoutMemoryThrows() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    QSKIP("The sanitizer has its own allocator.");
#elif !defined(__linux__)
    QSKIP("Only Linux lets a process cap its own address space.");
#else
    rlimit usual{};
    QCOMPARE(getrlimit(RLIMIT_AS, &usual), 0);
    const auto restore = qScopeGuard([&] { setrlimit(RLIMIT_AS, &usual); });
    const rlimit noMore{0, usual.rlim_max};
    QCOMPARE(setrlimit(RLIMIT_AS, &noMore), 0);
    constexpr Index prime = 16'777'259;
    QVERIFY_THROWS_EXCEPTION(std::bad_alloc, ComplexFourier<double>(Shape{prime}));
#endif
  }

  void theTransferFunctionIsThePeriodicBlur() {
    Random random(5);
    const Shape shape{13, 10, 3};
    const Array<double> psf = randomPsf({4, 5, 2}, 0, random);
    const Array<double> x = randomArray(shape, random);
    const RealFourier<double> fourier(shape);
    ComplexArray<double> spectrum(fourier.spectrumShape());
    fourier.forward(x, spectrum);
    multiplySpectra(spectrum.data(), fourier.transfer(psf).data(), spectrum.size(), false,
                    Writing::replacing, spectrum.data());
    Array<double> byTransform(shape);
    Array<double> byBlur(shape);
    fourier.inverse(spectrum, byTransform);
    makeBlur<double>(shape, psf, Boundary::periodic)->apply(x, byBlur);
    QVERIFY(greatestDifference(byTransform, byBlur) < 1e-13);
  }
};

PROXLENS_SUITE(OperatorsTest)
#include "operators_test.moc"
