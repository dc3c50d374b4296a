#pragma once

#include <QThreadPool>
#include <memory>

#include "core/array/shape.h"

namespace proxlens::ui {

// Shares an array, an image or a result. A large one is freed on another thread, whoever lets go of
// it last: giving hundreds of megabytes back to the system takes long enough to be felt.
template <class T>
std::shared_ptr<const T> share(T value) {
  Index size = 0;
  if constexpr (requires { value.image; }) {
    size = value.image.shape().size();
  } else {
    size = value.shape().size();
  }
  if (size < Index{1} << 20) return std::make_shared<const T>(std::move(value));
  return {new T(std::move(value)), [](const T* gone) {
            QThreadPool* pool = QThreadPool::globalInstance();
            pool != nullptr ? pool->start([gone] { delete gone; }) : delete gone;
          }};
}

}  // namespace proxlens::ui
