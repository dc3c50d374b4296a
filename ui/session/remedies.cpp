#include "ui/session/remedies.h"

#include <QCoreApplication>
#include <QRegularExpression>

#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct Remedy {
  Q_DECLARE_TR_FUNCTIONS(Remedy)

 public:
  // Empty for a setting that the window does not have.
  static QString worded(const QString& option, const QString& value) {
    const auto under = [](const QString& what, const QString& control) {
      return tr("“%1” under %2").arg(what, control);
    };
    const std::string key = value.section(':', 1).section('=', 0, 0).toStdString();
    const Entry* psf = psfCatalogue().find(value.section(':', 0, 0).toStdString());
    if (option == "psf" && psf != nullptr) {
      // A length in the specimen is asked for once the microscope has been chosen.
      const Parameter* length = psf->find(key);
      return under(
          toQString(length != nullptr && length->unit == "nm" ? length->label : psf->title),
          tr("Blur"));
    }
    if (const Parameter* flaw = flawCatalogue().entries[0].find(key);
        option == "flaws" && flaw != nullptr)
      return under(toQString(flaw->label), tr("Frame"));
    if (option == "psf") return tr("“Blur” under Settings");
    if (option == "axes")
      return under(value == "TYX" ? tr("Time points") : tr("Slices"), tr("Pages"));
    if (option == "psf-grid")
      return under(value == "1x1" ? tr("One kernel") : value, tr("Across the frame"));
    if (option == "mosaic") return under(value, tr("Bayer mosaic"));
    if (option == "saturation") return under(value, tr("Saturated from"));
    if (option == "region") return tr("“Only a part”");
    if (option == "series") return under(tr("Open series"), tr("File"));
    if (option == "keep-location") return under(tr("Keep location"), tr("File"));
    if (option == "depth") return tr("floating-point values");
    return {};
  }
};

}  // namespace

QString inWindowTerms(const QString& message) {
  static const QRegularExpression setting("`--([a-z-]+) ?([^` ]*)`");
  QString text;
  qsizetype done = 0;
  for (const QRegularExpressionMatch& match : setting.globalMatch(message)) {
    const QString control = Remedy::worded(match.captured(1), match.captured(2));
    text += message.mid(done, match.capturedStart() - done) +
            (control.isEmpty() ? match.captured() : control);
    done = match.capturedEnd();
  }
  return text + message.mid(done);
}

}  // namespace proxlens::ui
