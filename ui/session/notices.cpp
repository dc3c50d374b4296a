#include "ui/session/notices.h"

#include <algorithm>

#include "ui/session/remedies.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {

void Notices::add(Cause cause, const QString& message) {
  const QString text = inWindowTerms(message);
  constexpr std::size_t mostKept = 20;
  std::erase_if(notices_, [&](const Notice& notice) { return notice.text == text; });
  if (notices_.size() == mostKept) notices_.erase(notices_.begin());
  notices_.push_back({cause, text});
  emit announce_.noticesChanged();
}

void Notices::add(Cause cause, const std::vector<std::string>& texts) {
  for (const std::string& text : texts) add(cause, toQString(text));
}

void Notices::withdraw(std::initializer_list<Cause> causes) {
  const auto ended = [&](const Notice& notice) {
    return std::ranges::count(causes, notice.cause) > 0;
  };
  if (std::erase_if(notices_, ended) > 0) emit announce_.noticesChanged();
}

void Notices::clear() {
  notices_.clear();
  emit announce_.noticesChanged();
}

QStringList Notices::texts(Cause cause) const {
  QStringList texts;
  for (const Notice& notice : notices_) {
    if (notice.cause == cause) texts << notice.text;
  }
  return texts;
}

QStringList Notices::texts() const {
  QStringList texts;
  for (const Notice& notice : notices_) texts << notice.text;
  return texts;
}

}  // namespace proxlens::ui
