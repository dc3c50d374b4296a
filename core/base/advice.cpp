#include "core/base/advice.h"

#include <atomic>

namespace proxlens {
namespace {

std::atomic<bool> inWindow = false;

}  // namespace

std::string advice(std::string forCommandLine, std::string forWindow) {
  return inWindow ? std::move(forWindow) : std::move(forCommandLine);
}

void adviseForWindow() {
  inWindow = true;
}

}  // namespace proxlens
