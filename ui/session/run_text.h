#pragma once

#include <QStringList>

#include "ui/session/run.h"

// Runs in words.

namespace proxlens::ui {

// "Converged after 180 iterations, 0.21 s, 29.1 dB", or how far it has come.
QString outcomeOf(const Run& run);

// "prior hs:weight=0.045", one for each setting that is not the default, with the autos resolved.
QStringList settingsOf(const Run& run);

// "method: sgp | fista", one for each setting in which the runs differ.
QStringList differences(const Run& left, const Run& right);

// One setting over several runs. A run whose choice lacks the parameter has a dash.
struct DifferenceRow {
  QString setting;
  QStringList values;
};
// Every setting in which any two of the runs differ.
std::vector<DifferenceRow> differenceRows(const std::vector<const Run*>& runs);

// "weight 0.045": what sets the run apart from the other, briefly enough for a name. What the user
// changed goes before the autos that followed it. Empty where nothing does.
QString whatSetsApart(const Run& run, const Run& other);

// The shell line that gives the pixels of a finished run. Throws InputError where the picture is in
// no file. For a page that goes to others, files are named without their folders.
enum class Folders { named, leftOut };
QString commandOf(const Run& run, Folders folders = Folders::named);

// "31.20 dB". Empty without a truth, and for several parts, where the trace knows only each one's.
QString psnrOf(const Run& run, int decimals);

// "holiday", from which the names of outputs are made.
QString stemOf(const Document& document);
// Whether files with this suffix, such as "tif", can hold floating-point values.
bool holdsFloatingPoint(const QString& suffix);
// "holiday-restored.png": a name in a format that holds the picture.
QString outputName(const Document& document);

// Those of a finished run. With a truth the PSNR tells how good a result is, and lessons make bad
// ones on purpose, so failed checks are then left to `checkLines`.
std::vector<std::string> warningsOf(const Run& run);
// A line for each check that an earlier plan failed, and then for each of the result's own.
QStringList checkLines(const Report& report);

}  // namespace proxlens::ui
