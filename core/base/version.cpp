#include "core/base/version.h"

namespace proxlens {

std::string_view version() {
  return PROXLENS_VERSION;
}

}  // namespace proxlens
