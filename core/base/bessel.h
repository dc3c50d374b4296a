#pragma once

#include <cmath>

// MinGW hides these from standard C++.
#ifdef __MINGW32__
extern "C" __declspec(dllimport) double _j0(double);
extern "C" __declspec(dllimport) double _j1(double);
#endif

// Bessel functions of the first kind. std::cyl_bessel_j is slower, and Clang's library lacks it.
namespace proxlens {

inline double besselJ0(double x) {
#ifdef _WIN32
  return _j0(x);
#else
  return j0(x);
#endif
}

inline double besselJ1(double x) {
#ifdef _WIN32
  return _j1(x);
#else
  return j1(x);
#endif
}

}  // namespace proxlens
