#include "ui/manual/manual.h"

#include <QRegularExpression>
#include <string_view>

namespace proxlens {

std::string_view embeddedManual(std::string_view fileName);

namespace ui {
namespace {

QString titleOfPage(const QString& file) {
  return QString::fromUtf8(manualFile(file)).section('\n', 0, 0).remove(0, 2).remove('`');
}

}  // namespace

const std::vector<ManualPage>& manualPages() {
  static const std::vector<ManualPage> pages = [] {
    std::vector<ManualPage> found{{"README.md", titleOfPage("README.md"), {}}};
    const QRegularExpression link(R"(\]\((?:docs/)?([\w-]+\.md)\))");
    const QString table =
        QString::fromUtf8(manualFile("README.md")).section("\n## Manual", 1).section("\n## ", 0, 0);
    for (const QString& row : table.split('\n')) {
      for (const QRegularExpressionMatch& match : link.globalMatch(row)) {
        found.push_back(
            {match.captured(1), titleOfPage(match.captured(1)), row.section('|', 1, 1).trimmed()});
      }
    }
    return found;
  }();
  return pages;
}

QByteArray manualFile(const QString& name) {
  const std::string_view bytes = embeddedManual(name.toStdString());
  return QByteArray::fromRawData(bytes.data(), std::ssize(bytes));
}

QString fragmentOf(const QString& heading) {
  static const QRegularExpression dropped(R"([^\w -])",
                                          QRegularExpression::UseUnicodePropertiesOption);
  return heading.trimmed().toLower().remove(dropped).replace(' ', '-');
}

}  // namespace ui
}  // namespace proxlens
