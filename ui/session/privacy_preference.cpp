#include "ui/session/privacy_preference.h"

#include <QSettings>

namespace proxlens::ui {
namespace {

constexpr const char* keepExifKey = "files/keepExif";
constexpr const char* keepLocationKey = "files/keepLocation";

}  // namespace

Privacy preferredPrivacy() {
  const QSettings preferences;
  return {.stripMetadata = !preferences.value(keepExifKey, true).toBool(),
          .keepLocation = preferences.value(keepLocationKey, false).toBool()};
}

void setPreferredPrivacy(const Privacy& privacy) {
  QSettings preferences;
  preferences.setValue(keepExifKey, !privacy.stripMetadata);
  preferences.setValue(keepLocationKey, privacy.keepLocation);
}

}  // namespace proxlens::ui
