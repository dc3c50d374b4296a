#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace proxlens {

// libheif refuses layouts that ISO/IEC 23008-12 allows and that phones write since iOS 18, and its
// older releases refuse most of them: a thumbnail, an auxiliary image or metadata that belongs to
// several items, or to a tone-mapped ('tmap') one. This gives the same pictures in a layout that
// every release takes. Nothing where the file will do as it is, or has no items.
std::optional<std::string> withPlainReferences(std::string_view file);

}  // namespace proxlens
