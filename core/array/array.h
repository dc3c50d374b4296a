#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <vector>

#include "core/array/shape.h"

namespace proxlens {

// Aligns to a cache line, which suits the widest vectors and FFTW's plans.
template <class T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{64};

  AlignedAllocator() = default;
  template <class Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>&) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), alignment));
  }
  void deallocate(T* memory, std::size_t) { ::operator delete(memory, alignment); }
  bool operator==(const AlignedAllocator&) const = default;
};

// Faults in the pages of a large block on all cores, since page faults cost far more than a fill.
void touchPages(void* memory, std::size_t bytes);

// Contiguous, aligned values with a shape. Copies are deep; moves and swaps are free.
template <class T>
class Array {
 public:
  Array() = default;
  explicit Array(const Shape& shape, T value = T{}) : shape_(shape) {
    values_.reserve(shape.size());
    touchPages(values_.data(), shape.size() * sizeof(T));
    values_.resize(shape.size(), value);
  }
  template <class Other>
  explicit Array(const Array<Other>& other)
      : shape_(other.shape()), values_(other.begin(), other.end()) {}

  const Shape& shape() const { return shape_; }
  Index size() const { return static_cast<Index>(values_.size()); }
  bool empty() const { return values_.empty(); }

  T* data() { return values_.data(); }
  const T* data() const { return values_.data(); }
  T* begin() { return data(); }
  const T* begin() const { return data(); }
  T* end() { return data() + size(); }
  const T* end() const { return data() + size(); }

  T* row(Index y, Index z = 0, Index channel = 0) { return data() + offset(y, z, channel); }
  const T* row(Index y, Index z = 0, Index channel = 0) const {
    return data() + offset(y, z, channel);
  }

  T& operator[](Index index) { return values_[index]; }
  const T& operator[](Index index) const { return values_[index]; }
  T& operator()(Index x, Index y, Index z = 0, Index channel = 0) { return row(y, z, channel)[x]; }
  const T& operator()(Index x, Index y, Index z = 0, Index channel = 0) const {
    return row(y, z, channel)[x];
  }

  // Room that costs no memory until `reshape` uses it. Within it, `reshape` allocates nothing.
  void reserve(Index size) { values_.reserve(size); }
  void reshape(const Shape& shape) {
    shape_ = shape;
    values_.resize(shape.size());
  }

  void fill(T value) { std::fill(begin(), end(), value); }
  bool operator==(const Array&) const = default;

 private:
  Index offset(Index y, Index z, Index channel) const {
    return ((channel * shape_.depth + z) * shape_.height + y) * shape_.width;
  }

  Shape shape_;
  std::vector<T, AlignedAllocator<T>> values_;
};

// A copy of a region that lies inside the array.
template <class T>
Array<T> crop(const Array<T>& array, const Region& region) {
  Array<T> part(Shape{region.width, region.height, region.depth, array.shape().channels});
  for (Index channel = 0; channel < array.shape().channels; ++channel) {
    for (Index z = 0; z < region.depth; ++z) {
      for (Index y = 0; y < region.height; ++y) {
        std::copy_n(array.row(region.y + y, region.z + z, channel) + region.x, region.width,
                    part.row(y, z, channel));
      }
    }
  }
  return part;
}

// A copy of `count` channels from `first` on.
template <class T>
Array<T> channelsOf(const Array<T>& array, Index first, Index count = 1) {
  Array<T> part(array.shape().withChannels(count));
  std::copy_n(array.row(0, 0, first), part.size(), part.data());
  return part;
}

}  // namespace proxlens
